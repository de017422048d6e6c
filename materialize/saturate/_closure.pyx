"""Reads the facts about individuals off the saturation, under each of their names."""

cimport cython
from libcpp.vector cimport vector

from materialize._interrupt cimport check_interrupt
from materialize.read._quads cimport Quads
from materialize.read._terms cimport BLANK, HIDDEN, IRI, Term
from materialize.saturate._containers cimport NONE, Id, Ids, PairMap, lookup, lookup_or_put
from materialize.saturate._individuals cimport Edge, Individuals, Neighbour, Predicate
from materialize.saturate._rules cimport Class, Role
from materialize.saturate._witnesses cimport Link, Node, Witnesses

from materialize import vocabulary

cdef Term RDF_TYPE = vocabulary.RDF_TYPE, OWL_SAME_AS = vocabulary.OWL_SAME_AS


@cython.final
cdef class Closure:
    cdef Individuals individuals
    cdef Witnesses witnesses
    cdef Quads out
    cdef Ids subjects  # every name of every individual in scope
    cdef Ids property_of  # by role; 0 for a helper
    cdef PairMap pair_numbers, spread  # the facts that were written under every name

    def __init__(self, Individuals individuals, Quads out):
        self.individuals, self.witnesses, self.out = individuals, individuals.witnesses, out
        for term in individuals.scope():
            if individuals.is_real(term) and self._is_resource(term):
                self.subjects.push_back(term)

    cdef inline bint _is_resource(self, Term term) noexcept nogil:
        cdef Id kind = self.individuals.terms.kind_of[term]
        return kind == IRI or kind == BLANK

    cdef inline Term _next_name(self, Term term) noexcept nogil:
        # A literal keeps its spelling, whatever other literals have its value.
        cdef Term other = self.individuals.nodes[term].next_name
        if other == term or self.individuals.is_literal(self.individuals.find(term)):
            return term
        return other

    cdef inline bint _has_aliases(self, Term source, Term target) noexcept nogil:
        return self._next_name(source) != source or self._next_name(target) != target

    def add_types(self, dict named):
        cdef Ids term_of = Ids(self.witnesses.rules.classes.size())
        cdef vector[Ids] types = vector[Ids](self.witnesses.nodes.size())
        cdef Term term, name
        cdef Class cls
        cdef Node kind
        cdef size_t total = 0
        for name, cls in named.items():
            term_of[cls] = name
        for kind in self.individuals.kinds():
            for cls in self.witnesses.nodes[kind].types.members:
                if term_of[cls]:
                    types[kind].push_back(term_of[cls])
        with nogil:
            for term in self.subjects:
                total += types[self.individuals.kind_of(term)].size()
            self.out.make_room(total + self.individuals.derived.size())
            for term in self.subjects:
                check_interrupt(term)
                for name in types[self.individuals.kind_of(term)]:
                    self.out.append(term, RDF_TYPE, name)

    def add_equalities(self, bint reflexive):
        cdef Term term, name
        for term in self.subjects:
            if reflexive:
                self.out.append(term, OWL_SAME_AS, term)
            name = self._next_name(term)
            while name != term:
                if self._is_resource(name):
                    self.out.append(term, OWL_SAME_AS, name)
                name = self._next_name(name)

    def add_relations(self, Quads asserted, dict named):
        cdef vector[Predicate]* predicates = &self.individuals.predicates
        cdef Term source, predicate, target
        cdef Neighbour neighbour
        cdef Edge edge
        cdef size_t i
        self.property_of.assign(self.witnesses.rules.label_of.size(), 0)
        for predicate, role in named.items():
            self.property_of[role] = predicate
        with nogil:
            for i in range(asserted.subjects.size()):
                check_interrupt(i)
                predicate = asserted.predicates_[i]
                if predicate >= predicates.size() or not predicates[0][predicate].use:
                    continue
                source, target = asserted.subjects[i], asserted.objects[i]
                if self._has_aliases(source, target):
                    self._add(source, predicate, target)
                if predicates[0][predicate].label != NONE:
                    self._add_edge(Edge(source, predicates[0][predicate].label, target), predicate)
            if self.individuals.focused:
                for source in self.individuals.focus:
                    for neighbour in self.individuals.neighbours[source]:
                        self._add_edge(Edge(source, neighbour.label, neighbour.other), 0)
            else:
                for edge in self.individuals.derived:
                    self._add_edge(edge, 0)

    cdef int _add_edge(self, Edge edge, Term asserted) except -1 nogil:
        cdef Role role
        cdef Term predicate
        for role in self.witnesses.rules.labels[edge.label].roles.members:
            predicate = self.property_of[role & ~1]
            if predicate and role & 1:
                self._add(edge.target, predicate, edge.source)
            elif predicate and predicate != asserted:
                self._add(edge.source, predicate, edge.target)
        return 0

    cdef int _add(self, Term source, Term predicate, Term target) except -1 nogil:
        cdef Term subject = source, object = target
        if self._has_aliases(source, target) and not self._is_first(source, predicate, target):
            return 0
        while True:
            if self._is_resource(subject) and self.individuals.terms.kind_of[object] != HIDDEN:
                self.out.append(subject, predicate, object)
            object = self._next_name(object)
            if object == target:
                subject = self._next_name(subject)
                if subject == source:
                    return 0

    cdef int _is_first(self, Term source, Term predicate, Term target) except -1 nogil:
        cdef Id pair, number = self.spread.size
        if not self.individuals.is_literal(target):
            target = self.individuals.find(target)
        pair = lookup_or_put(
            self.pair_numbers, self.individuals.find(source), target, self.pair_numbers.size
        )
        return lookup_or_put(self.spread, pair, predicate, number) == number

    def add_promises(self, Term predicate, stored_witness):
        cdef PairMap terms
        cdef Term term, witness
        cdef Node kind
        cdef Link link
        cdef Id i
        for term in self.individuals.scope():
            check_interrupt(term)
            if not self.individuals.is_real(term) or self.individuals.find(term) != term:
                continue
            kind = self.individuals.nodes[term].kind
            for i in range(self.witnesses.nodes[kind].links.size()):
                link = self.witnesses.nodes[kind].links[i]
                if self.witnesses.nodes[link.child].name or self._is_served(term, link):
                    continue
                witness = lookup(terms, kind, i)
                if witness == NONE:
                    witness = stored_witness(kind, link.label, link.child)
                    lookup_or_put(terms, kind, i, witness)
                self._add_promise(term, predicate, witness)

    cdef int _add_promise(self, Term term, Term predicate, Term witness) except -1:
        cdef Term name = term
        while True:
            if self._is_resource(name):
                self.out.append(name, predicate, witness)
            name = self._next_name(name)
            if name == term:
                return 0

    cdef bint _is_served(self, Term term, Link link) noexcept:
        # Whether a neighbour in the closure is all that the link promises.
        cdef Neighbour neighbour
        for neighbour in self.individuals.neighbours[term]:
            if (self.witnesses.rules.includes(neighbour.label, link.label)
                    and self.individuals.terms.kind_of[neighbour.other] != HIDDEN
                    and self.witnesses.satisfies(self.individuals.kind_of(neighbour.other),
                                                 link.child)):
                return True
        return False
