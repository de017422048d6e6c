"""What is left of an atom once its ends are folded away: a property path between individuals."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from materialize.limits import MAX_PATH_STEPS
from materialize.owl.automata import START, Transition
from materialize.owl.roles import Role
from materialize.query.certain.atoms import States
from materialize.query.syntax import AlternativePath, InversePath, Path, RepeatedPath, SequencePath
from materialize.saturate.witness_graph import WitnessGraph
from materialize.vocabulary import OWL

SAME_AS = f"<{OWL}sameAs>"
SAME = RepeatedPath(SAME_AS, "?")
"""Leads from an individual to each of its names."""

_SOURCE, _SINK = -1, -2


class TooLargeError(Exception):
    """The path would have more than `MAX_PATH_STEPS` steps."""


class _Language(NamedTuple):
    path: Path | None = None
    """Its words but, possibly, the empty one."""
    has_empty_word: bool = False
    steps: int = 0

    def __or__(self, other: _Language) -> _Language:
        options = dict.fromkeys(path for path in (self.path, other.path) if path)
        path = AlternativePath(tuple(options)) if len(options) > 1 else next(iter(options), None)
        return _Language(
            path, self.has_empty_word or other.has_empty_word, self.steps + other.steps
        )

    def then(self, other: _Language) -> _Language:
        if self.steps + other.steps > MAX_PATH_STEPS:
            raise TooLargeError
        if not self.path or not other.path:
            empty, rest = (other, self) if self.path else (self, other)
            return rest if empty.has_empty_word else empty
        path = SequencePath((self.whole(), other.whole()))
        return _Language(
            path, self.has_empty_word and other.has_empty_word, self.steps + other.steps
        )

    def whole(self) -> Path:
        assert self.path
        return RepeatedPath(self.path, "?") if self.has_empty_word else self.path


class Remainders:
    def __init__(self, graph: WitnessGraph) -> None:
        self._names = {role: name for name, role in graph.roles.items()}
        self._transitive = {
            self._letter(role ^ flip)
            for role, automaton in graph.automata.items()
            if any(
                (START, role, q) in automaton.transitions and (q, role, q) in automaton.transitions
                for q in automaton.accepting
            )
            for flip in (0, 1)
        }

    def _letter(self, role: Role) -> Path | None:
        name = self._names.get(role & ~1)
        return InversePath(name) if name and role & 1 else name

    def path(self, transitions: tuple[Transition, ...], first: States, last: States) -> Path | None:
        """The paths from one of the first states to one of the last, by state elimination."""
        edges: dict[tuple[int, int], _Language] = defaultdict(_Language)
        for source, role, target in transitions:
            edges[source, target] |= _Language(self._letter(role), False, 1)
        edges.update({(_SOURCE, state): _Language(None, True) for state in sorted(first)})
        edges.update({(state, _SINK): _Language(None, True) for state in sorted(last)})
        states = {state for pair in edges for state in pair} - {_SOURCE, _SINK}
        while states:
            state = min(states, key=lambda state: sum(state in pair for pair in edges))
            states.remove(state)
            loop = self._repeated(edges.pop((state, state), _Language()))
            into = [(p, edges.pop((p, q))) for p, q in list(edges) if q == state]
            out_of = [(q, edges.pop((p, q))) for p, q in list(edges) if p == state]
            for source, before in into:
                for target, after in out_of:
                    edges[source, target] |= before.then(loop).then(after)
        path, has_empty_word, _ = edges[_SOURCE, _SINK]
        if not has_empty_word:
            return path
        return RepeatedPath(AlternativePath((path, SAME_AS)), "?") if path else SAME

    def _repeated(self, loop: _Language) -> _Language:
        if loop.path and loop.path not in self._transitive:
            return _Language(RepeatedPath(loop.path, "+"), True, loop.steps)
        return _Language(loop.path, True, loop.steps)
