"""What ontologies call themselves and what they import, in a dataset or in a folder's files."""

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NoReturn

from materialize.errors import InputError
from materialize.read._terms import IRI
from materialize.read.compression import unpack
from materialize.read.dataset import Dataset
from materialize.read.documents import read_document
from materialize.read.encodings import recode
from materialize.read.faults import Fault
from materialize.read.inputs import file_input, is_document
from materialize.read.iris import without_separator
from materialize.read.spelling import iri_of
from materialize.read.streams import peek
from materialize.vocabulary import OWL_IMPORTS, OWL_ONTOLOGY, OWL_VERSION_IRI, RDF_TYPE, Term


@dataclass(frozen=True)
class Header:
    names: set[str]
    """The ontology and version IRIs, without a final separator."""
    imports: list[str]


def header_of(dataset: Dataset, quads: range, *, declares_imports: bool) -> Header:
    """With `declares_imports`, typing an imported IRI as an ontology does not define it.

    OWL 1 asked that of RDF/XML. Elsewhere it is the sign that the import was merged in.
    """

    def iris(terms: list[Term]) -> list[str]:
        return [iri_of(dataset.terms[t]) for t in terms if dataset.terms.kind(t) == IRI]

    imports = dataset.quads.matching(quads, OWL_IMPORTS)
    versions = dataset.quads.matching(quads, OWL_VERSION_IRI)
    ontologies = dataset.quads.matching(quads, RDF_TYPE, OWL_ONTOLOGY)
    imported = [object_ for _, object_ in imports]
    declared = {subject for subject, _ in ontologies} - set(imported if declares_imports else ())
    names = [*declared, *(s for s, _ in imports), *(term for pair in versions for term in pair)]
    return Header({without_separator(iri) for iri in iris(names)}, iris(imported))


class Neighbours:
    """Finds the file in a folder that holds an ontology.

    A file named like the ontology is read in full, and the others only as far as their head.
    """

    def __init__(self) -> None:
        self._names: dict[tuple[Path, bool], set[str]] = {}

    def find(self, iri: str, folder: Path, known: set[str]) -> Path | None:
        """`known` has the ontologies and the `file:` IRIs that were read already.

        A file that holds one of those too is passed over: it is a merge, such as an earlier output.
        """
        wanted = without_separator(iri)
        segments = {_stem(segment) for segment in wanted.replace(":", "/").split("/")[-3:]}
        try:
            files = [path for path in sorted(folder.iterdir()) if is_document(path.name)]
        except OSError:
            return None
        for path in sorted(files, key=lambda path: _stem(path.name) not in segments):
            key = path, _stem(path.name) in segments
            if key not in self._names:
                is_new = os.path.isfile(path) and file_input(path).base not in known
                self._names[key] = _names_in_file(*key) if is_new else set()
            if wanted in self._names[key] and known.isdisjoint(self._names[key]):
                return path
        return None


def _stem(name: str) -> str:
    return name.partition(".")[0].lower()


def _names_in_file(path: Path, in_full: bool) -> set[str]:
    # What comes before a fault counts: the fault is reported if the file is then imported.
    scratch = Dataset()
    with suppress(InputError, Fault):
        for document in unpack(file_input(path)):
            if not in_full:
                head, _ = peek(recode(document.chunks))
                if b"ntology" not in head:
                    continue
                document = replace(document, chunks=iter([b"\xef\xbb\xbf" + head]))
            read_document(document, scratch, _no_context)
    return header_of(scratch, range(len(scratch.quads)), declares_imports=True).names


def _no_context(iri: str) -> NoReturn:
    raise LookupError(iri)
