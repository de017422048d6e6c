from materialize.saturate._containers cimport Id, Ids
from materialize.tableau._graph cimport Graph


cdef int draw_consequences(Graph graph, Id atom) except -1 nogil
cdef int shorten_clauses(Graph graph, Id atom) except -1 nogil
cdef int open_heads(Graph graph, Id node, Id clause, Ids& heads) except -1 nogil
cdef int narrow(Graph graph, Ids& heads) except -1 nogil
