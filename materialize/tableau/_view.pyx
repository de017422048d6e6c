"""Reads a completion graph."""

cimport cython

from materialize.saturate._containers cimport NONE, Id
from materialize.tableau._graph cimport HOLDS, Graph, Link, merged_into
from materialize.tableau._program cimport NOMINAL, is_below

Node = Atom = int


@cython.final
cdef class View:
    cdef Graph _graph

    def __init__(self, Graph graph):
        self._graph = graph

    def node(self, Id nominal):
        cdef Id node = self._graph.home(nominal)
        while self._graph.nodes[node].merged_by != NONE:
            node = merged_into(self._graph, node)
        return node

    def membership(self, Id node, Id concept):
        return self._graph.atom(node, concept, NONE)

    def edge(self, Id node, Id role, Id other):
        return self._graph.edge(node, role, other)

    def equality(self, Id node, Id other):
        return self._graph.equality(node, other)

    def holds(self, Id atom):
        return self._graph.atoms[atom].truth == HOLDS

    def holders(self, Id concept):
        cdef Id node
        if concept >= self._graph.holders.size():
            return []
        return [node for node in self._graph.holders[concept] if self._graph.nodes[node].is_active]

    def label(self, Id node):
        return tuple([self._graph.atoms[atom].predicate for atom in self._graph.nodes[node].label])

    def nominals(self, Id node):
        cdef Id concept
        return [
            concept
            for concept in self.label(node)
            if self._graph.program.concepts[concept].kind == NOMINAL
        ]

    def types(self, Id node):
        cdef Id atom
        return {self._term(atom) for atom in self._graph.nodes[node].label if self._term(atom)}

    def certain_types(self, Id nominal):
        cdef Id atom, node = self._graph.home(nominal)
        found = set()
        while True:
            for atom in self._graph.nodes[node].label:
                if self._term(atom) and self._is_certain(atom):
                    found.add(self._term(atom))
            atom = self._graph.nodes[node].merged_by
            if atom == NONE or not self._is_certain(atom):
                return found
            node = merged_into(self._graph, node)

    def links(self, Id node):
        cdef Link link
        return [
            (link.role, link.other)
            for link in self._graph.nodes[node].links
            if self._graph.nodes[link.other].is_active
        ]

    def neighbours(self, Id node, Id role):
        cdef Link link
        return {
            link.other: link.atom
            for link in self._graph.nodes[node].links
            if self._graph.nodes[link.other].is_active
            and is_below(self._graph.program, link.role, role)
        }

    def data_neighbours(self, Id node):
        cdef Link link
        return {
            link.other
            for link in self._graph.nodes[node].links
            if self._graph.nodes[link.other].is_active and self._graph.nodes[link.other].is_data
        }

    def is_data(self, Id node):
        return self._graph.nodes[node].is_data

    cdef Id _term(self, Id atom) noexcept:
        return self._graph.program.concepts[self._graph.atoms[atom].predicate].term

    cdef bint _is_certain(self, Id atom) noexcept:
        return not self._graph.trail[self._graph.atoms[atom].position].choice
