"""Proves types from the facts next to an individual, where a test on its island would be slow."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from materialize.cases.islands import Island
from materialize.cases.search import Fact, Search
from materialize.owl import axioms as ax
from materialize.vocabulary import Term

_MOST_EDGES = 100


class Neighbourhoods:
    def __init__(self, search: Search, island: Island) -> None:
        self._search = search.without_facts()
        self._types: dict[Term, list[ax.Assertion]] = defaultdict(list)
        self._edges: dict[Term, list[ax.PropertyAssertion]] = defaultdict(list)
        self._groups: dict[Term, list[int]] = defaultdict(list)
        for number, fact in enumerate(island.facts):
            if isinstance(fact, ax.ClassAssertion):
                self._types[fact.individual].append(fact)
            elif isinstance(fact, ax.PropertyAssertion):
                self._edges[fact.subject].append(fact)
                self._edges[fact.object].append(fact)
            elif isinstance(fact, ax.DifferentIndividuals):
                for individual in fact.individuals:
                    self._groups[individual].append(number)

    def confirm(self, candidates: list[Fact]) -> Iterator[Fact]:
        """Some of the candidates that follow. The others may follow all the same."""
        for fact in candidates:
            if (
                isinstance(fact, ax.ClassAssertion)
                and len(self._edges[fact.individual]) <= _MOST_EDGES
            ):
                yield from self._search.confirm([fact], self._around(fact.individual))

    def _around(self, x: Term) -> list[ax.Assertion]:
        near = sorted({x, *(end for e in self._edges[x] for end in (e.subject, e.object))})
        groups = defaultdict(list)
        for individual in near:
            for number in self._groups[individual]:
                groups[number].append(individual)
        return [
            *(fact for individual in near for fact in self._types[individual]),
            *self._edges[x],
            *(ax.DifferentIndividuals(tuple(group)) for group in groups.values() if len(group) > 1),
        ]
