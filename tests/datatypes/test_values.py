"""Literals denote the values that OWL 2 gives them."""

import struct
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from materialize.owl.datatypes import Opaque, compare, is_datatype, spell, value_of
from materialize.owl.datatypes.values import Duration, Floating, Moment
from materialize.read.spelling import spell_literal, split_literal
from materialize.vocabulary import OWL, RDF, RDFS, XSD

NAMESPACES = {"rational": OWL, "real": OWL, "PlainLiteral": RDF, "XMLLiteral": RDF}
NAMESPACES |= {"langString": RDF, "Literal": RDFS, "custom": "urn:"}


def value(text):
    """The value of `datatype:lexical form`, or of `@language:text`."""
    name, _, lexical = text.partition(":")
    if name.startswith("@"):
        return value_of(spell_literal(lexical, language=name[1:]))
    return value_of(spell_literal(lexical, NAMESPACES.get(name, XSD) + name))


# The literals in a row have one value, which no other row has. The first is the canonical one.
VALUES = [
    ["integer:1", "int:01", "decimal:1.0", "decimal:+1.", "rational:2/2", "unsignedByte:+1"],
    ["integer:0", "nonNegativeInteger:-0", "decimal:-.0"],
    ["decimal:-0.125", "rational:-1/8", "decimal:-.1250"],
    ["rational:1/3", "rational:+2/06"],
    ["integer:" + "9" * 5000, "decimal:0" + "9" * 5000 + ".0"],
    ["boolean:true", "boolean:1"],
    ["boolean:false", "boolean:0"],
    ["float:1.0E0", "float:1", "float:1.00000001", "float:1.000000059604644775390625"],
    ["float:1.0000001E0", "float:1.000000059604644775390625000000000001"],
    ["float:3.4028235E38", "float:340282356779733661637539395458142568447"],
    ["float:INF", "float:+INF", "float:1e39", "float:340282356779733661637539395458142568448"],
    ["float:0.0E0", "float:1e-46"],
    ["float:-0.0E0", "float:-1e-46"],
    ["float:NaN", "float:NaN"],
    ["double:1.0E0", "double:10e-1"],
    ["double:-INF", "double:-1e99999999999999999999"],
    ["double:NaN"],
    ["string:a", "token:a", "NCName:a", "language:a", "PlainLiteral:a@"],
    ["string: a"],
    ["string:1", "NMTOKEN:1"],
    ['string:"\\\n'],
    ["@en-gb:a@b", "PlainLiteral:a@b@EN-gb"],
    ["anyURI:a"],
    ["hexBinary:0AFF", "hexBinary:0aff"],
    ["base64Binary:Cv8=", "base64Binary:Cv 8 ="],
    ["dateTime:2000-01-01T00:00:00Z", "dateTimeStamp:1999-12-31T24:00:00.0-00:00"],
    ["dateTime:2000-01-01T01:00:00+01:00"],
    ["dateTime:2000-01-01T00:00:00"],
    ["dateTime:-0004-02-29T00:00:01.05", "dateTime:-0004-02-29T00:00:01.050"],
    ["date:2000-01-01"],
    ["date:12000-01-01-14:00"],
    ["gYear:2000"],
    ["gYearMonth:2000-01"],
    ["time:00:00:00", "time:24:00:00"],
    ["duration:P1Y1M", "yearMonthDuration:P13M"],
    ["duration:-P1DT0.5S", "dayTimeDuration:-PT24H0.5S"],
    ["duration:PT0S", "yearMonthDuration:-P0Y"],
    ['XMLLiteral:<a b="1" c="2"></a>', "XMLLiteral:<a c='2' b='1'/>"],
]


@pytest.mark.parametrize("row", VALUES, ids=lambda row: row[0][:40])
def test_spellings_of_one_value(row):
    (only,) = set(map(value, row))
    assert not isinstance(only, Opaque)
    assert split_literal(spell(only)).lexical == row[0].partition(":")[2]
    assert value_of(spell(only)) == only


def test_different_values_stay_apart():
    assert len({value(row[0]) for row in VALUES}) == len(VALUES)


@pytest.mark.parametrize(
    "text",
    [
        *("integer:n/a", "integer: 1", "integer:1\n", "integer:1_0", "integer:١", "integer:"),
        *("integer:1.0", "byte:128", "positiveInteger:0", "long:" + "9" * 20_000),
        *("decimal:1e0", "decimal:.", "rational:1/0", "rational:1", "real:1"),
        *("float:inf", "float:-NaN", "double:1 ", "boolean:True"),
        *("token:a  b", "token: a", "normalizedString:a\tb", "Name:1a", "NCName:a:b", "NMTOKEN:"),
        *("language:toolongtag", "string:\0", "PlainLiteral:a", "langString:a"),
        *("hexBinary:0", "hexBinary:0g", "hexBinary:é0", "base64Binary:Cv9=", "base64Binary:C"),
        *("dateTime:2001-02-29T00:00:00", "dateTime:2000-01-01T24:00:01", "dateTime:2000-01-01"),
        *("dateTimeStamp:2000-01-01T00:00:00", "date:2000-01-01+14:01", "date:02000-01-01"),
        *("duration:P", "duration:P1YT", "dayTimeDuration:P1M", "yearMonthDuration:P1D"),
        *("XMLLiteral:<", "XMLLiteral:</x><x>", "XMLLiteral:&entity;"),
    ],
    ids=lambda text: ascii(text[:40]),
)
def test_ill_typed(text):
    assert value(text) == Opaque(spell(value(text)), ill_typed=True)


@pytest.mark.parametrize("text", ["custom:1", "Literal:1", "integer:" + "1" * 10**6], ids=len)
def test_opaque_but_not_ill_typed(text):
    assert value(text) == Opaque(spell(value(text)), ill_typed=False)


def test_is_datatype():
    assert all(map(is_datatype, [XSD + "int", XSD + "date", RDFS + "Literal", OWL + "real"]))
    assert not any(map(is_datatype, [XSD + "QName", OWL + "Thing", "urn:custom"]))


@pytest.mark.parametrize(
    ("first", "second", "sign"),
    [
        ("integer:1", "decimal:1.5", -1),
        ("decimal:0.1", "float:0.1", 0),
        ("double:0", "float:-0", 0),
        ("double:NaN", "double:NaN", None),
        ("string:b", "string:a", 1),
        ("string:1", "integer:1", None),
        ("boolean:true", "integer:1", None),
        ("dateTime:2000-01-01T01:00:00+01:00", "dateTime:2000-01-01T00:00:00Z", 0),
        ("dateTime:2000-01-01T14:00:00", "dateTime:2000-01-01T00:00:00Z", None),
        ("dateTime:2000-01-01T14:00:01", "dateTime:2000-01-01T00:00:00Z", 1),
        ("date:2000-01-01", "gYear:2000", None),
        ("duration:P1M", "duration:P30D", None),
        ("duration:P1M", "duration:P32D", -1),
    ],
)
def test_order(first, second, sign):
    assert compare(value(first), value(second)) == sign
    assert compare(value(second), value(first)) == (sign and -sign)


SECONDS = st.integers(-(10**16), 10**16).map(lambda n: Fraction(n, 1000))


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.fractions()
    | st.builds(Floating.nearest, st.sampled_from(["float", "double"]), st.floats())
    | st.builds(Moment, st.just("dateTime"), SECONDS, st.none() | st.integers(-840, 840))
    | st.builds(Duration, st.integers(0, 999), SECONDS.map(abs))
)
def test_a_value_survives_spelling(original):
    assert value_of(spell(original)) == original


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.integers(0, 0x7F7F_FFFE))
def test_floats_round_to_nearest_and_ties_to_even(bits):
    low, high = map(Fraction, struct.unpack("<2f", struct.pack("<2I", bits, bits + 1)))
    middle, hair = (low + high) / 2, (high - low) / 10**30
    rounded = [Floating.nearest("float", middle + step).ordinal for step in (-hair, 0, hair)]
    assert rounded == [bits, bits + bits % 2, bits + 1]
