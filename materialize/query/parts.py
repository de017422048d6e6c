"""The parts of a basic graph pattern that are answered outside the store, and put in as tables."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from materialize.owl.roles import reachable
from materialize.query.printer import print_query
from materialize.query.scope import variables
from materialize.query.syntax import (
    Basic,
    Group,
    Node,
    Query,
    Select,
    TriplePattern,
    Values,
    Variable,
)
from materialize.query.tree import Names

Row: TypeAlias = tuple[str, ...]

UNSPELLABLE = "an answer that needs more reasoning is a blank node, which a query cannot name"


class Part(NamedTuple):
    """Triples that are connected through existential variables."""

    triples: tuple[TriplePattern, ...]
    existential: tuple[Node, ...]
    shared: tuple[Variable, ...]
    """Its other variables."""

    def query(self, *, distinct: bool) -> str:
        """With no shared variable, its one column is never bound."""
        pattern = Basic(self.triples)
        columns = self.shared or (Names(variables(pattern)).variable(),)
        return print_query(Query("select", Select(columns, Group((pattern,)), distinct=distinct)))

    def table(self, rows: Sequence[Row], doubts: list[str]) -> Values:
        spelled = tuple(row for row in rows if not any(map(_has_blank_node, row)))
        doubts += [UNSPELLABLE] * (len(spelled) < len(rows))
        return Values(self.shared, spelled)


def _has_blank_node(value: str) -> bool:
    return value.startswith(("_:", "<<"))


def parts(triples: Sequence[TriplePattern], existential: Collection[Node]) -> Iterator[Part]:
    """Each triple is in one part: by itself, if it has no existential variable."""
    ends = {t: [end for end in (t.subject, t.object) if end in existential] for t in triples}
    touching: dict[Node, list[TriplePattern]] = {}
    for triple, own in ends.items():
        for end in own:
            touching.setdefault(end, []).append(triple)
    position, seen = {triple: at for at, triple in enumerate(ends)}, set()
    for start in ends:
        if start not in seen:
            found = reachable([start], lambda t: (u for end in ends[t] for u in touching[end]))
            seen |= found
            connected = tuple(sorted(found, key=position.__getitem__))
            inner = dict.fromkeys(end for triple in connected for end in ends[triple])
            shared = (v for v in dict.fromkeys(variables(Basic(connected))) if v not in inner)
            yield Part(connected, tuple(inner), tuple(shared))
