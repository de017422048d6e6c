"""Refuses trees that would overflow Python's stack in the passes, or Oxigraph's in planning."""

from materialize.errors import InputError
from materialize.limits import MAX_QUERY_GRAPH_NESTING, MAX_QUERY_NESTING, MAX_QUERY_STEPS
from materialize.query.passes.balance import FAN_OUT
from materialize.query.syntax import (
    Basic,
    Bind,
    Filter,
    Graph,
    Group,
    Operation,
    Query,
    Select,
    SequencePath,
    Variable,
)
from materialize.query.tree import Tree, children

# A bracket is rarely more than three levels of the tree: FILTER, EXISTS and a group, say.
_MAX_HEIGHT = 3 * MAX_QUERY_NESTING + 8


def check_size(query: Query, name: str) -> None:
    pending: list[tuple[Tree, int, int, int]] = [(query, 0, 0, 0)]
    while pending:
        node, height, steps, graphs = pending.pop()
        steps += _steps(node)
        if isinstance(node, Graph):
            graphs += isinstance(node.name, Variable)
        elif isinstance(node, Select) and graphs:
            graphs += 1
        if excess := _excess(height, steps, graphs):
            raise InputError(f"{name}: {excess}")
        pending += [(child, height + 1, steps, graphs) for child in children(node)]


def _excess(height: int, steps: int, graphs: int) -> str | None:
    if height > _MAX_HEIGHT:
        return f"operators are nested more than {_MAX_HEIGHT} deep. Name some parts with BIND."
    if steps > MAX_QUERY_STEPS:
        return f"more than {MAX_QUERY_STEPS} steps each build on the last. Split the query."
    if graphs > MAX_QUERY_GRAPH_NESTING:
        return (
            f"GRAPH and the subqueries in it are nested more than {MAX_QUERY_GRAPH_NESTING} deep. "
            "Move GRAPH inwards, to the triple patterns."
        )
    return None


def _steps(node: Tree) -> int:
    """How many levels Oxigraph makes of a list that cannot be regrouped."""
    match node:
        case Group(elements):
            return sum(
                min(len(element.triples), FAN_OUT) if isinstance(element, Basic) else 1
                for element in elements
                if not isinstance(element, Filter)
            )
        case Select():
            computed = sum(isinstance(item, Bind) for item in node.projection or ())
            return computed + len(node.group_by) + len(node.having)
        case Operation("+" | "-" | "*" | "/", operands):
            return len(operands) - 1
        case SequencePath(steps):
            return len(steps) - 1
    return 0
