"""RDF terms as templates over SQL values. The strings are built as late as possible, or never."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from materialize.owl.datatypes.literals import INTEGER_TYPES
from materialize.read.spelling import XSD_STRING, iri_of, spell_iri, spell_literal, split_literal
from materialize.sql.algebra import (
    Constant,
    Expression,
    Unsupported,
    apply,
    integer,
    is_null,
    text,
    when,
)
from materialize.sql.naturals import Type, is_natural, write_decimal, write_double, writer
from materialize.sql.templates import FIRST_SAFE, Template, whole
from materialize.vocabulary import RDF, XSD

LANG_STRING = f"{RDF}langString"
VALUE_TYPES = {
    **{XSD + name: Type.INTEGER for name in INTEGER_TYPES},
    f"{XSD}decimal": Type.DECIMAL,
    f"{XSD}float": Type.DOUBLE,
    f"{XSD}double": Type.DOUBLE,
    f"{XSD}boolean": Type.BOOLEAN,
    f"{XSD}date": Type.DATE,
    f"{XSD}time": Type.TIME,
    f"{XSD}dateTime": Type.TIMESTAMP,
    f"{XSD}dateTimeStamp": Type.TIMESTAMP,
}
"""The datatypes whose literals are compared by value, other than strings."""

_DECIMAL = r"[+-]?([0-9]+([.][0-9]*)?|[.][0-9]+)"
_DATE = "[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])"
_TIME = "([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.][0-9]+)?"
LEXICAL = {
    Type.INTEGER: "[+-]?[0-9]+",
    Type.DECIMAL: _DECIMAL,
    Type.DOUBLE: f"{_DECIMAL}([eE][+-]?[0-9]+)?|[+-]?INF|NaN",
    Type.BOOLEAN: "true|false|1|0",
    Type.DATE: _DATE,
    Type.TIME: _TIME,
    Type.TIMESTAMP: f"{_DATE}T{_TIME}(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])?",
}
"""The lexical forms whose values can be read, in the syntax that all regex engines share."""

_TRIMMED = "(CASE WHEN {0} LIKE '%.%' THEN RTRIM(RTRIM({0}, '0'), '.') ELSE {0} END)"


class Sort(NamedTuple):
    """Terms of different sorts are different."""

    kind: Literal["IRI", "BlankNode", "Literal"]
    datatype: str = ""
    """For a blank node, where it comes from."""
    language: str = ""


IRI = Sort("IRI")
STRING = Sort("Literal", XSD_STRING)


class Shape(NamedTuple):
    sort: Sort
    template: Template


class Term(NamedTuple):
    """Either all of its values are NULL, and there is no term, or none is."""

    sort: Sort
    template: Template
    values: tuple[Expression, ...]

    @property
    def shape(self) -> Shape:
        return Shape(self.sort, self.template)

    @property
    def plain(self) -> Expression | None:
        """Its value, if it is that and nothing more."""
        bare = self.template.fragments == ("", "") and not self.template.escapes
        return self.values[0] if bare else None

    @property
    def known(self) -> str | None:
        """Its text, if that is the same in every row."""
        texts = [v.text for v in self.values if isinstance(v, Constant) and v.text is not None]
        return self.template.fill(texts) if len(texts) == len(self.values) else None

    def map(self, change: Callable[[Expression], Expression]) -> Term:
        return Term(self.sort, self.template, tuple(map(change, self.values)))

    def only_if(self, condition: Expression) -> Term:
        return self.map(lambda value: when(condition, value))


def term_of(sort: Sort, value: Expression) -> Term:
    return Term(sort, whole(value.type), (value,))


def literal(value: Expression, datatype: str | None = None) -> Term:
    return term_of(Sort("Literal", datatype or value.type.datatype), value)


def constant_term(spelling: str) -> Term:
    """The term with its lexical form as it is."""
    if spelling.startswith("<<"):
        raise Unsupported("a triple term")
    if spelling.startswith("<"):
        return term_of(IRI, text(iri_of(spelling)))
    if spelling.startswith("_:"):
        return term_of(Sort("BlankNode", "input"), text(spelling[2:]))
    lexical, datatype, language = split_literal(spelling)
    return term_of(Sort("Literal", datatype, language or ""), text(lexical))


def by_value(term: Term) -> Term:
    """A literal as the store would keep it: "01"^^xsd:int is the integer 1."""
    wanted = VALUE_TYPES.get(term.sort.datatype)
    if wanted is None:
        return term
    sort = Sort("Literal", f"{XSD}integer") if wanted is Type.INTEGER else term.sort
    value = term.plain
    if (known := term.known) is not None:
        value = parse_constant(known, wanted)
        return term_of(sort, value) if value else term
    if value is None:
        return term._replace(sort=sort)
    if (value.type, wanted) in ((Type.INTEGER, Type.DOUBLE), (Type.DECIMAL, Type.DOUBLE)):
        value = apply("cast", wanted, value)
    elif (value.type, wanted) == (Type.INTEGER, Type.DECIMAL):
        value = apply("widen", wanted, value)
    elif value.type is Type.DOUBLE and wanted in (Type.INTEGER, Type.DECIMAL):
        value = apply("double to decimal", Type.DECIMAL, value)
    return term_of(sort, value)


def parse_constant(lexical: str, type_: Type) -> Constant | None:
    """The SQL value that stands for this literal with nothing lost, if there is one."""
    if not re.fullmatch(LEXICAL[type_], lexical):
        return None
    if type_ in (Type.INTEGER, Type.DECIMAL):
        lexical = write_decimal(Decimal(lexical))
    elif type_ is Type.DOUBLE:
        lexical = write_double(lexical)
    elif type_ is Type.BOOLEAN:
        lexical = "true" if lexical in ("true", "1") else "false"
    elif type_ in (Type.TIME, Type.TIMESTAMP):
        lexical = re.sub(r"[+-]00:00$", "Z", lexical)
        lexical = re.sub(r"(?:\.0+|(\.\d*[1-9])0*)(?=Z?$)", lambda match: match[1] or "", lexical)
        type_ = Type.INSTANT if lexical.endswith("Z") else type_
    return Constant(lexical, type_) if is_natural(lexical, type_) else None


def lexical_form(value: Expression) -> Expression:
    """The natural one, in SQL."""
    if isinstance(value, Constant):
        return Constant(value.text, Type.TEXT)
    cast = apply("cast", Type.TEXT, value)
    match value.type:
        case Type.TEXT:
            return value
        case Type.DOUBLE:
            return apply("scientific", Type.TEXT, value)
        case Type.DECIMAL:
            return apply(_TRIMMED, Type.TEXT, cast)
        case Type.BOOLEAN:
            form = "(CASE WHEN {0} THEN 'true' WHEN NOT {0} THEN 'false' END)"
            return apply(form, Type.TEXT, value)
        case Type.TIMESTAMP:
            return apply("REPLACE({0}, ' ', 'T')", Type.TEXT, cast)
        case Type.INSTANT:
            return apply("(REPLACE({0}, ' ', 'T') || 'Z')", Type.TEXT, cast)
        case Type.BINARY:
            return apply("hex", Type.TEXT, value)
    return cast


def text_of(term: Term) -> Expression:
    """The IRI, the lexical form or the label, built in SQL."""
    if (known := term.known) is not None:
        return text(known)
    parts: list[Expression] = [text(term.template.fragments[0])]
    for value, fragment in zip(term.values, term.template.fragments[1:], strict=True):
        part = lexical_form(value)
        if term.template.needs_escaping(value.type):
            part = apply("escape", Type.TEXT, part, integer(FIRST_SAFE))
        parts += [part, text(fragment)]
    return concatenation(parts)


def concatenation(parts: Sequence[Expression]) -> Expression:
    kept = [part for part in parts if part != text("")] or [text("")]
    if any(map(is_null, kept)):
        return Constant(None, Type.TEXT)
    return apply("concat", Type.TEXT, *kept) if len(kept) > 1 else kept[0]


def speller(shape: Shape) -> Callable[[Sequence[Any]], str]:
    """Spells a term, as N-Triples does, from the values that a driver returns."""
    (kind, datatype, language), template = shape
    writers = [writer(slot) for slot in template.slots]
    if template == whole(Type.DOUBLE) and VALUE_TYPES.get(datatype) in (Type.INTEGER, Type.DECIMAL):
        writers = [write_decimal]  # an exponent would make it ill-typed

    def spell(values: Sequence[Any]) -> str:
        filled = template.fill([write(value) for write, value in zip(writers, values, strict=True)])
        if kind == "IRI":
            return spell_iri(filled)
        if kind == "BlankNode":
            return f"_:{datatype or 'row'}{filled.encode().hex()}"
        return spell_literal(filled, datatype, language)

    return spell
