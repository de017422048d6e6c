"""Reads sources into one dataset, and then what they import."""

import os
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from materialize.errors import InputError
from materialize.read._checks import invalid_iris
from materialize.read.compression import unpack
from materialize.read.dataset import Dataset, Document
from materialize.read.documents import read_document
from materialize.read.faults import Fault, excerpt, printable
from materialize.read.graphs import graph_reader
from materialize.read.headers import header_of
from materialize.read.inputs import Input, Progress, inputs_at, stream_input
from materialize.read.iris import without_separator
from materialize.read.locator import Locator
from materialize.read.sniff import ForeignDocument
from materialize.read.spelling import iri_of
from materialize.vocabulary import OWL, RDF, RDFS, SWRL, SWRLB, XSD

_BUILT_IN = {
    without_separator(namespace) + suffix
    for namespace in (RDF, RDFS, OWL, XSD, SWRL, SWRLB)
    for suffix in ("", ".owl", ".rdf")
} | {f"http://www.daml.org/rules/proposal/{name}.owl" for name in ("swrl", "swrlb")}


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
        self._ontologies = set(_BUILT_IN)
        self._imports: deque[tuple[str, str, Input | None]] = deque()  # IRI, by whom, from where

    def read_source(self, source: Any, hint: str | None) -> None:
        if isinstance(source, str) and source == "-":
            stdin = getattr(sys.stdin, "buffer", sys.stdin)
            self._read_input(stream_input(stdin, self._progress, "<stdin>"), hint)
        elif isinstance(source, str | os.PathLike):
            for file in inputs_at(Path(source), self._progress):
                self._read_file(file, hint)
        elif graph := graph_reader(source):
            name, read_graph = graph
            with self._document(name, None):
                read_graph(source, self._dataset)
        elif hasattr(source, "read"):
            self._read_input(stream_input(source, self._progress), hint)
        else:
            raise InputError(
                f"An object of type {type(source).__name__} is not a source. Give a path, an open"
                " file, an rdflib graph, a pyoxigraph store, or an owlready2 ontology or world."
            )

    def follow_imports(self) -> None:
        """Use every local file before any download, since one of them may be the ontology."""
        absent: deque[tuple[str, str, Input | None]] = deque()
        missing: dict[str, str] = {}
        while self._imports or absent:
            on_disk = bool(self._imports)
            iri, name, importer = request = (self._imports or absent).popleft()
            if without_separator(iri) in self._ontologies:
                continue
            if not on_disk:
                try:
                    if iri not in missing:
                        self._read_download(iri, self._locator.on_web(iri, importer))
                except LookupError as error:
                    missing[iri] = f"{name} imports it, but {error}"
            elif file := self._locator.on_disk(iri, importer, self._files):
                self._ontologies.add(without_separator(iri))
                self._read_file(file, None)
            else:
                absent.append(request)
        for iri, reason in missing.items():
            if without_separator(iri) not in self._ontologies:
                what, why = printable(f"Import(<{excerpt(iri)}>)"), printable(reason)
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

    def _read_download(self, iri: str, download: Input) -> None:
        self._ontologies.add(without_separator(iri))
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
            self._ontologies.add(without_separator(document.base))
            with self._document(document.name, document):
                locate = partial(self._locator.context, user=document)
                read_document(
                    document, self._dataset, locate, hint=hint, skip_invalid=self._skip_invalid
                )

    @contextmanager
    def _document(self, name: str, source: Input | None) -> Iterator[None]:
        """Record the quads added inside as one document, and name it in any fault."""
        start = len(self._dataset.quads)
        try:
            yield
        except Fault as fault:
            if isinstance(fault, ForeignDocument) and source and source.optional:
                return
            raise fault.in_document(name) from None
        quads = range(start, len(self._dataset.quads))
        self._dataset.documents.append(Document(name, quads))
        header = header_of(self._dataset, quads)
        self._ontologies |= header.names
        self._imports += [(iri, name, source) for iri in header.imports]
