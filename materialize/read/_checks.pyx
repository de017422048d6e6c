"""Checks that pyoxigraph's lenient mode leaves out, at the speed of a scan."""

cimport cython
from libc.string cimport memchr

from materialize._interrupt cimport check_interrupt
from materialize.read._bytes cimport count_byte
from materialize.read._spelling cimport digit_value
from materialize.read._terms cimport IRI, Spelling, Terms

from materialize.limits import MAX_TRIPLE_TERM_NESTING
from materialize.read.faults import Fault


cdef enum State:
    BETWEEN, COMMENT, AFTER_LESS, AFTER_GREATER, IN_IRI, IN_CODE, OPENING, IN_STRING, IN_LONG_STRING


@cython.final
cdef class Brackets:
    cdef size_t limit, triple_limit, depth, triple_depth, quotes, code, digits
    cdef size_t line
    cdef State state
    cdef char quote
    cdef bint escaped

    def __cinit__(self, size_t limit):
        self.limit, self.triple_limit, self.line = limit, MAX_TRIPLE_TERM_NESTING, 1

    def feed(self, bytes chunk not None):
        cdef const char* at = chunk
        cdef const char* end = at + len(chunk)
        with nogil:
            while at < end:
                if self.state == IN_IRI:  # most of most files
                    while at + 1 < end and at[0] not in b"<>\n\\":
                        at += 1
                self.step(at[0])
                self.line += at[0] == c'\n'
                at += 1

    cdef inline int step(self, char c) except -1 nogil:
        if self.escaped:
            self.escaped = False
        elif self.state == BETWEEN:
            self.between_tokens(c)
        elif self.state in (OPENING, IN_STRING, IN_LONG_STRING):
            self.in_string(c)
        elif self.state == COMMENT:
            self.state = BETWEEN if c in b"\r\n" else COMMENT
        elif self.state == AFTER_GREATER:
            self.state = BETWEEN
            if c == c'>':
                self.triple_depth -= self.triple_depth > 0
            else:
                self.between_tokens(c)
        elif self.state == AFTER_LESS and c == c'<':
            self.state = BETWEEN
            self.triple_depth += 1
            if self.triple_depth > self.triple_limit:
                self.too_deep(self.triple_limit)
        else:
            self.in_iri(c)
        return 0

    cdef inline int in_iri(self, char c) except -1 nogil:
        if c in b"<\n":
            self.fail("an IRI is not closed. Add the missing >")
        if self.state == IN_CODE and c in b"uU":
            self.digits = 4 if c == c'u' else 8
        elif self.state == IN_CODE and self.digits and digit_value(c) < 16:
            self.code, self.digits = self.code << 4 | digit_value(c), self.digits - 1
            if not self.digits and self.code in (0x0A, 0x3C, 0x3E):  # pyoxigraph writes them bare
                self.fail("an IRI has an escaped <, > or line feed. Write %3C, %3E or %0A")
        elif c == c'\\':
            self.state, self.code = IN_CODE, 0
        else:
            self.state = BETWEEN if c == c'>' else IN_IRI
        return 0

    cdef inline int between_tokens(self, char c) except -1 nogil:
        if c in b"([{":
            self.depth += 1
            if self.depth > self.limit:
                self.too_deep(self.limit)
        elif c in b")]}":
            self.depth -= self.depth > 0
        elif c in b"\"'":
            self.state, self.quote, self.quotes = OPENING, c, 1
        elif c == c'<':
            self.state = AFTER_LESS
        elif c == c'>':
            self.state = AFTER_GREATER
        elif c == c'#':
            self.state = COMMENT
        elif c == c'\\':
            self.escaped = True
        return 0

    cdef inline int in_string(self, char c) except -1 nogil:
        if self.state == OPENING and c != self.quote:
            if self.quotes == 2:  # the empty string
                self.state = BETWEEN
                return self.between_tokens(c)
            self.state = IN_STRING
        self.quotes = self.quotes + 1 if c == self.quote else 0
        self.escaped = c == c'\\'
        if self.quotes == 3:
            self.state, self.quotes = IN_LONG_STRING if self.state == OPENING else BETWEEN, 0
        elif self.state == IN_STRING and c == self.quote:
            self.state = BETWEEN
        elif self.state == IN_STRING and c == c'\n':
            self.fail("a string is not closed. Add the missing quote, or write line breaks as \\n")
        return 0

    cdef int fail(self, const char* message) except -1 with gil:
        raise Fault(self.line, message.decode("utf-8"))

    cdef int too_deep(self, size_t limit) except -1 with gil:
        raise Fault(self.line, f"brackets nest over {limit:,} deep. Flatten them")


def count_lines(bytes chunk not None):
    return count_byte(chunk, len(chunk), c'\n')


def invalid_iris(Terms terms not None, size_t first):
    cdef size_t term
    found = []
    for term in range(first, terms.kind_of.size()):
        check_interrupt(term)
        if terms.kind_of[term] == IRI and not is_valid(terms.spelling_of[term]):
            found.append(term)
    return found


cdef bint is_valid(Spelling iri) noexcept:
    # The closing > stops every look ahead.
    cdef const char* end = iri.data + iri.size
    cdef const char* at = find(iri.data, end, c'%')
    while at:
        if digit_value(at[1]) == 16 or digit_value(at[2]) == 16:
            return False
        at = find(at + 1, end, c'%')
    at = find(iri.data, end, c'#')
    if at and find(at + 1, end, c'#'):
        return False
    at = find(iri.data, end, c'[')
    if at and count_byte(iri.data, at - iri.data, c'/') != 2:  # only a host has brackets
        return False
    return not find(iri.data, end, c'\\')


cdef inline const char* find(const char* at, const char* end, char wanted) noexcept:
    return <const char*>memchr(at, wanted, end - at)
