"""Finds the facts that hold by cases of the individuals of an island."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache

from materialize.cases.bound import TOP_PROPERTIES, Bound
from materialize.cases.bounds import Bounds
from materialize.cases.islands import Edge, Island
from materialize.cases.search import Fact, Search
from materialize.owl import axioms as ax
from materialize.owl.roles import reachable
from materialize.read._terms import HIDDEN
from materialize.saturate.program import Node
from materialize.tableau import Model
from materialize.vocabulary import Term


def fact_lemmas(
    search: Search,
    island: Island,
    bounds: Bounds,
    subsumers: Mapping[Term, set[Term]],
    only: set[Term] | None = None,
) -> Iterator[Fact]:
    """Only what holds in one model can hold in all. With `only`, just the members of those classes."""
    if (model := search.model()) is None:
        return
    kind, lower = bounds.terms.kind, bounds.lower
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
        candidates += _edges(island, model, bounds)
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


def _edges(island: Island, model: Model, bounds: Bounds) -> list[Fact]:
    """Following role chains takes a search, so that is done only where they may lead anywhere new."""
    lower, kind = bounds.lower, bounds.terms.kind
    stated = _stated(island, lower)

    def new_edges(x: Term, *, paths: bool) -> Iterator[Edge]:
        derived = cache(lambda prop: set(lower.individuals.targets(x, lower.roles[prop])))
        for prop, name in model.edges(x, paths=paths):
            y = lower.representative(name)
            if not ((x, prop, y) in stated or (prop in lower.roles and y in derived(prop))):
                yield x, prop, y

    edges = {edge for x in island.members for edge in new_edges(x, paths=False)}
    for x in sorted(_near_new_paths(island, model, bounds, edges)):
        edges.update(new_edges(x, paths=True))
    named = (edge for edge in sorted(edges) if HIDDEN not in map(kind, edge))
    return [ax.PropertyAssertion(p, x, y) for x, p, y in named if p not in TOP_PROPERTIES]


def _near_new_paths(island: Island, model: Model, bounds: Bounds, new: set[Edge]) -> set[Term]:
    """Those from which a chain leads to a new edge, a merge, or an edge to a witness."""
    upper, roles = bounds.upper, bounds.upper.program.form.roles
    if not bounds.holds_of_data:
        return set(island.members) if roles.chains else set()
    links = roles.ingredients(head for _, head in roles.chains)
    properties = set(map(roles.name, links))
    neighbours = defaultdict(list)
    for x, prop, y in island.edges:
        if prop in properties:
            neighbours[x].append(y)
            neighbours[y].append(x)

    @cache
    def has_detour(kind: Node) -> bool:
        labels = (label for label, _ in upper.witnesses.links(kind))
        return any(not links.isdisjoint(upper.program.roles_of(label)) for label in labels)

    starts = {end for x, prop, y in new if prop in properties for end in (x, y)}
    starts.update(x for x in island.members if has_detour(upper.kind(x)) or len(model.same(x)) > 1)
    return island.members.keys() & reachable(starts, neighbours.__getitem__) if links else set()


def _stated(island: Island, lower: Bound) -> set[Edge]:
    """The island's own edges, under each of their super-properties."""
    roles, found = lower.program.form.roles, set()
    for x, prop, y in island.edges:
        above = map(roles.name, roles.above(roles.named[prop])) if prop in roles.named else [prop]
        found.update((x, sup, y) if sup > 0 else (y, -sup, x) for sup in above)
    return found
