"""Quads as chunks of whole lines: N-Triples, N-Quads or tab-separated values."""

from collections.abc import Iterator
from typing import NamedTuple

from materialize.read._quads import Quads
from materialize.read._terms import Terms
from materialize.store._lines import spell

CHUNK_BYTES = 1 << 20


class Layout(NamedTuple):
    """Which of subject, predicate, object and graph a line has, and what stands around them."""

    columns: str
    separator: bytes = b" "
    ending: bytes = b" .\n"
    bare: bool = False


TRIPLES = Layout("spo")
QUADS = Layout("spog")
TSV_PAIRS = Layout("so", b"\t", b"\n", bare=True)
TSV_TRIPLES = Layout("spo", b"\t", b"\n", bare=True)


def in_graph(iri: str) -> Layout:
    """N-Quads that put every triple in the graph of this name."""
    return Layout("spo", ending=f" <{iri}> .\n".encode())


def lines(terms: Terms, quads: Quads, layout: Layout, start: int = 0) -> Iterator[bytes]:
    position = start
    while position < len(quads):
        chunk, position = spell(terms, quads, position, CHUNK_BYTES, *layout)
        yield chunk
