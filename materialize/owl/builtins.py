"""The SWRL built-ins for comparison, arithmetic and strings, with XPath's meaning.

An atom does not hold if an argument has the wrong type or an unknown value, or if a divisor is 0.
"""

import math
import operator
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial, reduce
from typing import Any, TypeAlias

from materialize.errors import InputError
from materialize.limits import MAX_COMPUTED_STRING, MAX_NUMBER_DIGITS
from materialize.owl.datatypes import Boolean, Opaque, Value, compare
from materialize.owl.datatypes.literals import canonical_form
from materialize.owl.datatypes.numerals import write_decimal
from materialize.owl.datatypes.patterns import xpath_pattern
from materialize.owl.datatypes.values import (
    Floating,
    Moment,
    Real,
    TaggedString,
    Text,
    is_decimal,
    simplest,
)
from materialize.vocabulary import SWRLB

_Number: TypeAlias = Real | float

_QUOTIENT_DIGITS = 18


class _UndefinedError(ValueError):
    """A built-in has no result for these arguments."""


@dataclass(frozen=True)
class Builtin:
    function: Callable[..., Any]
    """A test of all the arguments, or if it computes, the first as a function of the others."""
    arity: range
    computes: bool = True
    """Whether the first argument may be unbound."""

    def solve(self, arguments: Sequence[Value | None]) -> Iterable[Value]:
        """Each value of the first argument for which the atom holds. None stands for unbound."""
        if len(arguments) not in self.arity or any(isinstance(a, Opaque) for a in arguments):
            return []
        first, *others = arguments
        try:
            if not self.computes:
                return [first] if first is not None and self.function(*arguments) else []
            result = self.function(*others)
        except (ValueError, ArithmeticError):
            return []
        results: list[Value] = result if isinstance(result, list) else [result]
        if first is None:
            return results
        return [first] if any(_equal(first, result) for result in results) else []


def _too_large(what: str) -> InputError:
    return InputError(
        f"a rule computes {what}. Add a condition that stops it from applying to its own results."
    )


# Comparisons


def _equal(first: Value, second: Value) -> bool:
    return compare(first, second) == 0 or (first == second and not isinstance(first, Floating))


def _not_equal(first: Value, second: Value) -> bool:
    if compare(first, second) is not None:
        return not _equal(first, second)
    if all(isinstance(value, int | Fraction | Floating) for value in (first, second)):
        return True  # NaN
    if isinstance(first, Moment):
        return False  # of different kinds, or perhaps equal in some time zone
    return canonical_form(first)[1] == canonical_form(second)[1] and first != second


def _comparison(*signs: int) -> Builtin:
    return Builtin(lambda a, b: compare(a, b) in signs, range(2, 3), computes=False)


def _boolean_not(value: Value) -> Value:
    if not isinstance(value, Boolean):
        raise _UndefinedError
    return Boolean(1 - value.value)


# Arithmetic


def _promote(values: Sequence[Value]) -> tuple[list[_Number], str | None]:
    """The numbers in their common type, and that type if it is xsd:float or xsd:double."""
    kinds = {value.kind for value in values if isinstance(value, Floating)}
    kind = "double" if "double" in kinds else "float" if kinds else None
    numbers: list[_Number] = []
    for value in values:
        if isinstance(value, Floating):
            numbers.append(float(value))
        elif isinstance(value, int | Fraction):
            numbers.append(float(Floating.nearest(kind, value)) if kind else value)
        else:
            raise _UndefinedError
    return numbers, kind


def _calculate(function: Callable[..., _Number], *values: Value) -> Value:
    numbers, kind = _promote(values)
    result = function(*numbers)
    if isinstance(result, float):
        return Floating.nearest(kind or "double", result)
    if (result.numerator * result.denominator).bit_length() > MAX_NUMBER_DIGITS:
        _check_digits(len(canonical_form(result)[0]))
    return simplest(result)


def _check_digits(count: float) -> None:
    if count > MAX_NUMBER_DIGITS:
        raise _too_large(f"a number of more than {MAX_NUMBER_DIGITS:,} digits")


def _arithmetic(function: Callable[..., _Number], operands: int = 1, optional: int = 0) -> Builtin:
    return Builtin(partial(_calculate, function), range(operands + 1, operands + optional + 2))


def _fold(function: Callable[[Any, Any], _Number], unit: int) -> Builtin:
    def fold(*values: Value) -> Value:
        start = _calculate(operator.pos, values[0] if values else unit)
        return reduce(partial(_calculate, function), values[1:], start)

    return Builtin(fold, _ANY_ARITY)


def _divide(dividend: _Number, divisor: _Number) -> _Number:
    if isinstance(dividend, float) or isinstance(divisor, float):
        return dividend / divisor
    quotient = Fraction(dividend, divisor)
    if is_decimal(quotient) or not (is_decimal(dividend) and is_decimal(divisor)):
        return quotient
    # A quotient of decimals is a decimal, or it would clash with the range xsd:decimal.
    zeros = math.log10(quotient.denominator) - math.log10(abs(quotient.numerator))
    return round(quotient, _QUOTIENT_DIGITS + max(0, int(zeros)))


def _integer_divide(dividend: _Number, divisor: _Number) -> int:
    if isinstance(dividend, float) or isinstance(divisor, float):
        return math.trunc(dividend / divisor)
    return math.trunc(Fraction(dividend, divisor))


def _modulo(dividend: _Number, divisor: _Number) -> _Number:
    if isinstance(dividend, float):
        return math.fmod(dividend, divisor)
    return dividend - divisor * _integer_divide(dividend, divisor)


def _power(base: _Number, exponent: _Number) -> _Number:
    if isinstance(base, float) or not isinstance(exponent, int):
        return math.pow(base, exponent)
    size = math.log10(max(abs(base.numerator), base.denominator))
    _check_digits(min(abs(exponent), 100 * MAX_NUMBER_DIGITS) * size)
    power: Real = base ** abs(exponent)
    return power if exponent >= 0 else _divide(1, power)


def _rounding(function: Callable[..., Real], optional: int = 0) -> Builtin:
    def apply(number: _Number, *places: _Number) -> _Number:
        if not isinstance(number, float):
            return function(number, *places)
        if not math.isfinite(number):
            return number
        return math.copysign(function(Fraction(number), *places), number)

    return _arithmetic(apply, optional=optional)


def _round_half_up(number: _Number) -> int:
    return math.floor(Fraction(number) + Fraction(1, 2))


def _round_half_to_even(number: Real, places: _Number = 0) -> Real:
    if places != int(places):
        raise _UndefinedError
    return round(Fraction(number), max(-MAX_NUMBER_DIGITS, min(int(places), MAX_NUMBER_DIGITS)))


# Strings


def _text(value: Value) -> str:
    if isinstance(value, TaggedString) or (isinstance(value, Text) and value.kind == "anyURI"):
        return value.text
    if not isinstance(value, str):
        raise _UndefinedError
    return value


def _check_length(length: int) -> None:
    if length > MAX_COMPUTED_STRING:
        raise _too_large(f"a string of more than {MAX_COMPUTED_STRING:,} characters")


def _textual(
    function: Callable[..., Any], operands: int, optional: int = 0, *, computes: bool = True
) -> Builtin:
    arity = range(operands + computes, operands + computes + optional + 1)
    return Builtin(lambda *values: function(*map(_text, values)), arity, computes)


def _concatenate(*values: Value) -> str:
    texts = list(map(_cast_to_string, values))
    _check_length(sum(map(len, texts)))
    return "".join(texts)


def _cast_to_string(value: Value) -> str:
    lexical = canonical_form(value)[0]
    if isinstance(value, Floating) and float(value) == 0:
        return lexical.removesuffix(".0E0")
    if isinstance(value, Floating) and 1e-6 <= abs(float(value)) < 1e6:
        return write_decimal(Fraction(lexical))
    return lexical


def _substring(value: Value, *bounds: Value) -> str:
    text = _text(value)
    rounded = [
        n if isinstance(n, float) and not math.isfinite(n) else _round_half_up(n)
        for n in _promote(bounds)[0]
    ]
    start, end = rounded[0], sum(rounded) if len(rounded) > 1 else math.inf
    if not start < end:
        return ""
    low, high = (int(min(max(position - 1, 0), len(text))) for position in (start, end))
    return text[low:high]


def _translate(text: str, old: str, new: str) -> str:
    return text.translate({ord(c): new[i : i + 1] for i, c in reversed(list(enumerate(old)))})


def _pattern(pattern: str, flags: str, *, may_be_empty: bool = False) -> re.Pattern[str]:
    compiled = xpath_pattern(pattern, flags)
    if compiled is None or (not may_be_empty and compiled.search("")):
        raise _UndefinedError
    return compiled


def _matches(text: str, pattern: str, flags: str = "") -> bool:
    return _pattern(pattern, flags, may_be_empty=True).search(text) is not None


def _replace(text: str, pattern: str, replacement: str, flags: str = "") -> str:
    compiled = _pattern(pattern, flags)
    reference = r"\$[0-9]" if compiled.groups < 10 else r"\$[0-9]{1,2}"
    tokens = re.findall(rf"\\[\\$]|{reference}|[^\\$]+", replacement)
    if "".join(tokens) != replacement:
        raise _UndefinedError
    added = 0

    def expand(token: str, match: re.Match[str]) -> str:
        nonlocal added
        if token.startswith("$"):
            group = int(token[1:])
            piece = (match[group] or "") if group <= compiled.groups else ""
        else:
            piece = token.removeprefix("\\")
        added += len(piece)
        _check_length(added)
        return piece

    result = compiled.sub(lambda match: "".join(expand(token, match) for token in tokens), text)
    _check_length(len(result))
    return result


def _tokenize(text: str, pattern: str, flags: str = "") -> list[str]:
    compiled = _pattern(pattern, flags)
    return list(dict.fromkeys(compiled.split(text)[:: compiled.groups + 1])) if text else []


_ANY_ARITY = range(1, 2**31)
_BY_NAME = {
    "equal": Builtin(lambda value: [value] * _equal(value, value), range(2, 3)),
    "notEqual": Builtin(_not_equal, range(2, 3), computes=False),
    "lessThan": _comparison(-1),
    "lessThanOrEqual": _comparison(-1, 0),
    "greaterThan": _comparison(1),
    "greaterThanOrEqual": _comparison(0, 1),
    "booleanNot": Builtin(_boolean_not, range(2, 3)),
    "add": _fold(operator.add, 0),
    "multiply": _fold(operator.mul, 1),
    "subtract": _arithmetic(operator.sub, 2),
    "divide": _arithmetic(_divide, 2),
    "integerDivide": _arithmetic(_integer_divide, 2),
    "mod": _arithmetic(_modulo, 2),
    "pow": _arithmetic(_power, 2),
    "unaryPlus": _arithmetic(operator.pos),
    "unaryMinus": _arithmetic(operator.neg),
    "abs": _arithmetic(operator.abs),
    "ceiling": _rounding(math.ceil),
    "floor": _rounding(math.floor),
    "round": _rounding(_round_half_up),
    "roundHalfToEven": _rounding(_round_half_to_even, optional=1),
    "sin": _arithmetic(math.sin),
    "cos": _arithmetic(math.cos),
    "tan": _arithmetic(math.tan),
    "stringConcat": Builtin(_concatenate, _ANY_ARITY),
    "substring": Builtin(_substring, range(3, 5)),
    "stringLength": _textual(len, 1),
    "normalizeSpace": _textual(lambda text: " ".join(re.findall("[^ \t\n\r]+", text)), 1),
    "upperCase": _textual(str.upper, 1),
    "lowerCase": _textual(str.lower, 1),
    "translate": _textual(_translate, 3),
    "substringBefore": _textual(lambda text, part: text[: max(text.find(part), 0)], 2),
    "substringAfter": _textual(lambda text, part: text.partition(part)[2] if part else text, 2),
    "replace": _textual(_replace, 3, optional=1),
    "tokenize": _textual(_tokenize, 2, optional=1),
    "matches": _textual(_matches, 2, optional=1, computes=False),
    "contains": _textual(operator.contains, 2, computes=False),
    "startsWith": _textual(str.startswith, 2, computes=False),
    "endsWith": _textual(str.endswith, 2, computes=False),
    "containsIgnoreCase": _textual(lambda a, b: b.casefold() in a.casefold(), 2, computes=False),
    "stringEqualIgnoreCase": _textual(lambda a, b: a.casefold() == b.casefold(), 2, computes=False),
}
BUILTINS = {SWRLB + name: builtin for name, builtin in _BY_NAME.items()}
