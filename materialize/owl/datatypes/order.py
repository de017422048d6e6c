"""The order on values. It is coarser than identity: +0 and -0 are equal in it."""

from fractions import Fraction

from materialize.owl.datatypes.temporal import DAY, MAX_OFFSET_MINUTES, day_number
from materialize.owl.datatypes.values import (
    Boolean,
    Duration,
    Floating,
    Moment,
    Real,
    TaggedString,
    Value,
)

# XML Schema orders two durations only if they agree when added to each of these months.
_REFERENCE_MONTHS = ((1696, 9), (1697, 2), (1903, 3), (1903, 7))


def compare(first: Value, second: Value) -> int | None:
    """-1, 0 or 1 as the first is less than, equal to or greater than the second, else None."""
    match first, second:
        case int() | Fraction(), int() | Fraction():
            return _sign(first - second)
        case int() | Fraction(), Floating(kind):
            return compare(Floating.nearest(kind, first), second)
        case Floating(kind), int() | Fraction():
            return compare(first, Floating.nearest(kind, second))
        case Floating(), Floating():
            left, right = float(first), float(second)
            return 0 if left == right else -1 if left < right else 1 if left > right else None
        case str(), str():
            return (first > second) - (first < second)
        case TaggedString(), TaggedString() if first.language == second.language:
            return compare(first.text, second.text)
        case Boolean(), Boolean():
            return _sign(first.value - second.value)
        case Moment(), Moment() if first.kind == second.kind:
            difference = first.instant - second.instant
            alike = (first.offset_minutes is None) == (second.offset_minutes is None)
            doubtful = -60 * MAX_OFFSET_MINUTES <= difference <= 60 * MAX_OFFSET_MINUTES
            return _sign(difference) if alike or not doubtful else None
        case Duration(), Duration():
            signs = {_sign(_end(first, *at) - _end(second, *at)) for at in _REFERENCE_MONTHS}
            return signs.pop() if len(signs) == 1 else None
    return None


def _sign(number: Real) -> int:
    return (number > 0) - (number < 0)


def _end(duration: Duration, year: int, month: int) -> Real:
    years, month = divmod(month - 1 + duration.months, 12)
    return day_number(year + years, month + 1, 1) * DAY + duration.seconds
