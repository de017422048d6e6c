"""Takes individuals out of a saturation, and watches what the rules do to the others."""

cimport cython
from libcpp.vector cimport vector

from materialize.read._terms cimport Term
from materialize.saturate._containers cimport (
    NONE,
    Entry,
    Id,
    Ids,
    IdSet,
    PairMap,
    contains,
    insert,
    lookup,
    lookup_or_put,
    pair_slot,
)
from materialize.saturate._individuals cimport (
    SCHEMA,
    STEPS,
    Edge,
    Individual,
    Individuals,
    Neighbour,
)
from materialize.saturate._rules cimport LabelId, Role
from materialize.saturate._witnesses cimport Node, Witnesses


def heads(Witnesses witnesses not None, Node kind, LabelId label):
    return witnesses.port(kind, label).heads if witnesses.rules.labels[label].lifts else []


@cython.final
cdef class Editor:
    cdef Individuals individuals
    cdef size_t reported  # how many of the derived edges are no longer news
    cdef IdSet list_keys  # under which the joins and the transitive roles keep their edges

    def __init__(self, Individuals individuals not None):
        cdef LabelId label
        cdef Role role
        self.individuals, self.reported = individuals, individuals.derived.size()
        individuals.focused = True
        for label in individuals.rules.label_of:
            for role in individuals.rules.labels[label].joined:
                insert(self.list_keys, role)
            for role in individuals.rules.labels[label].transitive:
                insert(self.list_keys, STEPS | role)

    def focus(self, terms):
        cdef IdSet focus
        cdef Term term, name
        self.individuals._grow()
        for term in terms:
            if not contains(focus, term):
                for name in self._names(term):
                    insert(focus, name)
        self.individuals.focus = focus.members
        return focus.members

    def take_news(self):
        cdef Edge edge
        while self.reported < self.individuals.derived.size():
            self.individuals.connected.push_back(self.individuals.derived[self.reported])
            self.reported += 1
        edges = {(edge.source, edge.label, edge.target) for edge in self.individuals.connected}
        terms = self.individuals.changed
        self.individuals.changed.clear()
        self.individuals.connected.clear()
        return terms, edges

    cdef Ids _names(self, Term term) except *:
        cdef Ids names = Ids(1, term)
        while self.individuals.nodes[names.back()].next_name != term:
            names.push_back(self.individuals.nodes[names.back()].next_name)
        return names

    def names(self, Term term):
        return self._names(term) if term < self.individuals.nodes.size() else [term]

    def kind(self, Term term):
        cdef Node kind = self.individuals.kind_of(term) if self._has(term) else NONE
        return None if kind == NONE else kind

    def degree(self, Term term):
        if not self._has(term):
            return 0
        return self.individuals.neighbours[self.individuals.find(term)].size()

    def neighbours(self, Term term, size_t limit=NONE):
        cdef Neighbour neighbour
        cdef size_t i
        found = set()
        for i in range(min(<size_t>self.degree(term), limit)):
            neighbour = self.individuals.neighbours[self.individuals.find(term)][i]
            found.add((neighbour.label, self.individuals.find(neighbour.other)))
        return found

    def label(self, Role role):
        return self.individuals.rules.label_of.at(role)

    cdef bint _has(self, Term term) noexcept:
        return term < self.individuals.nodes.size()

    def forget(self, Ids representatives):
        cdef IdSet gone, bereft
        cdef Neighbour neighbour
        cdef Term term
        for term in representatives:
            insert(gone, term)
        for term in gone.members:
            self._forget_derivations(term)
            for neighbour in self.individuals.neighbours[term]:
                if not contains(gone, self.individuals.find(neighbour.other)):
                    insert(bereft, self.individuals.find(neighbour.other))
        for term in bereft.members:
            self._detach(term, gone)
        for term in gone.members:
            self._erase(term)
        return bereft.members

    cdef int _forget_derivations(self, Term term) except -1:
        # An edge is known by the names that represented its ends when it was derived.
        cdef vector[PairMap]* known = &self.individuals._known
        cdef Ids names = self._names(term)
        cdef Neighbour neighbour
        cdef LabelId inverse
        cdef Term name, other
        cdef PairMap done
        cdef Id count = 0
        for neighbour in self.individuals.neighbours[term]:
            other, count = self.individuals.find(neighbour.other), count + 1
            if lookup_or_put(done, neighbour.label, other, count) < count:
                continue
            inverse = self.individuals.rules.labels[neighbour.label].inverse
            for other in self._names(other):
                for name in names:
                    if neighbour.label < known.size():
                        remove(known[0][neighbour.label], name, other)
                    if inverse < known.size():
                        remove(known[0][inverse], other, name)
        return 0

    cdef int _detach(self, Term term, IdSet& gone) except -1:
        cdef vector[Neighbour] neighbours
        cdef Neighbour neighbour
        cdef Ids targets
        cdef Term target
        cdef Id key, number
        neighbours.swap(self.individuals.neighbours[term])
        for neighbour in neighbours:
            if not contains(gone, self.individuals.find(neighbour.other)):
                self.individuals.neighbours[term].push_back(neighbour)
        for key in self.list_keys.members:
            number = lookup(self.individuals._list_numbers, key, term)
            if number != NONE:
                targets.clear()
                targets.swap(self.individuals._lists[number])
                for target in targets:
                    if not contains(gone, self.individuals.find(target)):
                        self.individuals._lists[number].push_back(target)
        return 0

    cdef int _erase(self, Term term) except -1:
        cdef Individual* node
        cdef Id key, number
        cdef Term name
        for name in self._names(term):
            node = &self.individuals.nodes[name]
            node[0] = Individual(NONE, name, name, NONE, node.flags & SCHEMA)
            self.individuals.neighbours[name].clear()
            for key in self.list_keys.members:
                number = lookup(self.individuals._list_numbers, key, name)
                if number != NONE:
                    self.individuals._lists[number].clear()
        return 0


cdef void remove(PairMap& pairs, Id first, Id second) noexcept:
    # The entries that probed past the freed slot are put in again.
    cdef Entry entry
    cdef size_t slot
    if lookup(pairs, first, second) == NONE:
        return
    slot = pair_slot(pairs.slots, first, second) - pairs.slots.data()
    pairs.slots[slot].value = NONE
    pairs.size -= 1
    while True:
        slot = (slot + 1) & (pairs.slots.size() - 1)
        entry = pairs.slots[slot]
        if entry.value == NONE:
            return
        pairs.slots[slot].value = NONE
        pair_slot(pairs.slots, entry.first, entry.second)[0] = entry
