"""Parses graph patterns."""

from collections.abc import Callable, Container

from materialize.query.lateral import assigned
from materialize.query.parse.expressions import ExpressionParser
from materialize.query.parse.terms import IRI_KINDS, LITERAL_KINDS, TermParser
from materialize.query.parse.tokens import Token
from materialize.query.parse.triples import SUBJECT_KINDS, TripleParser
from materialize.query.scope import in_scope
from materialize.query.syntax import (
    Basic,
    Bind,
    Element,
    Filter,
    Graph,
    Group,
    Lateral,
    Minus,
    Optional,
    Select,
    Service,
    TriplePattern,
    TripleTerm,
    Union,
    Values,
    Variable,
)


class PatternParser:
    def __init__(
        self, terms: TermParser, read_subquery: Callable[[], Select], *, allow_service: bool
    ) -> None:
        self._terms = terms
        self._tokens = terms.tokens
        self._read_subquery = read_subquery
        self._allow_service = allow_service
        self._triples = TripleParser(terms)
        self.expressions = ExpressionParser(terms, self.group)

    def group(self) -> Group:
        with self._tokens.inside("{"), self.expressions.aggregates(allowed=False):
            if self._tokens.next.kind == "SELECT":
                return Group((self._read_subquery(),))
            return Group(self._elements())

    def template(self) -> tuple[TriplePattern, ...]:
        triples: list[TriplePattern] = []
        start = self._tokens.next
        with self._tokens.inside("{"):
            self._read_triples(triples)
        if not all(isinstance(triple.predicate, str | Variable) for triple in triples):
            self._tokens.fail("this template has a path", "Move the path to WHERE", start)
        self._triples.forget_labels()
        return tuple(triples)

    def assignment(self) -> Bind:
        with self._tokens.inside("("):
            expression = self.expressions.expression()
            self._tokens.expect("AS", "AS and a variable")
            return Bind(expression, self._terms.variable())

    def values(self) -> Values:
        tokens = self._tokens
        start = tokens.next
        single = start.kind == "variable"
        variables = (self._terms.variable(),) if single else self._variables()
        if len(set(variables)) < len(variables):
            tokens.fail("VALUES lists a variable twice", "Remove one", start)
        rows = []
        with tokens.inside("{"):
            while tokens.next.kind not in ("}", "end"):
                rows.append((self._cell(),) if single else self._row(len(variables)))
        return Values(variables, tuple(rows))

    def check_unassigned(self, variable: Variable, scope: Container[Variable], at: Token) -> None:
        if variable in scope:
            cause = f"?{variable.name} is assigned where it is already in use"
            self._tokens.fail(cause, "Assign to a new variable", at)

    def _elements(self) -> tuple[Element, ...]:
        """Triple patterns that only filters separate become one pattern, before those filters."""
        elements: list[Element] = []
        scope: set[Variable] = set()
        while True:
            for element in self._triples_and_filters():
                elements.append(element)
                scope.update(in_scope(element))
            if self._tokens.next.kind in ("}", "end"):
                return tuple(elements)
            elements.append(self._element(scope))
            scope.update(in_scope(elements[-1]))
            self._tokens.accept(".")

    def _triples_and_filters(self) -> list[Element]:
        triples: list[TriplePattern] = []
        filters: list[Element] = []
        self._read_triples(triples)
        while self._tokens.accept("FILTER"):
            filters.append(Filter(self.expressions.constraint()))
            self._tokens.accept(".")
            self._read_triples(triples)
        return [Basic(tuple(triples)), *filters] if triples else filters

    def _read_triples(self, triples: list[TriplePattern]) -> None:
        tokens = self._tokens
        while tokens.next.kind in SUBJECT_KINDS:
            self._triples.read_into(triples)
            if not tokens.accept(".") and tokens.next.kind in SUBJECT_KINDS:
                tokens.unexpected("'.' between two triple patterns")

    def _element(self, scope: set[Variable]) -> Element:
        tokens = self._tokens
        start = tokens.next
        if start.kind == "{":
            return self._union()
        if tokens.accept("OPTIONAL"):
            return Optional(self.group())
        if tokens.accept("MINUS"):
            return Minus(self.group())
        if tokens.accept("GRAPH"):
            return Graph(self._terms.variable_or_iri(), self.group())
        if tokens.accept("VALUES"):
            return self.values()
        if tokens.accept("BIND"):
            bind = self.assignment()
            self.check_unassigned(bind.variable, scope, start)
            return bind
        if tokens.accept("LATERAL"):
            pattern = self.group()
            for variable in sorted(assigned(pattern)):
                self.check_unassigned(variable, scope, start)
            return Lateral(pattern)
        if start.kind == "SELECT":
            tokens.fail("a subquery must be alone in its group", "Put braces around it")
        if start.kind != "SERVICE":
            tokens.unexpected("a triple pattern, a keyword such as OPTIONAL or FILTER, or '}'")
        return self._service()

    def _union(self) -> Element:
        branches = [self.group()]
        while self._tokens.accept("UNION"):
            branches.append(self.group())
        if len(branches) > 1:
            return Union(tuple(branches))
        match branches[0].elements:
            case (Select() as subquery,):
                return subquery
        return branches[0]

    def _service(self) -> Service:
        if not self._allow_service:
            cause = "SERVICE would reach the network, which is not allowed"
            self._tokens.fail(cause, "Load that data as an input, or allow SERVICE")
        self._tokens.take()
        silent = self._tokens.accept("SILENT")
        endpoint = self._terms.variable_or_iri()
        was_remote, self.expressions.is_remote = self.expressions.is_remote, True
        pattern = self.group()
        self.expressions.is_remote = was_remote
        return Service(endpoint, pattern, silent)

    def _variables(self) -> tuple[Variable, ...]:
        variables = []
        with self._tokens.inside("("):
            while self._tokens.next.kind == "variable":
                variables.append(self._terms.variable())
        return tuple(variables)

    def _row(self, width: int) -> tuple[str | TripleTerm | None, ...]:
        start = self._tokens.next
        row = []
        with self._tokens.inside("("):
            while self._tokens.next.kind not in (")", "end"):
                row.append(self._cell())
        if len(row) != width:
            cause = f"this row has {len(row)} value(s) for {width} variable(s)"
            self._tokens.fail(cause, "Give each variable a value, or UNDEF", start)
        return tuple(row)

    def _cell(self) -> str | TripleTerm | None:
        return None if self._tokens.accept("UNDEF") else self._constant()

    def _constant(self) -> str | TripleTerm:
        kind = self._tokens.next.kind
        if kind in IRI_KINDS:
            return self._terms.iri()
        if kind in LITERAL_KINDS:
            return self._terms.literal()
        if kind != "<<(":
            self._tokens.unexpected("an IRI, a literal or UNDEF")
        with self._tokens.inside("<<("):
            return TripleTerm(self._terms.iri(), self._terms.predicate_iri(), self._constant())
