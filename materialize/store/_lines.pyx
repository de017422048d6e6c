"""Spells quads as lines, reads those back, and sorts quads into the parts that a store needs."""

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.stdint cimport uint8_t
from libc.string cimport memchr, memcpy
from libcpp.vector cimport vector

from materialize._interrupt cimport check_interrupt
from materialize.read._quads cimport Quads
from materialize.read._terms cimport BLANK, TRIPLE, TYPED, Spelling, Term, Terms


cdef struct Layout:
    const Term* columns[4]
    size_t width
    char separator
    Spelling ending
    bint bare


def spell(Terms terms not None, Quads quads not None, size_t start, size_t size,
          str columns, bytes separator, bytes ending, bint bare):
    cdef Layout layout
    layout.width = 0
    for name in columns[:4]:
        if name != "g" or not quads.graphs.empty():
            layout.columns[layout.width] = column(quads, name)
            layout.width += 1
    layout.separator, layout.bare = separator[0], bare
    layout.ending = Spelling(ending, len(ending))

    cdef const Spelling* spellings = terms.spelling_of.data()
    cdef size_t row, stop = start, total = 0
    with nogil:
        while stop < quads.subjects.size() and total < size:
            total += measure_line(spellings, &layout, stop)
            stop += 1
    cdef bytes text = PyBytes_FromStringAndSize(NULL, total)
    cdef char* cursor = PyBytes_AS_STRING(text)
    with nogil:
        for row in range(start, stop):
            cursor = write_line(spellings, &layout, row, cursor)
    return text, stop


def read_spelled(Terms terms not None, Quads quads not None, bytes text not None):
    cdef const char* at = text
    cdef const char* end = at + len(text)
    cdef const char* line_end
    cdef const char* stop
    cdef Term fields[4]
    cdef size_t count
    with nogil:
        while at < end:
            line_end = find(at, end, c'\n') - 1  # at the dot
            count, fields[3] = 0, 0
            while at < line_end and count < 4:
                stop = end_of_term(at, line_end)
                fields[count] = terms.intern_bytes(at, stop - at)
                count, at = count + 1, stop + 1
            if at != line_end or count < 3 or not (fields[0] and fields[1] and fields[2]):
                raise ValueError("a line is no quad")
            quads.append_quad(fields[0], fields[1], fields[2], fields[3])
            at += 2


cdef inline const char* find(const char* at, const char* end, char wanted) noexcept nogil:
    cdef const char* found = <const char*>memchr(at, wanted, end - at)
    return found if found else end


cdef const char* end_of_term(const char* at, const char* end) noexcept nogil:
    # A space ends a term, unless it is inside a string or a triple term.
    cdef int depth = 0
    while at < end:
        if at[0] == c'"':
            at += 1
            while at < end and at[0] != c'"':
                at += 2 if at[0] == c'\\' else 1
        else:
            depth += (at[0] == c'<' and at[1] == c'<') - (at[0] == c')')
        at = find(min(at, end), end, c' ')
        if depth <= 0:
            return at
        at += 1
    return end


def without_rows(Quads quads not None, vector[size_t] rows):
    cdef vector[char] dropped = vector[char](quads.subjects.size())
    cdef Quads rest = Quads()
    cdef size_t row
    for row in rows:
        if row >= dropped.size():
            raise IndexError(row)
        dropped[row] = True
    with nogil:
        for row in range(dropped.size()):
            if not dropped[row]:
                copy_quad(quads, row, rest)
    return rest


def absent_literals(Terms terms not None, Quads quads not None):
    cdef vector[uint8_t] kinds = terms.kind_of
    cdef Term term
    for term in quads.objects:
        kinds[term] = 0
    return [term for term in range(kinds.size()) if kinds[term] == TYPED]


def in_named_graphs(Quads quads not None):
    cdef Quads named = Quads()
    cdef size_t row
    with nogil:
        for row in range(quads.graphs.size()):
            if quads.graphs[row]:
                copy_quad(quads, row, named)
    return named


def graph_names(Quads quads not None):
    cdef size_t row
    return {
        quads.graphs[row]
        for row in range(quads.graphs.size())
        if quads.graphs[row] and (row == 0 or quads.graphs[row] != quads.graphs[row - 1])
    }


def split_ground(Terms terms not None, Quads quads not None):
    cdef Quads ground = Quads(), rest = Quads()
    cdef const uint8_t* kinds = terms.kind_of.data()
    cdef size_t row
    with nogil:
        for row in range(quads.subjects.size()):
            if (
                may_be_blank(kinds[quads.subjects[row]])
                or may_be_blank(kinds[quads.objects[row]])
                or may_be_blank(kinds[quads.graph_at(row)])
            ):
                copy_quad(quads, row, rest)
            else:
                copy_quad(quads, row, ground)
    return ground, rest


cdef inline bint may_be_blank(uint8_t kind) noexcept nogil:
    return kind == BLANK or kind >= TRIPLE


cdef inline int copy_quad(Quads source, size_t row, Quads target) except -1 nogil:
    check_interrupt(row)
    return target.append_quad(
        source.subjects[row], source.predicates_[row], source.objects[row], source.graph_at(row)
    )


cdef const Term* column(Quads quads, str name):
    if name == "s":
        return quads.subjects.data()
    if name == "p":
        return quads.predicates_.data()
    return quads.objects.data() if name == "o" else quads.graphs.data()


cdef inline Spelling field(const Spelling* spellings, Term term, bint bare) noexcept nogil:
    cdef Spelling spelling = spellings[term]
    if bare and spelling.data[0] == c'<':
        return Spelling(spelling.data + 1, spelling.size - 2)
    return spelling


cdef inline size_t measure_line(const Spelling* spellings, const Layout* layout,
                                size_t row) noexcept nogil:
    cdef size_t i, size = layout.ending.size
    for i in range(layout.width):
        if layout.columns[i][row]:
            size += (i > 0) + field(spellings, layout.columns[i][row], layout.bare).size
    return size


cdef inline char* write_line(const Spelling* spellings, const Layout* layout, size_t row,
                             char* cursor) noexcept nogil:
    cdef size_t i
    for i in range(layout.width):
        if layout.columns[i][row]:  # the default graph has no field
            if i:
                cursor[0] = layout.separator
                cursor += 1
            cursor = put(field(spellings, layout.columns[i][row], layout.bare), cursor)
    return put(layout.ending, cursor)


cdef inline char* put(Spelling text, char* cursor) noexcept nogil:
    memcpy(cursor, text.data, text.size)
    return cursor + text.size
