cimport cython

from materialize.saturate._containers cimport Id, Ids, ListTable
from materialize.tableau._graph cimport Graph


@cython.final
cdef class Shortcuts:
    cdef Graph graph
    cdef ListTable _known
    cdef Ids _body
    cdef Ids _trace

    cdef int consider(self, Id atom) except -1 nogil
    cdef int _find_body(self, Id atom) except -1 nogil
    cdef int _apply(self, Id head) except -1 nogil
