"""Parses the query forms and their solution modifiers."""

from dataclasses import replace

from materialize.query.parse.expressions import CONSTRAINT_KINDS, ExpressionParser
from materialize.query.parse.patterns import PatternParser
from materialize.query.parse.terms import IRI_KINDS, TermParser
from materialize.query.parse.tokens import Token
from materialize.query.scope import in_scope, is_grouped
from materialize.query.syntax import (
    Aggregate,
    Basic,
    Bind,
    Exists,
    Expression,
    Group,
    Ordering,
    Query,
    Select,
    Variable,
)
from materialize.query.tree import walk

_UPDATES = frozenset("INSERT DELETE LOAD CLEAR CREATE DROP COPY MOVE ADD WITH".split())  # noqa: SIM905
_LARGEST_COUNT = 2**62


class QueryParser:
    def __init__(self, terms: TermParser, *, allow_service: bool) -> None:
        self._terms = terms
        self._tokens = terms.tokens
        self._patterns = PatternParser(terms, self._subquery, allow_service=allow_service)
        self._expressions: ExpressionParser = self._patterns.expressions
        self._default_graphs: list[str] = []
        self._named_graphs: list[str] = []

    def query(self) -> Query:
        self._terms.prologue()
        query = self._form()
        self._tokens.expect("end", "nothing after the end of the query")
        return replace(
            query,
            default_graphs=tuple(dict.fromkeys(self._default_graphs)),
            named_graphs=tuple(dict.fromkeys(self._named_graphs)),
            base=self._terms.base,
            prefixes=tuple(self._terms.used_prefixes.items()),
        )

    def _form(self) -> Query:
        tokens = self._tokens
        if tokens.next.kind == "SELECT":
            return Query("select", self._select(is_subquery=False))
        if tokens.accept("ASK"):
            self._dataset()
            return Query("ask", self._modifiers((), self.where()))
        if tokens.accept("CONSTRUCT"):
            return self._construct()
        if tokens.accept("DESCRIBE"):
            return self._describe()
        if tokens.next.kind in _UPDATES:
            cause = f"{tokens.next.kind} starts an update, and a query is needed here"
            tokens.fail(cause, "Write SELECT, ASK, CONSTRUCT or DESCRIBE")
        tokens.unexpected("SELECT, ASK, CONSTRUCT or DESCRIBE")

    def _construct(self) -> Query:
        if self._tokens.next.kind == "{":
            template = self._patterns.template()
            self._dataset()
            where = self.where()
        else:
            self._dataset()
            self._tokens.expect("WHERE", "a template in braces, or WHERE")
            template = self._patterns.template()
            where = Group((Basic(template),) if template else ())
        return Query("construct", self._modifiers((), where), template)

    def _describe(self) -> Query:
        tokens = self._tokens
        start = tokens.next
        targets = []
        if not tokens.accept("*"):
            targets.append(self._terms.variable_or_iri())
            while tokens.next.kind == "variable" or tokens.next.kind in IRI_KINDS:
                targets.append(self._terms.variable_or_iri())
        self._dataset()
        where = self.where() if tokens.next.kind in ("WHERE", "{") else Group()
        projection = tuple(dict.fromkeys(t for t in targets if isinstance(t, Variable)))
        body = self._modifiers(projection if targets else None, where)
        self._check_projection(body, [start] * len(projection), start)
        return Query("describe", body, described=tuple(t for t in targets if isinstance(t, str)))

    def _subquery(self) -> Select:
        return self._select(is_subquery=True)

    def _select(self, *, is_subquery: bool) -> Select:
        tokens = self._tokens
        start = tokens.take()
        distinct = tokens.accept("DISTINCT")
        reduced = not distinct and tokens.accept("REDUCED")
        items: list[Variable | Bind] = []
        places = []
        if not tokens.accept("*"):
            while not items or tokens.next.kind in ("variable", "("):
                places.append(tokens.next)
                items.append(self._column())
        if not is_subquery:
            self._dataset()
        select = self._modifiers(tuple(items) or None, self.where())
        self._check_projection(select, places, start)
        return replace(select, distinct=distinct, reduced=reduced)

    def _column(self) -> Variable | Bind:
        if self._tokens.next.kind == "variable":
            return self._terms.variable()
        if self._tokens.next.kind != "(":
            self._tokens.unexpected("*, a variable or (expression AS ?variable)")
        with self._expressions.aggregates(allowed=True):
            return self._patterns.assignment()

    def _dataset(self) -> None:
        while self._tokens.accept("FROM"):
            graphs = self._named_graphs if self._tokens.accept("NAMED") else self._default_graphs
            graphs.append(self._terms.iri())

    def where(self) -> Group:
        self._tokens.accept("WHERE")
        return self._patterns.group()

    def _modifiers(self, projection: tuple[Variable | Bind, ...] | None, where: Group) -> Select:
        tokens = self._tokens
        group_by: list[Expression | Bind] = []
        having: list[Expression] = []
        order_by: list[Ordering] = []
        if tokens.accept("GROUP") and tokens.expect("BY"):
            while not group_by or self._at_key():
                group_by.append(self._grouping(where))
        with self._expressions.aggregates(allowed=True):
            if tokens.accept("HAVING"):
                while not having or tokens.next.kind in CONSTRAINT_KINDS:
                    having.append(self._expressions.constraint())
            if tokens.accept("ORDER") and tokens.expect("BY"):
                while not order_by or self._at_key() or tokens.next.kind in ("ASC", "DESC"):
                    order_by.append(self._ordering())
        counts: dict[str, int] = {}
        while (keyword := tokens.next.kind) in ("LIMIT", "OFFSET") and keyword not in counts:
            tokens.take()
            counts[keyword] = self._count()
        return Select(
            projection,
            where,
            group_by=tuple(group_by),
            having=tuple(having),
            order_by=tuple(order_by),
            limit=counts.get("LIMIT"),
            offset=counts.get("OFFSET", 0),
            values=self._patterns.values() if tokens.accept("VALUES") else None,
        )

    def _at_key(self) -> bool:
        return self._tokens.next.kind == "variable" or self._tokens.next.kind in CONSTRAINT_KINDS

    def _key(self) -> Expression:
        if self._tokens.next.kind == "variable":
            return self._terms.variable()
        return self._expressions.constraint()

    def _grouping(self, where: Group) -> Expression | Bind:
        if self._tokens.next.kind != "(":
            return self._key()
        with self._tokens.inside("("):
            key = self._expressions.expression()
            if not self._tokens.accept("AS"):
                return key
            place = self._tokens.next
            variable = self._terms.variable()
            if variable == key:
                return key
            self._patterns.check_unassigned(variable, in_scope(where), place)
            return Bind(key, variable)

    def _ordering(self) -> Ordering:
        if self._tokens.next.kind not in ("ASC", "DESC"):
            return Ordering(self._key())
        descending = self._tokens.take().kind == "DESC"
        with self._tokens.inside("("):
            return Ordering(self._expressions.expression(), descending)

    def _count(self) -> int:
        if self._tokens.next.kind != "number" or not self._tokens.next.text.isdigit():
            self._tokens.unexpected("a whole number")
        return min(int(self._tokens.take().text.lstrip("0")[:20] or "0"), _LARGEST_COUNT)

    def _check_projection(self, select: Select, places: list[Token], start: Token) -> None:
        grouped = is_grouped(select)
        if select.projection is None and grouped:
            self._tokens.fail("* cannot be used with groups", "List the columns", start)
        keys = [key.variable if isinstance(key, Bind) else key for key in select.group_by]
        visible = {key for key in keys if isinstance(key, Variable)}
        visible.update(in_scope(select.values or Group(), Group() if grouped else select.where))
        selected: set[Variable] = set()
        for item, place in zip(select.projection or (), places, strict=True):
            variable = item.variable if isinstance(item, Bind) else item
            if variable in selected:
                self._tokens.fail(f"?{variable.name} is selected twice", "Remove one", place)
            if grouped:
                self._check_grouped(item, visible, place)
            if isinstance(item, Bind):
                self._patterns.check_unassigned(variable, visible, place)
            selected.add(variable)
            visible.add(variable)

    def _check_grouped(self, item: Variable | Bind, keys: set[Variable], place: Token) -> None:
        expression = item.expression if isinstance(item, Bind) else item
        for node in walk(expression, skip=(Aggregate, Exists)):
            if isinstance(node, Variable) and node not in keys:
                cause = f"?{node.name} is selected, but neither grouped nor aggregated"
                self._tokens.fail(cause, f"Add it to GROUP BY, or use SAMPLE(?{node.name})", place)
