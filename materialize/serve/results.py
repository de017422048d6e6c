"""Chooses the format of a result, and writes the result in it."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping
from http import HTTPStatus
from itertools import chain
from typing import IO, TypeAlias, cast
from urllib.parse import quote

import pyoxigraph

from materialize.closure import Results
from materialize.errors import InputError
from materialize.serve.messages import Refusal
from materialize.serve.worker import Reply
from materialize.store.oxigraph import Node, spell_node
from materialize.store.syntaxes import write_triples
from materialize.vocabulary import XSD

Rows: TypeAlias = Iterator[Iterable[Node | None]]

INCOMPLETE = "Materialize-Incomplete"

TABLE_FORMATS = {
    "application/sparql-results+json": "json",
    "application/sparql-results+xml": "xml",
    "text/csv": "csv",
    "text/tab-separated-values": "tsv",
    "application/json": "json",
    "application/xml": "xml",
    "text/xml": "xml",
}
GRAPH_FORMATS = {
    "text/turtle": "ttl",
    "application/n-triples": "nt",
    "application/rdf+xml": "rdfxml",
    "application/ld+json": "jsonld",
    "application/n-quads": "nq",
    "application/trig": "trig",
    "application/json": "jsonld",
    "application/xml": "rdfxml",
    "text/n3": "ttl",
    "text/plain": "nt",
}

_HEADER_CHARACTERS = 500
_PRINTABLE = "".join(chr(code) for code in range(32, 127) if chr(code) != "%")
_NUMBER_TYPES = {f"{XSD}{name}" for name in ("integer", "decimal", "float", "double")}
_NUMBER = r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?"
_FORMULA = r"(?:^|(?<=[;\t\r\n]))(?=\s*[-+=@＝＋－＠])"


def negotiate(accept: str, offered: Mapping[str, str], reply: Reply) -> str:
    """The format that the Accept header ranks highest, which becomes the reply's Content-Type."""
    ranks = _ranks(accept or "*/*")

    def rank(kind: str) -> tuple[float, int, int]:
        for vagueness, pattern in enumerate((kind, f"{kind.partition('/')[0]}/*", "*/*")):
            if pattern in ranks:
                quality, position = ranks[pattern]
                return quality, -vagueness, -position
        return 0, 0, 0

    best = max(offered, key=rank)
    if not rank(best)[0]:
        raise Refusal(
            HTTPStatus.NOT_ACCEPTABLE,
            f"this result has none of the accepted formats. Accept one of {', '.join(offered)}.",
        )
    reply.headers["Content-Type"] = f"{best}; charset=utf-8" if best.startswith("text/") else best
    return offered[best]


def _ranks(accept: str) -> dict[str, tuple[float, int]]:
    """The quality and the position of each media range."""
    ranks: dict[str, tuple[float, int]] = {}
    for position, item in enumerate(accept.lower().split(",")):
        quality = re.search(r";\s*q\s*=\s*([01](\.[0-9]*)?|\.[0-9]+)", item)
        ranks.setdefault(
            item.partition(";")[0].strip(), (float(quality[1] if quality else 1), position)
        )
    return ranks


def note_doubt(reply: Reply, doubt: str) -> None:
    if doubt:
        line = " ".join(doubt.split())
        reply.headers[INCOMPLETE] = quote(line, _PRINTABLE)[:_HEADER_CHARACTERS].rstrip()


def write_results(reply: Reply, results: Results, syntax: str, prefixes: Mapping[str, str]) -> None:
    stream = cast(IO[bytes], reply)
    if not isinstance(results, pyoxigraph.QueryTriples):
        results.serialize(stream, pyoxigraph.QueryResultsFormat.from_extension(syntax))
        return
    try:
        write_triples(stream, results, syntax, prefixes)
    except InputError as error:
        cause = str(error).partition(". Use --to")[0]
        raise Refusal(HTTPStatus.NOT_ACCEPTABLE, f"{cause}. Accept text/turtle.") from None


def write_spreadsheet(reply: Reply, columns: list[str], rows: Rows) -> None:
    """CSV in which no cell is a formula. The byte-order mark tells Excel that it is UTF-8."""
    reply.headers["Content-Type"] = "text/csv; charset=utf-8"
    line = io.StringIO()
    writer = csv.writer(line, quoting=csv.QUOTE_ALL)
    line.write("\ufeff")
    for cells in chain([columns], (map(_cell, row) for row in rows)):
        writer.writerow(cells)
        reply.write(line.getvalue().encode())
        line.seek(0)
        line.truncate()


def _cell(node: Node | None) -> str:
    """An apostrophe keeps a cell as text. Some locales also start a cell after a semicolon."""
    if isinstance(node, pyoxigraph.Literal | pyoxigraph.NamedNode):
        text = node.value
    else:
        text = "" if node is None else spell_node(node)
    is_number = isinstance(node, pyoxigraph.Literal) and node.datatype.value in _NUMBER_TYPES
    return text if is_number and re.fullmatch(_NUMBER, text) else re.sub(_FORMULA, "'", text)


def as_table(results: Results) -> tuple[list[str], Rows]:
    if isinstance(results, pyoxigraph.QueryBoolean):
        return ["answer"], iter([[pyoxigraph.Literal(bool(results))]])
    if isinstance(results, pyoxigraph.QueryTriples):
        return ["subject", "predicate", "object"], results
    return [variable.value for variable in results.variables], results
