"""When `A LATERAL { B }` means the same as the join of A and B.

LATERAL evaluates B once for each solution of A, with that solution's variables already bound. That
is a join unless B looks at a variable before binding it itself.
"""

from collections.abc import Container, Set
from functools import cached_property

from materialize.query.scope import (
    always_bound,
    columns,
    is_grouped,
    is_random,
    is_sliced,
    mentioned,
    variables,
)
from materialize.query.syntax import (
    Basic,
    Bind,
    Call,
    Element,
    Filter,
    Graph,
    Group,
    Lateral,
    Minus,
    Operation,
    Optional,
    Select,
    Service,
    Union,
    Values,
    Variable,
)
from materialize.query.tree import walk


class Correlation:
    """Judges one pattern as the right side of a LATERAL."""

    def __init__(self, element: Element) -> None:
        self._element = element

    def is_join(self, scope: Set[Variable], bound: Container[Variable]) -> bool:
        """After a left side that may bind `scope`, and always binds `bound`."""
        is_opaque, observed, listed = self._facts
        return (
            not is_opaque and observed.isdisjoint(scope) and all(v in bound for v in listed & scope)
        )

    @cached_property
    def _facts(self) -> tuple[bool, set[Variable], set[Variable]]:
        return _is_opaque(self._element), _observed(self._element), assigned(self._element)


def _is_opaque(element: Element) -> bool:
    """Whether even unrelated bindings, or just running it again, can change its solutions."""
    nodes = walk(element, skip=(Basic, Values))
    return any(isinstance(node, Minus | Service) for node in nodes) or is_random(element)


def _observed(element: Element) -> set[Variable]:
    """The variables whose binding from outside would do more than select among the solutions."""
    match element:
        case Basic() | Values():
            return set()
        case Union(branches):
            return set().union(*map(_observed, branches))
        case Graph(name, pattern):
            # Oxigraph binds the graph's variable inside its pattern.
            return _observed(pattern) | (mentioned(pattern) & set(variables(name)))
        case Group():
            return _observed_in_group(element)
        case Select():
            return _observed_in_subquery(element)
    return mentioned(element)


def _observed_in_group(group: Group) -> set[Variable]:
    found: set[Variable] = set()
    bound: set[Variable] = set()
    for element in sorted(group.elements, key=lambda element: isinstance(element, Filter)):
        if isinstance(element, Optional):
            found |= (mentioned(element) - bound) | _observed(without_filters(element.pattern))
        elif isinstance(element, Filter | Bind | Lateral):
            found |= mentioned(element) - bound
        else:
            found |= _observed(element)
        bound |= always_bound(element)
    return found


def _observed_in_subquery(select: Select) -> set[Variable]:
    shown = set(columns(select))
    if is_sliced(select) or is_grouped(select) or select.values:
        return shown
    return shown & _observed(select.where) | shown - always_bound(select.where)


def without_filters(group: Group) -> Group:
    return Group(tuple(element for element in group.elements if not isinstance(element, Filter)))


def assigned(element: Element) -> set[Variable]:
    """The variables of BIND and VALUES. Oxigraph lets no LATERAL pass one of them in."""
    match element:
        case Bind(_, variable):
            return {variable}
        case Values(names):
            return set(names)
        case Group(parts) | Union(parts):
            return set().union(*map(assigned, parts))
        case Optional(inner) | Minus(inner) | Lateral(inner) | Graph(_, inner) | Service(_, inner):
            return assigned(inner)
        case Select():
            computed = {bind.variable for bind in element.projection or () if type(bind) is Bind}
            inside = assigned(element.where) | assigned(element.values or Group())
            return computed | inside.intersection(columns(element))
    return set()


def is_compatible(optional: Variable, bound: Variable) -> Operation:
    """The test that a join would make if the two were one variable."""
    unbound = Operation("!", (Call("BOUND", (optional,)),))
    return Operation("||", (unbound, Call("SAMETERM", (optional, bound))))
