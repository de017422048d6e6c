cimport cython
from libcpp.vector cimport vector

from materialize._memory cimport Large
from materialize.read._terms cimport Term

ctypedef vector[Term, Large[Term]] Column


@cython.final
cdef class Quads:
    cdef Column subjects
    cdef Column predicates_
    cdef Column objects
    # Empty while every quad is in the default graph, and then as long as the other columns.
    cdef Column graphs

    cdef int make_room(self, size_t more) except -1 nogil
    cdef int append(self, Term subject, Term predicate, Term object) except -1 nogil
    cdef int append_quad(self, Term subject, Term predicate, Term object,
                         Term graph) except -1 nogil
    cdef Term graph_at(self, size_t position) noexcept nogil
