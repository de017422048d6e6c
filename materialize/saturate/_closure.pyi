from collections.abc import Callable

from materialize.owl.normal_form import Class
from materialize.owl.roles import Role
from materialize.read._quads import Quads
from materialize.saturate._individuals import Individuals
from materialize.vocabulary import Term

class Closure:
    """Appends to `out`, with repeats."""

    def __init__(self, individuals: Individuals, out: Quads) -> None: ...
    def add_types(self, named: dict[Term, Class]) -> None: ...
    def add_equalities(self, reflexive: bool) -> None: ...
    def add_relations(self, asserted: Quads, named: dict[Term, Role]) -> None: ...
    def add_promises(
        self, predicate: Term, stored_witness: Callable[[int, int, int], Term]
    ) -> None:
        """For each link that no named neighbour serves. The callback gets kind, label and child."""
