"""SPARQL's functions on terms. Each gives the terms that its result can be: none on a type error.

A result must be NULL in a row where an argument is.
"""

import re
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from materialize.read.spelling import XSD_STRING
from materialize.sql.algebra import (
    Constant,
    Expression,
    Unsupported,
    all_of,
    any_of,
    apply,
    equal,
    integer,
    negation,
    present,
    test,
    text,
    truth,
    when,
)
from materialize.sql.comparison import parse, value_of
from materialize.sql.naturals import NUMERIC, Type
from materialize.sql.terms import (
    IRI,
    LANG_STRING,
    STRING,
    VALUE_TYPES,
    Sort,
    Term,
    by_value,
    concatenation,
    literal,
    term_of,
    text_of,
)
from materialize.sql.translate import numbers
from materialize.sql.translate.numbers import Number, number
from materialize.sql.translate.regex import portable_pattern, portable_replacement
from materialize.vocabulary import XSD

Function: TypeAlias = Callable[..., list[Term]]

_NO_FLAGS = term_of(STRING, text(""))
_EVERY_LETTER = 0x110000


def given(value: Expression, *arguments: Term) -> Expression:
    """A value that does not itself depend on the arguments being there."""
    return when(all_of(present(term.values[0]) for term in arguments), value)


def is_string(term: Term) -> bool:
    return term.sort.datatype in (XSD_STRING, LANG_STRING)


def _constant(term: Term, what: str) -> str:
    if term.known is None:
        raise Unsupported(f"{what} that is not a constant")
    return term.known


def _is_kind(kind: str, term: Term) -> list[Term]:
    return [literal(given(truth(term.sort.kind == kind), term))]


def _is_numeric(term: Term) -> list[Term]:
    value = number(term)
    return [literal(given(present(value.value) if value else truth(False), term))]


def _str(term: Term) -> list[Term]:
    return [] if term.sort.kind == "BlankNode" else [term._replace(sort=STRING)]


def _lang(term: Term) -> list[Term]:
    return [literal(given(text(term.sort.language), term))] * (term.sort.kind == "Literal")


def _datatype(term: Term) -> list[Term]:
    return [term_of(IRI, given(text(term.sort.datatype), term))] * (term.sort.kind == "Literal")


def _strdt(term: Term, datatype: Term) -> list[Term]:
    if term.sort != STRING or datatype.sort != IRI:
        return []
    sort = Sort("Literal", _constant(datatype, "a datatype"))
    return [by_value(term_of(sort, text_of(term)))]


def _strlang(term: Term, tag: Term) -> list[Term]:
    if term.sort != STRING or tag.sort != STRING:
        return []
    language = _constant(tag, "a language tag").lower()
    valid = re.fullmatch("[a-z]{1,8}(-[a-z0-9]{1,8})*", language)
    return [term._replace(sort=Sort("Literal", LANG_STRING, language))] if valid else []


def _langmatches(tag: Term, wanted: Term) -> list[Term]:
    if tag.sort != STRING or wanted.sort != STRING:
        return []
    language = _constant(wanted, "a language range").lower()
    if tag.known is not None:
        own = tag.known.lower()
        matches = bool(own) if language == "*" else f"{own}-".startswith(f"{language}-")
        return [literal(truth(matches))]
    if language == "*":
        return [literal(test("({0} <> '')", text_of(tag)))]
    lower = apply("(LOWER({0}) || '-')", Type.TEXT, text_of(tag))
    return [literal(test(_TESTS["STRSTARTS"], lower, text(f"{language}-")))]


def _on_string(operator: str, type_: Type, term: Term) -> list[Term]:
    sort = term.sort if type_ is Type.TEXT else Sort("Literal", type_.datatype)
    return [term_of(sort, apply(operator, type_, text_of(term)))] if is_string(term) else []


def _encode(term: Term) -> list[Term]:
    if not is_string(term):
        return []
    return [literal(apply("escape", Type.TEXT, text_of(term), integer(_EVERY_LETTER)))]


def _substr(term: Term, *bounds: Term) -> list[Term]:
    places = [n.value for n in map(number, bounds) if n and n.rank == numbers.INTEGER]
    if not is_string(term) or len(places) < len(bounds):
        return []
    start = "CAST(CASE WHEN {1} < 1 THEN 1 ELSE {1} END AS INTEGER)"
    length = f"{{1}} + {{2}} - {start}"
    rest = f", CAST(CASE WHEN {length} < 0 THEN 0 ELSE {length} END AS INTEGER)" * (len(places) - 1)
    return [
        term_of(
            term.sort, apply(f"SUBSTR({{0}}, {start}{rest})", Type.TEXT, text_of(term), *places)
        )
    ]


_TESTS = {
    "STRSTARTS": "(SUBSTR({0}, 1, LENGTH({1})) = {1})",
    "STRENDS": "(SUBSTR({0}, LENGTH({0}) - LENGTH({1}) + 1) = {1})",
}


def _search(function: str, term: Term, part: Term) -> list[Term]:
    if not is_string(term) or part.sort not in (term.sort, STRING):
        return []
    whole, sought = text_of(term), text_of(part)
    if function in _TESTS:
        return [literal(test(_TESTS[function], whole, sought))]
    place = apply("position", Type.INTEGER, whole, sought)
    found = test("({0} > 0)", place)
    if function == "CONTAINS":
        return [literal(found)]
    form = "SUBSTR({0}, {1} + LENGTH({2}))"
    if function == "STRBEFORE":
        form = "SUBSTR({0}, 1, NULLIF({1}, 0) - 1)"
    piece = term_of(term.sort, when(found, apply(form, Type.TEXT, whole, place, sought)))
    return [piece, literal(when(equal(place, integer(0)), text("")))]


def concat(*terms: Term) -> list[Term]:
    if not all(map(is_string, terms)):
        return []
    sorts = {term.sort for term in terms}
    sort = sorts.pop() if len(sorts) == 1 else STRING
    return [term_of(sort, concatenation([text_of(term) for term in terms]))]


def _pattern(pattern: Term, flags: Term, *, replacing: bool = False) -> str | None:
    if pattern.sort != STRING or flags.sort != STRING:
        return None
    source, letters = (_constant(term, "a regular expression") for term in (pattern, flags))
    return portable_pattern(source, letters, replacing=replacing)


def _regex(term: Term, pattern: Term, flags: Term = _NO_FLAGS) -> list[Term]:
    if not is_string(term) or (portable := _pattern(pattern, flags)) is None:
        return []
    return [literal(test("matches", text_of(term), text(portable)))]


def _replace(term: Term, pattern: Term, new: Term, flags: Term = _NO_FLAGS) -> list[Term]:
    portable = _pattern(pattern, flags, replacing=True)
    if not is_string(term) or new.sort != STRING or portable is None:
        return []
    replacement = portable_replacement(_constant(new, "a replacement"), re.compile(portable).groups)
    if replacement is None:
        return []
    operands = text_of(term), text(portable), text(replacement)
    return [term_of(term.sort, apply("replace matches", Type.TEXT, *operands))]


def _on_number(function: str, term: Term) -> list[Term]:
    if (operand := number(term)) is None:
        return []
    if function == "ABS":
        return [operand._replace(value=apply("ABS({0})", operand.value.type, operand.value)).term]
    return [numbers.rounded(function, operand).term]


def _part_of_moment(part: str, term: Term) -> list[Term]:
    types = (Type.TIMESTAMP, Type.DATE) if part in ("year", "month", "day") else (Type.TIMESTAMP,)
    wanted = VALUE_TYPES.get(term.sort.datatype)
    if wanted is Type.TIME and len(types) == 1:
        raise Unsupported("a part of an xsd:time")
    if wanted not in types or (value := value_of(term)) is None:
        return []
    if value != term.plain and wanted is Type.TIMESTAMP:  # the local time, whatever the zone
        local = apply("RTRIM({0}, 'Z')", Type.TEXT, text_of(term))
        zoneless = apply("replace matches", Type.TEXT, local, text("[+-][0-9]+:[0-9]+$"), text(""))
        value = parse(zoneless, wanted)
    return [literal(apply(part, Type.DECIMAL if part == "second" else Type.INTEGER, value))]


def _cast(datatype: str, term: Term) -> list[Term]:
    wanted, own = VALUE_TYPES[datatype], VALUE_TYPES.get(term.sort.datatype)
    if term.sort == STRING:
        value = parse(text_of(term), wanted)
        if wanted is Type.TIMESTAMP:  # its zone is kept
            return [literal(when(present(value), text_of(term)), datatype)]
        return [literal(value, datatype)]
    if own is None or (source := value_of(term)) is None:
        return []
    if wanted in NUMERIC:
        rank = numbers.DATATYPES.index(datatype)
        if own is Type.BOOLEAN:
            return [
                numbers.converted(
                    Number(0, apply("CAST({0} AS INTEGER)", Type.INTEGER, source)), rank
                ).term
            ]
        return [numbers.converted(operand, rank).term] if (operand := number(term)) else []
    if wanted is Type.BOOLEAN:
        return [literal(effective_boolean(term))] if own in (*NUMERIC, Type.BOOLEAN) else []
    if own is not wanted and own not in (*NUMERIC, Type.BOOLEAN):
        raise Unsupported(f"a cast from a {own.value} to a {wanted.value}")
    return [term] if own is wanted else []


def effective_boolean(term: Term) -> Expression:
    if term.sort == STRING:
        return negation(equal(text_of(term), text("")))
    if operand := number(term):
        zero = Number(numbers.INTEGER, integer(0))
        return any_of(numbers.compare(operator, operand, zero) for operator in "<>")
    value = value_of(term) if VALUE_TYPES.get(term.sort.datatype) is Type.BOOLEAN else None
    return value or Constant(None, Type.BOOLEAN)


FUNCTIONS: dict[str, Function] = {
    "ISIRI": partial(_is_kind, "IRI"),
    "ISURI": partial(_is_kind, "IRI"),
    "ISBLANK": partial(_is_kind, "BlankNode"),
    "ISLITERAL": partial(_is_kind, "Literal"),
    "ISNUMERIC": _is_numeric,
    "STR": _str,
    "LANG": _lang,
    "DATATYPE": _datatype,
    "STRDT": _strdt,
    "STRLANG": _strlang,
    "LANGMATCHES": _langmatches,
    "STRLEN": partial(_on_string, "LENGTH({0})", Type.INTEGER),
    "UCASE": partial(_on_string, "upper", Type.TEXT),
    "LCASE": partial(_on_string, "lower", Type.TEXT),
    "ENCODE_FOR_URI": _encode,
    "SUBSTR": _substr,
    "REGEX": _regex,
    "REPLACE": _replace,
    **{name: partial(_search, name) for name in (*_TESTS, "CONTAINS", "STRBEFORE", "STRAFTER")},
    **{name: partial(_on_number, name) for name in ("ABS", "ROUND", "FLOOR", "CEIL")},
    **{
        name: partial(_part_of_moment, name.lower().removesuffix("s"))
        for name in ("YEAR", "MONTH", "DAY", "HOURS", "MINUTES", "SECONDS")
    },
    f"<{XSD}string>": _str,
    **{
        f"<{XSD}{name}>": partial(_cast, XSD + name)
        for name in ("integer", "decimal", "float", "double", "boolean", "date", "dateTime")
    },
}
