"""Query results as a table for people to read."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

import pyoxigraph

from materialize.cli.names import Names
from materialize.cli.terminal import one_line
from materialize.read.spelling import XSD_STRING
from materialize.store.oxigraph import Node
from materialize.vocabulary import XSD

_ROWS_MEASURED = 1000
_WIDEST_COLUMN = 80
_SELF_EVIDENT = {f"{XSD}{name}" for name in ("integer", "decimal", "double", "boolean")}


def table(
    header: Sequence[str], rows: Iterable[Iterable[Node | None]], names: Names
) -> Iterator[str]:
    """The lines of the table. The first rows set the widths, so that the rest can stream."""
    cells = ([one_line(_show(node, names)) for node in row] for row in rows)
    head = [list(header), *islice(cells, _ROWS_MEASURED)]
    widths = [min(max(map(_width, column)), _WIDEST_COLUMN) for column in zip(*head, strict=True)]
    head.insert(1, ["─" * width for width in widths])
    for row in chain(head, cells):
        padded = (
            cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)
        )
        yield "  ".join(padded).rstrip()


def _show(node: Node | None, names: Names) -> str:
    match node:
        case pyoxigraph.NamedNode():
            return names.short(node.value)
        case pyoxigraph.Literal() if node.language:
            return f'"{node.value}"@{node.language}'
        case pyoxigraph.Literal() if node.datatype.value == XSD_STRING:
            return f'"{node.value}"'
        case pyoxigraph.Literal() if node.datatype.value in _SELF_EVIDENT:
            return node.value
        case pyoxigraph.Literal():
            return f'"{node.value}"^^{names.short(node.datatype.value)}'
        case pyoxigraph.Triple():
            return f"<<( {' '.join(_show(part, names) for part in node)} )>>"
    return "" if node is None else str(node)


def _width(text: str) -> int:
    """How many columns of a terminal the text takes."""
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.combining(letter) else 1 + (unicodedata.east_asian_width(letter) in "WF")
        for letter in text
    )
