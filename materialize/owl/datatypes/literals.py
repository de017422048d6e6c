"""From the spelling of a literal to its value, and back."""

import binascii
import math
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import partial

from materialize.owl.datatypes import temporal
from materialize.owl.datatypes.numerals import read_decimal, write_decimal
from materialize.owl.datatypes.strings import STRING_TYPES, is_xml_text, narrowest_type
from materialize.owl.datatypes.values import (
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
    simplest,
)
from materialize.read.spelling import spell_literal, split_literal
from materialize.vocabulary import OWL, RDF, RDFS, XSD

INTEGER_TYPES: dict[str, tuple[float, float]] = {
    "integer": (-math.inf, math.inf),
    "nonNegativeInteger": (0, math.inf),
    "positiveInteger": (1, math.inf),
    "nonPositiveInteger": (-math.inf, 0),
    "negativeInteger": (-math.inf, -1),
    "long": (-(2**63), 2**63 - 1),
    "int": (-(2**31), 2**31 - 1),
    "short": (-(2**15), 2**15 - 1),
    "byte": (-(2**7), 2**7 - 1),
    "unsignedLong": (0, 2**64 - 1),
    "unsignedInt": (0, 2**32 - 1),
    "unsignedShort": (0, 2**16 - 1),
    "unsignedByte": (0, 2**8 - 1),
}
_DURATION_TYPES = ("duration", "yearMonthDuration", "dayTimeDuration")
_DECIMAL = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_FLOATING = _DECIMAL + "(?:[eE][+-]?[0-9]+)?|[+-]?INF|NaN"
_BOOLEANS = {"false": Boolean.FALSE, "0": Boolean.FALSE, "true": Boolean.TRUE, "1": Boolean.TRUE}


def value_of(spelling: str) -> Value:
    """The value of a literal, given in N-Triples. White space is not trimmed."""
    lexical, datatype, language = split_literal(spelling)
    if language is not None and "--" not in language:
        return TaggedString(lexical, language.lower())
    if datatype not in _READERS:
        return Opaque(spelling, ill_typed=False)
    try:
        return _READERS[datatype](lexical)
    except ValueError:
        return Opaque(spelling, ill_typed=True)
    except OverflowError:
        return Opaque(spelling, ill_typed=False)


def is_datatype(iri: str) -> bool:
    """Whether the values of this datatype are known."""
    return iri in DATATYPES


def spell(value: Value) -> str:
    """One N-Triples literal with this value, always the same."""
    if isinstance(value, Opaque):
        return value.spelling
    if isinstance(value, TaggedString):
        return spell_literal(value.text, language=value.language)
    return spell_literal(*canonical_form(value))


def canonical_form(value: Value) -> tuple[str, str]:
    """The lexical form and the datatype."""
    match value:
        case str():
            return value, XSD + "string"
        case Boolean():
            return value.name.lower(), XSD + "boolean"
        case Floating(kind):
            return _write_floating(value), XSD + kind
        case TaggedString(text):
            return text, RDF + "langString"
        case Text(kind, text):
            return text, (XSD if kind == "anyURI" else RDF) + kind
        case Binary("hexBinary", octets):
            return octets.hex().upper(), XSD + "hexBinary"
        case Binary(kind, octets):
            return binascii.b2a_base64(octets, newline=False).decode(), XSD + kind
        case Moment(kind):
            return temporal.write_moment(value), XSD + kind
        case Duration():
            return temporal.write_duration(value), XSD + "duration"
        case Opaque(spelling):
            return split_literal(spelling)[:2]
    if is_decimal(value):
        return write_decimal(value), XSD + ("integer" if value.denominator == 1 else "decimal")
    return f"{write_decimal(value.numerator)}/{write_decimal(value.denominator)}", OWL + "rational"


def _write_floating(value: Floating) -> str:
    number = float(value)
    if not math.isfinite(number):
        return "NaN" if math.isnan(number) else "INF" if number > 0 else "-INF"
    numerals = (f"{number:.{places}E}" for places in range(1, 17))
    shortest = next(text for text in numerals if Floating.nearest(value.kind, text) == value)
    mantissa, _, exponent = shortest.partition("E")
    return f"{mantissa}E{int(exponent)}"


def _require(condition: object) -> None:
    if not condition:
        raise ValueError


def _integer(low: float, high: float, lexical: str) -> Real:
    digits = lexical[1:] if lexical.startswith(("+", "-")) else lexical
    _require(digits.isascii() and digits.isdigit())
    try:
        number = read_decimal(lexical)
    except OverflowError:
        _require(Decimal(low) <= Decimal(lexical) <= Decimal(high))
        raise
    _require(low <= number <= high)
    return number


def _decimal(lexical: str) -> Real:
    _require(re.fullmatch(_DECIMAL, lexical))
    return read_decimal(lexical)


def _rational(lexical: str) -> Real:
    _require(re.fullmatch("[+-]?[0-9]+/0*[1-9][0-9]*", lexical))
    numerator, denominator = map(read_decimal, lexical.split("/"))
    return simplest(Fraction(numerator, denominator))


def _floating(kind: str, lexical: str) -> Floating:
    _require(re.fullmatch(_FLOATING, lexical))
    return Floating.nearest(kind, lexical)


def _boolean(lexical: str) -> Boolean:
    _require(lexical in _BOOLEANS)
    return _BOOLEANS[lexical]


def _string(lexical: str) -> str:
    _require(is_xml_text(lexical))
    return lexical


def _string_subtype(datatype: str, lexical: str) -> str:
    _require(STRING_TYPES.index(narrowest_type(lexical)) <= STRING_TYPES.index(datatype))
    return _string(lexical)


def _plain_literal(lexical: str) -> str | TaggedString:
    text, separator, language = lexical.rpartition("@")
    _require(separator and (not language or narrowest_type(language) == "language"))
    return TaggedString(text, language.lower()) if language else _string(text)


def _hex_binary(lexical: str) -> Binary:
    return Binary("hexBinary", binascii.a2b_hex(lexical))


def _base64_binary(lexical: str) -> Binary:
    _require(not lexical or "  " not in f" {lexical} ")
    packed = lexical.replace(" ", "")
    value = Binary("base64Binary", binascii.a2b_base64(packed))
    _require(canonical_form(value)[0] == packed)
    return value


def _date_time_stamp(lexical: str) -> Moment:
    moment = temporal.read_moment("dateTime", lexical)
    _require(moment.offset_minutes is not None)
    return moment


def _xml_literal(lexical: str) -> Text:
    from xml.etree.ElementTree import ParseError, canonicalize

    try:
        # Inside an element there can be no document type, and so no entity to expand or fetch.
        document = canonicalize(f"<x>{lexical}</x>", with_comments=True)
    except ParseError:
        raise ValueError from None
    return Text("XMLLiteral", document.removeprefix("<x>").removesuffix("</x>"))


def _no_lexical_form(lexical: str) -> Value:
    raise ValueError(lexical)


_READERS: dict[str, Callable[[str], Value]] = {
    **{XSD + name: partial(_integer, *bounds) for name, bounds in INTEGER_TYPES.items()},
    **{XSD + name: partial(_floating, name) for name in ("float", "double")},
    **{XSD + name: partial(_string_subtype, name) for name in STRING_TYPES[:-1]},
    **{XSD + name: partial(temporal.read_moment, name) for name in temporal.MOMENT_PATTERNS},
    **{XSD + name: partial(temporal.read_duration, name) for name in _DURATION_TYPES},
    XSD + "string": _string,
    XSD + "decimal": _decimal,
    XSD + "boolean": _boolean,
    XSD + "anyURI": lambda lexical: Text("anyURI", _string(lexical)),
    XSD + "hexBinary": _hex_binary,
    XSD + "base64Binary": _base64_binary,
    XSD + "dateTimeStamp": _date_time_stamp,
    OWL + "rational": _rational,
    OWL + "real": _no_lexical_form,
    RDF + "langString": _no_lexical_form,
    RDF + "PlainLiteral": _plain_literal,
    RDF + "XMLLiteral": _xml_literal,
}
DATATYPES = frozenset((*_READERS, RDFS + "Literal"))
