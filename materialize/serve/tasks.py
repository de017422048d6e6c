"""What workers do for queries, updates and explanations, and what they prepare for it."""

from http import HTTPStatus
from itertools import chain, islice
from typing import TYPE_CHECKING, NamedTuple

from materialize.closure import Closure
from materialize.query import CompiledQuery
from materialize.serve.labels import labels_of
from materialize.serve.messages import Refusal
from materialize.serve.results import (
    GRAPH_FORMATS,
    TABLE_FORMATS,
    as_table,
    negotiate,
    note_doubt,
    write_results,
    write_spreadsheet,
)
from materialize.serve.worker import Reply
from materialize.store.oxigraph import spell_node

if TYPE_CHECKING:
    from materialize.explain import Explainer

_ROWS_SHOWN = 1_000
_ENTRIES_SHOWN = 500


class Question(NamedTuple):
    text: str
    base: str
    named_only: bool
    dataset: tuple[list[str], list[str]] | None
    """The IRIs of the default graphs and of the named graphs, in place of the query's own."""


def for_queries(closure: Closure) -> Closure:
    closure.compile("ASK {}")  # reads the statistics and the witness graph
    return closure


def for_updates(closure: Closure) -> Closure:
    from materialize.update import update

    update(closure)  # the first one reasons over all of the input, whatever it changes
    return closure


def for_explanations(closure: Closure) -> "Explainer":
    return closure.explainer


def query(closure: Closure, reply: Reply, *, question: Question, accept: str) -> None:
    compiled = _compile(closure, reply, question)
    offered = TABLE_FORMATS if compiled.form in ("select", "ask") else GRAPH_FORMATS
    syntax = negotiate(accept, offered, reply)
    write_results(reply, closure.run(compiled), syntax, closure.prefixes)


def spreadsheet(closure: Closure, reply: Reply, *, question: Question) -> None:
    write_spreadsheet(reply, *as_table(closure.run(_compile(closure, reply, question))))


def table(closure: Closure, reply: Reply, *, question: Question) -> None:
    """The first rows of a result, with the labels of what they name."""
    compiled = _compile(closure, reply, question)
    columns, rows = as_table(closure.run(compiled))
    shown = [list(row) for row in islice(rows, _ROWS_SHOWN)]
    reply.json(
        {
            "form": compiled.form,
            "columns": columns,
            "rows": [[None if node is None else spell_node(node) for node in row] for row in shown],
            "more": next(rows, None) is not None,
            "labels": labels_of(closure.database, chain.from_iterable(shown)),
            "doubt": closure.doubt(compiled),
        }
    )


def _compile(closure: Closure, reply: Reply, question: Question) -> CompiledQuery:
    compiled = closure.compile(**question._asdict())
    note_doubt(reply, closure.doubt(compiled))
    return compiled


def overview(closure: Closure, reply: Reply) -> None:
    """The prefixes and the report, with the length and the first entries of each list."""
    report = closure.report().to_json()
    for name, value in report.items():
        if isinstance(value, list):
            report[name] = {"total": len(value), "entries": value[:_ENTRIES_SHOWN]}
    reply.json({"prefixes": closure.prefixes, "report": report})


def update(
    closure: Closure, reply: Reply, *, text: str, base: str, using: list[str], named: list[str]
) -> None:
    from materialize.update import update

    outcome = update(closure, sparql=text, base=base, using=using, using_named=named)
    note_doubt(reply, outcome.doubt)
    reply.json(
        {name: getattr(outcome, name) for name in ("added", "removed", "gained", "lost", "notes")}
    )


def why(explainer: "Explainer", reply: Reply, *, triple: tuple[str, str, str]) -> None:
    found = explainer.triple(triple)
    if found is None:
        raise Refusal(HTTPStatus.NOT_FOUND, "this does not follow. The data may have changed.")
    reply.json(found.to_json())
