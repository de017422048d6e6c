cimport cython
from libc.stdint cimport uint8_t
from libcpp.vector cimport vector

from materialize._memory cimport Large
from materialize.read._terms cimport STRING, TYPED, Term, Terms
from materialize.saturate._containers cimport Id, Ids, PairMap
from materialize.saturate._rules cimport Class, LabelId, Role, Rules
from materialize.saturate._witnesses cimport Node, Witnesses

cpdef enum:  # what the triples of a predicate are
    STRUCTURAL = 0
    ANNOTATION = 1
    DATA = 2

cdef enum:  # the flags of an individual
    TO_RETYPE = 1
    TO_ANNOUNCE = 2
    CROWDED = 4
    SUPPOSED = 8
    SCHEMA = 16

cdef extern from *:  # with a role, keys the edges that its transitivity did not derive
    const Id STEPS "0x80000000U"


cdef struct Neighbour:
    LabelId label
    Term other  # any of its names


ctypedef vector[Neighbour] Neighbours


cdef struct Edge:
    Term source
    LabelId label
    Term target


cdef struct Told:
    # A cell in a list of the types that an individual is still to be given.
    Class cls
    Id next


cdef struct Individual:
    Node kind  # the witness whose seed is all that it was told; NONE for other terms
    Term representative
    Term next_name  # in the ring of equal individuals
    Id told
    uint8_t flags


cdef struct Predicate:
    LabelId label
    uint8_t use


@cython.final
cdef class Individuals:
    cdef Terms terms
    cdef Rules rules
    cdef Witnesses witnesses
    cdef vector[Individual, Large[Individual]] nodes  # by term
    cdef vector[Neighbours, Large[Neighbours]] neighbours  # by representative, for examined roles
    cdef vector[Predicate] predicates  # by term
    cdef vector[Edge, Large[Edge]] derived
    cdef readonly set conflicts

    # An update lists only the individuals in focus, and learns what the rules have done.
    cdef bint focused
    cdef Ids focus, changed
    cdef vector[Edge] connected

    cdef Node _thing, _value
    cdef vector[Told, Large[Told]] _told
    cdef Ids _retype_queue, _announce_queue, _crowded
    cdef vector[Edge] _new_edges
    cdef vector[PairMap] _known  # by label
    cdef PairMap _list_numbers
    cdef vector[Ids] _lists
    cdef vector[Ids] _open  # by transitive role: the sources of steps that are not closed yet
    cdef Ids _open_roles
    cdef Ids _visited, _linked
    cdef Id _clock
    cdef vector[Neighbour] _counted  # by bound

    cdef bint is_real(self, Term term) noexcept nogil

    cdef Ids scope(self) except * nogil

    cdef int _grow(self) except -1 nogil
    cdef int _introduce(self, Term term) except -1 nogil
    cdef int _enqueue(self, Ids& queue, Term term, uint8_t flag) except -1 nogil
    cdef int _tell(self, Term term, Class cls) except -1 nogil
    cdef int _tell_all(self, Term term, Ids& classes) except -1 nogil
    cdef int _assert_edge(self, Term source, Predicate predicate, Term target) except -1 nogil
    cdef int _attach(self, Edge edge) except -1 nogil
    cdef int _derive(self, Term source, LabelId label, Term target) except -1 nogil
    cdef int _merge(self, Term first, Term second) except -1 nogil
    cdef int _run(self) except -1 nogil
    cdef int _retype(self) except -1 nogil
    cdef int _announce(self, Term term) except -1 nogil
    cdef int _lift(self, Term source, LabelId label, Node kind) except -1 nogil
    cdef int _connect(self, Edge edge, bint is_step) except -1 nogil
    cdef Ids* _list(self, Id key, Term term) except NULL nogil
    cdef int _index(self, Edge edge, bint is_step) except -1 nogil
    cdef int _join(self, Edge edge) except -1 nogil
    cdef int _close(self, Role role) except -1 nogil
    cdef int _walk(self, Role role, Ids& starts, Ids& found) except -1 nogil
    cdef int _squeeze(self, Term term) except -1 nogil

    cdef inline Term find(self, Term term) noexcept nogil:
        cdef Individual* nodes = self.nodes.data()
        while nodes[term].representative != term:
            nodes[term].representative = nodes[nodes[term].representative].representative
            term = nodes[term].representative
        return term

    cdef inline Node kind_of(self, Term term) noexcept nogil:
        return self.nodes[self.find(term)].kind

    cdef inline bint is_literal(self, Term term) noexcept nogil:
        return self.terms.kind_of[term] == STRING or self.terms.kind_of[term] == TYPED
