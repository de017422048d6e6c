"""Real numbers to and from digits, past the length at which `int` and `str` refuse."""

from decimal import Decimal
from fractions import Fraction

from materialize.limits import MAX_NUMBER_DIGITS
from materialize.owl.datatypes.values import Real, simplest


def read_decimal(numeral: str) -> Real:
    """The value of a well-formed numeral. Raises `OverflowError` if it is too long to convert."""
    if len(numeral) > MAX_NUMBER_DIGITS:
        raise OverflowError
    if len(numeral) < 100 and "." not in numeral:
        return int(numeral)
    return simplest(Fraction(Decimal(numeral)))


def write_decimal(number: Real) -> str:
    """The shortest numeral of a number that has one."""
    places = number.denominator.bit_length() - 1
    digits = str(Decimal(abs(number.numerator) * 10**places // number.denominator))
    if places:
        digits = digits.zfill(places + 1)
        digits = f"{digits[:-places]}.{digits[-places:]}".rstrip("0")
    return f"-{digits}" if number < 0 else digits
