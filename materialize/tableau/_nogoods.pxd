cimport cython
from libcpp.vector cimport vector

from materialize.saturate._containers cimport Id, Ids, PairMap
from materialize.tableau._graph cimport Graph


@cython.final
cdef class Nogoods:
    cdef Graph graph
    cdef Ids lesson  # the latest nogood: its last fact, then the last but one, then the rest
    cdef vector[Ids] _nogoods  # the first two atoms of each are watched
    cdef vector[Ids] _watchers
    cdef Ids _watch_list  # by atom
    cdef Ids _seen  # by position: the number of the last analysis to meet that fact
    cdef Id _analyses
    cdef size_t _capacity

    cdef int analyse(self) except -1 nogil
    cdef int learn(self) except -1 nogil
    cdef int propagate(self, Id atom) except -1 nogil
    cdef int _meet(self, Id atom, Ids& heap) except -1 nogil
    cdef bint _is_redundant(self, Id position) noexcept nogil
    cdef int _watch(self, Id atom, Id number) except -1 nogil
    cdef int _visit(self, Id atom, Id number) except -1 nogil
    cdef int _forget(self) except -1 nogil
