"""The relation graph: an edge `A r B` for each entailed A ⊑ ∃r.B between named classes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from materialize.owl.roles import Role, RoleBox
from materialize.read._quads import Quads
from materialize.saturate.classification import Classification
from materialize.saturate.fillers import Fillers, FillersByClass
from materialize.vocabulary import Term


def relations(classification: Classification, *, direct: bool) -> Quads:
    """With `direct`, an edge is left out if a superclass of A, a subproperty of r, a subclass of B
    or the transitivity of r accounts for it."""
    quads = Quads()
    if classification.program.rdfs_only:
        return quads
    fillers, hierarchy = Fillers(classification), classification.hierarchy
    edges = _direct_edges(fillers, hierarchy.direct()) if direct else _all_edges(fillers)
    for cls, prop, targets in edges:
        for target in sorted(targets):
            quads.add(cls, prop, target)
    return quads


def _all_edges(fillers: Fillers) -> Iterator[tuple[Term, Term, Iterable[Term]]]:
    for prop, role in fillers.properties.items():
        yield from ((cls, prop, targets) for cls, targets in fillers.of(role).items())


def _direct_edges(
    fillers: Fillers, hierarchy: Quads
) -> Iterator[tuple[Term, Term, Iterable[Term]]]:
    parents = _strict_parents(hierarchy)
    roles, names = fillers.roles, {role: prop for prop, role in fillers.properties.items()}
    stricter: dict[Role, dict[Term, set[Term]]] = defaultdict(lambda: defaultdict(set))
    for role in sorted(names, key=lambda role: -len(roles.above(role))):  # subproperties first
        supers = [sup for sup in roles.above(role) if sup in names and role not in roles.above(sup)]
        found, covered = fillers.of(role), stricter.pop(role, {})
        is_transitive = _is_transitive(roles, role)
        for cls, targets in found.items():
            own = targets.difference(*(found.get(parent, ()) for parent in parents.get(cls, ())))
            own = own.difference(covered.get(cls, ()), *(parents.get(b, ()) for b in own))
            for sup in supers if own else ():
                stricter[sup][cls] |= own
            kept = [b for b in own if not (is_transitive and _has_stopover(found, cls, b))]
            yield cls, names[role], kept


def _strict_parents(direct: Quads) -> dict[Term, list[Term]]:
    pairs = dict.fromkeys((sub, sup) for sub, _, sup, _ in direct)
    parents = defaultdict(list)
    for sub, sup in pairs:
        if (sup, sub) not in pairs:
            parents[sub].append(sup)
    return parents


def _is_transitive(roles: RoleBox, role: Role) -> bool:
    same = (other for other in roles.above(role) if role in roles.above(other))
    return any(((other, other), other) in roles.chains for other in same)


def _has_stopover(found: FillersByClass, source: Term, target: Term) -> bool:
    """One on a cycle with either end does not count, or a cycle would lose all its edges."""
    beyond = found.get(target, ())
    return any(
        target in (onward := found.get(stop, ())) and source not in onward and stop not in beyond
        for stop in found[source]
    )
