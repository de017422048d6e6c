"""The operations of SPARQL 1.1 Update. A graph is its spelled name, or `DEFAULT`."""

from typing import Literal, NamedTuple, TypeAlias

from materialize.query.syntax import Group, Node, Variable

DEFAULT = ""


class QuadPattern(NamedTuple):
    subject: Node
    predicate: str | Variable
    object: Node
    graph: str | Variable


class Modify(NamedTuple):
    """Also INSERT DATA and DELETE DATA, which have no `where`."""

    delete: tuple[QuadPattern, ...] = ()
    insert: tuple[QuadPattern, ...] = ()
    where: Group | None = None
    using: tuple[str, ...] = ()
    using_named: tuple[str, ...] = ()
    with_graph: str = DEFAULT
    base: str | None = None


class Load(NamedTuple):
    source: str
    graph: str
    silent: bool


class Clear(NamedTuple):
    """Also DROP, since no empty graph is kept."""

    graphs: str | Literal["NAMED", "ALL"]


class Create(NamedTuple):
    graph: str
    silent: bool


class Transfer(NamedTuple):
    keyword: str
    """ADD, COPY or MOVE."""
    source: str
    target: str
    silent: bool


Operation: TypeAlias = Modify | Load | Clear | Create | Transfer
