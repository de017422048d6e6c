"""Walks over axioms and expressions."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

from materialize.errors import InputError
from materialize.limits import MAX_EXPLAINED_PARTS
from materialize.owl import axioms as ax
from materialize.vocabulary import Term

_Value = TypeVar("_Value")


def walk(value: object) -> Iterator[object]:
    """The value and its parts as they are read: a shared part once, and a property as its term."""
    stack: list[Any] = [value]
    seen = set()
    while stack:
        part = stack.pop()
        if isinstance(part, int):
            yield abs(part)
        elif isinstance(part, tuple | list):
            stack += reversed(part)
        elif id(part) not in seen:
            seen.add(id(part))
            yield part
            stack += [getattr(part, name) for name in part.__slots__[::-1] if name != "count"]


def names(value: object) -> list[Term]:
    return [part for part in walk(value) if isinstance(part, int)]


def renamed(value: _Value, rename: Callable[[Term], Term]) -> _Value:
    """A copy that shares no part."""
    budget = MAX_EXPLAINED_PARTS

    def copy(part: Any) -> Any:
        nonlocal budget
        if isinstance(part, int):
            return rename(part) if part >= 0 else -rename(-part)
        if isinstance(part, tuple):
            return tuple(map(copy, part))
        if (budget := budget - 1) < 0:
            raise InputError(
                f"an axiom has more than {MAX_EXPLAINED_PARTS:,} parts when it is written out, "
                "which is too many to explain. Give its shared parts names of their own."
            )
        fields = ((name, getattr(part, name)) for name in part.__slots__)
        return type(part)(*[field if name == "count" else copy(field) for name, field in fields])

    return cast(_Value, copy(value))


def conjuncts(expression: ax.Filler) -> list[ax.Filler]:
    """The operands of nested intersections, or else the expression itself."""
    if not isinstance(expression, ax.And):
        return [expression]
    found: list[ax.Filler] = []
    pending, seen = [expression], set()
    for intersection in pending:
        for operand in intersection.operands:
            if not isinstance(operand, ax.And):
                found.append(operand)
            elif id(operand) not in seen:
                seen.add(id(operand))
                pending.append(operand)
    return found
