from materialize.read._terms import Terms
from materialize.vocabulary import Term

class Brackets:
    """Follows the brackets, strings, IRIs and comments of Turtle, TriG or JSON.

    It refuses nesting that would overflow a parser's stack, and an IRI or a string that runs on
    into the next line.
    """

    def __init__(self, limit: int) -> None: ...
    def feed(self, chunk: bytes) -> None:
        """Raises `Fault`."""

def count_lines(chunk: bytes) -> int:
    """The number of line feeds, counted several times faster than by `bytes.count`."""

def invalid_iris(terms: Terms, first: Term) -> list[Term]:
    """The IRIs from `first` on that have a forbidden character, a stray `%` or a second `#`."""
