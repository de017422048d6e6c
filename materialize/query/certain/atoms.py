"""A basic graph pattern as a conjunctive query: class atoms, and atoms that run an automaton."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from materialize.owl.automata import START, Automaton, State, Transition
from materialize.owl.roles import Role
from materialize.query.syntax import TYPE, Node, TriplePattern, Variable
from materialize.saturate.witness_graph import WitnessGraph

States: TypeAlias = frozenset[State]

End: TypeAlias = int
"""An atom seen from its subject (even) or from its object (odd): `end ^ 1` is the other end."""


class Run(NamedTuple):
    """An atom's path, as followed from one of its ends."""

    origin: Node
    target: Node
    transitions: tuple[Transition, ...]
    initial: States
    goal: States


class Atoms:
    """Holds the atoms of the variables that may match a witness."""

    def __init__(
        self,
        triples: Sequence[TriplePattern],
        existential: frozenset[Variable],
        graph: WitnessGraph,
    ) -> None:
        def is_known(triple: TriplePattern) -> bool:
            if triple.predicate == TYPE:
                return triple.object in graph.classes
            return triple.predicate in graph.roles

        named = {term for triple in triples if not is_known(triple) for term in triple}
        self.types: dict[Variable, set[int]] = {
            term: set()
            for triple in triples
            for term in (triple.subject, triple.object)
            if isinstance(term, Variable) and term in existential and term not in named
        }
        self.triples: list[TriplePattern] = []
        self.roles: list[Role] = []
        self.runs: list[Run] = []
        self.ends: dict[Node, list[End]] = defaultdict(list)
        for triple in dict.fromkeys(triples):
            subject, predicate, object = triple
            if predicate == TYPE:
                if isinstance(subject, Variable) and subject in self.types:
                    self.types[subject].add(graph.classes[str(object)])
            elif subject in self.types or object in self.types:
                role = graph.roles[str(predicate)]
                self._add(triple, role, graph.automata.get(role) or Automaton.of_simple(role))

    def _add(self, triple: TriplePattern, role: Role, automaton: Automaton) -> None:
        subject, _, object = triple
        first, last = frozenset({START}), automaton.accepting
        self.ends[subject].append(len(self.runs))
        self.ends[object].append(len(self.runs) + 1)
        self.runs.append(Run(subject, object, automaton.transitions, first, last))
        self.runs.append(Run(object, subject, automaton.backwards(), last, first))
        self.triples.append(triple)
        self.roles.append(role)
