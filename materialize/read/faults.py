"""Faults in a document, found by code that does not know the document's name."""

from materialize.errors import InputError


class Fault(Exception):
    """Its message is `cause. Remedy`, with no final stop."""

    def __init__(self, line: int | None, message: str) -> None:
        super().__init__(line, message)
        self.line = line
        self.message = message

    def in_document(self, name: str) -> InputError:
        place = f"{name}:{self.line}" if self.line else name
        return InputError(printable(f"{place}: {self.message}."))


def printable(text: str) -> str:
    """Escape the characters in a user's text that a terminal would act on."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def excerpt(text: str) -> str:
    return text if len(text) <= 200 else f"{text[:200]}..."
