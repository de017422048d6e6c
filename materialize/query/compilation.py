"""What the passes share while one query is compiled."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from materialize.query.tree import Names
from materialize.saturate.witness_graph import WitnessGraph
from materialize.store.statistics import Statistics


@dataclass(frozen=True)
class Compilation:
    name: str
    witnesses: WitnessGraph
    """Empty when only named individuals may match."""
    statistics: Statistics
    bindings: Mapping[str, str]
    fresh: Names
    doubts: list[str] = field(default_factory=list)
