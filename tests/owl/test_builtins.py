"""The SWRL built-ins."""

from fractions import Fraction
from math import inf, nan

import pytest

from materialize.errors import InputError
from materialize.owl.builtins import BUILTINS
from materialize.owl.datatypes import Boolean, value_of
from materialize.owl.datatypes.values import Floating, TaggedString
from materialize.vocabulary import SWRLB, XSD


def typed(lexical, name):
    return value_of(f'"{lexical}"^^<{XSD}{name}>')


def value(argument):
    return Floating.nearest("double", argument) if isinstance(argument, float) else argument


def solve(name, *arguments):
    return list(BUILTINS[SWRLB + name].solve(list(map(value, arguments))))


@pytest.mark.parametrize(
    ("name", "arguments", "results"),
    [
        ("equal", ["a"], ["a"]),
        ("equal", [nan], []),
        ("booleanNot", [Boolean.TRUE], [Boolean.FALSE]),
        ("booleanNot", [1], []),
        ("add", [1, Fraction("0.1"), Fraction("0.9")], [2]),
        ("add", [1, 0.5], [1.5]),
        ("add", [typed(2**24, "float"), 1, 1], [typed(2**24, "float")]),
        ("add", [10**400, 1.0], [inf]),
        ("add", [1, "1"], []),
        ("add", [1, Boolean.TRUE], []),
        ("add", [1, typed("n/a", "integer")], []),
        ("subtract", [1, 3], [-2]),
        ("subtract", [1], []),
        ("multiply", [2, 3, 4], [24]),
        ("divide", [1, 8], [Fraction("0.125")]),
        ("divide", [2, 3], [Fraction("0.666666666666666667")]),
        ("divide", [1, 3000], [Fraction("0.000333333333333333333")]),
        ("divide", [Fraction(1, 3), 2], [Fraction(1, 6)]),
        ("divide", [1, 0], []),
        ("divide", [1.0, 0], []),
        ("integerDivide", [-7, 2], [-3]),
        ("integerDivide", [inf, 2], []),
        ("mod", [-7, 2], [-1]),
        ("mod", [7.5, 2], [1.5]),
        ("mod", [7, 0], []),
        ("pow", [2, 100], [2**100]),
        ("pow", [2, -2], [Fraction(1, 4)]),
        ("pow", [4, Fraction(1, 2)], [2.0]),
        ("pow", [-1, 10**400], [1]),
        ("pow", [-1, 0.5], []),
        ("unaryMinus", [0.0], [-0.0]),
        ("abs", [-3], [3]),
        ("ceiling", [-0.5], [-0.0]),
        ("floor", [Fraction("-0.5")], [-1]),
        ("round", [Fraction("-2.5")], [-2]),
        ("round", [nan], [nan]),
        ("roundHalfToEven", [Fraction("2.5")], [2]),
        ("roundHalfToEven", [Fraction("1.235"), 2], [Fraction("1.24")]),
        ("cos", [0], [1.0]),
        ("stringConcat", [TaggedString("a", "en"), " ", 1, " ", 2.5, " ", 1e7], ["a 1 2.5 1.0E7"]),
        ("substring", ["12345", 2], ["2345"]),
        ("substring", ["12345", 1.5, 2.6], ["234"]),
        ("substring", ["12345", 0, 3], ["12"]),
        ("substring", ["12345", -inf, inf], [""]),
        ("stringLength", ["a😀"], [2]),
        ("stringLength", [12], []),
        ("normalizeSpace", [" a\t\n b\xa0 "], ["a b\xa0"]),
        ("upperCase", ["aß"], ["ASS"]),
        ("translate", ["a-b-c", "aba-", "XY"], ["XYc"]),
        ("substringBefore", ["a@b", "@"], ["a"]),
        ("substringBefore", ["a@b", "x"], [""]),
        ("substringAfter", ["a@b@c", "@"], ["b@c"]),
        ("replace", ["abab", "(a)(x)?", r"$1$2\$"], ["a$ba$b"]),
        ("replace", ["a", "a", "$"], []),
        ("replace", ["a", "x*", "b"], []),
        ("tokenize", ["a, b,a", r"(,)\s*"], ["a", "b"]),
    ],
)
def test_the_first_argument_is_computed(name, arguments, results):
    assert BUILTINS[SWRLB + name].computes
    assert solve(name, None, *arguments) == list(map(value, results))


@pytest.mark.parametrize(
    ("name", "arguments", "holds"),
    [
        ("add", [3.0, 1, 2], True),
        ("add", [4, 1, 2], False),
        ("equal", [0.0, -0.0], True),
        ("equal", [typed("a", "anyURI"), typed("a", "anyURI")], True),
        ("equal", [1, Boolean.TRUE], False),
        ("notEqual", [1, 1.0], False),
        ("notEqual", [nan, nan], True),
        ("notEqual", ["a", "b"], True),
        ("notEqual", [typed("P1M", "duration"), typed("P30D", "duration")], True),
        ("notEqual", [typed("2000-01-01", "date"), typed("2000-01-01Z", "date")], False),
        ("notEqual", [1, typed("n/a", "integer")], False),
        ("lessThan", [1, 1.5], True),
        ("lessThan", [1, "2"], False),
        ("lessThanOrEqual", [typed("2000-01-01", "date"), typed("2000-01-02", "date")], True),
        ("greaterThan", [2, 2], False),
        ("greaterThanOrEqual", [2, 2], True),
        ("contains", ["abc", "b"], True),
        ("containsIgnoreCase", ["abc", "B"], True),
        ("stringEqualIgnoreCase", ["abc", "AB"], False),
        ("startsWith", ["abc", "b"], False),
        ("endsWith", ["abc", "bc"], True),
        ("matches", ["abc", "^A.", "i"], True),
        ("matches", ["abc\n", "c$"], False),
        ("matches", ["abc", "("], False),
        ("tokenize", ["b", "a b", " "], True),
    ],
)
def test_a_bound_first_argument_is_tested(name, arguments, holds):
    assert solve(name, *arguments) == [value(arguments[0])] * holds


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("multiply", [10**6000, 10**6000]),
        ("multiply", [Fraction(1, 2**6000), Fraction(1, 2**6000)]),
        ("pow", [2, 10**400]),
        ("stringConcat", ["a" * 600_000] * 2),
        ("replace", ["a" * 100_000, "a", "b" * 100_000]),
    ],
    ids=["integer", "decimal", "power", "concatenation", "replacement"],
)
def test_a_huge_result_is_refused(name, arguments):
    with pytest.raises(InputError, match=r"a rule computes a .* of more than"):
        solve(name, None, *arguments)
