"""Decides the output format, from `--to` or else from the name of the file."""

from collections.abc import Sequence
from pathlib import Path

from materialize.errors import InputError
from materialize.store.files import plain_suffix

_ALIASES = {
    "ntriples": "nt",
    "nquads": "nq",
    "turtle": "ttl",
    "n3": "ttl",
    "rdf": "rdfxml",
    "owl": "rdfxml",
    "srj": "json",
    "srx": "xml",
}
_IN_RDF = {"xml": "rdfxml", "json": "jsonld"}
_KNOWN = {
    *("nt", "nq", "ttl", "trig", "rdfxml", "jsonld", "csv", "tsv", "json", "xml"),
    *("ofn", "owx", "omn", "obo"),
}


def choose_format(
    to: str | None, output: Path | None, offered: Sequence[str], default: str, what: str
) -> str:
    """One of the formats offered. An extension that names no format leaves the default."""
    name = to or (plain_suffix(output)[1:] if output else "")
    name = name.lower().replace("-", "").replace("/", "")
    name = _ALIASES.get(name, name)
    for candidate in name, _IN_RDF.get(name, name):
        if candidate in offered:
            return candidate
    if to or name in _KNOWN:
        raise InputError(
            f"{f'--to {to}' if to else output}: {what} cannot be written in this format. "
            f"Use --to with one of {', '.join(offered)}."
        )
    return default
