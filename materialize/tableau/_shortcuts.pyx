"""What one node hears from its subtree becomes a clause, so that other nodes need no subtree.

Given   A ⊑ ∃r.B,  B ⊑ C,  ∃r.C ⊑ D
Learn   ∃r.B ⊑ D

A label is then complete before its node has witnesses, and so blocking sets in at once. Without
this, each node of a cyclic terminology grows a tree just to find that it is blocked.
"""

cimport cython

from materialize.saturate._containers cimport NONE, is_among, number_of, sort
from materialize.tableau._graph cimport FAILS, Atom, holding, is_concept, is_tag, reasons_end
from materialize.tableau._program cimport THING, Clause, is_top

cdef enum:
    LONGEST_TRACE = 100


@cython.final
cdef class Shortcuts:
    def __init__(self, Graph graph):
        self.graph = graph

    cdef int consider(self, Id atom) except -1 nogil:
        cdef Id head = self.graph.atoms[atom].predicate
        cdef size_t known = self._known.lists.size()
        cdef Clause clause
        if not _is_from_child(self.graph, atom) or not self._find_body(atom):
            return 0
        sort(self._body.begin(), self._body.end())
        self._body.push_back(head)
        if number_of(self._known, self._body) == known:
            self._body.pop_back()
            clause.body = self._body
            clause.heads.push_back(head)
            clause.is_late = False
            self.graph.program.index(clause)
            self._apply(head)
        return 0

    cdef int _find_body(self, Id atom) except -1 nogil:
        # Whether the atom follows from concepts at its node, by steps below it and no choice.
        cdef Id premise, node = self.graph.atoms[atom].node
        cdef size_t i, position, done = 0
        cdef Atom fact
        self._body.clear()
        self._trace.assign(1, atom)
        while done < self._trace.size():
            fact = self.graph.atoms[self._trace[done]]
            done += 1
            if done > LONGEST_TRACE or fact.truth == FAILS or not _is_below(self.graph, fact, node):
                return False
            if is_concept(fact) and is_top(fact.predicate):
                continue
            if is_concept(fact) and fact.node == node and done > 1:
                self._body.push_back(fact.predicate)
                continue
            position = fact.position
            if self.graph.trail[position].reasons == reasons_end(self.graph, position):
                return False
            for i in range(self.graph.trail[position].reasons, reasons_end(self.graph, position)):
                premise = self.graph.reasons[i]
                if not is_among(self._trace, premise):
                    self._trace.push_back(premise)
        if self._body.empty():
            self._body.push_back(THING)
        return True

    cdef int _apply(self, Id head) except -1 nogil:
        # To the nodes that have the body already.
        cdef Id concept, node, rarest = self._body[0]
        for concept in self._body:
            if self.graph.holders[concept].size() < self.graph.holders[rarest].size():
                rarest = concept
        for node in self.graph.holders[rarest]:
            if self.graph.nodes[node].is_active:
                self.graph.premises.clear()
                for concept in self._body:
                    self.graph.premises.push_back(holding(self.graph, node, concept))
                if not is_among(self.graph.premises, NONE):
                    self.graph.conclude(self.graph.atom(node, head, NONE))
        return 0


cdef inline bint _is_from_child(Graph graph, Id atom) noexcept nogil:
    # The last premise of a universal restriction, or of a domain, is the edge.
    cdef Atom edge, fact = graph.atoms[atom]
    cdef size_t end = reasons_end(graph, fact.position)
    if not is_concept(fact) or graph.trail[fact.position].reasons == end:
        return False
    if graph.nodes[fact.node].parent == NONE:
        return False  # a step may have reached a root by its name, which no premise would show
    edge = graph.atoms[graph.reasons[end - 1]]
    if is_concept(edge) or is_tag(edge):
        return False
    return graph.nodes[edge.other if edge.node == fact.node else edge.node].parent == fact.node


cdef inline bint _is_below(Graph graph, Atom fact, Id top) noexcept nogil:
    # Any other node that is younger is tied to the top only through one that is older.
    if not _is_younger(graph, fact.node, top):
        return False
    return is_concept(fact) or is_tag(fact) or _is_younger(graph, fact.other, top)


cdef inline bint _is_younger(Graph graph, Id node, Id top) noexcept nogil:
    return node == top or (
        graph.nodes[node].parent != NONE and graph.nodes[node].rank > graph.nodes[top].rank
    )
