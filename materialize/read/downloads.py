"""The only code that reaches the network while reading, and only when the user asks."""

import hashlib
import os
import string
import sys
import tempfile
import time
from http.client import HTTPException
from pathlib import Path
from typing import IO
from urllib import request
from urllib.parse import quote

from materialize import limits
from materialize.read.inputs import Progress
from materialize.read.streams import CHUNK_BYTES

_FRESH_SECONDS = 7 * 24 * 3600
RDF_TYPES = (
    "application/rdf+xml, text/turtle;q=0.9, application/n-triples;q=0.8,"
    " application/owl+xml;q=0.8, application/ld+json;q=0.7, */*;q=0.1"
)
CONTEXT_TYPES = "application/ld+json, application/json;q=0.9"


def download(iri: str, accept: str, progress: Progress | None) -> Path:
    """The cached copy of a document, renewed if it is old. Raises `LookupError` with the reason."""
    url = quote(iri.partition("#")[0], safe=string.punctuation)
    path = _cache_folder() / hashlib.sha256(f"{accept} {url}".encode()).hexdigest()
    if path.is_file() and time.time() - path.stat().st_mtime < _FRESH_SECONDS:
        return path
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            with open(Path(scratch, "part"), "wb") as part:
                _copy(url, accept, part, progress)
            os.replace(part.name, path)
    except (OSError, HTTPException, ValueError) as error:
        if not path.is_file():
            cause = error if hasattr(error, "code") else getattr(error, "reason", error)
            raise LookupError(
                f"its download failed ({cause}). Try again, or save it and map it in a catalog"
            ) from None
    return path


def _copy(url: str, accept: str, target: IO[bytes], progress: Progress | None) -> None:
    deadline = time.monotonic() + limits.MAX_DOWNLOAD_SECONDS
    asked = request.Request(url, headers={"Accept": accept, "User-Agent": "materialize"})
    with _opener().open(asked, timeout=limits.MAX_SILENT_SECONDS) as response:
        size = response.length
        while True:
            if max(size or 0, target.tell()) > limits.MAX_DOWNLOAD_BYTES:
                raise OSError(f"it is larger than {limits.MAX_DOWNLOAD_BYTES:,} bytes")
            if time.monotonic() > deadline:
                raise OSError(f"it took over {limits.MAX_DOWNLOAD_SECONDS} seconds")
            if not target.write(response.read1(CHUNK_BYTES)):
                break
            if progress:
                progress(url, target.tell(), size)
        if target.tell() < (size or 0):
            raise OSError("the connection closed early")


def _opener() -> request.OpenerDirector:
    """An opener of HTTP and HTTPS alone, so that no redirect leads to another scheme."""
    opener = request.OpenerDirector()
    for handler in (
        request.ProxyHandler,
        request.UnknownHandler,
        request.HTTPHandler,
        request.HTTPSHandler,
        request.HTTPDefaultErrorHandler,
        request.HTTPRedirectHandler,
        request.HTTPErrorProcessor,
    ):
        opener.add_handler(handler())
    return opener


def _cache_folder() -> Path:
    usual = {"win32": "AppData/Local", "darwin": "Library/Caches"}.get(sys.platform, ".cache")
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / usual, "materialize")
