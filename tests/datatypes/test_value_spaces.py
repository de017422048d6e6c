"""The algebra of value spaces."""

from itertools import islice, product
from math import inf

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_values import NAMESPACES, VALUES, value

from materialize.owl import axioms as ax
from materialize.owl.datatypes import ALL, DATATYPES, datatype_space, enumeration, value_space
from materialize.owl.datatypes.facets import facet_space
from materialize.owl.datatypes.strings import STRING_TYPES, count_strings
from materialize.read import Terms
from materialize.vocabulary import RDF, XSD

CHARACTERS = 0x10FFFF - 0x800 - 2


def space(name, **facets):
    result = datatype_space(NAMESPACES.get(name, XSD) + name)
    for facet, bound in facets.items():
        result &= facet_space((RDF if facet == "langRange" else XSD) + facet, value(bound))
    return result


def between(name, low, high):
    return space(name, minInclusive=low, maxInclusive=high)


def one_of(*texts):
    return enumeration(map(value, texts))


NOON = "dateTime:2000-01-01T12:00:00"
SIZES = [
    (ALL, inf),
    (~ALL, 0),
    (~(space("real") | space("PlainLiteral")), inf),
    (space("boolean"), 2),
    (space("boolean") & ~one_of("boolean:1", "integer:0"), 1),
    (space("byte") & space("unsignedInt"), 128),
    (space("long"), 2**64),
    (space("float"), 2**32 - 2**24 + 3),
    (space("integer") & space("string"), 0),
    (space("double") & space("float"), 0),
    (space("nonNegativeInteger") & space("nonPositiveInteger"), 1),
    (space("integer") & ~space("positiveInteger") & ~space("negativeInteger"), 1),
    (space("real") & ~space("rational"), inf),
    (space("integer", minExclusive="decimal:-1.5", maxExclusive="integer:2"), 3),
    (between("integer", "integer:0", f"integer:{10**400}") | space("string"), inf),
    (between("decimal", "integer:0", "integer:1"), inf),
    (between("real", "decimal:0.5", "decimal:0.5"), 1),
    (between("decimal", "rational:1/3", "rational:1/3"), 0),
    (between("real", "rational:1/3", "rational:1/3"), 1),
    (between("real", "integer:2", "integer:1"), 0),
    (between("float", "float:0", "float:-0"), 2),
    (between("double", "integer:1", "integer:1"), 1),
    (space("float", minExclusive="float:0", maxExclusive="float:1.401298464324817e-45"), 0),
    (space("float", minInclusive="float:INF"), 1),
    (space("float", maxInclusive="float:NaN"), 0),
    (between("dateTime", NOON, NOON), 1),
    (between("dateTime", NOON + "Z", NOON + "Z"), 1681),
    (between("date", "date:2000-01-01", "date:2000-01-02"), 2),
    (between("date", "date:2000-01-01+12:00", "date:2000-01-01+12:00"), 2),
    (space("string", maxLength="integer:1"), 1 + CHARACTERS),
    (space("string", maxLength=f"integer:{2**31}"), inf),
    (space("string", length="integer:0") & space("NMTOKEN"), 0),
    (space("language", maxLength="integer:1"), 52),
    (space("language", length="integer:3"), 52**3 + 52 * 62),
    (space("Name", length="integer:1") & ~space("NCName"), 1),
    (space("string", length="integer:1") & ~space("token"), 4),
    (space("Name") & ~space("NMTOKEN"), 0),
    (space("PlainLiteral", length="integer:0"), inf),
    (space("hexBinary", maxLength="integer:1"), 257),
    (space("hexBinary") & space("base64Binary"), 0),
    (space("dayTimeDuration") & space("yearMonthDuration"), 1),
    (one_of("integer:1", "decimal:1.0", "float:1"), 2),
    (one_of("string:ab", "string:b") & space("string", pattern="string:a.*"), 1),
]


@pytest.mark.parametrize(("values", "size"), SIZES)
def test_size(values, size):
    assert values.exact
    assert values.size() == size
    if size < 2000 and not values.surely_within(space("string")):
        listed = list(values.values())
        assert len(listed) == len(set(listed)) == size
        assert all(member in values for member in listed)


@pytest.mark.parametrize("length", [2, 20])
@pytest.mark.parametrize(("narrower", "name"), [("language", "NCName"), ("boolean", "language")])
def test_strings_are_listed_lazily(narrower, name, length):
    values = space(name, length=f"integer:{length}") & ~space(narrower)
    assert sum(member in values for member in set(islice(values.values(), 100))) == 100


def test_each_string_type_has_more_strings_than_the_last():
    counts = [count_strings(name, 3) for name in STRING_TYPES]
    assert counts == sorted(set(counts))
    assert count_strings("token", 3) == (CHARACTERS - 4) ** 2 * (CHARACTERS - 3)


@pytest.mark.parametrize(
    ("values", "text", "verdict"),
    [
        (space("string", pattern="string:[a-z-[aeiou]]+"), "string:xyz", True),
        (space("string", pattern="string:[a-z-[aeiou]]+"), "string:xaz", False),
        (space("string", pattern="string:a|b"), "string:a\n", False),
        (space("string", pattern="string:^a$"), "string:^a$", True),
        (space("string", pattern=r"string:\w"), "string:_", False),
        (space("string", pattern=r"string:\w\W\s\S"), "string:+_ \xa0", True),
        (space("string", pattern=r"string:\p{Lu}\i"), "string:É_", True),
        (space("string", pattern="string:("), "string:(", None),
        (space("string", pattern="string:1"), "integer:1", False),
        (~space("string", pattern="string:a"), "string:b", True),
        (space("integer", pattern="string:01"), "integer:1", None),
        (space("PlainLiteral", langRange="string:EN"), "@en-gb:a", True),
        (space("PlainLiteral", langRange="string:en"), "@eng:a", False),
        (space("PlainLiteral", langRange="string:de-DE"), "@de-ch:a", False),
        (space("PlainLiteral", langRange="string:de-DE"), "@de-latn-de:a", None),
        (space("PlainLiteral", langRange="string:*"), "string:a", False),
        (space("decimal", totalDigits="integer:1"), "integer:1", None),
        (space("decimal", minInclusive="double:1.5"), "integer:2", True),
        (space("gYear", minInclusive="gYear:2000"), "gYear:1999", False),
        (space("duration", maxInclusive="duration:P1D"), "duration:PT1H", True),
        (space("dateTime", minInclusive=NOON + "Z"), "dateTime:2000-01-02T02:00:00", False),
        (space("dateTime", minInclusive=NOON + "Z"), "dateTime:2000-01-02T02:00:01", True),
        (space("custom"), "integer:1", None),
        (space("custom"), "custom:1", True),
        (space("custom") | space("integer"), "integer:1", True),
        (space("integer"), "custom:1", None),
        (space("integer"), "integer:n/a", None),
        (~space("integer"), "integer:n/a", None),
        (ALL, "integer:n/a", True),
        (space("integer") | ~space("integer"), "custom:1", True),
        (one_of("custom:1", "integer:1"), "custom:1", True),
        (one_of("custom:1", "integer:1"), "custom:2", None),
        (one_of("custom:1", "integer:1"), "integer:1", True),
        (one_of("custom:1", "integer:1"), "integer:2", None),
    ],
)
def test_membership(values, text, verdict):
    assert values.contains(value(text)) is verdict


@pytest.mark.parametrize(
    ("smaller", "larger"),
    [
        (space("byte"), space("decimal")),
        (space("language"), space("NCName")),
        (space("dateTimeStamp"), space("dateTime")),
        (space("string", pattern="string:a+"), space("string")),
        (space("token", pattern="string:a+"), space("string", pattern="string:a+")),
        (space("custom") & space("integer"), space("custom") | space("string")),
        (~space("custom"), ALL),
    ],
)
def test_strict_inclusion(smaller, larger):
    assert smaller.surely_within(larger)
    assert not larger.surely_within(smaller)


def test_an_unknown_datatype_is_not_within_its_complement():
    assert not space("custom").surely_within(~space("custom"))


def test_every_datatype_is_exact_and_has_its_own_literals():
    assert all(datatype_space(iri).exact for iri in DATATYPES)
    for text in (text for row in VALUES for text in row if not text.startswith("@")):
        assert value(text) in space(text.partition(":")[0])


def test_a_data_range_with_shared_parts_is_built_once():
    terms = Terms()
    five, zero = (terms.intern(f'"{n}"^^<{XSD}int>') for n in (5, 0))
    bytes_ = ax.Datatype(terms.intern(f"<{XSD}unsignedByte>"))
    small = ax.DatatypeRestriction(bytes_, ((terms.intern(f"<{XSD}maxExclusive>"), five),))
    data_range = ax.DataAnd((small, ax.DataNot(ax.DataOneOf((zero,)))))
    for _ in range(99):
        data_range = ax.DataOr((data_range, data_range))
    assert list(value_space(data_range, terms).values()) == [1, 2, 3, 4]


PROBES = [value(row[0]) for row in VALUES] + list(range(-3, 4))
LEAVES = [values for values, _ in SIZES] + [space("custom"), space("string", pattern="string:a")]
SPACES = st.recursive(
    st.sampled_from(LEAVES),
    lambda spaces: st.one_of(
        spaces.map(lambda a: ~a),
        st.builds(lambda a, b: a & b, spaces, spaces),
        st.builds(lambda a, b: a | b, spaces, spaces),
    ),
    max_leaves=4,
)


@settings(derandomize=True, max_examples=80, deadline=None)
@given(SPACES, SPACES)
def test_the_operations_agree_with_membership(a, b):
    both, either, outside = a & b, a | b, ~a
    within = a.surely_within(b)
    for probe in PROBES:
        left, right = a.contains(probe), b.contains(probe)
        for x, y in product(*([True, False] if v is None else [v] for v in (left, right))):
            assert both.contains(probe) in (x and y, None)
            assert either.contains(probe) in (x or y, None)
        assert outside.contains(probe) is (None if left is None else not left)
        assert not (within and left and right is False)
    if a.exact and b.exact and inf not in (a.size(), b.size()):
        assert both.exact and either.exact
        assert both.size() + either.size() == a.size() + b.size()
