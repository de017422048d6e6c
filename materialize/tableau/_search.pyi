from collections.abc import Callable, Iterable, Sequence

from materialize.owl.normal_form import Class
from materialize.tableau._graph import Graph
from materialize.tableau._program import Program
from materialize.tableau._view import Atom, Node

class Search:
    """`find_data_clash` takes the label of a data node, and returns a part that no value has."""

    graph: Graph
    is_intact: bool
    """Whether the model that the last test began with is still whole."""
    size: int
    """The memory in use, in atoms."""
    gave_up: bool
    """Whether a number was too large to be written out, so that a model may not be one."""

    def __init__(
        self, program: Program, find_data_clash: Callable[[tuple[Class, ...]], Sequence[Class]]
    ) -> None: ...
    def successor(self) -> Search:
        """A search with an empty graph, which keeps the signatures that are known to be fine."""
    def assume(self, assumptions: Iterable[tuple[Class, Class]]) -> None:
        """Begin a test on a complete graph, with pairs of a nominal and a concept."""
    def retract(self) -> None:
        """End the test, if there is one."""
    def run(self) -> bool | None:
        """Search for some milliseconds: True for a complete graph, False if none can be."""
    def equate_two(self, premises: list[Atom], nodes: list[Node]) -> None:
        """The premises imply that two of these nodes are equal."""
    def require_one(self, premises: list[Atom], heads: list[Atom]) -> None:
        """The premises imply one of the heads."""
    def accept(self) -> None:
        """The complete graph is a model: let its nodes block in later tests."""
    def changed_nodes(self, *, blocked: bool = False) -> list[Node]:
        """The nodes that the test has added or changed, or all outside a test."""
