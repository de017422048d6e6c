"""A partition of all values into cells, each laid out along a line.

Every datatype is a union of intervals in some cells, and so is what a facet selects. A number or
a moment lies at its place in the order, and a string lies at its length.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import chain, product
from typing import TypeAlias

from materialize.owl.datatypes import strings
from materialize.owl.datatypes.temporal import DAY, MAX_OFFSET_MINUTES, MOMENT_PATTERNS
from materialize.owl.datatypes.values import (
    INFINITY_ORDINALS,
    Binary,
    Boolean,
    Duration,
    Floating,
    Moment,
    Opaque,
    Real,
    TaggedString,
    Text,
    Value,
    is_decimal,
)

Position: TypeAlias = Real | float
Cut: TypeAlias = tuple[Position, int]
"""The gap just `BEFORE` or just `AFTER` a position."""

BEFORE, AFTER = 0, 1
START: Cut = (-math.inf, BEFORE)
END: Cut = (math.inf, AFTER)

_OFFSETS = range(-MAX_OFFSET_MINUTES, MAX_OFFSET_MINUTES + 1)
_MINUTES_A_DAY = DAY // 60
_COUNTED_LENGTH = 64
"""Each cell has over 10¹⁰⁰ longer strings, which is taken to be as good as infinitely many."""


class Cell:
    """A dense cell: infinitely many values lie between any two positions."""

    def __init__(self, at: Callable[[Real], Iterable[Value]] = lambda _: ()) -> None:
        self._at = at

    def count(self, low: Cut, high: Cut) -> int | float:
        return sum(1 for _ in self.values(low, high)) if low[0] == high[0] else math.inf

    def values(self, low: Cut, high: Cut) -> Iterator[Value]:
        """The values in an interval that has finitely many."""
        return iter(() if isinstance(low[0], float) else self._at(low[0]))


class DiscreteCell(Cell):
    """A cell whose values lie at the multiples of a step, by default one at each."""

    def __init__(
        self,
        at: Callable[[int], Iterable[Value]],
        count: Callable[[int, int], int | float] = lambda first, last: last - first + 1,
        *,
        first: float = -math.inf,
        last: float = math.inf,
        step: int = 1,
    ) -> None:
        self._at_step, self._count, self._step = at, count, step
        self._low, self._high = (first, BEFORE), (last, AFTER)

    def count(self, low: Cut, high: Cut) -> int | float:
        steps = self._steps(low, high)
        if steps is None:
            return math.inf
        return self._count(steps.start, steps.stop - 1) if steps else 0

    def values(self, low: Cut, high: Cut) -> Iterator[Value]:
        return chain.from_iterable(map(self._at_step, self._steps(low, high) or ()))

    def _steps(self, low: Cut, high: Cut) -> range | None:
        """The steps in an interval, or None if they have no end."""
        low, high = max(low, self._low), min(high, self._high)
        if low >= high:
            return range(0)
        if isinstance(low[0], float) or isinstance(high[0], float):
            return None
        return range(self._next_step(*low), self._next_step(*high))

    def _next_step(self, position: Position, side: int) -> int:
        return int(position // self._step + 1 if side == AFTER else -(-position // self._step))


def _by_length(at: Callable[[int], Iterable[Value]], count: Callable[[int], int]) -> Cell:
    def total(first: int, last: int) -> int | float:
        return math.inf if last > _COUNTED_LENGTH else sum(map(count, range(first, last + 1)))

    return DiscreteCell(at, total, first=0)


def _string_cell(datatype: str, narrower: str | None) -> Cell:
    def count(length: int) -> int:
        inner = strings.count_strings(narrower, length) if narrower else 0
        return strings.count_strings(datatype, length) - inner

    return _by_length(partial(strings.strings_whose_narrowest_type_is, datatype), count)


def _binary_cell(kind: str) -> Cell:
    return _by_length(
        lambda length: (Binary(kind, bytes(b)) for b in product(range(256), repeat=length)),
        lambda length: 1 << 8 * length,
    )


def _floating_cell(kind: str) -> Cell:
    extreme = INFINITY_ORDINALS[kind] + 1  # -INF below zero, and NaN above
    return DiscreteCell(lambda ordinal: [Floating(kind, ordinal)], first=-extreme, last=extreme)


def _zoned_dates(minute: int) -> list[Value]:
    offsets = (offset for offset in _OFFSETS if (minute + offset) % _MINUTES_A_DAY == 0)
    return [Moment("date", 60 * (minute + offset), offset) for offset in offsets]


def _count_zoned_dates(first: int, last: int) -> int:
    return sum((last + z) // _MINUTES_A_DAY - (first + z - 1) // _MINUTES_A_DAY for z in _OFFSETS)


INTEGERS = DiscreteCell(lambda number: [number])
PROPER_DECIMALS = Cell(lambda number: [number] * (number.denominator > 1 and is_decimal(number)))
PROPER_RATIONALS = Cell(lambda number: [number] * (not is_decimal(number)))
IRRATIONALS = Cell()
REALS: tuple[Cell, ...] = (INTEGERS, PROPER_DECIMALS, PROPER_RATIONALS, IRRATIONALS)
FLOATING = {kind: _floating_cell(kind) for kind in INFINITY_ORDINALS}
BOOLEANS = DiscreteCell(lambda bit: [Boolean(bit)], first=0, last=1)
STRINGS = {
    datatype: _string_cell(datatype, narrower)
    for datatype, narrower in zip(strings.STRING_TYPES, (None, *strings.STRING_TYPES), strict=False)
}
"""For each string datatype, its strings that no narrower one has."""
TAGGED_STRINGS = DiscreteCell(lambda _: (), lambda first, last: math.inf, first=0)
URIS = _by_length(
    lambda length: (Text("anyURI", text) for text in strings.all_strings(length)),
    partial(strings.count_strings, "string"),
)
BINARY = {kind: _binary_cell(kind) for kind in ("hexBinary", "base64Binary")}
ORDERED_MOMENTS = {
    ("dateTime", False): Cell(lambda instant: [Moment("dateTime", instant, None)]),
    ("dateTime", True): Cell(lambda at: (Moment("dateTime", at + 60 * z, z) for z in _OFFSETS)),
    ("date", False): DiscreteCell(lambda day: [Moment("date", day * DAY, None)], step=DAY),
    ("date", True): DiscreteCell(_zoned_dates, _count_zoned_dates, step=60),
}
"""By kind, and by whether there is a time zone."""

# These are only ever whole or empty.
OTHER_MOMENTS = {kind: Cell() for kind in MOMENT_PATTERNS if (kind, True) not in ORDERED_MOMENTS}
DURATIONS = {
    (False, False): DiscreteCell(lambda _: [Duration(0, 0)], first=0, last=0),
    (False, True): Cell(),
    (True, False): Cell(),
    (True, True): Cell(),
}
"""By whether there are months, and whether there are seconds."""
XML_LITERALS = Cell()
UNKNOWN = Cell()

WITH_LENGTH = (*STRINGS.values(), TAGGED_STRINGS, URIS, *BINARY.values())
CELLS = (
    *REALS,
    *FLOATING.values(),
    BOOLEANS,
    *WITH_LENGTH,
    *ORDERED_MOMENTS.values(),
    *OTHER_MOMENTS.values(),
    *DURATIONS.values(),
    XML_LITERALS,
    UNKNOWN,
)


def locate(value: Value) -> tuple[Cell, Real]:
    match value:
        case str():
            return STRINGS[strings.narrowest_type(value)], len(value)
        case int():
            return INTEGERS, value
        case TaggedString(text):
            return TAGGED_STRINGS, len(text)
        case Floating(kind, ordinal):
            return FLOATING[kind], ordinal
        case Moment(kind, _, offset):
            cell = ORDERED_MOMENTS.get((kind, offset is not None)) or OTHER_MOMENTS[kind]
            return cell, value.instant
        case Boolean():
            return BOOLEANS, value.value
        case Text(kind, text):
            return URIS if kind == "anyURI" else XML_LITERALS, len(text)
        case Binary(kind, octets):
            return BINARY[kind], len(octets)
        case Duration(months, seconds):
            return DURATIONS[months != 0, seconds != 0], 0
        case Opaque():
            return UNKNOWN, 0
        case Fraction(denominator=1):
            return INTEGERS, value
    return PROPER_DECIMALS if is_decimal(value) else PROPER_RATIONALS, value
