"""What can be wrong with a document, in the words that its reader shows."""

from collections.abc import Iterable
from typing import Self

from materialize import limits
from materialize.errors import InputError
from materialize.read.faults import Fault


class Malformed(Exception):
    """A cause and a remedy. The reader that catches it knows the file and the line."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(f"{cause}. {remedy}")

    def at(self, name: str, line: int) -> InputError:
        return Fault(line, str(self)).in_document(name)

    @classmethod
    def expected(cls, what: str, found: str) -> Self:
        if not found:
            return cls(
                f"the text ends where {what} should follow, so it may be truncated",
                "Complete it, or download it again",
            )
        return cls(f"expected {what}, but found {quote(found)}", "Correct the text here")

    @classmethod
    def unclosed_string(cls) -> Self:
        return cls("a string is never closed", 'Add its ", or download a truncated file again')

    @classmethod
    def unknown_constructor(cls, name: str, known: Iterable[str]) -> Self:
        from difflib import get_close_matches

        similar = get_close_matches(name[:100], known, n=1, cutoff=0.8)
        remedy = f"Write {similar[0]} if you mean that" if similar else "Correct or remove it"
        return cls(f"{quote(name)} is not a constructor of OWL 2", remedy)

    @classmethod
    def wrong_operands(cls, signatures: list[str]) -> Self:
        constructor = signatures[0].partition("(")[0]
        return cls(
            f"{constructor} cannot take these operands", f"Give it as {' or '.join(signatures)}"
        )

    @classmethod
    def outside_axiom(cls, what: str) -> Self:
        return cls(f"{quote(what)} stands outside any axiom", "Move it into one, or remove it")

    @classmethod
    def inside_axiom(cls, constructor: str) -> Self:
        return cls(f"{constructor} stands inside another axiom", "Close the axiom before it")

    @classmethod
    def too_deep(cls) -> Self:
        return cls(
            f"expressions are nested more than {limits.MAX_EXPRESSION_DEPTH:,} deep",
            "Give the inner ones names of their own",
        )


def quote(text: str) -> str:
    """The start of a piece of input, for a message."""
    line = text.partition("\n")[0].rstrip("\r")
    return f"'{line}'" if len(line) <= 60 else f"'{line[:57]}...'"
