"""Data values. Two are equal in Python exactly when OWL 2 calls them identical.

A real number is an `int` or a `Fraction`, and a string without a language tag is a `str`. A `kind`
is the local name of the primitive datatype.
"""

import math
import struct
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from typing import Self, TypeAlias

Real: TypeAlias = int | Fraction

_FORMATS = {"float": ("<f", "<I", 1 << 31), "double": ("<d", "<Q", 1 << 63)}
INFINITY_ORDINALS = {"float": 0x7F80_0000, "double": 0x7FF0_0000_0000_0000}


class Boolean(Enum):
    """Not `bool`, because `True == 1`."""

    FALSE = 0
    TRUE = 1


@dataclass(frozen=True, slots=True)
class Floating:
    """An xsd:float or xsd:double, by its place in their order: -0 is -1, +0 is 0, NaN is last."""

    kind: str
    ordinal: int

    @classmethod
    def nearest(cls, kind: str, number: float | Real | str) -> Self:
        try:
            double = float(number)
        except OverflowError:
            double = math.inf if Fraction(number) > 0 else -math.inf
        if math.isnan(double):
            return cls(kind, INFINITY_ORDINALS[kind] + 1)
        if kind == "float" and _is_halfway_between_floats(double):
            # Rounding twice would break a tie that the first rounding made.
            exact = Fraction(Decimal(number) if isinstance(number, str) else number)
            if exact != double:
                double = math.nextafter(double, math.inf if exact > double else -math.inf)
        floating, unsigned, sign = _FORMATS[kind]
        try:
            packed = struct.pack(floating, double)
        except OverflowError:
            packed = struct.pack(floating, math.copysign(math.inf, double))
        bits = struct.unpack(unsigned, packed)[0]
        return cls(kind, bits if bits < sign else sign - bits - 1)

    def __float__(self) -> float:
        if self.ordinal > INFINITY_ORDINALS[self.kind]:
            return math.nan
        floating, unsigned, sign = _FORMATS[self.kind]
        bits = self.ordinal if self.ordinal >= 0 else sign - self.ordinal - 1
        return float(struct.unpack(floating, struct.pack(unsigned, bits))[0])


def _is_halfway_between_floats(double: float) -> bool:
    exponent = max(math.frexp(double)[1], -125)
    return math.isfinite(double) and math.ldexp(double, 25 - exponent) % 2 == 1


@dataclass(frozen=True, slots=True)
class TaggedString:
    text: str
    language: str


@dataclass(frozen=True, slots=True)
class Text:
    """An xsd:anyURI, or an rdf:XMLLiteral in canonical form."""

    kind: str
    text: str


@dataclass(frozen=True, slots=True)
class Binary:
    kind: str
    octets: bytes


@dataclass(frozen=True, slots=True)
class Moment:
    """A date, a time or both. One instant in two time zones is two values, equal in order."""

    kind: str
    local_seconds: Real
    offset_minutes: int | None

    @property
    def instant(self) -> Real:
        """Its start on the time line, in UTC if it has a time zone."""
        return self.local_seconds - 60 * (self.offset_minutes or 0)


@dataclass(frozen=True, slots=True)
class Duration:
    months: int
    seconds: Real


@dataclass(frozen=True, slots=True)
class Opaque:
    """A literal whose value is not known. It may or may not be any other value."""

    spelling: str
    ill_typed: bool


Value: TypeAlias = (
    Real | str | Boolean | Floating | TaggedString | Text | Binary | Moment | Duration | Opaque
)


def simplest(number: Real) -> Real:
    """An `int` for a whole number."""
    return number.numerator if number.denominator == 1 else number


def is_decimal(number: Real) -> bool:
    return pow(10, number.denominator.bit_length(), number.denominator) == 0
