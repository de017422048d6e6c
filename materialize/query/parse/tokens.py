"""The tokens of a query, and a cursor over them that words every syntax error."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple, NoReturn

from materialize.errors import InputError
from materialize.limits import MAX_QUERY_LENGTH, MAX_QUERY_NESTING

# Written as exclusions, which compile a hundred times faster than the grammar's Unicode ranges.
_NOT_IN_NAME = r"\s\x00-,./:-@\[-^`{-\xb6\xb8-\xbf"
_CODE_POINT = r"\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8}"
_NAME = rf"[^{_NOT_IN_NAME}]"
_DOTTED = rf"{_NAME}++(?:\.++{_NAME}++)*+"
_LOCAL = rf"(?:{_NAME}++|:|%[0-9A-Fa-f]{{2}}|\\[-_~.!$&'()*+,;=/?\#@%]|{_CODE_POINT})"

_TOKEN = re.compile(
    rf"""(?:[ \t\r\n]++|\#[^\r\n]*+)*+(?:
      (?P<variable>[?$](?:[^{_NOT_IN_NAME}\-]++|{_CODE_POINT})++)
    | (?P<iri><(?:[^\x00-\x20<>"{{}}|^`\\]++|{_CODE_POINT})*+>)
    | (?P<number>[+-]?(?:(?:[0-9]++\.?[0-9]*+|\.[0-9]++)[eE][+-]?[0-9]++|[0-9]*+\.[0-9]++|[0-9]++))
    | (?P<symbol><<\(|\)>>|<<|>>|\{{\||\|\}}|\|\||&&|\^\^|[!<>]=|[-{{}}()\[\].,;*+?/|^!=<>~])
    | (?P<blank>_:{_DOTTED})
    | (?P<prefixed>(?!(?:true|false)\.)(?:{_DOTTED})?:(?:(?!-){_LOCAL}(?:\.*+{_LOCAL})*+)?)
    | (?P<word>[A-Za-z][A-Za-z0-9_]*+)
    | (?P<string>\"\"\"(?:[^"\\]++|\\.|"(?!""))*+\"\"\"|'''(?:[^'\\]++|\\.|'(?!''))*+'''
        |"(?!"")(?:[^"\\\r\n]++|\\.)*+"|'(?!'')(?:[^'\\\r\n]++|\\.)*+')
    | (?P<language>@[A-Za-z]++(?:-[A-Za-z0-9]++)*+(?:--[A-Za-z]++)?)
    | (?P<end>\Z)
    | (?P<stray>.))""",
    re.VERBOSE | re.DOTALL,
)

_CLOSING = {"(": ")", "[": "]", "{": "}", "{|": "|}", "<<": ">>", "<<(": ")>>"}


class Token(NamedTuple):
    kind: str
    """A symbol, a keyword in upper case, or the name of a group of the token pattern."""
    text: str
    start: int


class Tokens:
    def __init__(self, text: str, name: str) -> None:
        self._text = text.removeprefix("\ufeff")
        self._name = name
        if len(text) > MAX_QUERY_LENGTH:
            raise InputError(
                f"{name}: the query has more than {MAX_QUERY_LENGTH:,} characters. "
                "Split it, or load its values as data."
            )
        self._depth = 0
        self._matches = _TOKEN.finditer(self._text)
        self.next = self._scan()

    def take(self) -> Token:
        token = self.next
        if token.kind != "end":
            self.next = self._scan()
        return token

    def accept(self, kind: str) -> bool:
        found = self.next.kind == kind
        if found:
            self.take()
        return found

    def expect(self, kind: str, wanted: str | None = None) -> Token:
        if self.next.kind != kind:
            self.unexpected(wanted or f"'{kind}'")
        return self.take()

    @contextmanager
    def inside(self, bracket: str) -> Iterator[None]:
        """Read an opening bracket, and after the block its closing one."""
        opening = self.expect(bracket)
        self._depth += 1
        if self._depth > MAX_QUERY_NESTING:
            cause = f"brackets are nested more than {MAX_QUERY_NESTING} deep"
            self.fail(cause, "Flatten the query", opening)
        yield
        self._depth -= 1
        closing = _CLOSING[bracket]
        if self.next.kind == "end":
            self.fail(f"this '{bracket}' is never closed", f"Add a '{closing}'", opening)
        self.expect(closing)

    def unexpected(self, wanted: str) -> NoReturn:
        if self.next.kind == "end":
            self.fail("the query ends too early", f"Add {wanted}")
        if self.next.kind == "<":
            self.fail("this '<' starts no valid IRI", "Close it with '>', and write a space as %20")
        self.fail(f"{self.next.text[:40]!r} is not expected here", f"Write {wanted}")

    def fail(self, cause: str, remedy: str, token: Token | None = None) -> NoReturn:
        start = (token or self.next).start
        line = self._text.count("\n", 0, start) + 1
        column = start - self._text.rfind("\n", 0, start)
        raise InputError(f"{self._name}:{line}:{column}: {cause}. {remedy}.")

    def _scan(self) -> Token:
        match = next(self._matches)
        kind = match.lastgroup or ""
        text, start = match[kind], match.start(kind)
        if kind == "symbol":
            kind = text
        elif kind == "word":
            kind = text if text == "a" else text.upper()
        token = Token(kind, text, start)
        if kind == "stray" and text in "\"'":
            self.fail("this string is never closed", f"Add a {text} where it ends", token)
        if kind == "stray":
            self.fail(f"the character {text!r} is not expected here", "Remove it", token)
        return token
