cimport cython
from libcpp.vector cimport vector

from materialize.saturate._containers cimport Id, Ids
from materialize.tableau._graph cimport Graph, Link


@cython.final
cdef class Counting:
    cdef Graph graph
    cdef bint gave_up  # on a number that is too large to write out
    cdef vector[Link] _neighbours
    cdef Ids _met  # by node: the number of the last count to meet it
    cdef Ids _cited  # by atom: the number of the last count to make it a premise
    cdef Id _counts

    cdef int meet_demands(self, Id node) except -1 nogil
    cdef int find_excess(self, Id node, Ids& heads) except -1 nogil
    cdef int equate_two(self, Ids& nodes, Ids& heads) except -1 nogil
    cdef int _generate(self, Id node, Id demand) except -1 nogil
    cdef int _exceeds_bound(self, Id node, Id demand) except -1 nogil
    cdef int _collect(self, Id node, Id restriction) except -1 nogil
    cdef int _name_neighbour(self, Id bound, Link link, Ids& heads) except -1 nogil
    cdef int _merge_neighbours(self, Id bound, Ids& heads) except -1 nogil
    cdef int _cite_neighbour(self, Id bound, Link link) except -1 nogil
    cdef int _offer(self, Id node, Id other, Ids& heads) except -1 nogil
    cdef int _cite(self, Id atom) except -1 nogil
