"""Exact sets of values: intervals in each cell, and finitely many exceptions."""

from __future__ import annotations

import math
import operator
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeAlias

from materialize.owl.datatypes.cells import BEFORE, CELLS, END, START, Cell, Cut, locate
from materialize.owl.datatypes.literals import spell
from materialize.owl.datatypes.values import Value

Intervals: TypeAlias = tuple[Cut, ...]
"""The cuts at which a set begins and ends in turn, ascending."""

WHOLE: Intervals = (START, END)


class ValueSet:
    """An exception is in the set exactly when it is outside the intervals."""

    __slots__ = ("_exceptions", "_intervals")

    def __init__(
        self, intervals: Mapping[Cell, Intervals], exceptions: Iterable[Value] = ()
    ) -> None:
        self._intervals = {cell: cuts for cell, cuts in intervals.items() if cuts}
        self._exceptions = frozenset(exceptions)

    @classmethod
    def of_cells(cls, cells: Iterable[Cell]) -> ValueSet:
        return cls(dict.fromkeys(cells, WHOLE))

    def __contains__(self, value: Value) -> bool:
        return self._covers(value) != (value in self._exceptions)

    def __and__(self, other: ValueSet) -> ValueSet:
        return self._combine(other, operator.and_)

    def __or__(self, other: ValueSet) -> ValueSet:
        return self._combine(other, operator.or_)

    def __sub__(self, other: ValueSet) -> ValueSet:
        return self._combine(other, operator.gt)

    def __invert__(self) -> ValueSet:
        cuts = {cell: _merge(WHOLE, self._intervals.get(cell, ()), operator.gt) for cell in CELLS}
        return ValueSet(cuts, self._exceptions)

    def __le__(self, other: ValueSet) -> bool:
        return (self - other).size() == 0

    def size(self) -> int | float:
        total: int | float = sum(-1 if self._covers(value) else 1 for value in self._exceptions)
        for cell, low, high in self._pieces():
            count = cell.count(low, high)
            if count == math.inf:
                return math.inf
            total += count
        return total

    def __iter__(self) -> Iterator[Value]:
        """The values of a finite set, always in the same order."""
        yield from sorted((v for v in self._exceptions if not self._covers(v)), key=spell)
        for cell, low, high in self._pieces():
            if cell.count(low, high):
                yield from (v for v in cell.values(low, high) if v not in self._exceptions)

    def _pieces(self) -> Iterator[tuple[Cell, Cut, Cut]]:
        for cell, cuts in self._intervals.items():
            for low, high in zip(cuts[::2], cuts[1::2], strict=True):
                yield cell, low, high

    def _covers(self, value: Value) -> bool:
        if not self._intervals:
            return False
        cell, position = locate(value)
        cuts = self._intervals.get(cell, ())
        return cuts is WHOLE or _inside(cuts, (position, BEFORE))

    def _combine(self, other: ValueSet, keep: Callable[[bool, bool], bool]) -> ValueSet:
        left, right = self._intervals, other._intervals
        result = ValueSet(
            {c: _merge(left.get(c, ()), right.get(c, ()), keep) for c in left | right}
        )
        result._exceptions = frozenset(
            value
            for value in self._exceptions | other._exceptions
            if keep(value in self, value in other) != result._covers(value)
        )
        return result


def _inside(cuts: Intervals, cut: Cut) -> bool:
    """Whether what directly follows the cut is in the intervals."""
    return bisect_right(cuts, cut) % 2 == 1


def _merge(left: Intervals, right: Intervals, keep: Callable[[bool, bool], bool]) -> Intervals:
    if (left is WHOLE or not left) and (right is WHOLE or not right):
        return WHOLE if keep(bool(left), bool(right)) else ()
    merged: list[Cut] = []
    for cut in sorted({*left, *right}):
        if keep(_inside(left, cut), _inside(right, cut)) != len(merged) % 2:
            merged.append(cut)
    return tuple(merged)


NOTHING = ValueSet({})
EVERYTHING = ValueSet.of_cells(CELLS)
