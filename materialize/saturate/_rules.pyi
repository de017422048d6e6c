from materialize.owl.normal_form import NormalForm
from materialize.owl.roles import Role

class Rules:
    """A *label* numbers the set of roles on an edge, closed under the role hierarchy."""

    def __init__(self, form: NormalForm) -> None: ...
    def roles(self, label: int) -> list[Role]: ...
    def clashes(self, label: int) -> bool:
        """Whether two of its roles are disjoint."""
