"""Cuts out of the data what the tableau has to see, in parts that do not bear on each other.

An individual comes with its types in the lower bound. These say all that its edges have told it,
so an edge is needed only if something more may cross it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import TypeAlias

from materialize.cases.bound import TOP_PROPERTIES, is_logical
from materialize.cases.bounds import Bounds
from materialize.cases.expressions import is_literal
from materialize.owl import axioms as ax
from materialize.owl.normal_form import THING
from materialize.owl.roles import reachable
from materialize.saturate.program import Node
from materialize.vocabulary import OWL_THING, Term

Edge: TypeAlias = tuple[Term, Term, Term]

_LEAST_ISLAND = 1000
"""Small parts are put together, since a tableau has to be set up for each island."""


@dataclass
class Island:
    members: dict[Term, list[Term]] = field(default_factory=dict)
    """Each individual, with all those that it stands for: itself, and any that are just like it."""
    facts: list[ax.Axiom] = field(default_factory=list)

    @property
    def edges(self) -> list[Edge]:
        edges = (fact for fact in self.facts if isinstance(fact, ax.PropertyAssertion))
        return [(edge.subject, edge.property, edge.object) for edge in edges]


def islands(bounds: Bounds, ontology: ax.Ontology) -> list[Island]:
    """There is one at most if the bounds are `linked`."""
    edges = _needed_edges(bounds)
    neighbours: dict[Term, list[Term]] = defaultdict(list)
    for subject, _, object in edges:
        if not is_literal(object, bounds.terms) or subject in bounds.rewired:
            neighbours[subject].append(object)
            neighbours[object].append(subject)
    members = _with_twins(
        bounds, {end for subject, _, object in edges for end in (subject, object)}
    )

    found: list[Island] = []
    home: dict[Term, Island] = {}
    apart = bounds.is_local and not bounds.linked
    least = max(_LEAST_ISLAND, len(ontology.axioms) // 10)
    for start in members:
        if start not in home:
            if not found or (apart and len(found[-1].members) >= least):
                found.append(Island())
            for member in sorted(members.keys() & reachable([start], neighbours.__getitem__)):
                home[member] = found[-1]
                found[-1].members[member] = members[member]
    for owner, fact in _facts(bounds, ontology, home, edges):
        home[owner].facts.append(fact)
    return found


def _with_twins(bounds: Bounds, connected: set[Term]) -> dict[Term, list[Term]]:
    """Individuals that come with no edge, and have the same kinds, share one answer."""
    twins: dict[object, list[Term]] = defaultdict(list)
    for x in sorted(bounds.open_individuals | connected):
        if not is_literal(x, bounds.terms):
            unique = not bounds.is_local or x in connected or x in bounds.rewired
            twins[x if unique else (bounds.lower.kind(x), bounds.upper.kind(x))].append(x)
    return {group[0]: group for group in twins.values()}


def _facts(
    bounds: Bounds, ontology: ax.Ontology, home: dict[Term, Island], edges: Iterable[Edge]
) -> Iterator[tuple[Term, ax.Axiom]]:
    """Each assertion, after an individual of the island that it belongs to."""
    same, description = bounds.lower.representative, cache(lambda kind: _describe(bounds, kind))
    for x in home:
        yield x, ax.ClassAssertion(description(bounds.lower.kind(x)), x)
    for subject, prop, object in edges:
        yield subject if subject in home else object, ax.PropertyAssertion(prop, subject, object)
    for name in sorted(bounds.split.nominals):
        if name != same(name) and same(name) in home:
            yield same(name), ax.SameIndividual(name, same(name))
    for axiom in ontology.axioms:
        if isinstance(axiom, ax.NegativeAssertion) and same(axiom.subject) in home:
            yield same(axiom.subject), axiom
        elif isinstance(axiom, ax.DifferentIndividuals):
            together = defaultdict(list)
            for x in filter(home.__contains__, map(same, axiom.individuals)):
                together[id(home[x])].append(x)
            for group in together.values():
                if len(group) > 1:
                    yield group[0], ax.DifferentIndividuals(tuple(group))


def _describe(bounds: Bounds, kind: Node) -> ax.ClassExpression:
    """The named types of a kind, and the expressions that hold of it beyond what those imply."""
    lower, split = bounds.lower, bounds.split
    types = lower.types(kind)
    named = sorted(name for name in types if not split.is_new(name))
    plain = lower.witnesses.with_seed([lower.classes[name] for name in named])
    lower.witnesses.saturate()
    beyond = map(split.meaning, sorted(types - lower.types(plain)))
    return ax.And((*named, *filter(None, beyond))) if types != {OWL_THING} else OWL_THING


def _needed_edges(bounds: Bounds) -> list[Edge]:
    if not bounds.open_individuals:
        return []
    edges = list(_at_merged(bounds))
    if bounds.is_local:
        edges += [*_lifting(bounds), *_restricted(bounds), *_on_paths(bounds)]
    return sorted({(x, prop, y) if prop > 0 else (y, -prop, x) for x, prop, y in edges})


def _at_merged(bounds: Bounds) -> Iterator[Edge]:
    """Every edge of an individual that may be another, whether or not an axiom examines it."""
    if not bounds.merged:
        return
    lower, program = bounds.lower, bounds.lower.program
    asserted = program.dataset.quads.pairs(p for p in program.predicates if is_logical(program, p))
    same = lower.representative

    def is_schema(term: Term) -> bool:
        return lower.individuals.is_supposed(term) and not is_literal(term, bounds.terms)

    for prop in sorted((lower.roles.keys() | asserted.keys()) - TOP_PROPERTIES):
        subjects, objects = asserted.get(prop, ((), ()))
        stated = zip(map(same, subjects), map(same, objects), strict=True)
        for x, y in (*lower.edges(prop), *stated):
            if (x in bounds.merged or y in bounds.merged) and not any(map(is_schema, (x, y))):
                yield x, prop, y


def _lifting(bounds: Bounds) -> Iterator[Edge]:
    """∃r.A ⊑ B,  r(x, y),  possibly A(y),  not yet B(x)"""
    lower, upper, lifts = bounds.lower, bounds.upper, defaultdict(list)
    for prop, premise, head in bounds.split.lifts:
        lifts[prop].append((premise, head))

    @cache
    def may_lift(prop: ax.Property, source: Node, target: Node) -> bool:
        known, possible = lower.types(source), upper.types(target)
        return any(premise in possible and head not in known for premise, head in lifts[prop])

    for prop in list(lifts):
        for x, y in lower.edges(prop):
            if x in bounds.open_individuals and may_lift(prop, lower.kind(x), upper.kind(y)):
                yield x, prop, y


def _restricted(bounds: Bounds) -> Iterator[Edge]:
    """The edges that may be counted, compared with others, or checked against a data range."""
    lower, upper, is_open = bounds.lower, bounds.upper, bounds.open_individuals.__contains__
    owners = defaultdict(set)
    for owner, prop in bounds.split.restrictions:
        owners[prop].add(owner)

    @cache
    def promises_value(kind: Node) -> bool:
        witnesses = upper.witnesses
        return not all(witnesses.has_type(child, THING) for _, child in witnesses.links(kind))

    for prop, classes in owners.items():
        for x, y in lower.edges(prop):
            if (is_open(x) or is_open(y)) and (possible := classes & upper.types(upper.kind(x))):
                checked = is_literal(y, bounds.terms) and possible <= lower.types(lower.kind(x))
                if not checked or x in bounds.rewired or promises_value(upper.kind(x)):
                    yield x, prop, y


def _on_paths(bounds: Bounds) -> Iterator[Edge]:
    """The edges that a role chain can join to something that is no edge of the lower bound."""
    roles = bounds.lower.program.form.roles
    for links in bounds.chained_roles:
        if not (starts := bounds.with_detours(links) | bounds.with_new_edges(links)):
            continue
        edges = defaultdict(list)
        for prop in filter(None, map(roles.name, sorted(links))):
            for x, y in bounds.lower.edges(prop):
                edges[x].append((x, prop, y))
        for part in _connected(starts, edges):
            if not part.isdisjoint(bounds.open_individuals):
                yield from (edge for x in part for edge in edges[x])


def _connected(starts: set[Term], edges: dict[Term, list[Edge]]) -> Iterator[set[Term]]:
    seen: set[Term] = set()
    for start in starts:
        if start not in seen:
            yield (part := reachable([start], lambda x: (y for _, _, y in edges[x])))
            seen |= part
