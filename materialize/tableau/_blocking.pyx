"""Anywhere blocking, by signature.

The successors of one node can stand in for those of another if the two have the same label, and
their parents count towards the same number restrictions. That is all that the proof for pairwise
blocking needs of the parents. Without nominals a subtree depends on nothing else, so a signature
from a finished model blocks in all later tests (Motik, Shearer and Horrocks 2009, section 6.2).

A node with a choice to make follows a *guide*, a known label that includes its own, so that it
is likely to end up blocked.
"""

cimport cython
from libcpp.algorithm cimport binary_search

from materialize.saturate._containers cimport NONE, number_of, sort
from materialize.tableau._graph cimport Link, Node, holding
from materialize.tableau._program cimport Concept, is_below

cdef enum:
    MOST_GUIDES = 1000  # that are looked at for one node


@cython.final
cdef class Blocking:
    def __init__(self, Graph graph):
        self.graph = graph

    cdef void move_to(self, Graph graph) noexcept:
        cdef size_t signature
        self.graph = graph
        for signature in range(self._blocker.size()):
            self._blocker[signature] = NONE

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
        self._refreshes += 1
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
                self._is_satisfiable[node.signature] = True

    cdef int _is_blocked(self, Id number) except -1 nogil:
        cdef Node* node = &self.graph.nodes[number]
        cdef Node* parent = &self.graph.nodes[node.parent]
        if node.is_changed or parent.is_changed:
            node.signature = NONE
        if parent.is_blocked:
            return True
        if node.signature == NONE:
            node.signature = self._signature(number)
        if self._is_satisfiable[node.signature] or self._has_blocker(node.signature, number):
            return True
        self._blocker[node.signature] = number
        return False

    cdef bint _has_blocker(self, Id signature, Id node) noexcept nogil:
        cdef Node* blocker
        if self._blocker[signature] == NONE:
            return False
        blocker = &self.graph.nodes[self._blocker[signature]]
        if blocker.rank >= self.graph.nodes[node].rank or not blocker.is_active:
            return False
        return not blocker.is_blocked and blocker.signature == signature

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
            self._label_size.push_back(label_end - 1)
            self._containing.resize(self.graph.program.concepts.size())
            for atom in self.graph.nodes[node].label:
                self._containing[self.graph.atoms[atom].predicate].push_back(signature)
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

    # Guides

    cdef Id guided_choice(self, Id number, Ids& heads) noexcept nogil:
        # One of these concept atoms that the node's guide has, or NONE.
        cdef Node* node = &self.graph.nodes[number]
        cdef Id head
        if node.guide == NONE and node.guide_sought == self._refreshes:
            return NONE
        if node.guide_sought != self._refreshes or not self._can_guide(node.guide, number):
            node.guide = self._find_guide(number)
            node.guide_sought = self._refreshes
        if node.guide != NONE:
            for head in heads:
                if self._has(node.guide, self.graph.atoms[head].predicate):
                    return head
        return NONE

    cdef Id _find_guide(self, Id node) noexcept nogil:
        # The least label that includes the node's, of those in the graph or known to have a model.
        cdef Ids* candidates = NULL
        cdef Id atom, concept, signature, best = NONE
        cdef size_t i
        for atom in self.graph.nodes[node].label:
            concept = self.graph.atoms[atom].predicate
            if concept >= self._containing.size():
                return NONE
            if candidates == NULL or self._containing[concept].size() < candidates.size():
                candidates = &self._containing[concept]
        for i in range(min(candidates.size(), <size_t>MOST_GUIDES)):
            signature = candidates[0][candidates.size() - 1 - i]
            if best == NONE or self._label_size[signature] < self._label_size[best]:
                if self._is_satisfiable[signature] or self._has_blocker(signature, node):
                    if self._can_guide(signature, node):
                        best = signature
        return best

    cdef bint _can_guide(self, Id signature, Id node) noexcept nogil:
        cdef Ids* label = &self.graph.nodes[node].label
        cdef size_t i
        for i in range(label.size(), 0, -1):
            if not self._has(signature, self.graph.atoms[label[0][i - 1]].predicate):
                return False
        return True

    cdef bint _has(self, Id signature, Id concept) noexcept nogil:
        cdef Id* label = self._signatures.lists[signature].data()
        return binary_search(label, label + self._label_size[signature], concept)
