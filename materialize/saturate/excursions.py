"""Where a run of a role's automaton can get to by going down into the witnesses below a node."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from functools import cache
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from materialize.owl.automata import State, Transition
from materialize.owl.roles import Role, reachable

Roles: TypeAlias = frozenset[Role]
Moves: TypeAlias = frozenset[tuple[State, State]]
Name = TypeVar("Name", bound=Hashable)


class Branching(NamedTuple, Generic[Name]):
    """The edges that leave a node of a tree-shaped model, other than the one to its parent."""

    loops: Roles
    exits: tuple[tuple[Roles, Name], ...]
    """To individuals and literals."""
    children: tuple[tuple[Roles, int], ...]


class Excursions(Generic[Name]):
    def __init__(
        self, transitions: Iterable[Transition], graph: Mapping[int, Branching[Name]]
    ) -> None:
        self._transitions = tuple(transitions)
        self._graph = graph
        self.down = cache(self._down)
        self.up = cache(lambda roles: self._down(frozenset(role ^ 1 for role in roles)))
        self.loops: dict[int, set[tuple[State, State]]] = defaultdict(set)
        """By node: a path that stays at or below it, and returns, leads from p to q."""
        self.exits: dict[int, set[tuple[State, State, Name]]] = defaultdict(set)
        """By node: such a path that ends at this individual leads from p to q."""
        self._solve()

    def _down(self, roles: Roles) -> Moves:
        return frozenset((p, q) for p, role, q in self._transitions if role in roles)

    def _solve(self) -> None:
        parents = defaultdict(set)
        for node, branching in self._graph.items():
            for roles, child in branching.children:
                if self.down(roles):
                    parents[child].add(node)
        down = self.down
        pending = {
            node: None
            for node, (loops, exits, children) in self._graph.items()
            if down(loops)
            or any(down(roles) for roles, _ in exits)
            or any(down(roles) and self.up(roles) for roles, _ in children)
        }
        while pending:
            node, _ = pending.popitem()
            if self._update(node):
                pending.update(dict.fromkeys(parents[node]))

    def _update(self, node: int) -> bool:
        branching = self._graph[node]
        loops, exits = self.through_children(node)
        loops |= self.down(branching.loops)
        exits |= {(p, q, name) for roles, name in branching.exits for p, q in self.down(roles)}
        if not loops and not exits:
            return False
        after = defaultdict(list)
        for p, q in loops:
            after[p].append(q)
        loops = {(p, q) for p in list(after) for q in reachable(after[p], after.__getitem__)}
        exits |= {(p, r, name) for p, q in loops for start, r, name in exits if start == q}
        changed = loops != self.loops[node] or exits != self.exits[node]
        self.loops[node], self.exits[node] = loops, exits
        return changed

    def through_children(
        self, node: int
    ) -> tuple[set[tuple[State, State]], set[tuple[State, State, Name]]]:
        """The loops and exits that consist of one trip into a child."""
        loops, exits = set(), set()
        for roles, child in self._graph[node].children:
            for p, q in self.down(roles):
                states = self.after_loops({q}, child)
                loops |= {(p, s) for r, s in self.up(roles) if r in states}
                exits |= {(p, r, name) for start, r, name in self.exits[child] if start == q}
        return loops, exits

    def after_loops(self, states: Iterable[State], node: int) -> frozenset[State]:
        states = frozenset(states)
        return states.union(q for p, q in self.loops[node] if p in states)
