"""From files and graphs to integer quads."""

import gzip
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import pyoxigraph

from materialize.errors import InputError
from materialize.read._quads import Quads
from materialize.read._terms import Terms
from materialize.read.dataset import Dataset, Document

__all__ = ["Dataset", "Document", "Progress", "Quads", "Source", "Terms", "read"]

Source: TypeAlias = Any
Progress: TypeAlias = Callable[[str, int, int | None], None]


def read(
    sources: Sequence[Source],
    *,
    syntax: str | None = None,
    catalog: str | Path | None = None,
    fetch_imports: bool = False,
    skip_invalid: bool = False,
    follow_imports: bool = True,
    terms: Terms | None = None,
    progress: Progress | None = None,
) -> Dataset:
    """Read the sources into one dataset."""
    dataset = Dataset(Terms() if terms is None else terms)
    for source in sources:
        try:
            _read_file(Path(source), dataset)
        except (OSError, SyntaxError) as error:
            raise InputError(f"{source}: {error}.") from None
    return dataset


def _read_file(path: Path, dataset: Dataset) -> None:
    extension = path.name.removesuffix(".gz").rpartition(".")[2]
    syntax = pyoxigraph.RdfFormat.from_extension(extension) or pyoxigraph.RdfFormat.RDF_XML
    blanks: dict[object, int] = {}

    def number(term: object) -> int:
        if isinstance(term, pyoxigraph.DefaultGraph):
            return 0
        if isinstance(term, pyoxigraph.BlankNode):
            return blanks.get(term) or blanks.setdefault(term, dataset.terms.blank())
        return dataset.terms.intern(str(term))

    start = len(dataset.quads)
    with gzip.open(path) if path.suffix == ".gz" else path.open("rb") as stream:
        parser = pyoxigraph.parse(stream, syntax, base_iri=path.resolve().as_uri(), lenient=True)
        for quad in parser:
            dataset.quads.add(*map(number, quad))
    dataset.prefixes.update(parser.prefixes)
    dataset.documents.append(Document(str(path), range(start, len(dataset.quads))))
