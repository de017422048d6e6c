"""The ways to fold connected existential variables into the tree below one individual.

These are the tree witnesses of Kikot, Kontchakov and Zakharyaschev (2012), extended to nominals
and role automata. They are found bottom-up, as a chart parser finds phrases: a *piece* places some
variables at or below one witness, and pieces of children grow into pieces of their parents.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple, TypeAlias

from materialize.limits import MAX_FOLDING_STEPS
from materialize.owl.roles import reachable
from materialize.query.certain.atoms import Atoms, End, States
from materialize.query.certain.view import Block
from materialize.query.syntax import Variable
from materialize.saturate.excursions import Excursions

PARENT = ""
"""As an anchor: the node above the piece. Any other anchor is an individual or a literal."""


class Cut(NamedTuple):
    """An atom's path leaves the piece, and goes on from the anchor in one of these states."""

    end: End
    anchor: str
    states: States


class Piece(NamedTuple):
    variables: frozenset[Variable]
    cuts: frozenset[Cut]

    def subsumes(self, other: Piece) -> bool:
        """Whether it settles all that the other does, and leaves no more to the rest."""
        return self.cuts <= other.cuts and self.variables >= other.variables

    def is_detached(self) -> bool:
        return all(cut.anchor != PARENT for cut in self.cuts)


class Foldings(NamedTuple):
    found: dict[Piece, list[int]]
    """With the witnesses that the individual above must promise one of; none if it needs none."""
    complete: bool


_Open: TypeAlias = tuple[tuple[End, States], ...]


class _Item(NamedTuple):
    """A piece in the making, with the paths that have come as far as its top witness."""

    node: int
    piece: Piece
    open: _Open


def placements(atoms: Atoms, blocks: list[Block]) -> tuple[list[tuple[Piece, Block]], bool]:
    """Each piece with a block that can be its top, and whether these are all."""
    chart = _Chart(atoms, blocks)
    complete = chart.fill()
    return [(piece, block) for n, block in enumerate(blocks) for piece in chart.pieces(n)], complete


def foldings(atoms: Atoms, blocks: list[Block]) -> Foldings:
    """Given that every witness exists, so that a detached piece needs no promise."""
    pieces, complete = placements(atoms, blocks)
    detached: list[Piece] = []
    for piece, _ in pieces:
        if piece.is_detached():
            _keep_best(detached, piece)
    found: dict[Piece, list[int]] = {piece: [] for piece in detached}
    for piece, block in pieces:
        if block.promised and not any(other.subsumes(piece) for other in detached):
            found.setdefault(piece, []).extend(block.promised)
    return Foldings(found, complete)


def _keep_best(best: list[Piece], piece: Piece) -> bool:
    """Add a piece to a list in which none subsumes another. Returns whether it was needed."""
    if any(other.subsumes(piece) for other in best):
        return False
    best[:] = [other for other in best if not piece.subsumes(other)]
    best.append(piece)
    return True


class _Chart:
    def __init__(self, atoms: Atoms, blocks: list[Block]) -> None:
        self._atoms = atoms
        self._blocks = blocks
        graph = {node: block.branching for node, block in enumerate(blocks)}
        excursions = cache(lambda transitions: Excursions(transitions, graph))
        self._excursions: list[Excursions[str]] = [excursions(r.transitions) for r in atoms.runs]
        self._parents = defaultdict(list)
        for node, branching in graph.items():
            for _, child in branching.children:
                self._parents[child].append(node)
        self._best: dict[tuple[int, frozenset[object]], list[Piece]] = defaultdict(list)
        self._agenda: list[tuple[int, int, int, _Item]] = []
        self._serial = count()
        # By node and end: the items that seek the variable at that end, and the pieces with it.
        self._seeking: dict[tuple[int, End], list[_Item]] = defaultdict(list)
        self._offered: dict[tuple[int, End], list[tuple[_Item, States]]] = defaultdict(list)
        self._here = cache(self._after_loops)
        self._ways_out = cache(self._find_ways_out)
        self._ahead = cache(self._states_ahead)

    def pieces(self, node: int) -> list[Piece]:
        return self._best[node, frozenset()]

    def fill(self) -> bool:
        """Returns whether every piece was found within the limit."""
        empty = Piece(frozenset(), frozenset())
        for node in range(len(self._blocks)):
            for variable in self._atoms.types:
                self._place(_Item(node, empty, ()), variable, arriving=None)
        while self._agenda:
            if next(self._serial) > MAX_FOLDING_STEPS:
                return False
            item = heappop(self._agenda)[-1]
            if self._is_best(item):
                self._extend(item) if item.open else self._offer(item)
        return True

    def _add(self, item: _Item) -> None:
        serial = next(self._serial)
        if _keep_best(self._best[item.node, frozenset(item.open)], item.piece):
            # Most open paths first: a branch is then settled before the next one multiplies it.
            heappush(self._agenda, (-len(item.open), -len(item.piece.variables), serial, item))

    def _is_best(self, item: _Item) -> bool:
        return item.piece in self._best[item.node, frozenset(item.open)]

    def _extend(self, item: _Item) -> None:
        """Every way to go on with the last open path."""
        node, piece, (*others, (end, states)) = item
        run = self._atoms.runs[end]
        if not states.isdisjoint(dict(others).get(end ^ 1, ())):  # it meets its other end here
            self._add(_Item(node, piece, tuple(each for each in others if each[0] != end ^ 1)))
            return
        rest = _Item(node, piece, tuple(others))
        target = run.target
        unplaced = target in self._atoms.types and target not in piece.variables
        if unplaced and isinstance(target, Variable):
            if not states.isdisjoint(run.goal):
                self._place(rest, target, arriving=end ^ 1)
            self._seeking[node, end ^ 1].append(item)
            for below, offered in self._offered[node, end ^ 1]:
                self._descend(item, below, offered)
        for cut in self._ways_out(node, end, states):
            if self._can_continue(cut, piece):
                self._add(rest._replace(piece=Piece(piece.variables, piece.cuts | {cut})))

    def _place(self, item: _Item, variable: Variable, arriving: End | None) -> None:
        """Put a variable on the top witness."""
        node, piece, paths = item
        if self._atoms.types[variable] <= self._blocks[node].types:
            paths += tuple(
                (end, self._here(node, end, self._atoms.runs[end].initial))
                for end in self._atoms.ends[variable]
                if end != arriving
            )
            self._add(_Item(node, Piece(piece.variables | {variable}, piece.cuts), paths))

    def _descend(self, item: _Item, below: _Item, offered: States) -> None:
        """Join the last open path to a piece of a child, which has the variable that it seeks."""
        node, piece, (*others, (end, states)) = item
        if states.isdisjoint(offered) or not piece.variables.isdisjoint(below.piece.variables):
            return
        risen = self._rise(node, below.piece)
        joined = Piece(piece.variables | risen.piece.variables, piece.cuts | risen.piece.cuts)
        self._add(_Item(node, joined, (*others, *(p for p in risen.open if p[0] != end ^ 1))))

    def _offer(self, item: _Item) -> None:
        """Hand a finished piece to the parents of its top witness."""
        upward = [cut for cut in item.piece.cuts if cut.anchor == PARENT]
        for node in self._parents[item.node] if upward else ():
            for end, _, states in upward:
                self._offered[node, end].append((item, states))
                for seeker in self._seeking[node, end]:
                    if self._is_best(seeker):
                        self._descend(seeker, item, states)
            if all(self._ahead(end, states, True) for end, _, states in upward):
                self._add(self._rise(node, item.piece))  # its paths may pass through the parent

    def _rise(self, node: int, piece: Piece) -> _Item:
        upward = sorted(cut for cut in piece.cuts if cut.anchor == PARENT)
        paths = tuple((end, self._here(node, end, states)) for end, _, states in upward)
        return _Item(node, Piece(piece.variables, piece.cuts.difference(upward)), paths)

    def _can_continue(self, cut: Cut, piece: Piece) -> bool:
        """If the atom is cut at its other end too, the automaton must lead from here to there."""
        return all(
            not other.states.isdisjoint(self._ahead(cut.end, cut.states, False))
            for other in piece.cuts
            if other.end == cut.end ^ 1
        )

    def _after_loops(self, node: int, end: End, states: States) -> States:
        return self._excursions[end].after_loops(states, node)

    def _find_ways_out(self, node: int, end: End, states: States) -> list[Cut]:
        excursions = self._excursions[end]
        moves = [(p, q, PARENT) for p, q in excursions.up(self._blocks[node].roles)]
        reached = defaultdict(set)
        for p, q, anchor in (*moves, *excursions.exits[node]):
            if p in states:
                reached[anchor].add(q)
        return [Cut(end, anchor, frozenset(reached[anchor])) for anchor in sorted(reached)]

    def _states_ahead(self, end: End, states: States, must_move: bool) -> set[int]:
        def successors(state: int) -> Iterable[int]:
            return (q for p, _, q in self._atoms.runs[end].transitions if p == state)

        first = [q for state in states for q in successors(state)] if must_move else states
        return reachable(first, successors)
