cimport cython
from libcpp.vector cimport vector

from materialize.saturate._containers cimport NONE, Id, Ids, PairMap, lookup
from materialize.tableau._program cimport Program

cdef enum:
    TAG = 0x40000000

cdef enum Truth:
    OPEN
    HOLDS
    FAILS

cdef enum Queue:
    CHECKS  # nodes whose neighbours are to be counted, or whose data ranges are to be met
    TREE_CLAUSES
    ROOT_CLAUSES
    LATE_CLAUSES
    QUEUE_COUNT

cdef enum Change:
    BORN
    RETIRED
    SERVED


cdef struct Atom:
    # A(x)     (x, A, NONE)
    # r(x, y)  (x, r, y), with r even
    # x ≈ y    (x, NONE, y), with x > y
    # "x is the i-th witness for the at-least atom a"  (x, TAG | a, i)
    Id node
    Id predicate
    Id other
    Truth truth
    Id position  # on the trail, or NONE


cdef struct Fact:
    Id atom
    Id reasons  # where its premises begin
    Id depth  # how many decisions came before it
    Id level  # the last decision that it depends on
    Id choice  # the last such decision that is not an assumption


cdef struct Link:
    Id role
    Id other
    Id atom


cdef struct Mark:
    # No node has two marks of one group.
    Id group
    Id atom


cdef struct Node:
    PairMap atoms
    Ids label  # its concept atoms that hold; the next three are parts of it
    Ids universals
    Ids demands
    Ids bounds
    vector[Link] links
    vector[Mark] marks
    Id parent  # NONE for a root
    Id nominal
    Id rank  # in the order of birth, or NONE
    Id merged_by  # an equality atom, or NONE
    Id served  # how many of its demands are known to be met
    Id queued_at
    Id signature
    Id guide  # a signature that its choices follow, or NONE
    Id guide_sought  # when, counted in refreshes of the blocking
    bint is_data
    bint is_active  # born, and neither merged nor pruned
    bint is_changed
    bint is_blocked


cdef struct Task:
    Id node
    Id clause


cdef struct Agenda:
    vector[Task] tasks
    size_t done


cdef struct Undo:
    Change change
    Id node
    Id old


cdef struct Level:
    Id decision
    size_t facts
    size_t processed
    size_t changes
    size_t individuals
    size_t tasks[4]
    size_t done[4]


@cython.final
cdef class Graph:
    cdef Program program
    cdef vector[Node] nodes
    cdef vector[Atom] atoms
    cdef vector[Fact] trail
    cdef vector[Level] levels
    cdef vector[Agenda] agendas
    cdef Ids reasons
    cdef Ids born
    cdef vector[Ids] holders  # by concept: the nodes that have it
    cdef size_t processed  # the facts before this one have had their consequences drawn
    cdef size_t individuals  # how many of the program's are born
    cdef size_t unchanged  # the nodes before this rank are as blocking last saw them
    cdef Ids premises  # of the next `conclude`
    cdef Ids conflict
    cdef bint has_clash
    cdef PairMap _terms
    cdef vector[Undo] _changes

    cdef Id home(self, Id nominal) except? 0 nogil
    cdef Id witness(self, Id restriction, Id index, Id parent, bint is_data) except? 0 nogil
    cdef Id atom(self, Id node, Id predicate, Id other) except? 0 nogil
    cdef Id edge(self, Id node, Id role, Id other) except? 0 nogil
    cdef Id equality(self, Id node, Id other) except? 0 nogil
    cdef int wake(self, Id node) except -1 nogil
    cdef int imply(self, Id atom, Id premise, Id other_premise) except -1 nogil
    cdef int conclude(self, Id atom) except -1 nogil
    cdef int refute(self, Id atom) except -1 nogil
    cdef int clash(self, Id atom, Id other) except -1 nogil
    cdef int fail(self) except -1 nogil
    cdef int decide(self, Id atom, bint is_choice) except -1 nogil
    cdef int retire(self, Id node, Id merged_by) except -1 nogil
    cdef int serve(self, Id node, Id served) except -1 nogil
    cdef int check_later(self, Id node) except -1 nogil
    cdef void backtrack(self, size_t depth) noexcept nogil
    cdef Id _node(self, Id first, Id second, Id parent, bint is_data) except? 0 nogil
    cdef int _wake_ends(self, Id atom) except -1 nogil
    cdef int _establish(self, Id atom, size_t reasons) except -1 nogil
    cdef int _record(self, Id atom, Truth truth, size_t reasons) except -1 nogil
    cdef int _file(self, Id atom) except -1 nogil
    cdef void _unfile(self, Id atom) noexcept nogil
    cdef void _revert(self, Undo undo) noexcept nogil
    cdef void _touch(self, Id node) noexcept nogil
    cdef void _touch_ends(self, Id node, Id other) noexcept nogil


cdef inline bint is_concept(Atom atom) noexcept nogil:
    return atom.other == NONE


cdef inline bint is_equality(Atom atom) noexcept nogil:
    return atom.predicate == NONE


cdef inline bint is_tag(Atom atom) noexcept nogil:
    return atom.predicate != NONE and atom.predicate & TAG


cdef inline Id holding(Graph graph, Id node, Id concept) noexcept nogil:
    # The atom for this concept at this node if it holds, or else NONE.
    cdef Id atom = lookup(graph.nodes[node].atoms, concept, NONE)
    return atom if atom != NONE and graph.atoms[atom].truth == HOLDS else NONE


cdef inline bint is_foreign(Graph graph, Id node, Id neighbour) noexcept nogil:
    # Whether a root has this neighbour in another root's tree, which may unravel to many or none.
    cdef Id parent = graph.nodes[neighbour].parent
    return graph.nodes[node].parent == NONE and parent != NONE and parent != node


cdef inline Id merged_into(Graph graph, Id node) noexcept nogil:
    cdef Atom equality = graph.atoms[graph.nodes[node].merged_by]
    return equality.other if equality.node == node else equality.node


cdef inline size_t reasons_end(Graph graph, size_t position) noexcept nogil:
    if position + 1 < graph.trail.size():
        return graph.trail[position + 1].reasons
    return graph.reasons.size()
