from collections.abc import Iterable

from materialize.owl.normal_form import Class
from materialize.owl.roles import Role
from materialize.saturate._individuals import Individuals
from materialize.saturate._witnesses import Witnesses
from materialize.vocabulary import Term

def heads(witnesses: Witnesses, kind: int, label: int) -> list[Class]:
    """The types that an edge with this label gives its source, if its target is of this kind."""

class Editor:
    """Once individuals have an editor, whatever lists them lists only those in its focus."""

    def __init__(self, individuals: Individuals) -> None: ...
    def focus(self, terms: Iterable[Term]) -> list[Term]:
        """Focus on these individuals, and return all their names."""
    def take_news(self) -> tuple[list[Term], set[tuple[Term, int, Term]]]:
        """Since the last call: the individuals with a new kind or name, and the new edges."""
    def names(self, term: Term) -> list[Term]: ...
    def kind(self, term: Term) -> int | None:
        """None for a term that is no individual."""
    def degree(self, term: Term) -> int: ...
    def neighbours(self, term: Term, limit: int = ...) -> set[tuple[int, Term]]:
        """Pairs of a label and a representative, for examined roles only."""
    def label(self, role: Role) -> int: ...
    def forget(self, representatives: list[Term]) -> list[Term]:
        """Drop their types, edges and equalities. Returns the others that lost an edge."""
