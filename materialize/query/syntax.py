"""The syntax tree of SPARQL 1.1 queries, with triple terms and Oxigraph's LATERAL.

An IRI, a literal or a blank node is a string in its canonical N-Triples spelling. Abbreviations
(prefixed names, `a`, `;`, `[ ]`, collections, reified triples) are gone once a query is parsed.
"""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

from materialize.values import value
from materialize.vocabulary import RDF, XSD

TYPE = f"<{RDF}type>"
TRUE = f'"true"^^<{XSD}boolean>'
FALSE = f'"false"^^<{XSD}boolean>'
UNUSED_IRI = "<urn:materialize:empty>"
"""It names no graph and no predicate."""


class Variable(NamedTuple):
    name: str
    """Without the question mark."""


@value
class TripleTerm:
    """`<<( s p o )>>`"""

    subject: Node
    predicate: Node
    object: Node


Node: TypeAlias = str | Variable | TripleTerm


# Property paths. The simplest is an IRI.


@value
class InversePath:
    path: Path


@value
class SequencePath:
    steps: tuple[Path, ...]


@value
class AlternativePath:
    options: tuple[Path, ...]


@value
class RepeatedPath:
    path: Path
    modifier: Literal["*", "+", "?"]


@value
class NegatedPath:
    """`!(a | ^b)`: one step along any predicate but these."""

    forward: tuple[str, ...]
    backward: tuple[str, ...] = ()


Path: TypeAlias = str | InversePath | SequencePath | AlternativePath | RepeatedPath | NegatedPath


class TriplePattern(NamedTuple):
    subject: Node
    predicate: Path | Variable
    object: Node


# Expressions. The simplest is a term or a variable.


@value
class Operation:
    """An operator and its operands.

    `|| && + - * /` take two or more, from left to right; `= != < > <= >=` two; `! + -` one.
    `IN` and `NOT IN` take the value and then the members of the list.
    """

    operator: str
    operands: tuple[Expression, ...]


@value
class Call:
    function: str
    """A built-in's name in upper case, such as `SAMETERM`, or an IRI."""
    arguments: tuple[Expression, ...]


@value
class Aggregate:
    function: str
    argument: Expression | None
    """None in `COUNT(*)`."""
    distinct: bool = False
    separator: str | None = None
    """The literal that `GROUP_CONCAT` puts between values."""


@value
class Exists:
    pattern: Group
    negated: bool = False


Expression: TypeAlias = Node | Operation | Call | Aggregate | Exists


# Graph patterns.


@value
class Group:
    """`{ ... }`: its elements apply from left to right, and its filters to the whole."""

    elements: tuple[Element, ...] = ()


@value
class Basic:
    """A basic graph pattern, paths included."""

    triples: tuple[TriplePattern, ...]


@value
class Union:
    branches: tuple[Group, ...]


@value
class Optional:
    pattern: Group


@value
class Minus:
    pattern: Group


@value
class Lateral:
    """A pattern evaluated once for each solution of the elements before it."""

    pattern: Group


@value
class Graph:
    name: str | Variable
    pattern: Group


@value
class Service:
    endpoint: str | Variable
    pattern: Group
    silent: bool = False


@value
class Filter:
    condition: Expression


@value
class Bind:
    """`expression AS ?variable`, in a group, a projection or a GROUP BY."""

    expression: Expression
    variable: Variable


@value
class Values:
    variables: tuple[Variable, ...]
    rows: tuple[tuple[str | TripleTerm | None, ...], ...]
    """None is `UNDEF`."""


@value
class Ordering:
    key: Expression
    descending: bool = False


@value
class Select:
    """A subquery, which may stand anywhere in a group, or the body of a query."""

    projection: tuple[Variable | Bind, ...] | None
    """None is `*`."""
    where: Group
    distinct: bool = False
    reduced: bool = False
    group_by: tuple[Expression | Bind, ...] = ()
    having: tuple[Expression, ...] = ()
    order_by: tuple[Ordering, ...] = ()
    limit: int | None = None
    offset: int = 0
    values: Values | None = None


Element: TypeAlias = (
    Basic
    | Group
    | Union
    | Optional
    | Minus
    | Lateral
    | Graph
    | Service
    | Filter
    | Bind
    | Values
    | Select
)

Form: TypeAlias = Literal["select", "ask", "construct", "describe"]


@value
class Query:
    form: Form
    body: Select
    """In ASK and CONSTRUCT its projection is empty; in DESCRIBE, the variables described."""
    template: tuple[TriplePattern, ...] = ()
    described: tuple[str, ...] = ()
    """The IRIs after DESCRIBE."""
    default_graphs: tuple[str, ...] = ()
    named_graphs: tuple[str, ...] = ()
    base: str | None = None
    """A bare IRI. Only `IRI()` still needs it: the tree's own IRIs are absolute."""
    prefixes: tuple[tuple[str, str], ...] = ()
    """Prefixes and their namespaces, for printing."""
