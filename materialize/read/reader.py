"""Reads sources into one dataset, and then what they import."""

import os
import sys
from collections import deque
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from materialize.errors import InputError
from materialize.read._checks import invalid_iris
from materialize.read.compression import unpack
from materialize.read.dataset import Dataset, Document
from materialize.read.documents import read_document
from materialize.read.faults import Fault, excerpt, printable
from materialize.read.graphs import GraphReader, graph_reader
from materialize.read.headers import header_of
from materialize.read.inputs import Input, Progress, inputs_at, stream_input
from materialize.read.iris import without_separator
from materialize.read.locator import Locator
from materialize.read.sniff import ForeignDocument
from materialize.read.spelling import iri_of
from materialize.vocabulary import OWL, RDF, RDFS, SWRL, SWRLB, XSD

BUILT_IN_ONTOLOGIES = {
    without_separator(namespace) + suffix
    for namespace in (RDF, RDFS, OWL, XSD, SWRL, SWRLB)
    for suffix in ("", ".owl", ".rdf")
} | {f"http://www.daml.org/rules/proposal/{name}.owl" for name in ("swrl", "swrlb")}


def describe_import(iri: str) -> str:
    return printable(f"Import(<{excerpt(iri)}>)")


class _Import(NamedTuple):
    iri: str
    importer: str
    source: Input | None


class Reader:
    def __init__(
        self, dataset: Dataset, locator: Locator, progress: Progress | None, skip_invalid: bool
    ) -> None:
        self._dataset = dataset
        self._locator = locator
        self._progress = progress
        self._skip_invalid = skip_invalid
        self._first_term = len(dataset.terms)
        self._files: set[str] = set()
        self._ontologies: set[str] = set()
        self._imports: deque[_Import] = deque()

    def take_as_read(self, ontologies: Iterable[str]) -> None:
        self._ontologies.update(map(without_separator, ontologies))

    def read_source(self, source: Any, hint: str | None) -> None:
        if isinstance(source, str) and source == "-":
            stdin = getattr(sys.stdin, "buffer", sys.stdin)
            self._read_input(stream_input(stdin, self._progress, "<stdin>"), hint)
        elif isinstance(source, str | os.PathLike):
            for file in inputs_at(Path(source), self._progress):
                self._read_file(file, hint)
        elif graph := graph_reader(source):
            self._read_graph(source, *graph)
        elif hasattr(source, "read"):
            self._read_input(stream_input(source, self._progress), hint)
        else:
            raise InputError(
                f"An object of type {type(source).__name__} is not a source. Give a path, an open"
                " file, an rdflib graph, a pyoxigraph store, or an owlready2 ontology or world."
            )

    def follow_imports(self) -> None:
        """Use every local file before any download, since one of them may be the ontology."""
        not_on_disk: deque[_Import] = deque()
        missing: dict[str, str] = {}
        while self._imports or not_on_disk:
            if self._imports:
                wanted = self._imports.popleft()
                if not (self._has(wanted.iri) or self._import_from_disk(wanted)):
                    not_on_disk.append(wanted)
                continue
            wanted = not_on_disk.popleft()
            try:
                if not (self._has(wanted.iri) or wanted.iri in missing):
                    self._import_from_web(wanted)
            except LookupError as error:
                missing[wanted.iri] = f"{wanted.importer} imports it, but {error}"
        for iri, reason in missing.items():
            if not self._has(iri):
                what, why = describe_import(iri), printable(reason)
                self._dataset.omissions.append((what, why))
                self._dataset.warnings.append(f"{what} is missing: {why}.")

    def warn_of_invalid_iris(self) -> None:
        if found := invalid_iris(self._dataset.terms, self._first_term):
            example = printable(excerpt(iri_of(self._dataset.terms[found[0]])))
            count = "1 IRI is" if len(found) == 1 else f"{len(found):,} IRIs are"
            self._dataset.warnings.append(
                f"{count} invalid but kept, such as <{example}>. Other tools may refuse the"
                " output. Percent-encode the offending characters, such as a space as %20."
            )

    def _has(self, iri: str) -> bool:
        name = without_separator(iri)
        return name in self._ontologies or name in BUILT_IN_ONTOLOGIES

    def _import_from_disk(self, wanted: _Import) -> bool:
        file = self._locator.on_disk(wanted.iri, wanted.source, self._ontologies)
        if file:
            self._ontologies.add(without_separator(wanted.iri))
            self._read_file(file, None)
        return file is not None

    def _import_from_web(self, wanted: _Import) -> None:
        download = self._locator.on_web(wanted.iri, wanted.source)
        self._ontologies.add(without_separator(wanted.iri))
        try:
            self._read_input(download, None)
        except InputError:
            self._locator.downloads[download.name].unlink(missing_ok=True)  # so that it is retried
            raise

    def _read_file(self, file: Input, hint: str | None) -> None:
        """Read a file once, however often it is named: a second copy would add blank nodes."""
        key = os.path.realpath(file.name) if os.path.exists(file.name) else file.name
        if key not in self._files:
            self._files.add(key)
            self._read_input(file, hint)

    def _read_input(self, packed: Input, hint: str | None) -> None:
        for document in unpack(packed):
            start = len(self._dataset.quads)
            locate = partial(self._locator.context, user=document)
            try:
                syntax = read_document(
                    document, self._dataset, locate, hint=hint, skip_invalid=self._skip_invalid
                )
            except Fault as fault:
                if document.optional and isinstance(fault, ForeignDocument):
                    continue
                raise fault.in_document(document.name) from None
            self._ontologies.add(without_separator(document.base))
            self._record(document.name, start, document, is_xml=syntax == "xml")

    def _read_graph(self, graph: object, name: str, read: GraphReader) -> None:
        start = len(self._dataset.quads)
        try:
            read(graph, self._dataset)
        except Fault as fault:
            raise fault.in_document(name) from None
        self._record(name, start, None, is_xml=False)

    def _record(self, name: str, start: int, source: Input | None, *, is_xml: bool) -> None:
        """Make the quads from `start` on a document, and note what it defines and imports."""
        quads = range(start, len(self._dataset.quads))
        self._dataset.documents.append(Document(name, quads))
        header = header_of(self._dataset, quads, declares_imports=is_xml)
        self._ontologies |= header.names
        self._imports += [_Import(iri, name, source) for iri in header.imports]
