from collections.abc import Iterable
from typing import Literal, TypeAlias

from materialize.read._quads import Quads
from materialize.vocabulary import Term

_Quad: TypeAlias = tuple[Term, Term, Term, Term]

class Index:
    """A quad that is removed keeps its row, which is struck out. Look-ups skip those rows."""

    rows: Quads
    struck: list[int]
    """In the order of their removal."""

    def __init__(self, quads: Quads, struck: Iterable[int] = ()) -> None: ...
    def __len__(self) -> int: ...
    def add(self, subject: Term, predicate: Term, object: Term, graph: Term = 0) -> bool:
        """This and `discard` return whether anything changed."""
    def discard(self, subject: Term, predicate: Term, object: Term, graph: Term = 0) -> bool: ...
    def mark(self) -> tuple[int, int]:
        """How many rows there are, and how many of them are struck out."""
    def since(self, mark: tuple[int, int]) -> tuple[set[_Quad], set[_Quad]]:
        """The quads that were gained, and those that were lost."""
    def roll_back(self, mark: tuple[int, int]) -> None: ...
    def graphs_of(self, subject: Term, predicate: Term, object: Term) -> set[Term]: ...
    def outgoing(self, subject: Term, predicate: Term = 0, limit: int = ...) -> list[_Quad]: ...
    def incoming(self, object: Term, predicate: Term = 0, limit: int = ...) -> list[_Quad]: ...
    def predicates(self, term: Term) -> tuple[set[Term], set[Term]]:
        """Those that have the term as a subject, and those that have it as an object."""
    def degree(self, term: Term) -> int:
        """How many rows `outgoing` and `incoming` have to visit."""
    def scan(self, column: Literal["p", "g"], term: Term) -> list[_Quad]:
        """The quads with this predicate or graph, found by visiting every row."""
