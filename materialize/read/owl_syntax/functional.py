"""OWL 2 functional-style syntax, with SWRL rules."""

import re
from typing import BinaryIO

from materialize.read._checks import count_lines
from materialize.read.dataset import Dataset
from materialize.read.owl_syntax._functional import Parser
from materialize.read.owl_syntax.context import Context
from materialize.read.owl_syntax.faults import Malformed
from materialize.vocabulary import Term

_CHUNK_BYTES = 1 << 18

_GAP = rb"(?:\s|#[^\r\n]*+)*+"
_FULL_IRI = rb"<([^<>\n]*)>"
_PREFIX = _GAP.join([b"Prefix", rb"\(", rb"([^\s:=()<>]*):?", b"=", _FULL_IRI, rb"\)"])
_ONTOLOGY = b"Ontology" + _GAP + rb"\("
_IRI = _FULL_IRI + rb'|(?!_:)[^\s:()<>"]*+:[^\s()<>"]*'


def parse(stream: BinaryIO, name: str, base: str, dataset: Dataset) -> None:
    context = Context(base, dataset)
    document = Document(stream, context)
    try:
        context.mapper.write(("Ontology", *document.read_header()))
        document.read_axioms()
    except Malformed as fault:
        raise fault.at(name, document.line) from None
    context.declare_used()


class Document:
    def __init__(self, stream: BinaryIO, context: Context) -> None:
        self._stream = stream
        self._context = context
        self._text = b""
        self._position = 0
        self._lines_before = 0

    @property
    def line(self) -> int:
        position = min(self._position, len(self._text.rstrip()))
        return self._lines_before + count_lines(self._text[:position]) + 1

    def read_header(self) -> list[Term]:
        """Declare the prefixes, and return the IRIs of the ontology and its version."""
        context, iris = self._context, []
        while declaration := self._take(_PREFIX):
            prefix, namespace = (part.decode() for part in declaration.groups())
            context.declare_prefix(prefix, context.resolve(namespace))
        if not self._take(_ONTOLOGY):
            found = self._text[self._position : self._position + 100].decode(errors="ignore")
            raise Malformed.expected("Prefix(name:=<IRI>) or Ontology(", found)
        while match := self._take(_IRI):
            iri = match[0].decode()
            iris.append(context.prefixed(iri) if match[1] is None else context.relative(iri[1:-1]))
        return iris

    def read_axioms(self) -> None:
        parser = Parser(self._context)
        while True:
            try:
                parser.feed(self._text, self._position)
            finally:
                self._position = parser.position
            if not self._read_on():
                break
        if self._position < len(self._text):
            raise Malformed.unclosed_string()
        if not parser.finished:
            raise Malformed.expected("a )", "")

    def _read_on(self) -> bool:
        """Read more text, up to the end of a line that ends in a parenthesis."""
        rest = self._text[self._position :]
        parts = [rest, self._stream.read(max(_CHUNK_BYTES, len(rest)))]
        if not parts[1]:
            return False
        while line := self._stream.readline():
            parts.append(line)
            if line.rstrip().endswith(b")"):
                break
        self._lines_before += count_lines(self._text[: self._position])
        self._text, self._position = b"".join(parts), 0
        return True

    def _take(self, pattern: bytes) -> re.Match[bytes] | None:
        self._match(_GAP)
        while self._position == len(self._text) and self._read_on():
            self._match(_GAP)
        return self._match(pattern)

    def _match(self, pattern: bytes) -> re.Match[bytes] | None:
        match = re.compile(pattern).match(self._text, self._position)
        if match:
            self._position = match.end()
        return match
