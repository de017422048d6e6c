"""A triples map, checked against the database, as terms over rows."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from materialize.read.iris import is_absolute
from materialize.sql.algebra import Column, Expression, Rows, test, text, when
from materialize.sql.naturals import Type
from materialize.sql.r2rml import (
    DEFAULT_GRAPH,
    MappingFault,
    Property,
    Reference,
    TermMap,
    TriplesMap,
    Value,
)
from materialize.sql.templates import Template
from materialize.sql.terms import (
    IRI,
    LANG_STRING,
    STRING,
    Sort,
    Term,
    concatenation,
    constant_term,
    term_of,
    text_of,
)
from materialize.sql.views import View, Views, columns_equal


class Statement(NamedTuple):
    """A triple for each row in which none of its values is NULL."""

    rows: Rows
    triple: tuple[Term, Term, Term]
    graphs: tuple[Term, ...]
    """It is in each of these that the row has, and nowhere else."""


class Statements:
    def __init__(self, views: Views, base: str | None) -> None:
        self._views, self._base = views, base
        self._opened: dict[str, View] = {}

    def of(self, source: TriplesMap, property_: Property) -> Statement:
        """Those of one triples map have the same rows, unless they join another."""
        try:
            return self._statement(source, property_)
        except MappingFault as fault:
            raise fault.at(source.name) from None

    def _statement(self, source: TriplesMap, property_: Property) -> Statement:
        if source.name not in self._opened:
            self._opened[source.name] = self._views.open(source.table)
        view = self._opened[source.name]
        own = partial(self._views.column, view, table=source.table)
        rows, (predicate, value, graphs) = view.rows, property_
        if isinstance(value, Reference):
            parent = self._views.open(value.table)
            other = partial(self._views.column, parent, table=value.table)
            joins = (columns_equal(own(child), other(name)) for child, name in value.joins)
            rows, object_ = rows.times(parent.rows).where(*joins), self._term(value.subject, other)
        else:
            object_ = self._term(value, own)
        triple = self._term(source.subject, own), self._term(predicate, own), object_
        targets = tuple(self._term(graph, own) for graph in graphs or [DEFAULT_GRAPH])
        return Statement(rows, triple, targets)

    def _term(self, value: Value, column: Callable[[str], Column]) -> Term:
        if isinstance(value, str):
            return constant_term(value)
        values: tuple[Expression, ...] = tuple(map(column, value.columns))
        fragments = value.fragments
        if not values:
            values, fragments = (text(""),), (*fragments, "")
        slots = tuple(each.type for each in values)
        template = Template(fragments, slots, value.kind == "IRI" and not value.is_column)
        term = Term(_sort(value, slots[0]), template, values)
        return self._absolute(term, self._base) if term.sort == IRI and self._base else term

    def _absolute(self, term: Term, base: str) -> Term:
        first, *rest = fragments = term.template.fragments
        if is_absolute(first):
            return term
        if term.template.escapes and ":" not in "".join(fragments):
            return term._replace(template=term.template._replace(fragments=(base + first, *rest)))
        iri = text_of(term)
        has_scheme = test("matches", iri, text("^[A-Za-z][A-Za-z0-9+.-]*:"))
        return term_of(IRI, when(has_scheme, iri, concatenation([text(base), iri])))


def _sort(value: TermMap, type_: Type) -> Sort:
    if value.kind != "Literal":
        return Sort(value.kind)
    if value.language:
        return Sort("Literal", LANG_STRING, value.language)
    natural = type_.datatype if value.is_column else STRING.datatype
    return Sort("Literal", value.datatype or natural)
