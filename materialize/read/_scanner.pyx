"""Validates N-Triples and N-Quads, and interns their terms.

A term table holds only canonical spellings, so a token found there needs no other check. Only the
first occurrence of a term, or an unusual spelling of it, is looked at character by character.
"""

cimport cython
from libc.stdint cimport uint32_t
from libc.string cimport memchr, memcmp
from libcpp.string cimport string
from libcpp.vector cimport vector

from materialize._interrupt cimport check_interrupt
from materialize.read._bytes cimport plain_iri, plain_text
from materialize.read._lexer cimport (
    closes_triple,
    end_of_atom,
    end_of_string,
    end_of_term,
    is_utf8,
    opens_triple,
    skip_spaces,
    unescape,
)
from materialize.read._quads cimport Quads
from materialize.read._spelling cimport (
    append_datatype,
    append_iri,
    append_language,
    append_quoted,
    has_scheme,
)
from materialize.read._terms cimport Spelling, Term, Terms

from materialize import limits
from materialize.read.faults import Fault
from materialize.read.iris import resolve


cdef enum:
    SUBJECT, PREDICATE, OBJECT, GRAPH
    BATCH = 16  # lines whose hash slots are on their way from memory together

cdef size_t MAX_LINE_BYTES = limits.MAX_LINE_BYTES
cdef size_t MAX_TRIPLE_TERM_NESTING = limits.MAX_TRIPLE_TERM_NESTING

cdef enum Problem:
    NONE, NOT_A_TERM, UNCLOSED_IRI, UNCLOSED_STRING, MISPLACED, NO_DOT, TRAILING_TEXT
    BAD_ESCAPE, BAD_LANGUAGE, NOT_UTF8, TOO_DEEP, TOO_LONG, CUT_SHORT, RAISED

MESSAGES = {
    NOT_A_TERM: "expected an <IRI>, a _:blank node or a \"literal\". Correct the line",
    UNCLOSED_IRI: "an IRI is not closed. Add the missing >",
    UNCLOSED_STRING: "a string is not closed. Add the missing \", or write a line break as \\n",
    MISPLACED: "a term is of a kind that its position does not allow. Correct the line",
    NO_DOT: "the statement does not end with a dot. Add one",
    TRAILING_TEXT: "text follows the final dot. Put each statement on its own line",
    BAD_ESCAPE: "a backslash starts no valid escape. Write it as \\\\, or in an IRI as %5C",
    BAD_LANGUAGE: "a language tag is not well formed. Write it like @en or @en-GB",
    NOT_UTF8: "the text is not UTF-8, but perhaps Latin-1 or Windows-1252. Save it as UTF-8",
    TOO_DEEP: f"triple terms nest over {MAX_TRIPLE_TERM_NESTING} deep. Flatten them",
    TOO_LONG: f"the line is longer than {MAX_LINE_BYTES >> 20} MiB. Shorten it",
    CUT_SHORT: "the last statement is unfinished, so the file may be truncated. Complete it",
}


cdef struct Token:
    const char* data
    size_t size
    uint32_t hash
    bint repeats  # the token at this position in the line before


cdef struct Line:
    Token tokens[4]
    size_t count
    Problem problem


@cython.final
cdef class Scanner:
    cdef readonly size_t lines, skipped, first_skipped
    cdef Terms terms, labels
    cdef Quads quads
    cdef str base
    cdef bint skip_invalid, raw_iris
    cdef vector[Term] blank_of_label
    cdef Term previous[4]
    cdef string unfinished, text, spelling
    cdef Problem problem

    def __cinit__(self, Terms terms not None, Quads quads not None, str base not None, *,
                  bint skip_invalid=False, bint raw_iris=False):
        self.terms, self.quads, self.base = terms, quads, base
        self.skip_invalid, self.raw_iris = skip_invalid, raw_iris
        self.labels = Terms()

    def feed(self, bytes chunk not None):
        cdef const char* data = chunk
        cdef size_t first = chunk.find(b"\n") + 1, last = chunk.rfind(b"\n") + 1, size = len(chunk)
        if self.unfinished.size() + (first - 1 if first else size) > MAX_LINE_BYTES:
            raise Fault(self.lines + 1, MESSAGES[TOO_LONG])
        with nogil:
            if first:
                self.unfinished.append(data, first)
                self.scan(self.unfinished.data(), self.unfinished.size())
                self.unfinished.clear()
                self.scan(data + first, last - first)
            self.unfinished.append(data + last, size - last)

    def finish(self):
        if self.unfinished.empty():
            return
        try:
            self.feed(b"\n")
        except Fault:
            if self.problem in (NOT_A_TERM, UNCLOSED_IRI, UNCLOSED_STRING, NO_DOT):
                raise Fault(self.lines, MESSAGES[CUT_SHORT]) from None
            raise

    cdef int scan(self, const char* at, size_t size) except -1 nogil:
        # Line 0 of a batch is the last line of the batch before.
        cdef Line batch[BATCH + 1]
        cdef const char* stop = at + size
        cdef const char* end
        cdef size_t i, count
        batch[0].count = 0
        while at < stop:
            count = 0
            while at < stop and count < BATCH:
                end = <const char*>memchr(at, c'\n', stop - at)
                count += 1
                batch[count].problem = self.split(at, end, &batch[count], &batch[count - 1])
                at = end + 1
            for i in range(1, count + 1):
                self.add(&batch[i])
            batch[0] = batch[count]
        return 0

    cdef Problem split(self, const char* at, const char* end, Line* line,
                       const Line* before) noexcept nogil:
        cdef Token* token
        cdef Problem problem
        line.count = 0
        at = skip_spaces(at)
        if at == end or at[0] == c'#':
            return NONE
        while line.count <= OBJECT or at[0] != c'.':
            if line.count > GRAPH or (line.count == GRAPH and at[0] not in b"<_"):
                return NO_DOT
            token = &line.tokens[line.count]
            if line.count < before.count and starts_with(at, end, &before.tokens[line.count]):
                token[0] = before.tokens[line.count]
                token.repeats = True
            else:
                problem = self.cut(at, end, line.count, token)
                if problem:
                    return problem
            line.count += 1
            at = skip_spaces(at + token.size)
        at = skip_spaces(at + 1)
        return NONE if at == end or at[0] == c'#' else TRAILING_TEXT

    cdef inline Problem cut(self, const char* at, const char* end, size_t position,
                            Token* token) noexcept nogil:
        cdef const char* after = end_of_term(at, end)
        if not after:
            return why_no_term(at)
        token.data, token.size, token.repeats = at, after - at, False
        if at[0] == c'_':
            token.hash = self.labels.prefetch(at, token.size)
        else:
            token.hash = self.terms.prefetch(at, token.size)
        return NONE if is_allowed(at, position) else MISPLACED

    cdef int add(self, const Line* line) except -1 nogil:
        cdef Term* quad = self.previous
        cdef size_t i
        self.lines += 1
        check_interrupt(self.lines)
        self.problem = line.problem
        if self.problem:
            return self.reject()
        for i in range(line.count):
            if not (line.tokens[i].repeats and quad[i]):
                quad[i] = self.number(&line.tokens[i])
                if not quad[i]:
                    return self.reject()
        if line.count:
            self.quads.append_quad(quad[0], quad[1], quad[2], quad[3] if line.count == 4 else 0)
        return 0

    cdef int reject(self) except -1 nogil:
        if not self.skip_invalid:
            with gil:
                raise Fault(self.lines, MESSAGES[self.problem])
        self.skipped += 1
        self.first_skipped = self.first_skipped or self.lines
        self.previous[:] = [0, 0, 0, 0]
        return 0

    cdef Term number(self, const Token* token) except? 0 nogil:
        # The term of a token, or 0 with `problem` set.
        cdef const char* end = token.data + token.size
        cdef Term term
        if token.data[0] == c'_':
            return self.blank(self.labels.intern_hashed(token.data, token.size, token.hash))
        if not opens_triple(token.data):  # its labels are not those of the table
            term = self.terms.find_hashed(token.data, token.size, token.hash)
            if term:
                return term
        if is_plain(token):
            return self.terms.intern_hashed(token.data, token.size, token.hash)
        self.spelling.clear()
        self.problem = self.spell_term(token.data, end) if is_utf8(token.data, end) else NOT_UTF8
        if self.problem:
            return 0
        return self.terms.intern_bytes(self.spelling.data(), self.spelling.size())

    cdef Term blank(self, Term label) except 0 nogil:
        if label >= self.blank_of_label.size():
            self.blank_of_label.resize(label + 1)
            self.blank_of_label[label] = self.terms.new_blank()
        return self.blank_of_label[label]

    cdef Problem spell_term(self, const char* at, const char* end) except RAISED nogil:
        # Triple terms nest only in the object, so a loop opens them and another closes them.
        cdef size_t depth = 0, position = OBJECT, _
        cdef const char* after
        cdef Problem problem
        while True:
            if position == OBJECT and opens_triple(at):
                depth, position, at = depth + 1, SUBJECT, skip_spaces(at + 3)
                self.spelling.append(b"<<( ")
            if depth > MAX_TRIPLE_TERM_NESTING:
                return TOO_DEEP
            after = end_of_atom(at, end) if depth else end
            if not after or not is_allowed(at, position):
                return MISPLACED
            problem = self.spell_atom(at, after)
            if problem:
                return problem
            at = skip_spaces(after)
            if position == OBJECT:
                break
            position += 1
            self.spelling.push_back(c' ')
        for _ in range(depth):
            if not closes_triple(at):
                return MISPLACED
            at = skip_spaces(at + 3)
            self.spelling.append(b" )>>")
        return NONE

    cdef Problem spell_atom(self, const char* at, const char* end) except RAISED nogil:
        cdef Spelling blank
        cdef Term term
        cdef Problem problem
        if at[0] == c'"':
            return self.spell_literal(at, end)
        if at[0] == c'_':
            term = self.blank(self.labels.intern_bytes(at, end - at))
            blank = self.terms.spelling_of[term]
            self.spelling.append(blank.data, blank.size)
            return NONE
        problem = self.read_iri(at, end)
        append_iri(self.spelling, self.text.data(), self.text.size())
        return problem

    cdef Problem spell_literal(self, const char* at, const char* end) except RAISED nogil:
        cdef const char* after = end_of_string(at, end)
        cdef Problem problem
        if not unescape(self.text, at + 1, after - 1, b"tbnrf\"'\\"):
            return BAD_ESCAPE
        append_quoted(self.spelling, self.text.data(), self.text.size())
        if after == end:
            return NONE
        at = skip_spaces(after)
        if at[0] == c'@':
            return NONE if append_language(self.spelling, at + 1, end - at - 1) else BAD_LANGUAGE
        problem = self.read_iri(skip_spaces(at + 2), end)
        append_datatype(self.spelling, self.text.data(), self.text.size())
        return problem

    cdef Problem read_iri(self, const char* at, const char* end) except RAISED nogil:
        # Leaves the absolute IRI in `text`.
        if memchr(at + 1, c'<', end - at - 1):
            return UNCLOSED_IRI
        if self.raw_iris:
            self.text.assign(at + 1, end - at - 2)
        elif not unescape(self.text, at + 1, end - 1, b""):
            return BAD_ESCAPE
        if not has_scheme(self.text.data(), self.text.size()):
            with gil:
                self.text = resolve(self.base, self.text.decode("utf-8")).encode("utf-8")
        return NONE


cdef inline bint starts_with(const char* at, const char* end, const Token* token) noexcept nogil:
    # Only a token that ends in > cannot be the start of a longer one.
    cdef size_t last = token.size - 1
    if token.size > <size_t>(end - at) or at[last] != c'>':
        return False
    return at[last - 1] == token.data[last - 1] and memcmp(at, token.data, token.size) == 0


cdef inline bint is_plain(const Token* token) noexcept nogil:
    # Whether an IRI or a string is canonical as it stands.
    cdef const char* inside = token.data + 1
    cdef size_t size = token.size - 2
    if token.data[0] == c'<':
        return plain_iri(inside, size) == size and has_scheme(inside, size)
    return plain_text(inside, size) == size


cdef inline bint is_allowed(const char* term, size_t position) noexcept nogil:
    if position == OBJECT:
        return True
    if term[0] == c'_':
        return position != PREDICATE
    return term[0] == c'<' and not opens_triple(term)


cdef inline Problem why_no_term(const char* at) noexcept nogil:
    if at[0] == c'"':
        return UNCLOSED_STRING
    return UNCLOSED_IRI if at[0] == c'<' and at[1] != c'<' else NOT_A_TERM
