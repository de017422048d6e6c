"""Finds the facts that hold by cases of the individuals of an island."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache

from materialize.cases.bound import TOP_PROPERTIES, Bound
from materialize.cases.bounds import Bounds
from materialize.cases.islands import Edge, Island
from materialize.cases.neighbourhoods import Neighbourhoods
from materialize.cases.search import Fact, Search
from materialize.owl import axioms as ax
from materialize.owl.roles import reachable
from materialize.read._terms import HIDDEN
from materialize.tableau import Model
from materialize.vocabulary import Term

_LARGE_ISLAND = 200


def fact_lemmas(
    search: Search,
    island: Island,
    bounds: Bounds,
    subsumers: Mapping[Term, set[Term]],
    only: set[Term] | None = None,
) -> Iterator[Fact]:
    """Only what holds in one model can hold in all. `only` narrows it to these classes."""
    # A merge brings many candidates, so a model without any is the best to start from.
    mergeable = tuple(x for x in island.members if x in bounds.merged)
    apart = len(mergeable) > 1 and search.model(given=[ax.DifferentIndividuals(mergeable)])
    if not (model := apart or search.model()):
        return
    kind, lower = bounds.terms.kind, bounds.lower
    members = [x for x in island.members if kind(x) != HIDDEN]
    certain: list[Fact] = []
    candidates: list[Fact] = []
    for x in members:
        types = lower.types(lower.kind(x))
        possible = model.types(x).difference(types, *(subsumers.get(cls, ()) for cls in types))
        if possible := possible if only is None else possible & only:
            sure = set() if apart else possible & model.certain_types(x)
            certain += [ax.ClassAssertion(cls, x) for cls in sorted(sure)]
            candidates += [ax.ClassAssertion(cls, x) for cls in sorted(possible - sure)]
    if only is None:
        candidates += [fact for x in members for fact in _equalities(x, model, lower)]
        candidates += _edges(island, model, bounds)
    for facts in certain, _confirm(search, island, candidates):
        for fact in facts:
            if isinstance(fact, ax.ClassAssertion):
                yield from (ax.ClassAssertion(fact.cls, x) for x in island.members[fact.individual])
            else:
                yield fact


def _confirm(search: Search, island: Island, candidates: list[Fact]) -> Iterator[Fact]:
    """On a large island tests are slow, and denials of one class seldom contradict each other."""
    if len(island.members) <= _LARGE_ISLAND:
        yield from search.confirm(candidates)
        return
    alike: dict[object, list[Fact]] = defaultdict(list)
    for fact in candidates:
        alike[fact.cls if isinstance(fact, ax.ClassAssertion) else type(fact)].append(fact)
    if len(alike) > 1 and search.refutes(candidates):
        return
    neighbourhoods = Neighbourhoods(search, island)
    for facts in alike.values():
        if not search.refutes(facts):
            proved = dict.fromkeys(neighbourhoods.confirm(facts))
            yield from proved
            yield from search.confirm(fact for fact in facts if fact not in proved)


def _equalities(x: Term, model: Model, lower: Bound) -> Iterator[Fact]:
    kind = lower.program.dataset.terms.kind
    others = set(map(lower.representative, model.same(x)))
    return (ax.SameIndividual(x, y) for y in sorted(others) if x < y and kind(y) != HIDDEN)


def _edges(island: Island, model: Model, bounds: Bounds) -> list[Fact]:
    """Following role chains takes a search, so it is done only where it may find something."""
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
    merged = {x for x in island.members.keys() & bounds.merged if len(model.same(x)) > 1}
    found: set[Term] = set()
    for links in bounds.chained_roles:
        properties = set(map(bounds.lower.program.form.roles.name, links))
        neighbours = defaultdict(list)
        for x, prop, y in island.edges:
            if prop in properties:
                neighbours[x].append(y)
                neighbours[y].append(x)
        starts = {end for x, prop, y in new if prop in properties for end in (x, y)}
        found |= reachable(starts | merged | bounds.with_detours(links), neighbours.__getitem__)
    return found & island.members.keys()


def _stated(island: Island, lower: Bound) -> set[Edge]:
    """The island's own edges, under each of their super-properties."""
    roles, found = lower.program.form.roles, set[Edge]()
    for x, prop, y in island.edges:
        above = map(roles.name, roles.above(roles.named[prop])) if prop in roles.named else [prop]
        found.update((x, sup, y) if sup > 0 else (y, -sup, x) for sup in above)
    return found
