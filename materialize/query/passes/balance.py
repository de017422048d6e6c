"""Regroups long lists, of which Oxigraph would make a tree as deep as the list is long."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import TypeVar

from materialize.query.syntax import (
    AlternativePath,
    Basic,
    Element,
    Filter,
    Group,
    Lateral,
    Operation,
    Query,
    Union,
)
from materialize.query.tree import Tree, map_children, rewrite

FAN_OUT = 16

_T = TypeVar("_T")


def balance_lists(query: Query, _: object) -> Query:
    """Bracket associative operators, so that planning takes little stack and little time.

    Before  {1} UNION {2} UNION ... UNION {32}
    After   { {1} UNION ... UNION {16} } UNION { {17} UNION ... UNION {32} }
    """
    return replace(query, body=rewrite(query.body, _balance))


def _balance(node: Tree) -> Tree:
    match node:
        case Union(branches):
            return Union(_bracketed(branches, lambda part: Group((Union(part),))))
        case Operation("||" | "&&" as operator, operands):
            return Operation(operator, _bracketed(operands, partial(Operation, operator)))
        case Group(elements) if len(elements) > FAN_OUT:
            runs = groupby(elements, key=type)
            return Group(tuple(part for _, run in runs for part in _balance_run(tuple(run))))
        case Basic(triples) if not all(isinstance(triple.predicate, str) for triple in triples):
            return _balance_paths(node)
    return node


def _balance_run(run: tuple[Element, ...]) -> tuple[Element, ...]:
    conditions = tuple(element.condition for element in run if isinstance(element, Filter))
    if len(conditions) > FAN_OUT:
        return (Filter(_balance(Operation("&&", conditions))),)
    if isinstance(run[0], Lateral):
        return _bracketed(run, lambda part: Lateral(Group(part)))
    return run


def _balance_paths(node: Tree) -> Tree:
    node = map_children(node, _balance_paths)
    if isinstance(node, AlternativePath):
        return AlternativePath(_bracketed(node.options, AlternativePath))
    return node


def _bracketed(items: Sequence[_T], bracket: Callable[[tuple[_T, ...]], _T]) -> tuple[_T, ...]:
    while len(items) > FAN_OUT:
        parts = (tuple(items[i : i + FAN_OUT]) for i in range(0, len(items), FAN_OUT))
        items = [bracket(part) if len(part) > 1 else part[0] for part in parts]
    return tuple(items)
