"""The witnesses that individuals reach: all that a query needs to know beside the closure.

Unravelled into a tree below each individual that promises it, this graph is the unnamed part of
the canonical model.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from materialize.owl.automata import Automaton
from materialize.owl.roles import Role

GRAPH = "urn:materialize:witnesses"
PROMISES = "urn:materialize:promises"


def witness_iri(number: int) -> str:
    return f"<urn:materialize:witness:{number}>"


class StoredWitness(NamedTuple):
    roles: frozenset[Role]
    """On the edge from its parent."""
    types: frozenset[int]
    loops: frozenset[Role]
    exits: tuple[tuple[frozenset[Role], str], ...]
    """Its edges to individuals and literals."""
    children: tuple[int, ...]
    promised: bool
    """Whether it is the child of a named individual."""
    finite: bool
    """Whether it is one of finitely many data values."""


@dataclass(frozen=True)
class WitnessGraph:
    witnesses: list[StoredWitness] = field(default_factory=list)
    classes: dict[str, int] = field(default_factory=dict)
    roles: dict[str, Role] = field(default_factory=dict)
    automata: dict[Role, Automaton] = field(default_factory=dict)
    """For the composite properties that a path through a witness can imply."""
    unrecorded: frozenset[Role] = frozenset()
    """The roles with a partial path between individuals that the closure does not show."""

    def to_json(self) -> dict[str, Any]:
        return {
            "witnesses": [
                {
                    **witness._asdict(),
                    **{key: sorted(getattr(witness, key)) for key in ("roles", "types", "loops")},
                    "exits": [[sorted(roles), name] for roles, name in witness.exits],
                }
                for witness in self.witnesses
            ],
            "classes": self.classes,
            "roles": self.roles,
            "automata": [[r, a.transitions, sorted(a.accepting)] for r, a in self.automata.items()],
            "unrecorded": sorted(self.unrecorded),
        }

    @staticmethod
    def from_json(value: dict[str, Any]) -> WitnessGraph:
        witnesses = [
            StoredWitness(
                frozenset(witness["roles"]),
                frozenset(witness["types"]),
                frozenset(witness["loops"]),
                tuple((frozenset(roles), name) for roles, name in witness["exits"]),
                tuple(witness["children"]),
                witness["promised"],
                witness["finite"],
            )
            for witness in value["witnesses"]
        ]
        automata = {
            role: Automaton(tuple(map(tuple, transitions)), frozenset(accepting))
            for role, transitions, accepting in value["automata"]
        }
        unrecorded = frozenset(value["unrecorded"])
        return WitnessGraph(witnesses, value["classes"], value["roles"], automata, unrecorded)
