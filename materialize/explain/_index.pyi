from array import array
from collections.abc import Iterable

from materialize.read._quads import Quads
from materialize.vocabulary import Term

class Index:
    """A triple is known by its position among the quads. `terms` is the size of their table."""

    def __init__(self, quads: Quads, terms: int) -> None: ...
    def __getitem__(self, position: int) -> tuple[Term, Term, Term]: ...
    def outgoing(self, term: Term) -> list[int]: ...
    def incoming(self, term: Term) -> list[int]: ...
    def degree(self, term: Term) -> int: ...
    def take(self, positions: array[int]) -> Quads:
        """These triples, in the default graph."""
    def around(self, seeds: Iterable[Term], limit: int, skipped: Iterable[Term]) -> array[int]:
        """Up to so many triples without the skipped predicates, the nearest to the seeds first."""
