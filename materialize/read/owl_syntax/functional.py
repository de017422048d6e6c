"""OWL 2 functional-style syntax, with SWRL rules."""

import re
from typing import BinaryIO

from materialize.read.dataset import Dataset
from materialize.read.owl_syntax._functional import Scanner
from materialize.read.owl_syntax.context import Context
from materialize.read.owl_syntax.faults import Malformed

_GAP = rb"(?:\s|#[^\r\n]*+)*+"
_PREFIX = _GAP.join([b"Prefix", rb"\(", rb"([^\s:=()<>]*):?", b"=", rb"<([^<>\n]*)>", rb"\)"])
_ONTOLOGY = rb"Ontology" + _GAP + rb"\("


def parse(stream: BinaryIO, name: str, base: str, dataset: Dataset) -> None:
    text = stream.read()
    context = Context(base, dataset)
    document = Document(text, context)
    try:
        document.read(header=True)
    except Malformed as fault:
        raise fault.at(name, document.line) from None
    context.declare_used()


class Document:
    def __init__(self, text: bytes, context: Context) -> None:
        self._text = text
        self._context = context
        self._position = 0

    @property
    def line(self) -> int:
        return self._text.count(b"\n", 0, min(self._position, len(self._text) - 1)) + 1

    def read(self, *, header: bool) -> None:
        """Map the document; without its header, if it is part of another ontology."""
        while declaration := self._take(_PREFIX):
            prefix, namespace = (part.decode() for part in declaration.groups())
            self._context.declare_prefix(prefix, self._context.resolve(namespace))
        if not self._take(_ONTOLOGY):
            found = self._text[self._position : self._position + 100].decode(errors="ignore")
            raise Malformed.expected("Prefix(name:=<IRI>) or Ontology(", found)
        scanner = Scanner(self._text, self._position, self._context)
        try:
            iris = scanner.read_iris()
            if header:
                self._context.mapper.write(("Ontology", *iris))
            scanner.read_to_end()
        finally:
            self._position = scanner.position

    def _take(self, pattern: bytes) -> re.Match[bytes] | None:
        self._match(_GAP)
        return self._match(pattern)

    def _match(self, pattern: bytes) -> re.Match[bytes] | None:
        match = re.compile(pattern).match(self._text, self._position)
        if match:
            self._position = match.end()
        return match
