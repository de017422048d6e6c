cimport cython
from libcpp.vector cimport vector

from materialize.saturate._containers cimport Id, Ids, ListTable
from materialize.tableau._graph cimport Graph


@cython.final
cdef class Blocking:
    cdef Graph graph
    cdef size_t size  # of all signatures together
    cdef ListTable _signatures
    cdef Ids _label_size  # by signature, which begins with the sorted label
    cdef Ids _blocker  # by signature: the last node that was found unblocked with it
    cdef vector[char] _is_satisfiable  # by signature
    cdef vector[Ids] _containing  # by concept: the signatures whose labels have it
    cdef Ids _parts
    cdef Id _refreshes

    cdef int refresh(self) except -1 nogil
    cdef void remember(self, size_t first) noexcept nogil
    cdef void move_to(self, Graph graph) noexcept
    cdef Id guided_choice(self, Id node, Ids& heads) noexcept nogil
    cdef Id _find_guide(self, Id node) noexcept nogil
    cdef bint _can_guide(self, Id signature, Id node) noexcept nogil
    cdef bint _has(self, Id signature, Id concept) noexcept nogil
    cdef bint _has_blocker(self, Id signature, Id node) noexcept nogil
    cdef int _is_blocked(self, Id node) except -1 nogil
    cdef Id _signature(self, Id node) except? 0 nogil
    cdef int _add_counts_of_parent(self, Id node, Ids& restrictions) except -1 nogil
