"""Relative IRIs (RFC 3986, section 5), and IRIs that name local files."""

import os
import re
from pathlib import Path

_PARTS = r"(?s)([A-Za-z][A-Za-z0-9+.-]*:)?(//[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?"


def resolve(base: str, reference: str) -> str:
    """Resolve against a base of any scheme. An absolute IRI stays exactly as it is."""
    scheme, authority, path, query, fragment = _split(reference)
    if scheme:
        return reference
    scheme, base_authority, base_path, base_query, _ = _split(base)
    if authority:
        return scheme + authority + _without_dots(path) + query + fragment
    if not path:
        return scheme + base_authority + base_path + (query or base_query) + fragment
    if not path.startswith("/"):
        folder = base_path[: base_path.rfind("/") + 1]
        path = (folder or ("/" if base_authority else "")) + path
    return scheme + base_authority + _without_dots(path) + query + fragment


def is_absolute(iri: str) -> bool:
    return bool(_split(iri)[0])


def without_separator(iri: str) -> str:
    """An ontology's IRI, less the `#` or `/` that tools add to it and drop from it."""
    return iri.rstrip("#/")


def file_iri(path: Path) -> str:
    return Path(os.path.abspath(path)).as_uri()


def local_path(iri: str) -> Path | None:
    """The path that a `file:` IRI names on this machine."""
    from urllib.parse import unquote

    scheme, authority, path, _, _ = _split(iri)
    path = unquote(path, errors="surrogateescape")
    if scheme.lower() != "file:" or authority not in ("", "//", "//localhost"):
        return None
    if "\0" in path or re.match(r"[/\\]{2}", path):  # on Windows, a share on another machine
        return None
    return Path(re.sub(r"^/(?=[A-Za-z]:)", "", path) if os.name == "nt" else path)


def _split(iri: str) -> tuple[str, ...]:
    match = re.match(_PARTS, iri)
    assert match  # every part is optional
    return match.groups("")


def _without_dots(path: str) -> str:
    root = "/" if path.startswith("/") else ""
    segments = path.removeprefix(root).split("/")
    kept: list[str] = []
    for segment in segments:
        if segment == "..":
            del kept[-1:]
        elif segment != ".":
            kept.append(segment)
    if segments[-1] in (".", ".."):
        kept.append("")
    return root + "/".join(kept)
