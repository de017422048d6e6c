"""Finds the subsumers of the classes that the bounds leave open."""

from __future__ import annotations

from collections.abc import Iterator

from materialize.cases.search import Search
from materialize.owl import axioms as ax
from materialize.tableau import Model
from materialize.vocabulary import OWL_NOTHING, Term


class Subsumers:
    """Every element of every model is a counterexample: to all that its classes are not below."""

    def __init__(
        self, search: Search, known: dict[Term, set[Term]], possible: dict[Term, frozenset[Term]]
    ) -> None:
        """`possible` bounds the subsumers of the classes that are known to be satisfiable."""
        self._search = search
        self._known = known
        self._possible = possible
        self._empty: set[Term] = set()
        self._waiting = set(known)
        self._labels: set[frozenset[Term]] = set()

    def lemmas(self, cls: Term) -> Iterator[ax.SubClassOf]:
        """What follows about a class, beyond what is known."""
        known = self._known[cls]
        if cls not in self._possible or self._possible[cls] - known:
            model = self._search.model([cls]) if self._empty.isdisjoint(known) else None
            if model is None:
                self._empty.add(cls)
                yield ax.SubClassOf(cls, OWL_NOTHING)
                return
            self._learn(model, cls)
            yield from self._conclude(cls, sorted(model.certain_types() - known))
        candidates = sorted(self._possible[cls] - known)
        if len(candidates) > 1 and (model := self._search.model([cls], candidates)):
            self._learn(model, cls)
        while candidates := sorted(self._possible[cls] - known):
            every = ax.And(tuple(candidates)) if len(candidates) > 1 else candidates[0]
            if model := self._search.model([cls], [every]):
                self._learn(model, cls)
            else:
                yield from self._conclude(cls, candidates)
        self._waiting.remove(cls)

    def _conclude(self, cls: Term, subsumers: list[Term]) -> Iterator[ax.SubClassOf]:
        self._known[cls].update(subsumers)
        return (ax.SubClassOf(cls, sup) for sup in subsumers)

    def _learn(self, model: Model, root: Term) -> None:
        labels = {frozenset(model.types() | {root}), *map(frozenset, model.labels())}
        for label in labels - self._labels:
            for cls in label & self._waiting:
                self._possible[cls] = self._possible.get(cls, label) & label
        self._labels |= labels
