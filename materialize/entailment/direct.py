"""Entailment under OWL's direct semantics: look each axiom up, and else refute its negation."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice

from materialize import vocabulary as v
from materialize.entailment.conclusion import claims, parts
from materialize.entailment.negation import Counterexample, Negation
from materialize.entailment.patterns import Ask, Pattern, as_query, as_rule, separate
from materialize.entailment.premises import ByCases, Premises
from materialize.entailment.shortcuts import (
    not_classified,
    not_in_closure,
    not_inhabited,
    not_stated,
)
from materialize.entailment.trees import roll_up
from materialize.entailment.verdict import Verdict, about, every, not_used, settled
from materialize.owl import axioms as ax
from materialize.owl.datatypes import ValueSpace, is_datatype, value_space
from materialize.owl.datatypes.spaces import meet
from materialize.owl.mapping import read_in_context
from materialize.owl.render import Renderer
from materialize.read._quads import Quads
from materialize.read.dataset import Dataset
from materialize.read.spelling import iri_of
from materialize.saturate.model import Model
from materialize.vocabulary import Term

_BATCH = 20_000
"""How many axioms are confirmed in one run. An n-ary disjointness stands for n² of them."""
_MAX_RULE_ATOMS = 60

_LEFT_OUT = "a part of it cannot be negated"
_NO_QUERY = "its blank nodes form no tree, and a query cannot say all that it says of them"


def direct_entails(
    dataset: Dataset,
    closure: list[Quads],
    conclusion: Dataset,
    model: Model,
    ask: Ask,
    by_cases: ByCases | None,
) -> bool:
    verdicts = _Question(dataset, closure, conclusion, model, ask, by_cases).verdicts()
    unusable = (
        not by_cases and model.classification.program.form.unused
    ) or model.ontology.malformed
    return settled(every(verdicts, refutable=not (unusable or dataset.omissions)))


class _Question:
    def __init__(
        self,
        dataset: Dataset,
        closure: list[Quads],
        conclusion: Dataset,
        model: Model,
        ask: Ask,
        by_cases: ByCases | None,
    ) -> None:
        self._terms = dataset.terms
        self._closure, self._conclusion, self._model, self._ask = closure, conclusion, model, ask
        self._claimed = claimed = read_in_context(conclusion, model.ontology)
        known = model.ontology
        data = known.data_properties | (claimed.data_properties - known.object_properties)
        self._ontology = replace(
            known, data_properties=data, datatypes=claimed.datatypes | known.datatypes
        )
        self._premises = Premises(dataset, self._ontology, by_cases)
        self._negation = Negation(self._terms, data, self._range_of)
        self._render = Renderer(replace(dataset, prefixes=dataset.prefixes | conclusion.prefixes))

    def verdicts(self) -> Iterator[Verdict]:
        axioms, patterns = separate(claims(self._conclusion, self._claimed), self._terms)
        trees, cyclic = [], []
        for pattern in patterns:
            if (tree := roll_up(pattern, self._terms, self._ontology)) is None:
                cyclic.append(pattern)
            elif tree.anchor and not tree.definitions:
                axioms.append(ax.ClassAssertion(tree.cls, tree.anchor))
            else:
                trees.append(tree)
        premises, say = self._premises, self._render.axiom
        for name, definition in self._claimed.datatypes.items():
            yield about(
                f"the definition of {self._render.term(name)}", self._defines(name, definition)
            )
        for axiom in self._unconfirmed(axioms):
            yield about(say(axiom), self._refute(self._negation.counterexamples(axiom)))
        for tree in not_inhabited(trees, premises):
            yield about(say(tree.pattern.first()), premises.contradict(tree.below(v.OWL_NOTHING)))
        for pattern in cyclic:
            yield about(say(pattern.first()), self._match(pattern))
        for unused in self._claimed.malformed:
            yield about(unused.axiom, unused.reason)
        yield from (about(*omission) for omission in self._conclusion.omissions)

    def _unconfirmed(self, axioms: list[ax.Axiom]) -> Iterator[ax.Axiom]:
        axioms = not_stated(not_in_closure(axioms, self._closure), self._ontology)
        simple = (part for axiom in axioms for part in parts(axiom))
        while batch := list(islice(simple, _BATCH)):
            yield from not_classified(not_in_closure(batch, self._closure), self._premises)

    def _refute(self, counterexamples: Iterable[Counterexample]) -> Verdict:
        return every(
            self._premises.contradict(axioms) or (not exact and _LEFT_OUT)
            for axioms, exact in counterexamples
        )

    def _match(self, pattern: Pattern) -> Verdict:
        """A rule finds the matches on named individuals, and a query those that need witnesses."""
        on_names: Verdict = _NO_QUERY
        atoms = len(pattern.types) + len(pattern.links)
        denies = any(not link.holds and link.property != v.OWL_SAME_AS for link in pattern.links)
        if atoms <= _MAX_RULE_ATOMS and not denies:
            someone = ax.ClassAssertion(v.OWL_THING, self._terms.blank())
            on_names = self._premises.contradict([someone, as_rule(pattern, self._ontology)])
        if on_names is True:
            return True
        positive = all(isinstance(t.cls, int) for t in pattern.types) and all(
            link.holds for link in pattern.links
        )
        nameless = any(witness.roles for witness in self._model.witnesses.witnesses)
        nameless |= bool(self._model.classification.program.form.unused)
        if on_names is False and positive and not nameless:
            return False
        text, whole = as_query(pattern, self._terms, self._ontology, self._is_individual)
        found, doubts = self._ask(text)
        if found:
            return whole or _NO_QUERY
        return next(iter([*doubts, *map(not_used, self._model.unused)]), False)

    def _is_individual(self, term: Term) -> bool:
        individuals = self._model.classification.saturation.individuals
        return individuals.representative(term) in self._representatives

    @cached_property
    def _representatives(self) -> set[Term]:
        individuals = self._model.classification.saturation.individuals
        return set(individuals.of_kinds(individuals.kinds()))

    def _defines(self, datatype: Term, definition: ax.DataRange) -> Verdict:
        """Whether the premises give the datatype this meaning."""
        meaning = self._model.ontology.datatypes.get(datatype, ax.Datatype(datatype))
        if meaning is definition or ax.Datatype(datatype) == meaning == definition:
            return True
        first, second = value_space(meaning, self._terms), value_space(definition, self._terms)
        if first.surely_within(second) and second.surely_within(first):
            return True
        free = meaning == ax.Datatype(datatype) and not is_datatype(iri_of(self._terms[datatype]))
        if free or (first & ~second).least_size() or (second & ~first).least_size():
            return self._premises.contradict([])
        return meaning == definition or "the two data ranges cannot be compared exactly"

    def _range_of(self, prop: Term) -> ValueSpace:
        classification = self._model.classification
        spaces, profile = classification.saturation.values.spaces, classification.profiles.get(prop)
        return meet(spaces[cls] for cls in (profile.ranges if profile else ()) if cls in spaces)
