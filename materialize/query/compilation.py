"""What the passes share while one query is compiled."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from materialize.query.parts import Part, Row
from materialize.query.syntax import TriplePattern
from materialize.query.tree import Names
from materialize.saturate.witness_graph import WitnessGraph
from materialize.store.statistics import Statistics


class Definitions(Protocol):
    """Reasons with the class expressions of one query."""

    def define(
        self, triples: Sequence[TriplePattern], root: str, *, below: bool, above: bool
    ) -> str | None: ...
    def rows(self, part: Part, *, named_only: bool) -> tuple[list[Row], list[str]]: ...


class Cases(Protocol):
    """Finds the answers to one query that hold only by cases."""

    def is_logical(self, triple: TriplePattern) -> bool: ...
    def beyond_closure(self, part: Part) -> tuple[list[Row], list[str]]: ...


@dataclass(frozen=True)
class Compilation:
    name: str
    witnesses: WitnessGraph
    """Empty when only named individuals may match."""
    statistics: Statistics
    bindings: Mapping[str, str]
    fresh: Names
    doubts: list[str] = field(default_factory=list)
    named_only: bool = False
    definitions: Callable[[], Definitions] | None = None
    cases: Callable[[], Cases] | None = None
    new_classes: set[str] = field(default_factory=set)
    """The names that stand for class expressions."""
