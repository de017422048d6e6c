"""Splits a group into the runs of joins within which any order means the same."""

from collections.abc import Iterator
from typing import NamedTuple

from materialize.query.scope import always_bound, in_scope, is_random, mentioned
from materialize.query.syntax import (
    Basic,
    Bind,
    Element,
    Filter,
    Group,
    Lateral,
    Minus,
    Optional,
    Service,
    Variable,
)
from materialize.query.tree import blank_nodes

Barrier = Optional | Minus | Bind | Lateral | Service


class Stage(NamedTuple):
    barrier: Barrier | None
    """What applies to all the earlier stages, before the joins."""
    operands: list[Element]


def stages(group: Group) -> list[Stage]:
    """The group without its filters. A join moves up to the first stage where it can.

    It can when it meets that stage, and shares with the barriers between only variables that were
    bound before them: in `?x :r ?y OPTIONAL { ?x :s ?z } ?x a :A`, the last pattern moves.
    """
    elements = list(_flattened(group))
    if not any(isinstance(element, Barrier) for element in elements):
        return [Stage(None, elements)]
    found = [Stage(None, [])]
    bound: set[Variable] = set()
    blocked: set[Variable] = set()
    is_open = True
    for element in elements:
        if isinstance(element, Barrier):
            found.append(Stage(element, []))
            blocked |= mentioned(element) - bound
            is_open &= not (isinstance(element, Lateral | Service) or is_random(element))
        elif len(found) == 1 or (is_open and _can_move(element, bound, blocked)):
            found[0].operands.append(element)
            bound |= always_bound(element)
        else:
            found[-1].operands.append(element)
    return found


def _can_move(element: Element, bound: set[Variable], blocked: set[Variable]) -> bool:
    scope = in_scope(element)
    return blocked.isdisjoint(scope) and not bound.isdisjoint(scope)


def _flattened(group: Group) -> Iterator[Element]:
    for element in group.elements:
        if isinstance(element, Basic) and not blank_nodes(element):
            yield from (Basic((triple,)) for triple in element.triples)
        elif isinstance(element, Group) and not any(
            isinstance(part, Barrier | Filter) for part in element.elements
        ):
            yield from _flattened(element)
        elif not isinstance(element, Filter):
            yield element
