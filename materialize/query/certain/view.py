"""The witness graph as one query sees it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from materialize.query.certain.atoms import Atoms
from materialize.saturate.excursions import Branching, Roles
from materialize.saturate.witness_graph import WitnessGraph


class Block(NamedTuple):
    """Witnesses that the query cannot tell apart."""

    roles: Roles
    types: frozenset[int]
    branching: Branching[str]
    promised: list[int]
    """Those of them that are the child of an individual."""
    members: list[int]


def view(graph: WitnessGraph, atoms: Atoms) -> list[Block]:
    """The quotient of the graph by bisimilarity in the query's own classes and roles."""
    letters = frozenset(role for run in atoms.runs for _, role, _ in run.transitions)
    classes = frozenset().union(*atoms.types.values())
    witnesses = graph.witnesses
    looks = [
        (
            witness.roles & letters,
            witness.types & classes,
            witness.loops & letters,
            tuple((roles & letters, name) for roles, name in witness.exits if roles & letters),
        )
        for witness in witnesses
    ]
    children = [[child for child in w.children if looks[child][0]] for w in witnesses]
    block = _numbered(looks)
    while True:
        below = (frozenset(map(block.__getitem__, each)) for each in children)
        refined = _numbered(zip(block, below, strict=True))
        if refined == block:
            break
        block = refined

    members = defaultdict(list)
    for number, each in enumerate(block):
        members[each].append(number)
    blocks = []
    for numbers in members.values():
        roles, types, loops, exits = looks[numbers[0]]
        edges = dict.fromkeys((looks[child][0], block[child]) for child in children[numbers[0]])
        promised = [number for number in numbers if witnesses[number].promised]
        branching = Branching(loops, exits, tuple(edges))
        blocks.append(Block(roles, types, branching, promised, numbers))
    return blocks


def _numbered(keys: Iterable[object]) -> list[int]:
    numbers: dict[object, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]
