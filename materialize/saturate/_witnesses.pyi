from collections.abc import Iterable

from materialize.owl.normal_form import Class
from materialize.saturate._rules import Rules
from materialize.vocabulary import Term

class Witnesses:
    """Witnesses, and the labels on their links, are numbers."""

    def __init__(self, rules: Rules) -> None: ...
    def __len__(self) -> int: ...
    def saturate(self) -> None: ...
    def with_seed(self, seed: list[Class]) -> int: ...
    def tell(self, node: int, classes: Iterable[Class]) -> bool:
        """Add consequences of the seed. Returns whether one was new."""
    def give_name(self, node: int, name: Term) -> bool: ...
    def has_type(self, node: int, cls: Class) -> bool: ...
    def seed(self, node: int) -> list[Class]: ...
    def types(self, node: int) -> list[Class]: ...
    def singular_types(self, node: int) -> list[Class]:
        """Its promised nominals and its classes ∃r.Self."""
    def name(self, node: int) -> Term:
        """The individual or literal that it is a copy of, or `NO_TERM`."""
    def links(self, node: int) -> list[tuple[int, int]]:
        """Pairs of a label and a child."""
    def parents(self, node: int) -> list[tuple[int, int]]:
        """Pairs of a parent, present or past, and a label."""
    def serves(self, label: int, neighbour: int, wanted: int, child: int) -> bool:
        """Whether an edge to the neighbour is all that a link to the child promises."""
    def inverse(self, label: int) -> int: ...
    def bounds_on_parent(self, parent: int, label: int, child: int) -> list[int]:
        """The at-most restrictions of the child that count the parent, by their position."""
    def with_type(self, cls: Class) -> list[int]: ...
    def copies(self) -> list[int]:
        """The witnesses that have a name."""
    def labels_in_use(self) -> list[int]: ...
    def ancestors(self, nodes: list[int]) -> list[int]:
        """These witnesses, and those that lead to them."""
    def descendants(self, roots: list[int]) -> list[int]:
        """The witnesses that one or more links lead to."""
