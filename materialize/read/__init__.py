"""From files, streams and graphs to integer quads."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Protocol, TypeAlias

from materialize.read._quads import Quads
from materialize.read._terms import Terms
from materialize.read.dataset import Dataset
from materialize.read.documents import SYNTAXES, syntax_named
from materialize.read.inputs import Progress
from materialize.read.locator import Locator
from materialize.read.reader import Reader

if TYPE_CHECKING:
    import pyoxigraph
    import rdflib

__all__ = ["SYNTAXES", "Dataset", "Progress", "Quads", "Source", "Terms", "read"]


class _Owlready(Protocol):
    """An owlready2 ontology or world."""

    def get_namespace(self, base_iri: str) -> Any: ...


Source: TypeAlias = (
    "str | os.PathLike[str] | IO[bytes] | IO[str] | rdflib.Graph | pyoxigraph.Store | _Owlready"
)


def read(
    sources: Sequence[Source],
    *,
    syntax: str | None = None,
    catalog: str | os.PathLike[str] | None = None,
    fetch_imports: bool = False,
    skip_invalid: bool = False,
    follow_imports: bool = True,
    terms: Terms | None = None,
    loaded: Sequence[str] = (),
    progress: Progress | None = None,
) -> Dataset:
    """Read the sources, and what they import, into one dataset.

    The content of a document decides its syntax. Where it leaves a doubt, `syntax` settles it, and
    otherwise the file's suffix. With `terms`, the dataset shares that table. An import of one of
    the `loaded` ontologies is not followed.
    """
    hint = syntax_named(syntax) if syntax else None
    dataset = Dataset() if terms is None else Dataset(terms)
    locator = Locator(Path(catalog) if catalog else None, fetch_imports, progress, dataset.warnings)
    reader = Reader(dataset, locator, progress, skip_invalid)
    reader.take_as_read(loaded)
    for source in sources:
        reader.read_source(source, hint)
    if follow_imports:
        reader.follow_imports()
    reader.warn_of_invalid_iris()
    return dataset
