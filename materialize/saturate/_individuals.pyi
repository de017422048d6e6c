from collections.abc import Iterable
from typing import Final

from materialize.owl.normal_form import Class
from materialize.owl.roles import Role
from materialize.read._quads import Quads
from materialize.read._terms import Terms
from materialize.saturate._witnesses import Witnesses
from materialize.vocabulary import Term

ANNOTATION: Final = 1
DATA: Final = 2

class Individuals:
    """Individuals are terms. Methods take any name of one, and return representatives."""

    conflicts: set[tuple[Term, int, Term, Term]]
    """An individual, its at-most restriction, and two fillers of which one is a literal.

    Where another rule equates a literal with an individual, the number is that of no restriction.
    """

    def __init__(self, witnesses: Witnesses, terms: Terms) -> None: ...
    def load(
        self,
        quads: Quads,
        types: dict[Term, Class],
        predicates: dict[Term, tuple[int, Role | None]],
        schema: Iterable[Term],
        has_equality: bool,
    ) -> None: ...
    def saturate(self, kinds_changed: bool) -> None:
        """`kinds_changed` says that witnesses were told something since the last time."""
    def suppose(self, term: Term, cls: Class, real: bool) -> None:
        """Add an individual. Unless it is real, it never meets a nominal."""
    def is_supposed(self, term: Term) -> bool: ...
    def tell(self, term: Term, classes: list[Class]) -> bool:
        """This and the next two return whether the fact was new."""
    def relate(self, source: Term, role: Role, target: Term) -> bool: ...
    def merge(self, first: Term, second: Term) -> bool: ...
    def representative(self, term: Term) -> Term: ...
    def kind(self, term: Term) -> int:
        """The witness that has its types."""
    def kinds(self, supposed: bool = False) -> list[int]: ...
    def of_kinds(self, kinds: Iterable[int]) -> list[Term]: ...
    def examined_literals(self) -> list[Term]:
        """The literals on edges of examined roles. The next three know only such edges."""
    def targets(self, term: Term, role: Role) -> list[Term]: ...
    def pairs(self, role: Role) -> list[tuple[Term, Term]]: ...
    def labels_between(self, source: Term, target: Term) -> set[int]: ...
    def role_clashes(self) -> dict[tuple[Term, Term], int]:
        """The pairs that disjoint roles relate, each with the label of all those roles."""
