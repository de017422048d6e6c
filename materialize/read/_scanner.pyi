from materialize.read._quads import Quads
from materialize.read._terms import Terms

class Scanner:
    """Reads one document of N-Triples or N-Quads whose lines end in line feeds.

    With `raw_iris`, a backslash in an IRI is itself and starts no escape, as pyoxigraph writes.
    """

    lines: int
    skipped: int
    first_skipped: int
    """The number of the first line that was skipped."""

    def __init__(
        self,
        terms: Terms,
        quads: Quads,
        base: str,
        *,
        skip_invalid: bool = False,
        raw_iris: bool = False,
    ) -> None: ...
    def feed(self, chunk: bytes) -> None:
        """Read more of the document, cut anywhere. Raises `Fault`."""
    def finish(self) -> None: ...
