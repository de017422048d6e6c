"""The tableau, as one task uses it: on a module, against a deadline, keeping count of doubts."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import takewhile
from typing import TypeAlias

from materialize.owl import axioms as ax
from materialize.owl.locality import Modules
from materialize.owl.traversal import names
from materialize.read._terms import Terms
from materialize.saturate.program import Program
from materialize.tableau import Model, Tableau
from materialize.vocabulary import Term

Fact: TypeAlias = ax.ClassAssertion | ax.PropertyAssertion | ax.SameIndividual

_LOOK_AHEAD = 500
"""How many of the waiting facts, at least, each model is held against."""


@dataclass
class Effort:
    """What all the searches of one task share."""

    deadline: float | None
    tests: int = 0
    doubts: dict[ax.Axiom | None, str] = field(default_factory=dict)
    """Why a model that was found may be none: by the axiom to blame, if there is one."""

    @staticmethod
    def within(seconds: float | None) -> Effort:
        return Effort(None if seconds is None else time.monotonic() + seconds)

    def check_time(self) -> None:
        if self.deadline is not None and time.monotonic() > self.deadline:
            raise TimeoutError

    def unused(self, program: Program) -> list[ax.Unused]:
        return [
            ax.Unused("a data range" if axiom is None else program.describe(axiom), reason)
            for axiom, reason in self.doubts.items()
        ]


class Theory:
    """The axioms that apply to every individual, named or not."""

    def __init__(self, ontology: ax.Ontology, terms: Terms, effort: Effort) -> None:
        self.terms, self.effort = terms, effort
        self.data_properties = set(ontology.data_properties)
        self._axioms = [
            axiom
            for axiom in ontology.axioms
            if not isinstance(axiom, ax.Assertion | ax.HasKey | ax.Rule)
        ]

    @cached_property
    def _modules(self) -> Modules:
        return Modules(self._axioms)

    def module(self, seeds: Iterable[Term]) -> list[ax.Axiom]:
        return [self._axioms[position] for position in sorted(self._modules.of(seeds))]


class Search:
    """Looks for models of a theory and some facts, which may mention the given names."""

    def __init__(self, theory: Theory, facts: Sequence[ax.Axiom], seeds: Iterable[Term]) -> None:
        self.theory = theory
        self._facts = facts
        self._seeds = list(seeds)

    def with_axioms(self, axioms: Sequence[ax.Axiom]) -> Search:
        return Search(self.theory, [*self._facts, *axioms], self._seeds)

    def without_facts(self) -> Search:
        return Search(self.theory, [], [*self._seeds, *names(list(self._facts))])

    def refutes(self, facts: Iterable[Fact]) -> bool:
        """Whether one model has none of them."""
        return self.model(given=map(_denial, facts)) is not None

    @cached_property
    def axioms(self) -> list[ax.Axiom]:
        return [*self.theory.module([*self._seeds, *names(list(self._facts))]), *self._facts]

    @cached_property
    def _tableau(self) -> Tableau:
        return Tableau(self.axioms, self.theory.terms, self.theory.data_properties)

    def model(
        self,
        inside: Iterable[ax.ClassExpression] = (),
        outside: Iterable[ax.ClassExpression] = (),
        given: Iterable[ax.Assertion] = (),
    ) -> Model | None:
        """Raises `TimeoutError` past the deadline. The model lasts until the next call."""
        effort = self.theory.effort
        effort.check_time()
        effort.tests += 1
        model = self._tableau.find_model(inside, outside, given, deadline=effort.deadline)
        if model is not None and not model.exact:
            effort.doubts.update(self._tableau.unused)
            effort.doubts.update((None, reason) for reason in model.doubts)
        return model

    def confirm(self, facts: Iterable[Fact], given: Sequence[ax.Assertion] = ()) -> Iterator[Fact]:
        """The facts that follow. One model refutes a whole batch, which grows while that works."""
        waiting = list(facts)[::-1]
        size = len(waiting)
        while waiting:
            if size > 1 and len(waiting) > 1:
                batch = waiting[-size:]
                model = self.model(given=[*given, *map(_denial, batch)])
                if model is None:
                    size = len(batch) // 2
                    continue
                del waiting[-size:]
            else:
                batch = _types_of_one(waiting)
                model = self.model(given=[*given, _denial(_conjunction(batch))])
                if model is None or len(batch) == 1:
                    del waiting[-len(batch) :]
                if model is None:
                    yield from batch
                    continue
            ahead = max(_LOOK_AHEAD, len(self._facts))  # in proportion to the cost of a test
            waiting[-ahead:] = _not_refuted(waiting[-ahead:], model)
            size *= 2


def _types_of_one(waiting: list[Fact]) -> list[Fact]:
    """The last fact, and if that is a named type, the others of the same individual."""

    def owner(fact: Fact) -> Term | None:
        named = isinstance(fact, ax.ClassAssertion) and isinstance(fact.cls, int)
        return fact.individual if named else None  # type: ignore[union-attr]

    last = owner(waiting[-1])
    return list(takewhile(lambda f: owner(f) == last, reversed(waiting))) if last else waiting[-1:]


def _conjunction(facts: list[Fact]) -> Fact:
    types = [fact for fact in facts if isinstance(fact, ax.ClassAssertion)]
    if len(types) < 2:
        return facts[0]
    return ax.ClassAssertion(ax.And(tuple(fact.cls for fact in types)), types[0].individual)


def _denial(fact: Fact) -> ax.Assertion:
    if isinstance(fact, ax.ClassAssertion):
        return ax.ClassAssertion(ax.Not(fact.cls), fact.individual)
    if isinstance(fact, ax.PropertyAssertion):
        return ax.NegativeAssertion(fact.property, fact.subject, fact.object)
    return ax.DifferentIndividuals((fact.first, fact.second))


def _not_refuted(facts: list[Fact], model: Model) -> list[Fact]:
    types, values = cache(model.types), cache(model.values)

    def may_hold(fact: Fact) -> bool:
        if isinstance(fact, ax.ClassAssertion):
            return not isinstance(fact.cls, int) or fact.cls in types(fact.individual)
        if isinstance(fact, ax.PropertyAssertion):
            return fact.object in values(fact.subject, fact.property)
        return fact.second in model.same(fact.first)

    return list(filter(may_hold, facts))
