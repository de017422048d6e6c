cimport cython
from libcpp.deque cimport deque
from libcpp.vector cimport vector

from materialize.read._terms cimport Term
from materialize.saturate._containers cimport Id, Ids, IdSet, ListTable, contains
from materialize.saturate._rules cimport Class, LabelId, Route, Rules

ctypedef Id Node


cdef struct Link:
    LabelId label
    Node child


cdef struct Absorption:
    # This link of a witness leads to its parent, if the parent has the class `counted`.
    # With NONE for that class: if the parent and the link's child are one nominal.
    Class counted
    Link link


cdef struct Port:
    # What a witness offers to whatever has an edge to it with this label.
    LabelId label
    bint faces_children
    Ids heads
    Ids parents
    IdSet composed  # the parents that came by composition
    vector[Absorption] absorptions


cdef struct Path:
    # A link, or a composition of links.
    Node parent
    Route route
    Node child


cdef struct Outlet:
    # Where the paths of one route lead from a witness.
    Route route
    IdSet children  # by composition
    Ids onward  # those that are ready to come second


cdef struct Witness:
    IdSet types
    Id applied  # the types before this position have had their rules applied
    Ids lifting  # the applied types that are the filler of a lift
    Ids singular  # the applied types that are a nominal or an ∃r.Self
    vector[Link] links
    vector[Port] ports
    vector[Outlet] outlets
    Ids heirs  # the witnesses that absorbed this one, and so have all its types
    Term name  # unless 0: the individual or literal that this witness is a copy of
    bint active
    bint stale


@cython.final
cdef class Witnesses:
    cdef Rules rules
    cdef vector[Witness] nodes  # a new witness can move them
    cdef ListTable seeds

    cdef Ids _of_class
    cdef Ids _active
    cdef deque[Node] _stale
    cdef vector[Path] _composed
    cdef deque[Path] _to_compose
    cdef Ids _counted_link  # by bound; all NONE between two revisions

    cdef Node of_seed(self, Ids& seed) except? 0 nogil
    cdef Node of_class(self, Class cls) except? 0 nogil
    cdef bint satisfies(self, Node node, Node other) noexcept nogil
    cdef bint counts(self, Node node, Id bound, Node neighbour) noexcept nogil
    cdef Port* port(self, Node node, LabelId label) except NULL nogil
    cdef int add_type(self, Node node, Class cls) except -1 nogil
    cdef int run(self) except -1 nogil

    cdef int _apply(self, Node node, Class cls) except -1 nogil
    cdef int _conjoin(self, Node node, Class cls) except -1 nogil
    cdef int _lift_to_parents(self, Node node, Class filler) except -1 nogil
    cdef int _promise(self, Node node, Class cls) except -1 nogil
    cdef int _attach(self, Node parent, Link link) except -1 nogil
    cdef int _lift_over(self, Node parent, Link link) except -1 nogil
    cdef Outlet* _outlet(self, Node node, Route route) except NULL nogil
    cdef bint _has_link(self, Node node, Link link) noexcept nogil
    cdef int _compose(self, Path path) except -1 nogil
    cdef int _prepend(self, Path path) except -1 nogil
    cdef int _append(self, Path path) except -1 nogil
    cdef int _set_name(self, Node node, Term name) except -1 nogil
    cdef int _mark_stale(self, Node node) except -1 nogil
    cdef int _mark_stale_with_parents(self, Node node) except -1 nogil
    cdef int _revise(self, Node node) except -1 nogil
    cdef Id _same_link(self, Node node, vector[Link]& kept, Link link) noexcept nogil
    cdef int _force(self, Node node, Link link, Ids& forced) except -1 nogil
    cdef LabelId _absorb_grandchildren(self, Node node, Link link) except? 0 nogil
    cdef int _bequeath(self, Node node, Node heir) except -1 nogil
    cdef int _offer_absorptions(self, Node node) except -1 nogil
    cdef int _offer(self, Port* port, Class counted, Link link) except -1 nogil
    cdef Node _enlarged(self, Node node, Ids& more) except? 0 nogil

    cdef inline bint has(self, Node node, Class cls) noexcept nogil:
        return contains(self.nodes[node].types, cls)
