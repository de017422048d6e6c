"""The rules for number restrictions: ≥ makes witnesses, ≤ merges them or makes them roots."""

cimport cython
from libcpp.utility cimport pair

from materialize.saturate._containers cimport NONE, sort
from materialize.tableau._graph cimport TAG, Mark, holding, is_foreign
from materialize.tableau._program cimport Concept, is_below, is_top


@cython.final
cdef class Counting:
    def __init__(self, Graph graph):
        self.graph = graph

    # At least

    cdef int meet_demands(self, Id node) except -1 nogil:
        # Returns whether there was anything to do.
        cdef size_t i, found, count = self.graph.nodes[node].demands.size()
        cdef Id demand
        cdef Link link
        cdef bint acted = False
        for i in range(self.graph.nodes[node].served, count):
            demand = self.graph.nodes[node].demands[i]
            self._collect(node, demand)
            found = 0
            for link in self._neighbours:
                found += not is_foreign(self.graph, node, link.other)
            if found < _restriction(self.graph, demand).count:
                acted = True
                if not self._exceeds_bound(node, demand):
                    self._generate(node, demand)
        self.graph.serve(node, count)
        return acted

    cdef int _exceeds_bound(self, Id node, Id demand) except -1 nogil:
        # ≥n r.A(x),  ≤m s.A(x),  r ⊑ s,  m < n  ⟹  ⊥
        cdef Concept* least = _restriction(self.graph, demand)
        cdef Concept* most
        cdef Id bound
        for bound in self.graph.nodes[node].bounds:
            most = _restriction(self.graph, bound)
            if most.count < least.count and is_below(self.graph.program, least.role, most.role):
                if is_top(most.filler) or most.filler == least.filler:
                    self.graph.clash(demand, bound)
                    return True
        return False

    cdef int _generate(self, Id node, Id demand) except -1 nogil:
        # ≥n r.A(x)  ⟹  r(x, yᵢ),  A(yᵢ)  for distinct y₁, …, yₙ
        cdef Concept* least = _restriction(self.graph, demand)
        cdef bint is_data = self.graph.program.concepts[least.filler].is_data
        cdef Id index, witness, count = min(least.count, self.graph.program.max_witnesses)
        # A key can equate the data values of two roots, so those must not be pruned.
        cdef Id parent = NONE if is_data and self.graph.nodes[node].parent == NONE else node
        self.gave_up |= count < least.count
        for index in range(count):
            witness = self.graph.witness(demand, index, parent, is_data)
            self.graph.imply(self.graph.edge(node, least.role, witness), demand, NONE)
            self.graph.imply(self.graph.atom(witness, least.filler, NONE), demand, NONE)
            if count > 1:
                self.graph.imply(self.graph.atom(witness, TAG | demand, index), demand, NONE)
        return 0

    # At most

    cdef int find_excess(self, Id node, Ids& heads) except -1 nogil:
        # Whether a bound at the node calls for an equality. If so, the premises imply a head.
        cdef Id bound, count
        cdef Link link
        for bound in self.graph.nodes[node].bounds:
            count = _restriction(self.graph, bound).count
            self._collect(node, bound)
            for link in self._neighbours:
                if is_foreign(self.graph, node, link.other):
                    if count <= self.graph.program.max_witnesses:
                        return self._name_neighbour(bound, link, heads)
                    self.gave_up = True
            if self._neighbours.size() > count:
                return self._merge_neighbours(bound, heads)
        return False

    cdef int _name_neighbour(self, Id bound, Link link, Ids& heads) except -1 nogil:
        # ≤n r.A(o),  r(o, y),  A(y)  ⟹  y ≈ o₁ ∨ … ∨ y ≈ oₙ,  for roots oᵢ (the NI rule)
        cdef Id index
        self.graph.premises.assign(1, bound)
        self._cite_neighbour(bound, link)
        heads.clear()
        for index in range(_restriction(self.graph, bound).count):
            self._offer(link.other, self.graph.witness(bound, index, NONE, False), heads)
        return True

    cdef int _merge_neighbours(self, Id bound, Ids& heads) except -1 nogil:
        # ≤n r.A(x),  r(x, yᵢ),  A(yᵢ)  for y₀, …, yₙ  ⟹  yᵢ ≈ yⱼ  for some i < j
        # The largest sets of distinct witnesses come first: they may leave nothing to try.
        cdef vector[pair[Id, Id]] order
        cdef Ids nodes
        cdef size_t i, most = _restriction(self.graph, bound).count
        for i in range(self._neighbours.size()):
            order.push_back(pair[Id, Id](NONE - _crowd(self.graph, self._neighbours[i].other), i))
        sort(order.begin(), order.end())
        self.graph.premises.assign(1, bound)
        for i in range(most + 1):
            self._cite_neighbour(bound, self._neighbours[order[i].second])
            nodes.push_back(self._neighbours[order[i].second].other)
        self.equate_two(nodes, heads)
        return True

    cdef int equate_two(self, Ids& nodes, Ids& heads) except -1 nogil:
        # The heads are the equalities of those pairs that are not plainly distinct.
        cdef size_t i, j
        self._counts += 1
        heads.clear()
        for j in range(nodes.size()):
            for i in range(j):
                self._offer(nodes[i], nodes[j], heads)
        return 0

    cdef int _offer(self, Id node, Id other, Ids& heads) except -1 nogil:
        cdef pair[Id, Id] obstacle = _obstacle(self.graph, node, other)
        if obstacle.first == NONE:
            heads.push_back(self.graph.equality(node, other))
        else:
            self._cite(obstacle.first)
            self._cite(obstacle.second)
        return 0

    cdef int _cite_neighbour(self, Id bound, Link link) except -1 nogil:
        cdef Id filler = _restriction(self.graph, bound).filler
        self.graph.premises.push_back(link.atom)
        if not is_top(filler):
            self.graph.premises.push_back(holding(self.graph, link.other, filler))
        return 0

    cdef int _cite(self, Id atom) except -1 nogil:
        if atom >= self._cited.size():
            self._cited.resize(self.graph.atoms.size())
        if self._cited[atom] != self._counts:
            self._cited[atom] = self._counts
            self.graph.premises.push_back(atom)
        return 0

    cdef int _collect(self, Id node, Id restriction) except -1 nogil:
        # One link to each neighbour that the restriction counts.
        cdef Concept* concept = _restriction(self.graph, restriction)
        cdef Link link
        self._counts += 1
        self._met.resize(self.graph.nodes.size())
        self._neighbours.clear()
        for link in self.graph.nodes[node].links:
            if not is_below(self.graph.program, link.role, concept.role):
                continue
            if not self.graph.nodes[link.other].is_active or self._met[link.other] == self._counts:
                continue
            if is_top(concept.filler) or holding(self.graph, link.other, concept.filler) != NONE:
                self._met[link.other] = self._counts
                self._neighbours.push_back(link)
        return 0


cdef inline Concept* _restriction(Graph graph, Id atom) noexcept nogil:
    return &graph.program.concepts[graph.atoms[atom].predicate]


cdef Id _crowd(Graph graph, Id node) noexcept nogil:
    # The size of the largest set of distinct witnesses that the node is in.
    cdef Id size = 0
    cdef Mark mark
    for mark in graph.nodes[node].marks:
        if mark.group & TAG:
            size = max(size, _restriction(graph, mark.group ^ TAG).count)
    return size


cdef pair[Id, Id] _obstacle(Graph graph, Id node, Id other) noexcept nogil:
    # An atom at each node such that the two would clash in a merge, or else NONE.
    cdef Mark mark, other_mark
    cdef Id atom, rival, found
    for mark in graph.nodes[node].marks:
        for other_mark in graph.nodes[other].marks:
            if mark.group == other_mark.group and _differ(graph, mark.atom, other_mark.atom):
                return pair[Id, Id](mark.atom, other_mark.atom)
    for atom in graph.nodes[node].label:
        for rival in _restriction(graph, atom).rivals:
            found = holding(graph, other, rival)
            if found != NONE:
                return pair[Id, Id](atom, found)
    return pair[Id, Id](NONE, NONE)


cdef inline bint _differ(Graph graph, Id atom, Id other) noexcept nogil:
    return (
        graph.atoms[atom].predicate != graph.atoms[other].predicate
        or graph.atoms[atom].other != graph.atoms[other].other
    )
