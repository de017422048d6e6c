"""Loads quads into an Oxigraph store, and keeps their blank node labels."""

import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import IO, TypeAlias, cast

import pyoxigraph

from materialize.errors import InputError
from materialize.read._quads import Quads
from materialize.read._terms import Terms
from materialize.read.dataset import Dataset
from materialize.read.spelling import spell_iri, spell_literal
from materialize.store._lines import graph_names, split_ground
from materialize.store.background import Background
from materialize.store.lines import Layout, lines

Node: TypeAlias = (
    pyoxigraph.NamedNode | pyoxigraph.BlankNode | pyoxigraph.Literal | pyoxigraph.Triple
)

PRIVATE = "urn:materialize:"
"""How the names of a store's own graphs begin."""

_N_QUADS = pyoxigraph.RdfFormat.N_QUADS
_CHUNKS_AT_ONCE = 24


def refuse_private_graphs(dataset: Dataset) -> None:
    terms = dataset.terms
    names = {name for name in graph_names(dataset.quads) if terms[name].startswith(f"<{PRIVATE}")}
    if names:
        at, name = next((at, quad[3]) for at, quad in enumerate(dataset.quads) if quad[3] in names)
        source = next(document.name for document in dataset.documents if at in document.quads)
        raise InputError(
            f"{source}: the graph name {terms[name]} is reserved, like all that begin with "
            f"{PRIVATE}. Rename the graph."
        )


def fill(store: pyoxigraph.Store, terms: Terms, parts: Sequence[tuple[Quads, Layout]]) -> None:
    """Load each part as its layout spells it."""
    ground, rest = [], []
    for quads, layout in parts:
        without_blanks, with_blanks = split_ground(terms, quads)
        ground.append(lines(terms, without_blanks, layout))
        rest.append(lines(terms, with_blanks, layout))
    _load_renaming_blanks(store, chain.from_iterable(ground))
    _load_keeping_blanks(store, chain.from_iterable(rest))


def parse(chunks: Iterable[bytes]) -> Iterator[pyoxigraph.Quad]:
    """Our own N-Quads as they stand: no label is changed, and no IRI is checked."""
    return chain.from_iterable(pyoxigraph.parse(chunk, _N_QUADS, lenient=True) for chunk in chunks)


def spell_node(node: Node) -> str:
    """As in N-Triples. `str` would leave an invalid IRI without its escapes."""
    if isinstance(node, pyoxigraph.NamedNode):
        return spell_iri(node.value)
    if isinstance(node, pyoxigraph.Triple):
        return f"<<( {' '.join(map(spell_node, node))} )>>"
    if isinstance(node, pyoxigraph.Literal) and not node.language:
        return spell_literal(node.value, node.datatype.value)
    return str(node)


def _load_renaming_blanks(store: pyoxigraph.Store, chunks: Iterator[bytes]) -> None:
    """`bulk_load` lets go of the GIL, so on a thread of its own it leaves Ctrl-C working."""
    with _Feed(chunks) as feed:
        stream = cast(IO[bytes], feed)
        Background(lambda: store.bulk_load(stream, _N_QUADS, lenient=True)).wait()


def _load_keeping_blanks(store: pyoxigraph.Store, chunks: Iterator[bytes]) -> None:
    """`bulk_extend` holds the GIL, so it gets about a second's work at a time."""
    while batch := list(islice(chunks, _CHUNKS_AT_ONCE)):
        store.bulk_extend(parse(batch))


class _Feed(io.RawIOBase):
    """Chunks as a file to read. It ends early once it is closed."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._chunk = io.BytesIO()

    def read(self, size: int = -1) -> bytes:
        if data := self._chunk.read(size):
            return data
        self._chunk = io.BytesIO(b"" if self.closed else next(self._chunks, b""))
        return self._chunk.read(size)
