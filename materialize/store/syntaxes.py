"""Writes quads in each RDF syntax, with their lexical forms untouched."""

import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import IO, cast

import pyoxigraph
from pyoxigraph import RdfFormat

from materialize.errors import InputError
from materialize.read._quads import Quads
from materialize.read._terms import Terms
from materialize.read.spelling import iri_of
from materialize.store.background import write_chunks
from materialize.store.lines import Layout, lines
from materialize.store.oxigraph import parse, spell_node

SYNTAXES = {
    "nt": RdfFormat.N_TRIPLES,
    "nq": RdfFormat.N_QUADS,
    "ttl": RdfFormat.TURTLE,
    "trig": RdfFormat.TRIG,
    "rdfxml": RdfFormat.RDF_XML,
    "jsonld": RdfFormat.JSON_LD,
}
_AS_SPELLED = ("nt", "nq", "tsv")

_LITERAL_OR_IRI_ESCAPE = rb'("[^"\\]*(?:\\.[^"\\]*)*")|\\(u....)'
_ESCAPE = rb"\\(?:u....|.)"
_ESCAPE_NOT_IN_XML = rb"\\([bf]|u000[^9AD]|u001.|uFFF[EF])"
_PREDICATE = rb"(?m)^\S+ (\S+)"
_XML_NAME_AT_END = r"[^\W\d][\w.-]*$"
_PREFIX_NAME = r"([^\W\d_]([\w.-]*[\w-])?)?"


def write_parts(
    stream: IO[bytes],
    terms: Terms,
    parts: Sequence[tuple[Quads, Layout]],
    syntax: str,
    prefixes: Mapping[str, str],
) -> None:
    """Write each part as its layout spells it, converted unless the syntax is one of lines."""
    chunks = chain.from_iterable(lines(terms, quads, layout) for quads, layout in parts)
    if syntax in _AS_SPELLED:
        write_chunks(stream.write, chunks)
    else:
        _convert(stream, chunks, syntax, prefixes)


def write_triples(
    stream: IO[bytes],
    triples: Iterator[pyoxigraph.Triple],
    syntax: str,
    prefixes: Mapping[str, str],
) -> None:
    """Write what a query constructs, on this thread, to which its iterator is tied."""
    spelled = (f"{spell_node(s)} {spell_node(p)} {spell_node(o)} .\n" for s, p, o in triples)
    chunks = iter(lambda: "".join(islice(spelled, 1000)).encode(), b"")
    if syntax in _AS_SPELLED:
        stream.writelines(chunks)
    else:
        _convert(stream, chunks, syntax, prefixes)


def _convert(
    stream: IO[bytes], chunks: Iterable[bytes], syntax: str, prefixes: Mapping[str, str]
) -> None:
    sink = stream
    if syntax in ("ttl", "trig"):
        chunks = map(_protect_iri_escapes, chunks)
    elif syntax == "rdfxml":
        chunks, sink = map(_checked_for_xml, chunks), cast(IO[bytes], _KeepingReturns(stream))
    usable = {name: iri for name, iri in prefixes.items() if _is_usable(name, iri, syntax)}
    try:
        pyoxigraph.serialize(parse(chunks), sink, SYNTAXES[syntax], prefixes=usable)
    except OSError as error:
        if error.errno is None:  # from the serializer, and not from the file
            raise _inexpressible(syntax, str(error)) from None
        raise
    if syntax in ("rdfxml", "jsonld"):
        stream.write(b"\n")


def _protect_iri_escapes(chunk: bytes) -> bytes:
    """Oxigraph writes IRIs raw. Escaping the backslash of an escape makes it write the escape."""
    if b"\\u" not in chunk:
        return chunk
    return re.sub(_LITERAL_OR_IRI_ESCAPE, lambda match: match[1] or b"\\u005C" + match[2], chunk)


def _checked_for_xml(chunk: bytes) -> bytes:
    """Oxigraph would write these without a word, as XML that nothing can read."""
    for escape in sorted(set(re.findall(_ESCAPE, chunk))):
        if re.fullmatch(_ESCAPE_NOT_IN_XML, escape):
            raise _inexpressible("rdfxml", f"XML cannot hold the character {escape.decode()}")
    for predicate in sorted(set(re.findall(_PREDICATE, chunk))):
        if not re.search(_XML_NAME_AT_END, iri_of(predicate.decode())):
            raise _inexpressible("rdfxml", f"the property {predicate.decode()} ends in no XML name")
    return chunk


class _KeepingReturns(io.RawIOBase):
    """An XML parser reads a raw carriage return as a line feed."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream

    def write(self, data: bytes) -> int:  # type: ignore[override]
        self._stream.write(data.replace(b"\r", b"&#13;"))
        return len(data)


def _is_usable(name: str, iri: str, syntax: str) -> bool:
    if syntax == "rdfxml" and (name in ("", "rdf", "its") or name.lower().startswith("xml")):
        return False
    try:
        pyoxigraph.NamedNode(iri)
    except ValueError:
        return False
    return bool(re.fullmatch(_PREFIX_NAME, name))


def _inexpressible(syntax: str, cause: str) -> InputError:
    return InputError(
        f"the result cannot be written as {SYNTAXES[syntax].name}: {cause}. Use --to trig or nq."
    )
