"""Finds what follows from an edge of a property that the bounds leave open."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from materialize.cases.bound import TOP_PROPERTIES, Consequences
from materialize.cases.expressions import ANY_VALUE
from materialize.cases.search import Fact, Search
from materialize.owl import axioms as ax
from materialize.owl.traversal import names
from materialize.vocabulary import OWL_NOTHING, Term


class Properties:
    def __init__(self, search: Search, *, trivial: bool) -> None:
        """Domains and ranges are wanted only in the trivial closure."""
        self._trivial = trivial
        self._search = search
        self._data_properties = search.theory.data_properties
        self._source, self._target = search.theory.terms.hidden(), search.theory.terms.hidden()
        self._used: set[Term] | None = None

    def lemmas(self, prop: Term, known: Consequences) -> Iterator[ax.Axiom]:
        x, y, is_data = self._source, self._target, prop in self._data_properties
        edge = self._has_value(prop) if is_data else ax.PropertyAssertion(prop, x, y)
        model = self._search.model(given=[edge])
        if model is None:
            yield ax.Domain(prop, OWL_NOTHING)
            return
        candidates: list[Fact] = []
        ends = [(x, known.domains)] if is_data else [(x, known.domains), (y, known.ranges)]
        for end, types in ends if self._trivial else ():
            candidates += [ax.ClassAssertion(cls, end) for cls in sorted(model.types(end) - types)]
        if not is_data:
            supers = {p for p, other in model.edges(x) if other == y} - known.supers
            candidates += [ax.PropertyAssertion(p, x, y) for p in sorted(supers - TOP_PROPERTIES)]
        for fact in self._search.confirm(candidates, [edge]):
            if isinstance(fact, ax.PropertyAssertion):
                yield ax.SubPropertyOf(prop, fact.property)
            elif isinstance(fact, ax.ClassAssertion):
                yield (ax.Domain if fact.individual == x else ax.Range)(prop, fact.cls)
        if is_data:
            yield from self._data_supers(prop, known.supers, [edge])

    def _data_supers(
        self, prop: Term, known: frozenset[Term], given: Sequence[ax.Assertion]
    ) -> Iterator[ax.Axiom]:
        """A value has no name, so a new property picks out one that the other does not have."""
        if self._used is None:
            self._used = (
                self._data_properties.intersection(names(self._search.axioms)) - TOP_PROPERTIES
            )
        others: dict[Fact, Term] = {self._has_value(p): p for p in sorted(self._used - known)}
        for other in map(others.__getitem__, self._search.confirm(others, given)):
            marker = self._search.theory.terms.hidden()
            self._data_properties.add(marker)
            apart = ax.SubPropertyOf(marker, prop), ax.DisjointProperties((marker, other))
            if not self._search.with_axioms(apart).model(given=[self._has_value(marker)]):
                yield ax.SubPropertyOf(prop, other)

    def _has_value(self, prop: Term) -> ax.ClassAssertion:
        return ax.ClassAssertion(ax.Some(prop, ANY_VALUE), self._source)
