"""Reads the class hierarchy off the witnesses of the named classes."""

cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from materialize._interrupt cimport check_interrupt
from materialize.read._quads cimport Quads
from materialize.read._terms cimport Term
from materialize.saturate._containers cimport NONE, Id, Ids, sort
from materialize.saturate._rules cimport NOTHING, THING, Class, Triggers
from materialize.saturate._witnesses cimport Witnesses

from materialize import vocabulary

cdef Term SUB_CLASS_OF = vocabulary.RDFS_SUB_CLASS_OF, OWL_NOTHING = vocabulary.OWL_NOTHING
cdef Term EQUIVALENT_CLASS = vocabulary.OWL_EQUIVALENT_CLASS


@cython.final
cdef class Hierarchy:
    # A class whose only rule is one named superclass needs no witness: its subsumers are itself
    # and those of that parent. So a chain of n classes costs n, and not n².
    cdef Witnesses witnesses
    cdef Ids names  # the named classes, a parent before the classes that lean on it
    cdef Ids term_of  # by class; 0 for the others
    cdef Ids leans_on  # by class; NONE for one with a witness of its own
    cdef Ids witness_of  # by class: its own, or that of the nearest ancestor with one

    def __init__(self, Witnesses witnesses, dict named):
        cdef size_t count = witnesses.rules.classes.size()
        cdef Class cls
        self.witnesses = witnesses
        self.term_of.assign(count, 0)
        self.leans_on.assign(count, NONE)
        self.witness_of.assign(count, NONE)
        self.witness_of[THING] = witnesses.of_class(THING)
        for term, cls in named.items():
            self.term_of[cls] = term
        for cls in named.values():
            self._place(cls)

    cdef Class _only_parent(self, Class cls) noexcept:
        cdef Triggers* rules = &self.witnesses.rules.classes[cls]
        if not (rules.conjunctions.empty() and rules.lifts.empty() and rules.groups.empty()):
            return NONE
        if rules.in_bound or rules.in_rule or rules.supers.size() > 1:
            return NONE
        if rules.supers.empty() or rules.supers[0] == THING:
            return THING
        return rules.supers[0] if self.term_of[rules.supers[0]] else NONE

    cdef int _place(self, Class cls) except -1:
        cdef Ids path
        while self.witness_of[cls] == NONE:
            if self.leans_on[cls] != NONE or self._only_parent(cls) == NONE:  # the first: a cycle
                self.leans_on[cls] = NONE
                self.witness_of[cls] = self.witnesses.of_class(cls)
                self.names.push_back(cls)
            else:
                path.push_back(cls)
                self.leans_on[cls] = self._only_parent(cls)
                cls = self.leans_on[cls]
        while not path.empty():
            cls = path.back()
            path.pop_back()
            if self.leans_on[cls] != NONE:
                self.witness_of[cls] = self.witness_of[self.leans_on[cls]]
                self.names.push_back(cls)
        return 0

    cdef bint _is_empty(self, Class cls) noexcept nogil:
        return self.witnesses.has(self.witness_of[cls], NOTHING)

    cdef bint _leans(self, Class cls) noexcept nogil:
        # Whether the class is strictly below the one whose witness it uses.
        return self.leans_on[cls] != NONE and not self.witnesses.has(self.witness_of[cls], cls)

    cdef int _subsumers(self, Class cls, Ids& found) except -1 nogil:
        found.clear()
        while self._leans(cls):
            found.push_back(cls)
            cls = self.leans_on[cls]
        for cls in self.witnesses.nodes[self.witness_of[cls]].types.members:
            if self.term_of[cls]:
                found.push_back(cls)
        return 0

    @property
    def classes(self):
        return sorted([self.term_of[cls] for cls in self.names])

    @property
    def unsatisfiable(self):
        return sorted([self.term_of[cls] for cls in self.names if self._is_empty(cls)])

    def with_own_witness(self):
        return {self.witness_of[cls]: cls for cls in self.names if self.leans_on[cls] == NONE}

    def pairs(self, bint equivalences=False):
        cdef Quads quads = Quads()
        cdef Ids subsumers, heights = self._heights()
        cdef Class cls, sup
        with nogil:
            for cls in self.names:
                check_interrupt(cls << 6 | 63)
                if self._is_empty(cls):
                    quads.append(self.term_of[cls], SUB_CLASS_OF, OWL_NOTHING)
                    continue
                self._subsumers(cls, subsumers)
                for sup in subsumers:
                    if sup != cls:
                        quads.append(self.term_of[cls], SUB_CLASS_OF, self.term_of[sup])
                        if equivalences and heights[sup] == heights[cls]:
                            quads.append(self.term_of[cls], EQUIVALENT_CLASS, self.term_of[sup])
        return quads

    cdef Ids _heights(self):
        # The number of subsumers. A subsumer is equivalent exactly if it has as many.
        cdef Ids subsumers, heights = Ids(self.term_of.size())
        cdef Class cls
        self._subsumers(THING, subsumers)
        heights[THING] = subsumers.size()
        for cls in self.names:
            if self.leans_on[cls] == NONE:
                self._subsumers(cls, subsumers)
                heights[cls] = subsumers.size()
            else:
                heights[cls] = heights[self.leans_on[cls]] + self._leans(cls)
        return heights

    def direct(self):
        cdef Quads quads = Quads()
        cdef Ids subsumers, heights = self._heights(), indirect = Ids(heights.size(), NONE)
        cdef vector[Ids] parents = vector[Ids](heights.size()), peers = parents
        cdef vector[pair[Id, Class]] order
        cdef pair[Id, Class] entry
        cdef Class cls, sup, higher
        self._subsumers(THING, peers[THING])
        for cls in self.names:
            if not self._is_empty(cls):
                order.push_back(pair[Id, Class](heights[cls], cls))
        sort(order.begin(), order.end())
        for entry in order:
            cls = entry.second
            if self._leans(cls):
                peers[cls].push_back(cls)
                parents[cls] = peers[self.leans_on[cls]]
                continue
            # A strict subsumer is direct unless it is the parent of another.
            self._subsumers(cls, subsumers)
            for sup in subsumers:
                if heights[sup] < heights[cls]:
                    for higher in parents[sup]:
                        indirect[higher] = cls
            for sup in subsumers:
                if heights[sup] == heights[cls]:
                    peers[cls].push_back(sup)
                elif indirect[sup] != cls:
                    parents[cls].push_back(sup)
        for cls in self.names:
            if self._is_empty(cls):
                quads.append(self.term_of[cls], SUB_CLASS_OF, OWL_NOTHING)
            for sup in peers[cls]:
                if sup != cls:
                    quads.append(self.term_of[cls], SUB_CLASS_OF, self.term_of[sup])
            for sup in parents[cls]:
                quads.append(self.term_of[cls], SUB_CLASS_OF, self.term_of[sup])
        return quads
