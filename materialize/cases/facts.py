"""Finds the facts that hold by cases of the individuals of an island."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache

from materialize.cases.bound import TOP_PROPERTIES, Bound
from materialize.cases.islands import Edge, Island
from materialize.cases.search import Fact, Search
from materialize.owl import axioms as ax
from materialize.read._terms import HIDDEN
from materialize.tableau import Model
from materialize.vocabulary import Term


def fact_lemmas(
    search: Search,
    island: Island,
    lower: Bound,
    subsumers: Mapping[Term, set[Term]],
    only: set[Term] | None = None,
) -> Iterator[Fact]:
    """Only what holds in one model can hold in all. With `only`, just the members of those classes."""
    if (model := search.model()) is None:
        return
    kind = search.theory.terms.kind
    members = [x for x in island.members if kind(x) != HIDDEN]
    certain: list[Fact] = []
    candidates: list[Fact] = []
    for x in members:
        types = lower.types(lower.kind(x))
        possible = model.types(x).difference(types, *(subsumers.get(cls, ()) for cls in types))
        if possible := possible if only is None else possible & only:
            sure = possible & model.certain_types(x)
            certain += [ax.ClassAssertion(cls, x) for cls in sorted(sure)]
            candidates += [ax.ClassAssertion(cls, x) for cls in sorted(possible - sure)]
    if only is None:
        candidates += [fact for x in members for fact in _equalities(x, model, lower)]
        stated = _stated(island, lower)
        candidates += [fact for x in members for fact in _edges(x, model, lower, stated)]
    for facts in certain, search.confirm(candidates):
        for fact in facts:
            if isinstance(fact, ax.ClassAssertion):
                yield from (ax.ClassAssertion(fact.cls, x) for x in island.members[fact.individual])
            else:
                yield fact


def _equalities(x: Term, model: Model, lower: Bound) -> Iterator[Fact]:
    kind = lower.program.dataset.terms.kind
    others = set(map(lower.representative, model.same(x)))
    return (ax.SameIndividual(x, y) for y in sorted(others) if x < y and kind(y) != HIDDEN)


def _edges(x: Term, model: Model, lower: Bound, stated: set[Edge]) -> Iterator[Fact]:
    kind, same = lower.program.dataset.terms.kind, lower.representative
    derived = cache(lambda role: set(lower.individuals.targets(x, role)))
    for prop, y in sorted({(prop, same(y)) for prop, y in model.edges(x)}):
        known = (x, prop, y) in stated or (prop in lower.roles and y in derived(lower.roles[prop]))
        if not (known or prop in TOP_PROPERTIES or HIDDEN in (kind(prop), kind(y))):
            yield ax.PropertyAssertion(prop, x, y)


def _stated(island: Island, lower: Bound) -> set[Edge]:
    """The island's own edges, under each of their super-properties."""
    roles, found = lower.program.form.roles, set()
    for x, prop, y in island.edges:
        above = map(roles.name, roles.above(roles.named[prop])) if prop in roles.named else [prop]
        found.update((x, sup, y) if sup > 0 else (y, -sup, x) for sup in above)
    return found
