"""The store folder: an Oxigraph database, the asserted quads as they were read, and a manifest."""

import json
import os
import re
import shutil
import weakref
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import pyoxigraph

from materialize.errors import InputError
from materialize.read.dataset import Dataset, Document
from materialize.store.background import Background
from materialize.store.ledger import Ledger, read_lines, write_lines
from materialize.store.replace import Pin, Replacement, being_written, replacing, standing
from materialize.store.system import has_record_lock

FORMAT = "materialize store"
VERSION = 1
MANIFEST = "manifest.json"
ASSERTED = "asserted.gz"  # with no RDF suffix, so that reading a folder above it passes it by
ADDED = "added.gz"

_SECTIONS = (
    *("options", "report", "witnesses", "statistics"),
    *("prefixes", "quads", "documents", "warnings", "omissions"),
)
_DATABASE_FILE = r"\d+\.(sst|log|blob|dbtmp)|(MANIFEST|OPTIONS)-\d+.*|CURRENT|IDENTITY|LOCK|LOG.*"
_DISPOSABLE = (MANIFEST, ASSERTED, ADDED, ".DS_Store", "Thumbs.db")
_NEVER_REWRITTEN = r"\d+\.(sst|blob)|IDENTITY|asserted\.gz"
_OPENS_DATABASE = r"\d+\.log|MANIFEST-\d+|CURRENT"
_REBUILD = "Build it again with `materialize run INPUT... --store DIR`."


def is_store(path: Path) -> bool:
    """Whether the folder was made as a store, in whatever state it is now."""
    try:
        folder = standing(path.resolve())
    except (OSError, ValueError, RuntimeError):  # not even a path, or a loop of links
        return False
    return _is_marked(folder) or all(
        os.path.isfile(folder / name) for name in (ASSERTED, "CURRENT")
    )


class StoreFolder:
    """A store that is open for reading. It stays as it was opened, even if it is replaced."""

    def __init__(self, path: Path, name: str | None = None) -> None:
        self.name = name or str(path)
        if not is_store(path):
            cause = "this is not a store" if os.path.exists(path) else "there is no such store"
            raise InputError(f"{path}: {cause}. Make one with `materialize run --store DIR`.")
        self.path = path.resolve()
        self._pin = Pin(self.path)
        weakref.finalize(self, self._pin.release)
        self.manifest = _read_manifest(self._pin.path, self.name)

    def database(self) -> pyoxigraph.Store:
        if has_record_lock(self._pin.path / "LOCK"):
            raise being_written(Path(self.name))
        try:
            return pyoxigraph.Store.read_only(str(self._pin.path))
        except (OSError, RuntimeError) as error:
            cause = str(error).replace(str(self._pin.path), self.name)
            raise _damaged(self.name, cause) from None

    def is_outdated(self) -> bool:
        return self._pin.is_outdated()

    def asserted(self) -> Dataset:
        """The input that the store was made from, as updates have left it."""
        ledger = self.ledger()
        return ledger.standing() if ledger.retracted else ledger.dataset

    def ledger(self) -> Ledger:
        retracted, added = self.manifest.get("retracted", []), self.manifest.get("added", 0)
        try:
            files = (ASSERTED, ADDED) if added else (ASSERTED,)
            dataset = read_lines([self._pin.path / name for name in files])
        except (OSError, EOFError, ValueError, zlib.error) as error:
            raise _damaged(self.name, f"{ASSERTED} cannot be read") from error
        dataset.documents = [
            Document(entry["name"], range(entry["start"], entry["stop"]))
            for entry in self.manifest["documents"]
        ]
        if len(dataset.quads) != self.manifest["quads"] or max(retracted, default=-1) >= len(
            dataset.quads
        ):
            raise _damaged(self.name, f"{ASSERTED} has lost or gained quads")
        dataset.prefixes = self.manifest["prefixes"]
        dataset.warnings = list(self.manifest["warnings"])
        dataset.omissions = [(what, why) for what, why in self.manifest["omissions"]]
        return Ledger(dataset, retracted, added)

    def copy_to(self, folder: Path) -> None:
        """The database and `asserted.gz`. The large files never change, and so can be shared."""
        for path in self._pin.path.iterdir():
            if re.fullmatch(_NEVER_REWRITTEN, path.name):
                with suppress(OSError):  # such as a file system without hard links
                    os.link(path, folder / path.name)
                    continue
            elif not re.fullmatch(_OPENS_DATABASE, path.name):
                continue
            with path.open("rb") as source, _durable(folder / path.name) as copy:
                shutil.copyfileobj(source, copy)


class StoreWriter:
    """The right to replace one store, which is taken before the work on its contents starts."""

    def __init__(self, replacement: Replacement) -> None:
        self._replacement = replacement
        self._folder = replacement.scratch

    def write_data(self, dataset: Dataset, fill: Callable[[pyoxigraph.Store], None]) -> None:
        database = pyoxigraph.Store(self._folder)
        asserted = Background(lambda: self.write_asserted(dataset))
        fill(database)
        database.flush()
        asserted.wait()

    def start_from(self, old: StoreFolder) -> pyoxigraph.Store:
        """Begin as a copy of a store. Its database must be flushed and dropped before `commit`."""
        old.copy_to(self._folder)
        return pyoxigraph.Store(self._folder)

    def write_asserted(self, dataset: Dataset) -> None:
        (self._folder / ASSERTED).unlink(missing_ok=True)  # the old store may share it
        with _durable(self._folder / ASSERTED) as file:
            write_lines(file, dataset.terms, dataset.quads)

    def write_added(self, ledger: Ledger) -> None:
        terms, quads = ledger.dataset.terms, ledger.dataset.quads
        if ledger.added:
            with _durable(self._folder / ADDED) as file:
                write_lines(file, terms, quads, len(quads) - ledger.added)

    def commit(self, dataset: Dataset, **sections: object) -> None:
        """Add the manifest, and put the new store in the place of the old one."""
        manifest = {"format": FORMAT, "version": VERSION, **sections, **_describe(dataset)}
        with _durable(self._folder / MANIFEST) as file:
            file.write(json.dumps(manifest).encode())
        _check_replaceable(self._replacement.target)
        self._replacement.commit()


@contextmanager
def _durable(path: Path) -> Iterator[IO[bytes]]:
    with path.open("wb") as file:
        yield file
        file.flush()
        os.fsync(file.fileno())


@contextmanager
def writing_store(path: Path) -> Iterator[StoreWriter]:
    _check_replaceable(path)
    target = path.resolve()
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{path}: cannot make the folder ({error.strerror}). Choose another place."
        ) from None
    with replacing(target) as replacement:
        yield StoreWriter(replacement)


def _describe(dataset: Dataset) -> dict[str, object]:
    return {
        "prefixes": dataset.prefixes,
        "quads": len(dataset.quads),
        "documents": [
            {"name": document.name, "start": document.quads.start, "stop": document.quads.stop}
            for document in dataset.documents
        ],
        "warnings": dataset.warnings,
        "omissions": dataset.omissions,
    }


def _check_replaceable(path: Path) -> None:
    """Only nothing, an empty folder or a store may be replaced."""
    if not path.exists():
        return
    if not path.is_dir():
        raise InputError(f"{path}: this is a file, and a store is a folder. Choose another name.")
    if os.path.ismount(path.resolve()) or path.samefile("."):
        raise InputError(
            f"{path}: a store is replaced as a whole, which the current folder and a mount point "
            "cannot be. Name a new folder inside it."
        )
    names = sorted(os.listdir(path))
    if names and not is_store(path):
        raise InputError(
            f"{path}: this folder is not a store, and it is not empty. Name a new or empty folder."
        )
    for name in names:
        if name not in _DISPOSABLE and not re.fullmatch(_DATABASE_FILE, name):
            raise InputError(
                f"{path}: {name} is no part of the store, and replacing the store would delete "
                "it. Move it out of the folder."
            )
    if has_record_lock(path / "LOCK"):
        raise being_written(path)


def _is_marked(folder: Path) -> bool:
    try:
        with (folder / MANIFEST).open("rb") as file:
            return f'"format": "{FORMAT}"'.encode() in file.read(200)
    except OSError:
        return False


def _read_manifest(folder: Path, name: str) -> dict[str, Any]:
    try:
        manifest: dict[str, Any] = json.loads((folder / MANIFEST).read_bytes())
        is_newer = manifest["version"] > VERSION
    except (OSError, ValueError, LookupError, TypeError):
        raise _damaged(name, f"{MANIFEST} cannot be read") from None
    if is_newer:
        raise InputError(
            f"{name}: the store has format version {manifest['version']}, and this release reads "
            f"up to version {VERSION}. Upgrade materialize, or build the store again."
        )
    for section in _SECTIONS:
        if section not in manifest:
            raise _damaged(name, f"{MANIFEST} has no {section}")
    return manifest


def _damaged(name: str, cause: str) -> InputError:
    return InputError(f"{name}: the store is damaged ({cause}). {_REBUILD}")
