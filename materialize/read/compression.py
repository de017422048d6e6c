"""Compressed files and zip archives, known by their first bytes."""

import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import IO, Any

from materialize.limits import MAX_COMPRESSION_LAYERS
from materialize.read.faults import Fault
from materialize.read.inputs import Input, has_generic_suffix, is_document
from materialize.read.iris import resolve
from materialize.read.streams import CHUNK_BYTES, Chunks, as_stream, peek

_ZSTD = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
_CODECS = {  # the first bytes: the format, its module, and the module's own error
    (b"\x1f\x8b",): ("gzip", "gzip", None),
    tuple(b"BZh%d1AY&SY" % level for level in range(1, 10)): ("bzip2", "bz2", None),
    (b"\xfd7zXZ\x00",): ("xz", "lzma", "LZMAError"),
    (b"\x28\xb5\x2f\xfd", b"\x50\x2a\x4d\x18"): ("zstd", _ZSTD, "ZstdError"),
}
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")


def unpack(packed: Input, layers: int = 0) -> Iterator[Input]:
    """The documents in an input, decompressed. Read each before taking the next."""
    if layers > MAX_COMPRESSION_LAYERS:
        message = f"it is compressed over {MAX_COMPRESSION_LAYERS} times. Unpack it first"
        raise Fault(None, message).in_document(packed.name)
    head, chunks = peek(packed.chunks)
    packed = replace(packed, chunks=chunks)
    codec = next((codec for magic, codec in _CODECS.items() if head.startswith(magic)), None)
    if codec:
        yield from unpack(replace(packed, chunks=_decompress(packed, *codec)), layers + 1)
    elif head.startswith(_ZIP):
        for member in _members(packed):
            yield from unpack(member, layers + 1)
    else:
        yield packed


def _decompress(packed: Input, format_: str, module_name: str, error: str | None) -> Chunks:
    from importlib import import_module

    module = import_module(module_name)
    errors = (getattr(module, error),) if error else ()
    return _inflate(packed.name, format_, partial(module.open, as_stream(packed.chunks)), errors)


def _inflate(
    name: str, format_: str, open_: Callable[[], IO[Any]], errors: tuple[type[Exception], ...]
) -> Chunks:
    import zlib

    errors = (EOFError, OSError, zlib.error, *errors)
    try:
        with open_() as stream:
            while chunk := stream.read(CHUNK_BYTES):
                yield chunk
    except errors as error:
        raise _damaged(format_, error).in_document(name) from None


def _members(archive: Input) -> Iterator[Input]:
    from lzma import LZMAError
    from tempfile import SpooledTemporaryFile
    from urllib.parse import quote
    from zipfile import BadZipFile, ZipFile

    errors = (BadZipFile, LZMAError, RuntimeError, ValueError)  # RuntimeError: it has a password
    with SpooledTemporaryFile(64 << 20) as copy:  # the index is at the end, and a pipe cannot seek
        for chunk in archive.chunks:
            copy.write(chunk)
        try:
            zip_file = ZipFile(copy)
        except errors as error:
            raise _damaged("zip", error).in_document(archive.name) from None
        members = _documents_among(zip_file.namelist())
        if not members:
            message = "the archive holds no RDF or OWL file. Unpack it and name the files"
            raise Fault(None, message).in_document(archive.name)
        for member in members:
            name = f"{archive.name}/{member}"
            yield Input(
                name,
                resolve(archive.base, f"./{quote(member)}"),
                _inflate(name, "zip", partial(zip_file.open, member), errors),
                archive.path,
                optional=len(members) > 1 and has_generic_suffix(member),
            )


def _documents_among(names: list[str]) -> list[str]:
    files = sorted(name for name in names if not re.search(r"(^|/)(\.[^./]|__MACOSX/|$)", name))
    return files if len(files) == 1 else [f for f in files if is_document(f.rpartition("/")[2])]


def _damaged(format_: str, error: BaseException) -> Fault:
    if "password required" in str(error):
        return Fault(None, "the archive has a password. Unpack it first")
    return Fault(None, f"the {format_} data is truncated or damaged ({error}). Download it again")
