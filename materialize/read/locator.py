"""Finds the document behind an IRI: through catalogs, on disk, and if allowed on the web."""

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from materialize import limits
from materialize.errors import InputError
from materialize.read.headers import Neighbours
from materialize.read.inputs import Input, Progress, file_input
from materialize.read.iris import local_path

if TYPE_CHECKING:
    from materialize.read.catalogs import Catalog

CATALOG_NAME = "catalog-v001.xml"


class Locator:
    """Its methods raise `LookupError`, with a message of the form `cause. Remedy`."""

    def __init__(
        self, catalog: Path | None, fetch: bool, progress: Progress | None, warnings: list[str]
    ) -> None:
        self.downloads: dict[str, Path] = {}
        self._fetch = fetch
        self._progress = progress
        self._warnings = warnings
        self._given = [_read_catalog(catalog)] if catalog else []
        self._catalogs: dict[Path, Catalog | None] = {}
        self._neighbours = Neighbours()

    def on_disk(self, iri: str, importer: Input | None, known: set[str]) -> Input | None:
        """Look in the catalogs, at the IRI itself if it is a file's, and beside the importer."""
        path = self._mapped(iri, importer)
        if not path and importer and importer.path:
            path = self._neighbours.find(iri, importer.path.parent, known)
        return file_input(path, self._progress) if path else None

    def on_web(self, iri: str, importer: Input | None) -> Input:
        return self._download(iri, importer, is_context=False)

    def context(self, iri: str, user: Input) -> Input:
        if path := self._mapped(iri, user):
            return file_input(path)
        return self._download(iri, user, is_context=True)

    def _mapped(self, iri: str, user: Input | None) -> Path | None:
        targets = self._targets(iri, user)
        if user and user.base.startswith("file:"):  # a download may not name the user's files
            targets.append(iri)
        paths = filter(None, map(local_path, targets))
        return next((path for path in paths if os.path.isfile(path)), None)

    def _targets(self, iri: str, user: Input | None) -> list[str]:
        folders = Path(os.path.abspath(user.path)).parents if user and user.path else ()
        catalogs = [*self._given, *filter(None, map(self._catalog_in, folders))]
        return [target for catalog in catalogs for target in catalog.targets(iri)]

    def _catalog_in(self, folder: Path) -> "Catalog | None":
        if folder not in self._catalogs:
            self._catalogs[folder] = None
            try:
                if os.path.isfile(folder / CATALOG_NAME):
                    self._catalogs[folder] = _read_catalog(folder / CATALOG_NAME)
            except InputError as error:
                self._warnings.append(f"{error} The catalog was not used.")
        return self._catalogs[folder]

    def _download(self, iri: str, user: Input | None, *, is_context: bool) -> Input:
        urls = [u for u in [*self._targets(iri, user), iri] if u.startswith(("http:", "https:"))]
        if not (urls and self._fetch):
            remedy = "Map it to a file in a catalog" if is_context else "Add its file to the inputs"
            remedy += ", or use --fetch-imports" if urls else ""
            raise LookupError(f"it was not found. {remedy}")
        if len(self.downloads) >= limits.MAX_DOWNLOADS:
            raise LookupError(f"{limits.MAX_DOWNLOADS:,} downloads are the limit. Use a catalog")
        from materialize.read.downloads import CONTEXT_TYPES, RDF_TYPES, download

        path = download(urls[0], CONTEXT_TYPES if is_context else RDF_TYPES, self._progress)
        self.downloads[urls[0]] = path
        return replace(file_input(path), name=urls[0], base=urls[0], path=None)


def _read_catalog(path: Path) -> "Catalog":
    from materialize.read.catalogs import read_catalog

    return read_catalog(path)
