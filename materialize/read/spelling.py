"""Canonical N-Triples spellings, by which a term table knows its terms.

One term has one spelling: only the characters that must be escaped are, `xsd:string` is left out,
and language tags are in lower case. Lexical forms stay as they were written.
"""

import re
from typing import NamedTuple

from materialize.vocabulary import RDF, XSD

XSD_STRING = f"{XSD}string"

_UNESCAPED = {"b": "\b", "t": "\t", "n": "\n", "f": "\f", "r": "\r", '"': '"', "\\": "\\"}
_ESCAPED = {character: f"\\{letter}" for letter, character in _UNESCAPED.items()}
_ESCAPE = re.compile(r"\\(u....|.)")
_UNSAFE_IN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]')
_UNSAFE_IN_STRING = re.compile(r'[\x00-\x1f"\\\x7f\ufffe\uffff]')


class LiteralParts(NamedTuple):
    lexical: str
    datatype: str
    language: str | None
    """The language tag, followed by `--ltr` or `--rtl` if the literal has a base direction."""


def spell_iri(iri: str) -> str:
    """Spell an IRI. Characters that no IRI may have are kept, as numeric escapes."""
    return f"<{_UNSAFE_IN_IRI.sub(_numeric_escape, iri)}>"


def spell_literal(lexical: str, datatype: str | None = None, language: str | None = None) -> str:
    quoted = f'"{_UNSAFE_IN_STRING.sub(_shortest_escape, lexical)}"'
    if language:
        return f"{quoted}@{language.lower()}"
    if datatype is None or datatype == XSD_STRING:
        return quoted
    return f"{quoted}^^{spell_iri(datatype)}"


def iri_of(spelling: str) -> str:
    return _unescape(spelling[1:-1])


def split_literal(spelling: str) -> LiteralParts:
    quoted, _, suffix = spelling.rpartition('"')
    lexical = _unescape(quoted[1:])
    if suffix.startswith("@"):
        datatype = "dirLangString" if "--" in suffix else "langString"
        return LiteralParts(lexical, RDF + datatype, suffix[1:])
    return LiteralParts(lexical, iri_of(suffix[2:]) if suffix else XSD_STRING, None)


def _numeric_escape(match: re.Match[str]) -> str:
    return f"\\u{ord(match[0]):04X}"


def _shortest_escape(match: re.Match[str]) -> str:
    return _ESCAPED.get(match[0]) or _numeric_escape(match)


def _unescape(text: str) -> str:
    if "\\" not in text:
        return text
    return _ESCAPE.sub(lambda match: _UNESCAPED.get(match[1]) or chr(int(match[1][1:], 16)), text)
