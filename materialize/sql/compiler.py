"""From the text of a SPARQL query to one SQL statement."""

from dataclasses import dataclass, replace

from materialize.errors import InputError
from materialize.owl.axioms import Unused
from materialize.query import syntax
from materialize.query.scope import columns, variables
from materialize.query.syntax import Variable
from materialize.read.faults import printable
from materialize.rewrite.folding import fold_query
from materialize.sql.algebra import (
    FALSE,
    Expression,
    Query,
    Rows,
    Select,
    Unsupported,
    apply,
    first_of,
)
from materialize.sql.blocks import UNIT, Binding
from materialize.sql.dialects import Dialect
from materialize.sql.graph import VirtualGraph
from materialize.sql.naturals import Type
from materialize.sql.printer import to_sql
from materialize.sql.subqueries import lay_out
from materialize.sql.templates import whole
from materialize.sql.terms import Shape, text_of
from materialize.sql.translate.modifiers import Solutions
from materialize.sql.translate.patterns import Translator, exists


@dataclass(frozen=True)
class CompiledSql:
    query: syntax.Query
    sql: str
    shapes: dict[Variable, list[Shape]]
    """The columns are the values of each shape of each variable in turn. ASK has one column."""
    unused: list[Unused]
    doubts: list[str]


def compile_sql(
    graph: VirtualGraph,
    text: str,
    base: str | None = None,
    name: str = "query",
    *,
    named_only: bool = False,
    shown_in: Dialect | None = None,
) -> CompiledSql:
    """With `shown_in` it is for others to run, and has one finished column for each variable."""
    dialect = shown_in or graph.dialect
    query, rules, doubts = fold_query(
        graph.theory, text, base=base, name=name, named_only=named_only
    )
    graph.rules.add(rules)
    try:
        solutions, shown = _solutions(graph, query)
        if query.form == "ask":
            answer = Select(Rows(), (exists(solutions.as_blocks()),))
            sql, shapes = (
                to_sql(Query((answer,)), dialect, ["answer"]),
                dict[Variable, list[Shape]](),
            )
        else:
            sql, shapes = _statement(solutions, shown, dialect, shown_in is not None)
        unused = [*graph.theory.unused, *(Unused(*doubt) for doubt in graph.doubts())]
    except (Unsupported, RecursionError) as error:
        part = error if isinstance(error, Unsupported) else "a query that is nested this deep"
        raise InputError(
            printable(
                f"{name}: {part} cannot be put in SQL. Change the query, or export the data with"
                " `materialize run --mapping` and query that."
            )
        ) from None
    return CompiledSql(query, sql, shapes, unused, doubts)


def _solutions(graph: VirtualGraph, query: syntax.Query) -> tuple[Solutions, list[Variable]]:
    if query.form == "describe":
        raise Unsupported("DESCRIBE")
    if query.default_graphs or query.named_graphs:
        raise Unsupported("FROM")
    body = query.body
    if query.form == "construct":
        if any(isinstance(node, syntax.TripleTerm) for triple in query.template for node in triple):
            raise Unsupported("a triple term")
        used = (variable for triple in query.template for variable in variables(triple))
        body = replace(body, projection=tuple(dict.fromkeys(used)))
    solutions = Translator(graph, query.base).select(body, as_set=query.form == "ask")
    return solutions, columns(body)


def _statement(
    solutions: Solutions, shown: list[Variable], dialect: Dialect, for_people: bool
) -> tuple[str, dict[Variable, list[Shape]]]:
    blocks = solutions.blocks or [UNIT.where(FALSE)]
    layouts = {v: lay_out([block.get(v) for block in blocks], exact=False) for v in shown}
    if for_people:
        rows = [[_displayed(b.get(v), layouts[v].shapes) for v in shown] for b in blocks]
    else:
        rows = [[x for v in shown for x in layouts[v].values[n]] for n in range(len(blocks))]
    selects = (
        Select(block.rows, tuple(row), (), *solutions[1:])
        for block, row in zip(blocks, rows, strict=True)
    )
    names = [variable.name for variable in shown if for_people]
    shapes = {variable: layout.shapes for variable, layout in layouts.items()}
    return to_sql(Query(tuple(selects)), dialect, names), shapes


def _displayed(binding: Binding, shapes: list[Shape]) -> Expression:
    """The value in its own SQL type if the variable has only one, and otherwise its text."""
    types = {slot for _, template in shapes for slot in template.slots}
    if len(types) == 1 and all(template == whole(*types) for _, template in shapes):
        return first_of((term.values[0] for term in binding.terms), *types)
    texts = (
        apply("cast", Type.TEXT, *t.values) if t.template == whole(Type.DOUBLE) else text_of(t)
        for t in binding.terms
    )
    return first_of(texts, Type.TEXT)
