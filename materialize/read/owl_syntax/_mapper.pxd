cimport cython
from libc.stdint cimport uint8_t, uint32_t
from libcpp.vector cimport vector

from materialize.read._quads cimport Quads
from materialize.read._terms cimport Term, Terms

# The variables of a template, as positions in `Mapper.slots`.
cpdef enum:
    FRESH = 0
    ANNOTATED = 1
    OPERANDS = 2


cdef struct Value:
    Term term
    uint32_t sort


cdef struct Parameter:
    uint32_t accepts
    uint8_t mark
    bint inverts
    Term cell_type


cdef cppclass Template:
    vector[Parameter] parameters
    int listed
    size_t fewest
    bint pairwise
    bint has_fresh
    uint32_t sort
    vector[int] cells  # a term, or the negation of a slot


cdef struct Frame:
    size_t constructor
    size_t first_operand
    Term node  # the subject of its annotations, from the first of them on


cdef struct Triple:
    Term subject
    Term predicate
    Term object


@cython.final
cdef class Mapper:
    cdef Terms terms
    cdef Quads quads
    cdef size_t max_depth
    cdef dict numbers
    cdef list signatures
    cdef vector[vector[Template]] forms

    cdef vector[Frame] frames
    cdef vector[Value] operands
    cdef Term slots[5]
    cdef vector[Triple] annotations  # the triples of the current axiom's annotations
    cdef vector[uint8_t] marks

    cdef int begin(self, size_t constructor) except -1 nogil
    cdef int add(self, Term term) except -1 nogil
    cdef int end(self) except -1 nogil

    cdef Template* _form(self, Frame frame) except NULL nogil
    cdef int _apply(self, Template* form, size_t first, size_t count, Term node) except -1 nogil
    cdef Term _bind(self, Parameter* parameter, Value value) except 0 nogil
    cdef Term _list(self, Parameter* parameter, size_t first, size_t count) except 0 nogil
    cdef Term _cell(self, int cell) noexcept nogil
    cdef int _emit(self, Template* form, Term subject, Term predicate, Term object) except -1 nogil
    cdef int _reify(self, Template* form, Term node) except -1 nogil
    cdef Term _copy_annotations(self, Term node) except 0 nogil

    cdef int _refuse_depth(self) except -1 with gil
    cdef int _refuse_term(self, Term term) except -1 with gil
    cdef int _refuse_operands(self, size_t constructor) except -1 with gil
    cdef int _refuse_place(self, size_t constructor, bint outermost) except -1 with gil
