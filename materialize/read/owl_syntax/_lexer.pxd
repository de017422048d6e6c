cimport cython
from libc.stdint cimport uint32_t
from libcpp.string cimport string
from libcpp.vector cimport vector

from materialize.read._terms cimport Term, Terms

cdef enum Kind:
    CONSTRUCTOR  # with its opening parenthesis
    OPEN
    CLOSE
    NAME
    LITERAL
    ANONYMOUS


cdef struct Token:
    Kind kind
    uint32_t number  # of its constructor or term; until then, the hash of its spelling
    size_t position
    size_t size  # of its spelling


@cython.final
cdef class Lexer:
    cdef vector[Token] tokens
    cdef size_t position

    cdef object context
    cdef bytes text
    cdef const char* start
    cdef const char* at
    cdef const char* stop
    cdef string spellings
    cdef Terms terms
    cdef Terms symbols  # constructors and prefixes
    cdef vector[uint32_t] constructor_of  # plus 1
    cdef vector[string] namespace_of
    cdef Terms labels  # of anonymous individuals
    cdef vector[Term] blank_of

    cdef void begin(self, bytes text, size_t position)
    cdef bint next_batch(self) except -1 nogil

    cdef bint _read_token(self) except -1 nogil
    cdef int _read_word(self, Token* token) except -1 nogil
    cdef int _read_iri(self) except -1 nogil
    cdef int _read_full_iri(self) except -1 nogil
    cdef bint _read_literal(self) except -1 nogil
    cdef int _read_suffix(self, size_t literal) except -1 nogil
    cdef Term _blank(self, Term label) except 0 nogil
    cdef char _peek(self) noexcept nogil

    cdef int _learn_constructor(self, Term symbol) except -1 with gil
    cdef int _learn_prefix(self, Term symbol) except -1 with gil
    cdef int _spell(self, const char* method, const char* start,
                    const char* stop) except -1 with gil
    cdef int _respell_plain_literal(self, size_t literal) except -1 with gil
    cdef int _expected(self, const char* what) except -1 with gil
