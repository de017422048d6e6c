"""The lines of an OBO file: stanzas of `tag: value {qualifiers} ! comment`."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from materialize.read.owl_syntax.faults import Malformed

_QUOTED = r'"(?:[^"\\]++|\\.)*+"'
_QUALIFIER = re.compile(rf'\s*+([^\s=,{{}}"]++)\s*+=\s*+({_QUOTED}|[^,{{}}"]*+)[\s,]*+')
_QUALIFIERS = rf"\{{(?P<qualifiers>(?:{_QUALIFIER.pattern})*+)\s*+\}}"

# What follows a value. In free text, a brace or an exclamation mark may be part of the value.
_TRAILER = re.compile(rf"(?<!\\){_QUALIFIERS}\s*+(?:!|$)|(?<!\S)!")
_PART = re.compile(
    rf"""\s*+(?:
        (?P<string>{_QUOTED})
    |   \[(?P<xrefs>(?:[^\]"\\]++|\\.|{_QUOTED}|\](?=[^\s{{!]))*+)\]
    |   {_QUALIFIERS}
    |   (?P<word>[^\s"\[{{!](?:[^\s{{!\\]++|\\.?)*+)
    |   (?P<end>!.*|$)
    )""",
    re.VERBOSE,
)
_DESCRIBED_XREF = re.compile(rf'((?:[^"{{!\\]++|\\.)++)({_QUOTED})\s*+(?:{_QUALIFIERS})?')
_LISTED_XREF = re.compile(rf'[\s,]*+((?:[^,"{{\\]++|\\.)*+)({_QUOTED})?\s*+(?:{_QUALIFIERS})?')
_ESCAPED = {"n": "\n", "t": "\t", "W": " "}


class Xref(NamedTuple):
    id: str
    description: str | None


@dataclass(slots=True)
class Value:
    """A value's words, quoted strings and cross-references, each in their order."""

    words: list[str] = field(default_factory=list)
    strings: list[str] = field(default_factory=list)
    xrefs: list[Xref] = field(default_factory=list)
    qualifiers: list[tuple[str, str]] = field(default_factory=list)

    def word(self, index: int = 0) -> str:
        if index >= len(self.words):
            raise Malformed("an identifier is missing", "Add it after the tag")
        return self.words[index]

    def string(self) -> str:
        if not self.strings:
            raise Malformed("the text of this tag is not quoted", 'Put it between " and "')
        return self.strings[0]

    def truth(self) -> bool:
        if self.words not in (["true"], ["false"]):
            raise Malformed.expected("true or false", " ".join(self.words))
        return self.words == ["true"]


class Clause(NamedTuple):
    tag: str
    rest: str
    line: int

    def text(self) -> tuple[str, list[tuple[str, str]]]:
        """The value as free text, and its qualifiers."""
        rest = self.rest
        if ("!" in rest or "{" in rest) and (trailer := _TRAILER.search(rest)):
            return _unescape(rest[: trailer.start()].rstrip()), _qualifiers(trailer["qualifiers"])
        return _unescape(rest), []

    def verbatim(self) -> str:
        return _unescape(self.rest)

    def xref(self) -> tuple[Xref, list[tuple[str, str]]]:
        """The value as one cross-reference, and its qualifiers. Its id may have any character."""
        described = '"' in self.rest and _DESCRIBED_XREF.match(self.rest)
        if not described:
            identifier, qualifiers = self.text()
            return Xref(identifier, None), qualifiers
        xref = Xref(_unescape(described[1].rstrip()), _unquote(described[2]))
        return xref, _qualifiers(described["qualifiers"])

    def value(self) -> Value:
        value, position = Value(), 0
        while part := _PART.match(self.rest, position):
            position = part.end()
            match part.lastgroup:
                case "word":
                    value.words.append(_unescape(part["word"]))
                case "string":
                    value.strings.append(_unquote(part["string"]))
                case "xrefs":
                    value.xrefs += _xrefs(part["xrefs"])
                case "qualifiers":
                    value.qualifiers += _qualifiers(part["qualifiers"])
                case _:
                    return value
        raise Malformed(
            f"the {self.rest[position:].lstrip()[0]} in this line is not closed as it should be",
            "Complete the line, or download a truncated file again",
        )


@dataclass
class Stanza:
    kind: str
    line: int
    clauses: list[Clause] = field(default_factory=list)

    def all(self, tag: str) -> list[Clause]:
        return [clause for clause in self.clauses if clause.tag == tag]

    def text(self, tag: str) -> str | None:
        return next((clause.text()[0] for clause in self.clauses if clause.tag == tag), None)


def read_stanzas(text: str, name: str) -> list[Stanza]:
    """The header, which is a stanza of no kind, and the stanzas after it."""
    stanzas = [Stanza("", 1)]
    for number, line in enumerate(text.replace("\r\n", "\n").replace("\r", "\n").split("\n"), 1):
        line = line.strip()
        if not line or line[0] == "!":
            continue
        tag, colon, rest = line.partition(":")
        if line[0] == "[" and (opening := re.fullmatch(r"\[(\w+)\]\s*(!.*)?", line)):
            stanzas.append(Stanza(opening[1], number))
        elif colon and " " not in (tag := tag.rstrip()):
            stanzas[-1].clauses.append(Clause(tag, rest.lstrip(), number))
        else:
            raise Malformed.expected("tag: value", line).at(name, number)
    return stanzas


def _xrefs(text: str) -> list[Xref]:
    return [
        Xref(_unescape(xref[1].strip()), xref[2] and _unquote(xref[2]))
        for xref in _LISTED_XREF.finditer(text)
        if xref[1]
    ]


def _qualifiers(text: str | None) -> list[tuple[str, str]]:
    return [
        (key, _unquote(value) if value.startswith('"') else value.strip())
        for key, value in _QUALIFIER.findall(text or "")
    ]


def _unquote(string: str) -> str:
    return _unescape(string[1:-1])


def _unescape(text: str) -> str:
    if "\\" not in text:
        return text
    return re.sub(r"\\(.)", lambda escape: _ESCAPED.get(escape[1], escape[1]), text)
