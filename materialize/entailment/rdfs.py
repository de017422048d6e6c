"""RDFS entailment with recognised datatypes (RDF 1.1 Semantics, appendix A).

The rules are complete on generalised triples, where a literal may be a subject and a blank node a
class or a property. So each value and each blank node of the premises gets an IRI as a stand-in.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import TypeAlias

from materialize import vocabulary as v
from materialize.entailment.samples import samples
from materialize.entailment.shortcuts import missing_from
from materialize.entailment.verdict import about, not_used, settled
from materialize.owl.datatypes import DATATYPES, datatype_space, value_of
from materialize.read._quads import Quads
from materialize.read._terms import BLANK, IRI, STRING, TRIPLE, TYPED, Terms
from materialize.read.dataset import Dataset
from materialize.saturate import saturate
from materialize.vocabulary import Term

Triple: TypeAlias = tuple[Term, Term, Term]


def rdfs_entails(premises: Dataset, closure: list[Quads], conclusion: Dataset) -> bool:
    terms = premises.terms
    claimed = missing_from(closure, (quad[:3] for quad in conclusion.quads))
    if not claimed:
        return True
    mentioned = {term for triple in claimed for term in triple}
    variables = {term for term in mentioned if terms.kind(term) == BLANK}
    graph = _Generalised(terms, premises.quads, mentioned - variables)
    model = saturate(replace(premises, quads=graph.quads), logic="rdfs", trivial=True)
    names = {term: term if term in variables else graph.name(term) for term in mentioned}
    wanted = [(names[s], names[p], names[o]) for s, p, o in claimed]
    facts = [graph.quads, model.inferred]
    ground = [triple for triple in wanted if variables.isdisjoint(triple)]
    if not missing_from(facts, ground) and _Matcher(facts, wanted, variables).matches():
        return True
    doubts = [not_used(unused) for unused in model.unused]
    if any(terms.kind(term) == TRIPLE and "_:" in terms[term] for term in mentioned):
        doubts.append("a blank node inside a triple term is matched with nothing else")
    return settled(about(conclusion.documents[0].name, next(iter(doubts), False)))


class _Generalised:
    """The premises with stand-ins, and what holds of the conclusion's terms whatever they say."""

    def __init__(self, terms: Terms, premises: Quads, constants: set[Term]) -> None:
        self._terms = terms
        self._stand_ins: dict[Hashable, Term] = {}
        self.quads = Quads()
        used = {v.RDFS_LITERAL, *constants, *(term for quad in premises for term in quad[:3])}
        self._datatypes = {
            term: datatype_space(iri)
            for iri in DATATYPES
            if (term := terms.find(f"<{iri}>")) in used
        }
        names = {term: self.name(term) for term in sorted(used)}
        for subject, predicate, object, _ in premises:
            self.quads.add(names[subject], names[predicate], names[object])
            if predicate == v.RDFS_RANGE and object in self._datatypes:
                # Such a range only checks values. One below it also gives types.
                below = self._stand_in((v.RDFS_RANGE, object))
                self.quads.add(names[subject], predicate, below)
                self.quads.add(below, v.RDFS_SUB_CLASS_OF, object)
        existing = [f"<{v.RDF}_1>"]
        existing += [text for space in self._datatypes.values() for text in samples(space, 1)]
        for term in (*sorted(constants), *map(terms.intern, existing)):
            self.quads.add(self.name(term), v.RDF_TYPE, v.RDFS_RESOURCE)

    def name(self, term: Term) -> Term:
        kind = self._terms.kind(term)
        if kind == IRI and term not in (v.OWL_THING, v.OWL_NOTHING):  # which a closure leaves out
            return term
        if kind not in (STRING, TYPED):
            return self._stand_in((kind, term))
        value = value_of(self._terms[term])
        if (key := (TYPED, value)) not in self._stand_ins:
            for datatype, space in self._datatypes.items():
                if value in space:
                    self.quads.add(self._stand_in(key), v.RDF_TYPE, datatype)
        return self._stand_in(key)

    def _stand_in(self, key: Hashable) -> Term:
        if key not in self._stand_ins:  # with a space, which no IRI that was read has
            self._stand_ins[key] = self._terms.intern(f"<stand-in {len(self._stand_ins)}>")
        return self._stand_ins[key]


class _Matcher:
    """Looks for values of the variables that make every triple a fact."""

    def __init__(self, facts: list[Quads], triples: list[Triple], variables: set[Term]) -> None:
        self._variables = variables
        self._triples_of: dict[Term, list[Triple]] = defaultdict(list)
        for triple in triples:
            for variable in variables.intersection(triple):
                self._triples_of[variable].append(triple)
        self._objects: dict[Term, dict[Term, set[Term]]] = defaultdict(lambda: defaultdict(set))
        """By predicate, negated for its inverse, and then by subject."""
        predicates = {p for each in self._triples_of.values() for _, p, _ in each}
        for quads in facts:
            for predicate, columns in quads.pairs(predicates).items():
                for subject, object in zip(*columns, strict=True):
                    self._objects[predicate][subject].add(object)
                    self._objects[-predicate][object].add(subject)

    def matches(self) -> bool:
        return all(map(self._is_satisfiable, self._components()))

    def _components(self) -> Iterator[list[Term]]:
        """Connected variables, from the one with the fewest candidates outwards."""
        unseen = set(self._variables)
        for start in sorted(unseen, key=lambda x: len(self._candidates(x, {}))):
            if start in unseen:
                unseen.remove(start)
                order = [start]
                for variable in order:
                    for triple in self._triples_of[variable]:
                        order += unseen.intersection(triple)
                        unseen.difference_update(triple)
                yield order

    def _is_satisfiable(self, order: list[Term]) -> bool:
        binding: dict[Term, Term] = {}
        choices = [self._candidates(order[0], binding)]
        while choices:
            variable = order[len(choices) - 1]
            if not choices[-1]:
                choices.pop()
                binding.pop(variable, None)
            elif len(choices) == len(order):
                return True
            else:
                binding[variable] = choices[-1].pop()
                choices.append(self._candidates(order[len(choices)], binding))
        return False

    def _candidates(self, variable: Term, binding: dict[Term, Term]) -> list[Term]:
        allowed: list[set[Term] | dict[Term, set[Term]]] = []
        for subject, predicate, object in self._triples_of[variable]:
            other, towards = (subject, predicate) if object == variable else (object, -predicate)
            if other == variable:
                allowed.append({x for x, ys in self._objects[predicate].items() if x in ys})
            elif other in self._variables and other not in binding:
                allowed.append(self._objects[-towards])
            else:
                allowed.append(self._objects[towards].get(binding.get(other, other), set()))
        return [x for x in min(allowed, key=len) if all(x in each for each in allowed)]
