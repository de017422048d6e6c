cimport cython
from libcpp.vector cimport vector

from materialize.read._terms cimport Term
from materialize.saturate._containers cimport Id, Ids, IdSet, ListTable, PairMap

ctypedef Id Class
ctypedef Id Role
ctypedef Id LabelId
ctypedef Id Route  # twice a label, plus 1 if its transitivity is what derived the edge

cdef enum:  # as in the normal form
    ANY = 0
    THING = 1
    NOTHING = 2
    LITERAL = 3
    VALUE = 4


cdef struct Conjunction:
    Class partner
    Class head


cdef struct Lift:
    Role role
    Class head


cdef struct Bound:
    # owner ⊑ ≤1 r.filler, listed by the labels that have r
    Class owner
    Class filler


cdef struct Join:
    # first ∘ second ⊑ result
    Role first
    Role second
    Role result


cdef struct Triggers:
    # The rules that have one class as a premise.
    Ids supers
    vector[Conjunction] conjunctions
    vector[Lift] lifts
    Ids groups  # a marker class for each disjointness that it is in
    Role role  # unless NONE: the class ⊑ ∃role.filler
    Class filler
    Class fulfilled_by
    Role loop  # unless NONE: the class is ∃loop.Self
    Term nominal  # unless 0: the class is {nominal}
    bint in_bound
    bint in_rule
    bint is_data
    bint is_own  # a marker, or the proof of a neighbour: no witness takes it over from another


cdef struct Label:
    # The roles on an edge, closed under the hierarchy, and the rules that they are premises of.
    IdSet roles
    LabelId inverse
    bint examined
    bint lifts
    bint clashes
    Ids groups  # of disjoint roles
    Ids bounds
    Ids loops  # the class ∃r.Self for each of its roles that has one
    Ids transitive
    Ids joined  # its roles that come second in a join
    vector[Join] joins  # those in which one of its roles comes first
    vector[Join] compositions  # the same, for witnesses
    bint comes_second  # in a composition


@cython.final
cdef class Rules:
    cdef vector[Triggers] classes
    cdef PairMap conjunctions
    cdef vector[Bound] bounds
    cdef bint has_disjoint_roles
    cdef vector[Label] labels  # `unite` can move them
    cdef Ids label_of  # by role

    cdef vector[Label] _by_role
    cdef ListTable _role_sets
    cdef PairMap _unions
    cdef PairMap _composite_numbers
    cdef ListTable _composites

    cdef LabelId unite(self, LabelId first, LabelId second) except? 0 nogil
    cdef bint includes(self, LabelId larger, LabelId smaller) noexcept nogil
    cdef Ids* composites(self, LabelId first, Route second) except NULL nogil
    cdef bint _yields(self, LabelId first, LabelId second, Role result) noexcept nogil
    cdef LabelId _label(self, Ids& roles) except? 0 nogil
    cdef int _index_classes(self, form) except -1
    cdef int _index_roles(self, form) except -1
