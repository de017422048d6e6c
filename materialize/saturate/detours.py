"""Edges between individuals that a role chain implies only by way of witnesses.

Detour:  A ⊑ ∃r.B,  B ⊑ ∃s.{b},  r ∘ s ⊑ t,  A(a)  ⟹  t(a, b)
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from materialize.owl.automata import START, Automaton, State, Transition
from materialize.owl.roles import Role, reachable
from materialize.saturate._individuals import Individuals
from materialize.saturate._witnesses import Witnesses
from materialize.saturate.excursions import Branching, Excursions
from materialize.saturate.program import Node, Program
from materialize.vocabulary import Term

Place: TypeAlias = tuple[Term, State]


class Detour(NamedTuple):
    start: Place
    end: Place


def branching(program: Program, witnesses: Witnesses, node: Node) -> Branching[Term]:
    selves = program.form.selves
    loops = {selves[cls] for cls in witnesses.singular_types(node) if cls in selves}
    links = [(program.roles_of(label), child) for label, child in witnesses.links(node)]
    return Branching(
        frozenset(loops | {role ^ 1 for role in loops}),
        tuple((roles, witnesses.name(child)) for roles, child in links if witnesses.name(child)),
        tuple((roles, child) for roles, child in links if not witnesses.name(child)),
    )


class Detours:
    def __init__(self, program: Program, witnesses: Witnesses, individuals: Individuals) -> None:
        self._program = program
        self._witnesses = witnesses
        self._individuals = individuals
        results = {result for _, _, result in program.form.joins}
        self._heads = sorted({head for _, head in program.form.chains if head in results})
        self.unrecorded: set[Role] = set()
        """The roles whose automata take a detour for which no single edge stands."""

    def add_edges(self) -> bool:
        """Returns whether an edge was new."""
        if not self._heads:
            return False
        found = list(self._find())
        changed = False
        for head, automaton, detours in found:
            for (source, p), (target, q) in detours:
                if p == START and q in automaton.accepting:
                    changed |= self._individuals.relate(source, head, target)
        if changed:
            return True  # the joins extend these edges faster than a search would
        self.unrecorded.clear()
        for head, automaton, detours in found:
            if missing := [d for d in detours if not self._is_recorded(automaton, d)]:
                self.unrecorded.add(head)
                changed |= self._complete_paths(head, automaton, missing)
        return changed

    def exist(self) -> bool:
        """Whether the data has a detour."""
        found = (d for _, _, detours in self._find() for d in detours) if self._heads else ()
        return not all(self._individuals.is_supposed(detour.start[0]) for detour in found)

    def _find(self) -> Iterator[tuple[Role, Automaton, list[Detour]]]:
        program, witnesses, individuals = self._program, self._witnesses, self._individuals
        real = individuals.kinds()
        kinds = individuals.kinds(supposed=True)
        graph = {
            node: branching(program, witnesses, node)
            for node in (*kinds, *witnesses.descendants(kinds))
        }
        live = [node for node in witnesses.descendants(real) if not witnesses.name(node)]
        labels = {roles for node in graph.values() for roles, _ in node.children}
        labels |= {roles for node in live for roles, _ in graph[node].exits}
        linking = {role ^ flip for roles in labels for role in roles for flip in (0, 1)}
        for head in self._heads:
            if linking.isdisjoint(program.form.roles.ingredients([head])):
                continue
            if automaton := program.automata[head]:
                forth = Excursions(automaton.transitions, graph)
                back = Excursions(automaton.backwards(), graph)
                yield head, automaton, list(self._detours(forth, back, kinds, live))

    def _detours(
        self, forth: Excursions[Term], back: Excursions[Term], kinds: list[Node], live: list[Node]
    ) -> Iterator[Detour]:
        trips = {}
        for kind in kinds:
            (loops, exits), (_, entries) = forth.through_children(kind), back.through_children(kind)
            if loops or exits or entries:
                trips[kind] = sorted(loops), sorted(exits), sorted(entries)
        for individual in self._individuals.of_kinds(trips):
            loops_of, exits_of, entries_of = trips[self._individuals.kind(individual)]
            yield from (Detour((individual, p), (individual, q)) for p, q in loops_of if p != q)
            if not self._individuals.is_supposed(individual):
                yield from (Detour((individual, p), (name, q)) for p, q, name in exits_of)
                yield from (Detour((name, p), (individual, q)) for q, p, name in entries_of)
        for node in live:  # from one nominal up to a witness, and down to another
            for top, p, source in sorted(back.exits[node]):
                for start, q, target in sorted(forth.exits[node]):
                    if start == top:
                        yield Detour((source, p), (target, q))

    def _is_recorded(self, automaton: Automaton, detour: Detour) -> bool:
        (source, p), (target, q) = detour
        labels = self._individuals.labels_between(source, target)
        return any(
            role in self._program.roles_of(label)
            for start, role, end in automaton.transitions
            if start == p and end == q
            for label in labels
        )

    def _complete_paths(self, head: Role, automaton: Automaton, detours: list[Detour]) -> bool:
        """Run the automaton over the individuals, from wherever it can reach one of the detours."""
        find = self._individuals.representative
        pairs = [((find(a), p), (find(b), q)) for (a, p), (b, q) in detours]
        forth = _Product(self._individuals, automaton.transitions, pairs)
        back = _Product(self._individuals, automaton.backwards(), [(b, a) for a, b in pairs])
        before = reachable((start for start, _ in pairs), back.successors)
        edges = {
            (source, target)
            for source, first in before
            if first == START
            for target, last in reachable(forth.successors((source, first)), forth.successors)
            if last in automaton.accepting
        }
        changed = False
        for source, target in sorted(edges):
            changed |= self._individuals.relate(source, head, target)
        return changed


class _Product:
    """The graph whose nodes are an individual and a state."""

    def __init__(
        self,
        individuals: Individuals,
        transitions: Iterable[Transition],
        detours: Iterable[tuple[Place, Place]],
    ) -> None:
        self._individuals = individuals
        self._moves = defaultdict(list)
        self._detours = defaultdict(list)
        self._known: dict[Place, list[Place]] = {}
        for source, role, target in transitions:
            self._moves[source].append((role, target))
        for start, end in detours:
            self._detours[start].append(end)

    def successors(self, place: Place) -> list[Place]:
        if place not in self._known:
            individual, state = place
            self._known[place] = self._detours[place] + [
                (neighbour, target)
                for role, target in self._moves[state]
                for neighbour in self._individuals.targets(individual, role)
            ]
        return self._known[place]
