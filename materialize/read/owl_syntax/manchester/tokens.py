"""The tokens of Manchester syntax."""

import re
from itertools import islice

from materialize.read.owl_syntax.faults import Malformed

END = ""

_TOKEN = re.compile(
    r"""
    (?: \s++ | \#[^\r\n]*+ )*+
    (   "(?:[^"\\]++|\\[\s\S])*+" (?:@[A-Za-z0-9_-]+)?
    |   '(?:[^'\\\n]++|\\.)*+'
    |   <(?![=\d\s"+-])[^<>\n]*+>      # an IRI, unlike the facets in [<5,>1]
    |   [<>]=? | \^\^ | -> | \?
    |   (?:[^\s(){}\[\],<>"^\\]++|\\.)++
    |   \S
    |   \Z
    )
    """,
    re.VERBOSE,
)


class Tokens:
    """A cursor over the tokens, the last of which is `END`."""

    def __init__(self, text: str) -> None:
        self._text = text
        self.all: list[str] = _TOKEN.findall(text)
        self.position = 0

    @property
    def line(self) -> int:
        """The line of the token that was taken last."""
        taken = next(islice(_TOKEN.finditer(self._text), max(self.position - 1, 0), None))
        return self._text.count("\n", 0, min(taken.start(1), len(self._text.rstrip()))) + 1

    def peek(self) -> str:
        return self.all[self.position]

    def take(self) -> str:
        self.position += 1
        return self.all[self.position - 1]

    def accept(self, *tokens: str) -> bool:
        found = self.all[self.position] in tokens
        self.position += found
        return found

    def expect(self, token: str) -> None:
        if (found := self.take()) != token:
            raise Malformed.expected(token, found)
