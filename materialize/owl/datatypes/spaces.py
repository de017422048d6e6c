"""Value spaces: a Boolean algebra that is exact where it can be, and sound where it cannot."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cached_property
from typing import TypeAlias

from materialize.owl.datatypes.sets import EVERYTHING, NOTHING, ValueSet
from materialize.owl.datatypes.values import Opaque, Value

Test: TypeAlias = Callable[[Value], bool | None]

_TESTED_VALUES = 1000
"""When no more values than this are in doubt, each is tested, which may settle them all."""


class ValueSpace:
    """A set of values that includes `inner` and is included in `outer`."""

    def __init__(self, inner: ValueSet, outer: ValueSet | None = None) -> None:
        self.inner = inner
        self.outer = inner if outer is None else outer

    @property
    def exact(self) -> bool:
        return self.inner is self.outer

    def contains(self, value: Value) -> bool | None:
        """Whether the value is a member, or None if that cannot be told."""
        if isinstance(value, Opaque):
            return True if self._is_everything else self._decide(value)
        if self.inner is EVERYTHING or value in self.inner:
            return True
        return False if self.exact or value not in self.outer else self._decide(value)

    def __contains__(self, value: Value) -> bool:
        """Whether the value is surely a member."""
        return self.contains(value) is True

    def size(self) -> int | float:
        """At most how many values there are: exactly how many, if the space is exact."""
        return self.outer.size()

    def least_size(self) -> int | float:
        """How many values it surely has."""
        return self.inner.size()

    def values(self) -> Iterator[Value]:
        """The values that `size` counts, which must be finitely many."""
        if self.size() == math.inf:
            raise ValueError("an infinite value space cannot be listed")
        return iter(self.outer)

    def surely_within(self, other: ValueSpace) -> bool:
        if self is other or self.outer <= other.inner:
            return True
        if isinstance(other, _Junction) and other.is_meet:
            return all(map(self.surely_within, other.operands))
        if isinstance(self, _Junction) and not self.is_meet:
            return all(operand.surely_within(other) for operand in self.operands)
        if isinstance(self, _Junction) and any(o.surely_within(other) for o in self.operands):
            return True
        if isinstance(other, _Junction):
            return any(map(self.surely_within, other.operands))
        return isinstance(self, Uncertain) and self.is_same_as(other)

    def __and__(self, other: ValueSpace) -> ValueSpace:
        return meet((self, other))

    def __or__(self, other: ValueSpace) -> ValueSpace:
        return join((self, other))

    def __invert__(self) -> ValueSpace:
        return ValueSpace(~self.inner)

    @cached_property
    def _is_everything(self) -> bool:
        return self.inner is EVERYTHING or ((~self.inner).size() == 0)

    def _decide(self, value: Value) -> bool | None:
        """Membership of a value that the bounds leave open."""
        return None


class Uncertain(ValueSpace):
    """A space that the algebra cannot express, known by a name and a test for single values."""

    def __init__(
        self,
        name: Hashable,
        test: Test,
        inner: ValueSet = NOTHING,
        outer: ValueSet = EVERYTHING,
        *,
        negated: bool = False,
    ) -> None:
        super().__init__(inner, outer)
        self._name, self._test, self._negated = name, test, negated

    def is_same_as(self, other: ValueSpace) -> bool:
        if not isinstance(other, Uncertain):
            return False
        return self._name == other._name and self._negated == other._negated

    def __invert__(self) -> ValueSpace:
        return Uncertain(
            self._name, self._test, ~self.outer, ~self.inner, negated=not self._negated
        )

    def _decide(self, value: Value) -> bool | None:
        verdict = self._test(value)
        return None if verdict is None else verdict != self._negated


class _Junction(ValueSpace):
    """The meet or the join of spaces, not all of which are exact."""

    def __init__(self, operands: list[ValueSpace], *, is_meet: bool) -> None:
        inner = _fold([operand.inner for operand in operands], is_meet)
        super().__init__(inner, _fold([operand.outer for operand in operands], is_meet))
        self.operands, self.is_meet = operands, is_meet

    def __invert__(self) -> ValueSpace:
        return _Junction([~operand for operand in self.operands], is_meet=not self.is_meet)

    def settled(self) -> ValueSpace:
        """An exact space with the same members, if testing a few values gives one."""
        doubtful = self.outer - self.inner
        if doubtful.size() > _TESTED_VALUES:
            return self
        verdicts = {value: self._decide(value) for value in doubtful}
        if None in verdicts.values():
            return self
        return ValueSpace(self.inner | ValueSet({}, filter(verdicts.get, verdicts)))

    def _decide(self, value: Value) -> bool | None:
        verdicts = {operand.contains(value) for operand in self.operands}
        deciding = not self.is_meet
        return deciding if deciding in verdicts else None if None in verdicts else self.is_meet


def meet(spaces: Iterable[ValueSpace]) -> ValueSpace:
    return _junction(spaces, is_meet=True)


def join(spaces: Iterable[ValueSpace]) -> ValueSpace:
    return _junction(spaces, is_meet=False)


def _junction(spaces: Iterable[ValueSpace], *, is_meet: bool) -> ValueSpace:
    operands: dict[ValueSpace, None] = {}
    for space in spaces:
        nested = isinstance(space, _Junction) and space.is_meet == is_meet and space.operands
        operands.update(dict.fromkeys(nested or [space]))
    exact = ValueSpace(_fold([operand.inner for operand in operands if operand.exact], is_meet))
    inexact = [operand for operand in operands if not operand.exact]
    return _Junction([exact, *inexact], is_meet=is_meet).settled() if inexact else exact


def _fold(sets: list[ValueSet], is_meet: bool) -> ValueSet:
    """In halves, so that a union of n intervals does not take n² steps."""
    if len(sets) <= 1:
        return sets[0] if sets else EVERYTHING if is_meet else NOTHING
    left, right = _fold(sets[::2], is_meet), _fold(sets[1::2], is_meet)
    return left & right if is_meet else left | right


ALL = ValueSpace(EVERYTHING)
