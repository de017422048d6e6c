from collections.abc import Iterable, Iterator

from materialize.vocabulary import Term

class Quads:
    """A list of quads, as columns of term numbers."""

    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[tuple[Term, Term, Term, Term]]: ...
    def add(self, subject: Term, predicate: Term, object: Term, graph: Term = 0) -> None: ...
    def extend(self, other: Quads) -> None: ...
    def has_named_graphs(self) -> bool: ...
    def predicates(self) -> dict[Term, int]:
        """How many quads each predicate has."""
    def classes(self) -> dict[Term, int]:
        """How many `rdf:type` quads each object has."""
    def pairs(self, predicates: Iterable[Term]) -> dict[Term, tuple[list[Term], list[Term]]]:
        """The subjects and the objects of each of these predicates, in order."""
    def instances(self, classes: Iterable[Term]) -> dict[Term, list[Term]]:
        """The subjects that have each of these classes as an `rdf:type`, in order."""
    def matching(
        self, positions: range, predicate: Term, object: Term = 0
    ) -> list[tuple[Term, Term]]:
        """The subjects and objects at these positions with this predicate, and object if given."""
    def distinct(self) -> Quads:
        """Each quad once, in the order of first occurrence."""
    def subtract(self, other: Quads) -> None:
        """Drop, in place, the repeats among these triples and those in any graph of `other`."""

    def triples_not_in(self, other: Quads) -> Quads:
        """Each triple that is in no graph of `other`, once, in the default graph, by subject."""
