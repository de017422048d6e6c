"""Anywhere blocking, by signature.

The successors of one node can stand in for those of another if the two have the same label, and
their parents count towards the same number restrictions. That is all that the proof for pairwise
blocking needs of the parents. Without nominals a subtree depends on nothing else, so a signature
from a finished model blocks in all later tests (Motik, Shearer and Horrocks 2009, section 6.2).
"""

cimport cython

from materialize.saturate._containers cimport NONE, number_of, sort
from materialize.tableau._graph cimport Link, Node, holding
from materialize.tableau._program cimport Concept, is_below


@cython.final
cdef class Blocking:
    def __init__(self, Graph graph):
        self.graph = graph

    cdef int refresh(self) except -1 nogil:
        cdef size_t rank
        cdef Id node
        for rank in range(self.graph.unchanged, self.graph.born.size()):
            node = self.graph.born[rank]
            if self.graph.nodes[node].is_active and self.graph.nodes[node].parent != NONE:
                self.graph.nodes[node].is_blocked = self._is_blocked(node)
        for rank in range(self.graph.unchanged, self.graph.born.size()):
            self.graph.nodes[self.graph.born[rank]].is_changed = False
        self.graph.unchanged = self.graph.born.size()
        return 0

    cdef void remember(self, size_t first) noexcept nogil:
        # The graph is complete: note the signatures of the nodes from this rank on.
        cdef Node* node
        cdef size_t rank
        if self.graph.program.has_nominals:
            return
        for rank in range(first, self.graph.born.size()):
            node = &self.graph.nodes[self.graph.born[rank]]
            if node.is_active and node.parent != NONE and not node.is_blocked:
                if node.signature != NONE:
                    self._is_satisfiable[node.signature] = True

    cdef int _is_blocked(self, Id number) except -1 nogil:
        cdef Node* node = &self.graph.nodes[number]
        cdef Node* parent = &self.graph.nodes[node.parent]
        cdef Node* blocker
        if node.is_changed or parent.is_changed:
            node.signature = NONE
        if parent.is_blocked or node.demands.empty():
            return parent.is_blocked
        if node.signature == NONE:
            node.signature = self._signature(number)
        if self._is_satisfiable[node.signature]:
            return True
        if self._blocker[node.signature] != NONE:
            blocker = &self.graph.nodes[self._blocker[node.signature]]
            if blocker.rank < node.rank and blocker.is_active and not blocker.is_blocked:
                if blocker.signature == node.signature:
                    return True
        self._blocker[node.signature] = number
        return False

    cdef Id _signature(self, Id node) except? 0 nogil:
        cdef Id atom, signature, parent = self.graph.nodes[node].parent
        cdef size_t label_end
        self._parts.clear()
        for atom in self.graph.nodes[node].label:
            self._parts.push_back(self.graph.atoms[atom].predicate)
        sort(self._parts.begin(), self._parts.end())
        self._parts.push_back(NONE)
        label_end = self._parts.size()
        self._add_counts_of_parent(node, self.graph.nodes[node].demands)
        self._add_counts_of_parent(node, self.graph.nodes[node].bounds)
        sort(self._parts.begin() + label_end, self._parts.end())
        if self.graph.program.has_nominals and self.graph.nodes[parent].parent == NONE:
            # Another node might reach this parent as a nominal, and so count it twice.
            self._parts.push_back(NONE)
            self._parts.push_back(parent)
        signature = number_of(self._signatures, self._parts)
        if signature == self._blocker.size():
            self._blocker.push_back(NONE)
            self._is_satisfiable.push_back(False)
            self.size += self._parts.size()
        return signature

    cdef int _add_counts_of_parent(self, Id node, Ids& restrictions) except -1 nogil:
        cdef Id atom, role, parent = self.graph.nodes[node].parent
        cdef Concept* restriction
        cdef Link link
        for atom in restrictions:
            restriction = &self.graph.program.concepts[self.graph.atoms[atom].predicate]
            role = restriction.role
            if holding(self.graph, parent, restriction.filler) == NONE:
                continue
            for link in self.graph.nodes[node].links:
                if link.other == parent and is_below(self.graph.program, link.role, role):
                    self._parts.push_back(self.graph.atoms[atom].predicate)
                    break
        return 0
