from collections.abc import Iterable

from materialize.owl.normal_form import Class
from materialize.owl.roles import Role
from materialize.vocabulary import Term

class Program:
    has_nominals: bool
    """Whether an unnamed element can be, or be linked to, an individual other than its parent."""

    def __init__(self, max_witnesses: int) -> None: ...
    def reserve(self, concept_count: int) -> None:
        """Make room for the concepts that set off no rule."""
    def add_role(self, role: Role, above: Iterable[Role]) -> None: ...
    def add_name(self, concept: Class, term: Term) -> None: ...
    def add_nominal(self, concept: Class) -> None: ...
    def add_individual(self, nominal: Class) -> None:
        """Its node is in every model. That of another nominal comes when a fact mentions it."""
    def add_data_range(self, concept: Class) -> None: ...
    def add_clause(self, body: list[Class], heads: list[Class], is_late: bool = False) -> None:
        """A₁ ⊓ … ⊓ Aₙ ⊑ B₁ ⊔ … ⊔ Bₘ. A late clause is decided after all others."""
    def add_to_group(self, concept: Class, group: int) -> None:
        """The concepts of one group are disjoint."""
    def add_universal(self, concept: Class, role: Role, filler: Class) -> None:
        """A ⊑ ∀r.B, over single edges."""
    def add_value(self, concept: Class, role: Role, nominal: Class) -> None:
        """A ⊑ ∃r.{o}"""
    def add_at_least(self, concept: Class, count: int, role: Role, filler: Class) -> None:
        """A ⊑ ≥n r.B"""
    def add_at_most(self, concept: Class, count: int, role: Role, filler: Class) -> None:
        """A ⊑ ≤n r.B"""
    def add_self(self, concept: Class, role: Role) -> None:
        """A ≡ ∃r.Self"""
    def add_disjoint_roles(self, first: Role, second: Role) -> None: ...
