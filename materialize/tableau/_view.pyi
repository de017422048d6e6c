from typing import TypeAlias

from materialize.owl.normal_form import Class
from materialize.owl.roles import Role
from materialize.tableau._graph import Graph
from materialize.vocabulary import Term

Node: TypeAlias = int
Atom: TypeAlias = int

class View:
    def __init__(self, graph: Graph) -> None: ...
    def node(self, nominal: Class) -> Node:
        """The node that the nominal has been merged into."""
    def is_data(self, node: Node) -> bool: ...
    def atom(self, node: Node, concept: Class) -> Atom | None:
        """The fact that the node has this concept."""
    def label(self, node: Node) -> tuple[Class, ...]: ...
    def nominals(self, node: Node) -> list[Class]: ...
    def types(self, node: Node) -> set[Term]: ...
    def certain_types(self, nominal: Class) -> set[Term]:
        """The named classes that depend on no choice."""
    def links(self, node: Node) -> list[tuple[Role, Node]]: ...
    def neighbours(self, node: Node, role: Role) -> dict[Node, Atom]:
        """Each neighbour by this role or a sub-role, with the edge to it."""
    def data_neighbours(self, node: Node) -> set[Node]: ...
