"""Files, folders and streams, as named documents of bytes."""

import io
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TypeAlias

from materialize.errors import InputError
from materialize.read.faults import Fault, printable
from materialize.read.iris import file_iri
from materialize.read.streams import CHUNK_BYTES, Chunks

Progress: TypeAlias = Callable[[str, int, int | None], None]
"""Called with a document's name, the bytes read so far, and its size if that is known."""

SYNTAX_OF_SUFFIX = {
    ".nt": "ntriples",
    ".ntriples": "ntriples",
    ".nq": "nquads",
    ".nquads": "nquads",
    ".ttl": "turtle",
    ".turtle": "turtle",
    ".n3": "turtle",
    ".trig": "trig",
    ".rdf": "rdfxml",
    ".rdfs": "rdfxml",
    ".xml": "rdfxml",
    ".owl": "rdfxml",
    ".jsonld": "jsonld",
    ".json": "jsonld",
    ".owx": "owlxml",
    ".ofn": "functional",
    ".fss": "functional",
    ".omn": "manchester",
    ".obo": "obo",
}
_COMPRESSED = r"(?i)(\.(gz|bz2|xz|zst|zstd))+$"


@dataclass(frozen=True)
class Input:
    name: str
    base: str
    chunks: Chunks
    path: Path | None = None
    """The file that holds it, beside which its imports are looked for."""
    optional: bool = False
    """Found in a folder or an archive, under a suffix that other kinds of file have too."""


def suffix_of(name: str) -> str:
    """The suffix that hints at the syntax: `.nt` for `dump.NT.gz`."""
    return os.path.splitext(re.sub(_COMPRESSED, "", name))[1].lower()


def is_document(name: str) -> bool:
    """Whether a file in a folder or an archive is to be read, going by its own name."""
    return not name.startswith(".") and suffix_of(name) in {*SYNTAX_OF_SUFFIX, ".zip"}


def has_generic_suffix(name: str) -> bool:
    return suffix_of(name) in (".xml", ".json")


def inputs_at(path: Path, progress: Progress | None) -> Iterator[Input]:
    if not os.path.isdir(path):
        yield file_input(path, progress)
        return
    files = _documents_below(path)
    if not files:
        raise Fault(
            None, "the folder holds no RDF or OWL file. Name the files, if their suffix is unusual"
        ).in_document(str(path))
    for file in files:
        yield file_input(file, progress, optional=has_generic_suffix(file.name))


def file_input(path: Path, progress: Progress | None = None, *, optional: bool = False) -> Input:
    # A compressed file has the base of its content, so that compressing it changes no IRI.
    base = re.sub(_COMPRESSED, "", file_iri(path))
    return Input(str(path), base, _file_chunks(path, progress), path, optional)


def stream_input(
    stream: IO[bytes] | IO[str], progress: Progress | None, name: object = None
) -> Input:
    name = name or getattr(stream, "name", None)
    if isinstance(name, str) and os.path.isfile(name):
        file = file_input(Path(name))
        return Input(name, file.base, _stream_chunks(stream, name, None, progress), file.path)
    name = name if isinstance(name, str) and name else "<stream>"
    base = file_iri(Path()).rstrip("/") + "/"
    return Input(name, base, _stream_chunks(stream, name, None, progress))


def _documents_below(folder: Path) -> list[Path]:
    def refuse(error: OSError) -> None:
        raise _unreadable(error.filename, error)

    files: list[Path] = []
    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        files += [Path(parent, name) for name in sorted(names) if is_document(name)]
    return files


def _file_chunks(path: Path, progress: Progress | None) -> Chunks:
    try:
        stream = path.open("rb")
    except (OSError, ValueError) as error:
        raise _unreadable(str(path), error) from None
    with stream:
        size = os.fstat(stream.fileno()).st_size or None
        yield from _stream_chunks(stream, str(path), size, progress)


def _stream_chunks(
    stream: IO[bytes] | IO[str], name: str, size: int | None, progress: Progress | None
) -> Chunks:
    done = 0
    while chunk := _read(stream, name):
        if isinstance(chunk, str):
            # The mark overrides the encoding that the text may still declare.
            text = chunk if done else "\ufeff" + chunk.removeprefix("\ufeff")
            chunk = text.encode("utf-8", "surrogatepass")
        done += len(chunk)
        if progress:
            progress(name, done, size)
        yield chunk


def _read(stream: IO[bytes] | IO[str], name: str) -> bytes | str:
    try:
        return stream.read(CHUNK_BYTES)
    except (OSError, ValueError, EOFError) as error:
        raise _unreadable(name, error) from None


def _unreadable(name: str, error: Exception) -> InputError:
    if isinstance(error, FileNotFoundError) and re.match(r"https?:[/\\]", name):
        message = "inputs are not downloaded. Save it to a file first"
    elif isinstance(error, FileNotFoundError):
        message = "no such file or folder. Check the path"
    elif isinstance(error, UnicodeError | io.UnsupportedOperation):
        message = f"it cannot be read as opened ({error}). Open it in mode 'rb'"
    else:
        cause = getattr(error, "strerror", None) or error
        message = f"it cannot be read ({cause}). Check the path and its permissions"
    return InputError(printable(f"{name[:1000]}: {message}."))
