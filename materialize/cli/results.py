"""The result of a query, in the format that the flags ask for."""

from collections.abc import Mapping
from typing import IO

import pyoxigraph

from materialize.cli.arguments import Flags
from materialize.cli.formats import choose_format
from materialize.cli.job import write_text
from materialize.cli.names import Names
from materialize.cli.table import table
from materialize.closure import Results
from materialize.store.syntaxes import SYNTAXES, write_triples

TABLE_FORMATS = ("table", "csv", "tsv", "json", "xml")
_GRAPH_FORMATS = (*SYNTAXES, "table")


def result_format(flags: Flags, form: str) -> str:
    offered = TABLE_FORMATS if form in ("select", "ask") else _GRAPH_FORMATS
    default = "table" if form in ("select", "ask") else "ttl"
    return choose_format(flags.to, flags.output, offered, default, f"the result of {form.upper()}")


def write_results(
    stream: IO[bytes], results: Results, syntax: str, prefixes: Mapping[str, str]
) -> None:
    if syntax == "table":
        if isinstance(results, pyoxigraph.QueryBoolean):
            write_text(stream, ["true" if results else "false"])
        else:
            write_text(stream, table(_header(results), results, Names(prefixes)))
    elif isinstance(results, pyoxigraph.QueryTriples):
        write_triples(stream, results, syntax, prefixes)
    else:
        results.serialize(stream, pyoxigraph.QueryResultsFormat.from_extension(syntax))
        if syntax in ("json", "xml") or isinstance(results, pyoxigraph.QueryBoolean):
            stream.write(b"\n")


def _header(results: pyoxigraph.QuerySolutions | pyoxigraph.QueryTriples) -> list[str]:
    if isinstance(results, pyoxigraph.QueryTriples):
        return ["subject", "predicate", "object"]
    return [variable.value for variable in results.variables]
