from libcpp.vector cimport vector

from materialize.saturate._containers cimport Id, Ids, IdSet, contains

cdef enum:
    # As in owl/normal_form.py
    THING = 1
    NOTHING = 2
    LITERAL = 3

cdef enum Kind:
    PLAIN
    AT_LEAST
    AT_MOST
    SELF
    NOMINAL


cdef struct Target:
    Id role
    Id concept


cdef struct Clause:
    Ids body
    Ids heads
    bint is_late


cdef struct Concept:
    Ids implied
    Ids rivals  # the concepts that are disjoint from it
    Ids groups  # the larger sets of disjoint concepts that it is in
    Ids in_body
    Ids in_head
    vector[Target] universals
    vector[Target] values
    Kind kind
    Id count
    Id role
    Id filler
    Id term  # of a named class, or else 0
    bint is_data
    bint is_counted


cdef struct Role:
    IdSet above
    Ids domains
    Ids selves
    Ids rivals


cdef class Program:
    cdef vector[Concept] concepts
    cdef vector[Role] roles
    cdef vector[Clause] clauses
    cdef Ids individuals
    cdef Id max_witnesses
    cdef public bint has_nominals

    cdef int index(self, Clause& clause) except -1 nogil
    cdef Concept* _concept(self, Id concept) except NULL nogil
    cdef Role* _role(self, Id role) except NULL
    cdef int _restrict(self, Id concept, Kind kind, count, Id role, Id filler) except -1


cdef inline bint is_below(Program program, Id role, Id sup) noexcept nogil:
    return role == sup or contains(program.roles[role].above, sup)


cdef inline bint is_top(Id concept) noexcept nogil:
    return concept == THING or concept == LITERAL
