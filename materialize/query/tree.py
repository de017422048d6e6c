"""Walking and rebuilding syntax trees."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import count
from typing import Any, TypeAlias, TypeVar

from materialize.query.syntax import Basic, Service, Values, Variable

Tree: TypeAlias = Any
"""Any part of a query."""

T = TypeVar("T")

_LEAVES = frozenset({str, Variable, bool, int, type(None)})


def children(tree: Tree) -> list[Tree]:
    """The parts directly below a node, in the order of its fields."""
    if type(tree) in _LEAVES:
        return []
    if isinstance(tree, Values):
        return list(tree.variables)
    found: list[Tree] = []
    for name in getattr(tree, "__match_args__", ()):
        field = getattr(tree, name)
        if type(field) is tuple:
            found += field
        else:
            found.append(field)
    return found


def map_children(tree: T, change: Callable[[Tree], Tree]) -> T:
    """A copy of a node with each of its children changed."""
    if type(tree) in _LEAVES or type(tree) is tuple:
        return tree
    fields = []
    for name in tree.__match_args__:  # type: ignore[attr-defined]
        field = getattr(tree, name)
        fields.append(tuple(map(change, field)) if type(field) is tuple else change(field))
    return type(tree)(*fields)


def walk(tree: Tree, *, skip: tuple[type, ...] = ()) -> Iterator[Tree]:
    """Every node, parents first, without going into nodes of the types in `skip`."""
    pending = [tree]
    while pending:
        node = pending.pop()
        yield node
        if type(node) not in _LEAVES and not isinstance(node, skip):
            pending += reversed(children(node))


def leaves(tree: Tree) -> Iterable[Tree]:
    """At least every term and variable, in order, and quickly for a pattern of plain triples."""
    if type(tree) is Basic:
        parts = [part for triple in tree.triples for part in triple]
        if _LEAVES.issuperset(map(type, parts)):
            return parts
    return walk(tree)


def rewrite(tree: T, rule: Callable[[Tree], Tree], *, skip: tuple[type, ...] = ()) -> T:
    """Apply a rule to every pattern and expression, children first.

    It does not go into triple patterns, nor into SERVICE, whose text is for another engine, nor
    into nodes of the types in `skip`.
    """
    untouched = _LEAVES.union(skip, [Service])

    def visit(node: Tree) -> Tree:
        if type(node) in untouched:
            return node
        return rule(node if isinstance(node, Basic | Values) else map_children(node, visit))

    rewritten: T = visit(tree)
    return rewritten


def substitute(tree: T, replacements: Mapping[Any, Tree]) -> T:
    """Replace variables or blank nodes wherever they occur."""

    def visit(node: Tree) -> Tree:
        if type(node) in _LEAVES:
            return replacements.get(node, node)
        return map_children(node, visit)

    replaced: T = visit(tree)
    return replaced


def is_blank(node: Tree) -> bool:
    return type(node) is str and node.startswith("_:")


def blank_nodes(tree: Tree) -> list[str]:
    return list(dict.fromkeys(filter(is_blank, leaves(tree))))


class Names:
    """Makes variables and blank nodes that a query does not have yet."""

    def __init__(self, taken: Iterable[Variable]) -> None:
        self._taken = set(taken)
        self._numbers = count(1)

    def variable(self, stem: str = "") -> Variable:
        while (variable := Variable(f"{stem}_{next(self._numbers)}")) in self._taken:
            pass
        self._taken.add(variable)
        return variable

    def blank(self) -> str:
        # The parser's own labels start with a b.
        return f"_:n{next(self._numbers)}"
