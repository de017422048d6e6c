"""A stack machine that applies the templates of the mapping to RDF."""

cimport cython
from libcpp.unordered_map cimport unordered_map

from materialize.read._terms cimport BLANK, IRI

from materialize import vocabulary
from materialize.read.owl_syntax.faults import Malformed


# The sorts that the machine itself knows. The templates number the others.
cdef enum:
    NAMED = 1
    ANONYMOUS = 2
    LITERAL = 4
    INVERSE = 8
    HEADER = 16
    ANNOTATION = 32
    AXIOM = 64

SORTS = {
    "IRI": NAMED,
    "Anonymous": ANONYMOUS,
    "Literal": LITERAL,
    "Inverse": INVERSE,
    "Header": HEADER,
    "Annotation": ANNOTATION,
    "Axiom": AXIOM,
}

cdef Term TYPE = vocabulary.RDF_TYPE
cdef Term FIRST = vocabulary.RDF_FIRST
cdef Term REST = vocabulary.RDF_REST
cdef Term NIL = vocabulary.RDF_NIL
cdef Term INVERSE_OF = vocabulary.OWL_INVERSE_OF
cdef Term OWL_AXIOM = vocabulary.OWL_AXIOM
cdef Term OWL_ANNOTATION = vocabulary.OWL_ANNOTATION
cdef Term[3] ANNOTATED_PARTS = [
    vocabulary.OWL_ANNOTATED_SOURCE,
    vocabulary.OWL_ANNOTATED_PROPERTY,
    vocabulary.OWL_ANNOTATED_TARGET,
]


cdef Template compile_template(template, Terms terms):
    cdef Template form
    for accepts, mark, inverts, cell_type in template.parameters:
        form.parameters.push_back(Parameter(accepts, mark, inverts, cell_type))
    for cell in template.cells:
        form.cells.push_back(terms.intern(cell) if isinstance(cell, str) else -cell)
    form.listed, form.fewest, form.pairwise = template.listed, template.fewest, template.pairwise
    form.has_fresh, form.sort = FRESH in template.cells, template.sort
    return form


cdef bint accepts(Template* form, Value* operands, size_t count) noexcept nogil:
    cdef Py_ssize_t extra = count - form.parameters.size(), i, parameter
    cdef Py_ssize_t repeated = 0 if form.pairwise else form.listed
    if count < form.fewest or (extra and repeated < 0):
        return False
    for i in range(<Py_ssize_t>count):
        parameter = i if i < repeated else max(i - extra, repeated)
        if not form.parameters[parameter].accepts & operands[i].sort:
            return False
    return True


@cython.final
cdef class Mapper:
    def __init__(self, templates, Terms terms not None, Quads quads not None, size_t max_depth):
        self.terms, self.quads, self.max_depth = terms, quads, max_depth
        self.numbers, self.signatures = {}, []
        for template in templates:
            if template.constructor not in self.numbers:
                self.numbers[template.constructor] = len(self.signatures)
                self.signatures.append([])
                self.forms.resize(len(self.signatures))
            number = self.numbers[template.constructor]
            self.signatures[number].append(template.signature)
            self.forms[number].push_back(compile_template(template, terms))
        # The outermost frame is the ontology. Its header gives it a node.
        self.frames.push_back(Frame(0, 0, 0))

    def number(self, str constructor):
        try:
            return self.numbers[constructor]
        except KeyError:
            raise Malformed.unknown_constructor(constructor, self.numbers) from None

    def open(self, str constructor):
        self.begin(self.number(constructor))

    def push(self, Term term):
        self.add(term)

    def close(self):
        self.end()

    def write(self, tuple tree):
        cdef list pending = [tree]
        while pending:
            item = pending.pop()
            if item is None:
                self.end()
            elif isinstance(item, tuple):
                self.open(item[0])
                pending.append(None)
                pending.extend(item[:0:-1])
            else:
                self.add(item)

    def marked(self):
        return {term: self.marks[term] for term in range(self.marks.size()) if self.marks[term]}

    cdef int begin(self, size_t constructor) except -1 nogil:
        if self.frames.size() > self.max_depth:
            self._refuse_depth()
        self.frames.push_back(Frame(constructor, self.operands.size(), 0))
        return 0

    cdef int add(self, Term term) except -1 nogil:
        cdef uint8_t kind = self.terms.kind_of[term]
        if self.frames.size() == 1:
            self._refuse_term(term)
        self.operands.push_back(
            Value(term, NAMED if kind == IRI else ANONYMOUS if kind == BLANK else LITERAL)
        )
        return 0

    cdef int end(self) except -1 nogil:
        cdef Frame frame = self.frames.back()
        cdef Template* form = self._form(frame)
        cdef size_t first = frame.first_operand, i
        self.frames.pop_back()
        if form.pairwise:
            for i in range(first, self.operands.size() - 1):
                if frame.node and i > first:
                    frame.node = self._copy_annotations(frame.node)
                self._apply(form, i, 2, frame.node)
        else:
            self._apply(form, first, self.operands.size() - first, frame.node)
        self.operands.resize(first)
        cdef Term value = self.slots[FRESH if form.has_fresh else OPERANDS]
        if form.sort == HEADER:
            self.frames.back().node = value
        elif not form.sort & (AXIOM | ANNOTATION):
            self.operands.push_back(Value(value, form.sort))
        if self.frames.size() == 1:
            self.annotations.clear()
        return 0

    cdef Template* _form(self, Frame frame) except NULL nogil:
        # The template for the innermost constructor, if it may stand where it does.
        cdef Value* operands = self.operands.data() + frame.first_operand
        cdef size_t count = self.operands.size() - frame.first_operand, i
        cdef Template* form = NULL
        for i in range(self.forms[frame.constructor].size()):
            form = &self.forms[frame.constructor][i]
            if accepts(form, operands, count):
                break
        else:
            self._refuse_operands(frame.constructor)
        cdef bint outermost = self.frames.size() == 2
        cdef uint32_t outermost_sort = AXIOM if self.frames[0].node else HEADER
        if form.sort != ANNOTATION and outermost != (form.sort == outermost_sort):
            self._refuse_place(frame.constructor, outermost)
        if frame.node and not form.sort & (AXIOM | ANNOTATION):
            self._refuse_operands(frame.constructor)
        return form

    cdef int _apply(self, Template* form, size_t first, size_t count, Term node) except -1 nogil:
        cdef size_t members = count + 1 - form.parameters.size(), i
        for i in range(form.parameters.size()):
            if <int>i == form.listed:
                self.slots[OPERANDS + i] = self._list(&form.parameters[i], first, members)
                first += members
            else:
                self.slots[OPERANDS + i] = self._bind(&form.parameters[i], self.operands[first])
                first += 1
        if form.has_fresh:
            self.slots[FRESH] = node if node else self.terms.new_blank()
        if form.sort == ANNOTATION:
            if not self.frames.back().node:
                self.frames.back().node = self.terms.new_blank()
            self.slots[ANNOTATED] = self.frames.back().node
        cdef int* cell = form.cells.data()
        for i in range(0, form.cells.size(), 3):
            self._emit(form, self._cell(cell[i]), self._cell(cell[i + 1]), self._cell(cell[i + 2]))
        if node and not form.has_fresh:
            self._reify(form, node)
        return 0

    cdef Term _bind(self, Parameter* parameter, Value value) except 0 nogil:
        cdef Term inverse
        # An inverse gets its blank node only now, since some templates swap their operands instead.
        if value.sort == INVERSE and not parameter.inverts:
            inverse = self.terms.new_blank()
            self.quads.append(inverse, INVERSE_OF, value.term)
            return inverse
        if parameter.mark and self.terms.kind_of[value.term] == IRI:
            if value.term >= self.marks.size():
                self.marks.resize(value.term + 1)
            self.marks[value.term] |= parameter.mark
        return value.term

    cdef Term _list(self, Parameter* parameter, size_t first, size_t count) except 0 nogil:
        cdef Term head = self.terms.new_blank() if count else NIL
        cdef Term cell = head, rest
        cdef size_t i
        for i in range(count):
            rest = self.terms.new_blank() if i + 1 < count else NIL
            if parameter.cell_type:
                self.quads.append(cell, TYPE, parameter.cell_type)
            self.quads.append(cell, FIRST, self._bind(parameter, self.operands[first + i]))
            self.quads.append(cell, REST, rest)
            cell = rest
        return head

    cdef Term _cell(self, int cell) noexcept nogil:
        return cell if cell > 0 else self.slots[-cell]

    cdef int _emit(self, Template* form, Term subject, Term predicate, Term object) except -1 nogil:
        if form.sort == ANNOTATION:
            self.annotations.push_back(Triple(subject, predicate, object))
        return self.quads.append(subject, predicate, object)

    cdef int _reify(self, Template* form, Term node) except -1 nogil:
        cdef size_t i
        self._emit(form, node, TYPE, OWL_ANNOTATION if form.sort == ANNOTATION else OWL_AXIOM)
        for i in range(3):
            self._emit(form, node, ANNOTATED_PARTS[i], self._cell(form.cells[i]))
        return 0

    cdef Term _copy_annotations(self, Term node) except 0 nogil:
        # Each triple of an n-ary axiom gets all its annotations, on nodes of its own.
        cdef unordered_map[Term, Term] copy_of
        cdef Triple* triple
        cdef size_t i
        for i in range(self.annotations.size()):
            if not copy_of.count(self.annotations[i].subject):
                copy_of[self.annotations[i].subject] = self.terms.new_blank()
        for i in range(self.annotations.size()):
            triple = &self.annotations[i]
            triple.subject = copy_of[triple.subject]
            if copy_of.count(triple.object):
                triple.object = copy_of[triple.object]
            self.quads.append(triple.subject, triple.predicate, triple.object)
        return copy_of[node]

    # These stand apart because a function with a `with gil` block takes the GIL on every call.

    cdef int _refuse_depth(self) except -1 with gil:
        raise Malformed.too_deep()

    cdef int _refuse_term(self, Term term) except -1 with gil:
        raise Malformed.outside_axiom(self.terms[term])

    cdef int _refuse_operands(self, size_t constructor) except -1 with gil:
        raise Malformed.wrong_operands(self.signatures[constructor])

    cdef int _refuse_place(self, size_t constructor, bint outermost) except -1 with gil:
        fault = Malformed.outside_axiom if outermost else Malformed.inside_axiom
        raise fault(list(self.numbers)[constructor])
