"""The value space of each data range."""

from collections.abc import Iterable
from functools import cache

from materialize.owl import axioms as ax
from materialize.owl.datatypes import cells
from materialize.owl.datatypes.cells import AFTER, BEFORE, Cell
from materialize.owl.datatypes.facets import facet_space
from materialize.owl.datatypes.literals import INTEGER_TYPES, canonical_form, value_of
from materialize.owl.datatypes.sets import ValueSet
from materialize.owl.datatypes.spaces import ALL, Uncertain, ValueSpace, join, meet
from materialize.owl.datatypes.values import Opaque, Value
from materialize.read._terms import Terms
from materialize.read.spelling import iri_of
from materialize.vocabulary import OWL, RDF, RDFS, XSD


def value_space(data_range: ax.DataRange, terms: Terms) -> ValueSpace:
    built: dict[int, ValueSpace] = {}  # by identity, since inlined definitions are shared

    def build(part: ax.DataRange) -> ValueSpace:
        if id(part) in built:
            return built[id(part)]
        match part:
            case ax.Datatype(name):
                space = datatype_space(iri_of(terms[name]))
            case ax.DatatypeRestriction(base, facets):
                spaces = [facet_space(iri_of(terms[f]), value_of(terms[b])) for f, b in facets]
                space = meet([build(base), *spaces])
            case ax.DataOneOf(literals):
                space = enumeration(value_of(terms[literal]) for literal in literals)
            case ax.DataAnd(operands):
                space = meet(list(map(build, operands)))
            case ax.DataOr(operands):
                space = join(list(map(build, operands)))
            case ax.DataNot(operand):
                space = ~build(operand)
        built[id(part)] = space
        return space

    return build(data_range)


def enumeration(values: Iterable[Value]) -> ValueSpace:
    members = frozenset(values)
    known = ValueSet({}, (value for value in members if not isinstance(value, Opaque)))
    if known.size() == len(members):
        return ValueSpace(known)
    return Uncertain(members, lambda value: value in members or None, known)


def datatype_space(iri: str) -> ValueSpace:
    def names(value: Value) -> bool | None:
        return (isinstance(value, Opaque) and canonical_form(value)[1] == iri) or None

    return _known_spaces().get(iri) or Uncertain(iri, names)


@cache
def _known_spaces() -> dict[str, ValueSpace]:
    strings, moments = list(cells.STRINGS.values()), cells.ORDERED_MOMENTS
    whole: dict[str, Iterable[Cell]] = {
        OWL + "real": cells.REALS,
        OWL + "rational": cells.REALS[:3],
        XSD + "decimal": cells.REALS[:2],
        XSD + "boolean": [cells.BOOLEANS],
        **{XSD + name: strings[: i + 1] for i, name in enumerate(cells.STRINGS)},
        RDF + "PlainLiteral": [*strings, cells.TAGGED_STRINGS],
        RDF + "langString": [cells.TAGGED_STRINGS],
        RDF + "XMLLiteral": [cells.XML_LITERALS],
        XSD + "anyURI": [cells.URIS],
        XSD + "dateTime": [moments["dateTime", False], moments["dateTime", True]],
        XSD + "dateTimeStamp": [moments["dateTime", True]],
        XSD + "date": [moments["date", False], moments["date", True]],
        XSD + "duration": cells.DURATIONS.values(),
        XSD + "yearMonthDuration": [cells.DURATIONS[False, False], cells.DURATIONS[True, False]],
        XSD + "dayTimeDuration": [cells.DURATIONS[False, False], cells.DURATIONS[False, True]],
    }
    for kind, cell in (cells.FLOATING | cells.BINARY | cells.OTHER_MOMENTS).items():
        whole[XSD + kind] = [cell]
    sets = {iri: ValueSet.of_cells(parts) for iri, parts in whole.items()}
    for name, (low, high) in INTEGER_TYPES.items():
        sets[XSD + name] = ValueSet({cells.INTEGERS: ((low, BEFORE), (high, AFTER))})
    return {RDFS + "Literal": ALL} | {iri: ValueSpace(values) for iri, values in sets.items()}
