"""For each composite role, the automaton of the paths that imply it (Horrocks and Sattler 2004)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from graphlib import CycleError, TopologicalSorter
from itertools import count
from typing import NamedTuple, TypeAlias

from materialize.owl.roles import Role, RoleBox, reachable

State: TypeAlias = int
Transition: TypeAlias = tuple[State, Role, State]

START: State = 0
MAX_STATES = 500


class Automaton(NamedTuple):
    """A transition on a role is also taken by an edge of any of its sub-roles."""

    transitions: tuple[Transition, ...]
    accepting: frozenset[State]

    @staticmethod
    def of_simple(role: Role) -> Automaton:
        return Automaton(((START, role, 1),), frozenset({1}))

    def backwards(self) -> tuple[Transition, ...]:
        """The transitions of a run that is followed from its end."""
        return tuple((target, role ^ 1, source) for source, role, target in self.transitions)


class Automata:
    """Builds automata on demand. A role has none if its chains are not regular, or too many."""

    def __init__(self, roles: RoleBox) -> None:
        self._roles = roles
        self._built: dict[Role, Automaton | None] = {}
        self._representative = {role: roles.representative(role) for role in roles.composite}
        self._bodies: dict[Role, list[tuple[Role, ...]]] = defaultdict(list)
        for body, head in roles.chains:
            self._bodies[self._representative[head]].append(self._canonical(body))
        for role in set(self._representative.values()):
            for sup in set(self._canonical(roles.above(role))) - {role}:
                self._bodies[sup].append((role,))
        self._needs = {
            head: {role for body in bodies for role in _inner(body, head)} & roles.composite
            for head, bodies in self._bodies.items()
        }
        self._rank = {role: rank for rank, role in enumerate(acyclic_part(self._needs))}

    def __getitem__(self, role: Role) -> Automaton | None:
        if role not in self._representative:
            return Automaton.of_simple(role)
        role = self._representative[role]
        if role not in self._rank:
            return None
        if role not in self._built:
            missing = reachable([role], self._needs.__getitem__) - self._built.keys()
            for needed in sorted(missing, key=self._rank.__getitem__):
                self._built[needed] = self._build(needed)
        return self._built[role]

    def gave_up(self, role: Role) -> bool:
        """Whether the role is known to have no automaton. This builds none."""
        role = self._representative[role]
        return role not in self._rank or self._built.get(role, ()) is None

    def _canonical(self, roles: Iterable[Role]) -> tuple[Role, ...]:
        return tuple(self._representative.get(role, role) for role in roles)

    def _build(self, head: Role) -> Automaton | None:
        graph = _Graph()
        first, last = graph.new_state(), graph.new_state()
        graph.moves[first].append((head, last))
        for body in self._bodies[head]:
            # head ∘ … ⊑ head loops at the last state, and … ∘ head ⊑ head at the first.
            state = last if body[0] == head else first
            for role in _inner(body, head):
                part = self[role]
                if part is None:
                    return None
                state = graph.append(state, part)
            graph.skips[state].append(first if body[-1] == head else last)
        return _minimal(graph, first, last, self._roles)


def _inner(body: tuple[Role, ...], head: Role) -> tuple[Role, ...]:
    """The body without the recursion that regularity allows."""
    if body == (head, head):
        return ()
    if body[0] == head:
        return body[1:]
    return body[:-1] if body[-1] == head else body


def acyclic_part(needs: dict[int, set[int]]) -> Iterator[int]:
    """All that depends on no cycle, each after what it needs."""
    sorter = TopologicalSorter(needs)
    with suppress(CycleError):  # the sorter still yields all that no cycle blocks
        sorter.prepare()
    while ready := sorter.get_ready():
        yield from ready
        sorter.done(*ready)


class _Graph:
    """A nondeterministic automaton with empty moves, under construction."""

    def __init__(self) -> None:
        self.moves: dict[State, list[tuple[Role, State]]] = defaultdict(list)
        self.skips: dict[State, list[State]] = defaultdict(list)
        self.new_state = count().__next__

    def append(self, state: State, part: Automaton) -> State:
        """Continue from a state with a copy of an automaton, and return the new end."""
        copy: dict[State, State] = defaultdict(self.new_state)
        self.skips[state].append(copy[START])
        for source, role, target in part.transitions:
            self.moves[copy[source]].append((role, copy[target]))
        end = self.new_state()
        for accepting in sorted(part.accepting):
            self.skips[copy[accepting]].append(end)
        return end

    def closure(self, states: Iterable[State]) -> frozenset[State]:
        return frozenset(reachable(states, self.skips.__getitem__))


def _minimal(graph: _Graph, first: State, last: State, roles: RoleBox) -> Automaton | None:
    """The subset construction, then Moore's minimisation."""
    subsets = [graph.closure([first])]
    numbers = {subsets[0]: START}
    table: list[dict[Role, State]] = []
    alphabet = {role for moves in graph.moves.values() for role, _ in moves}
    letters_below = cache(lambda role: alphabet & roles.below([role]))
    closure = cache(graph.closure)
    for subset in subsets:
        reached: dict[Role, set[State]] = defaultdict(set)
        for role, target in {move for state in subset for move in graph.moves[state]}:
            for letter in letters_below(role):
                reached[letter].add(target)
        row = {}
        for letter in sorted(reached):
            targets = closure(frozenset(reached[letter]))
            row[letter] = numbers.setdefault(targets, len(numbers))
            if len(numbers) > len(subsets):
                subsets.append(targets)
        table.append(row)
        if len(subsets) > 10 * MAX_STATES:
            return None

    block = _coarsest_partition(table, [last in subset for subset in subsets])
    if max(block) >= MAX_STATES:
        return None
    edges = {(block[q], r, block[t]) for q, row in enumerate(table) for r, t in row.items()}
    needed = (
        (source, role, target)
        for source, role, target in edges
        if not any(
            (source, sup, target) in edges and (sup < role or role not in roles.above(sup))
            for sup in roles.above(role)
        )
    )
    accepting = frozenset(block[q] for q, subset in enumerate(subsets) if last in subset)
    return Automaton(tuple(sorted(needed)), accepting)


def _coarsest_partition(table: list[dict[Role, State]], accepts: list[bool]) -> list[State]:
    block: list[int] = list(accepts)
    while True:
        numbers: dict[object, State] = {}
        refined = [
            numbers.setdefault((old, *((role, block[t]) for role, t in row.items())), len(numbers))
            for old, row in zip(block, table, strict=True)
        ]
        if len(numbers) == len(set(block)) or len(numbers) > MAX_STATES:
            return refined
        block = refined
