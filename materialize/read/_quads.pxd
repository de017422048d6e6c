cimport cython
from libcpp.vector cimport vector

from materialize.read._terms cimport Term


@cython.final
cdef class Quads:
    cdef vector[Term] subjects
    cdef vector[Term] predicates_
    cdef vector[Term] objects
    # Empty while every quad is in the default graph, and then as long as the other columns.
    cdef vector[Term] graphs

    cdef int append(self, Term subject, Term predicate, Term object) except -1 nogil
    cdef int append_quad(self, Term subject, Term predicate, Term object,
                         Term graph) except -1 nogil
    cdef Term graph_at(self, size_t position) noexcept nogil
