"""Extracts the witness graph from a saturation."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache
from typing import TypeAlias

from materialize import vocabulary as names
from materialize.owl.automata import Automaton
from materialize.owl.normal_form import THING
from materialize.owl.roles import Role, reachable
from materialize.read._quads import Quads
from materialize.read._terms import HIDDEN, IRI
from materialize.saturate._closure import Closure
from materialize.saturate.detours import branching
from materialize.saturate.program import Node
from materialize.saturate.saturation import Saturation
from materialize.saturate.witness_graph import PROMISES, StoredWitness, WitnessGraph, witness_iri
from materialize.vocabulary import Term

_Key: TypeAlias = tuple[int | None, Node, tuple[tuple[int, Node], ...]]
"""The label of a witness's incoming edge, the witness, and the links that it keeps there."""

_VACANT = StoredWitness(frozenset(), frozenset(), frozenset(), (), (), promised=False, finite=False)
"""In the place of a witness that nothing leads to since an update."""


class CompactModel:
    """A witness is stored once for each way of reaching it, without the links that a parent or a
    named neighbour already serves."""

    def __init__(self, saturation: Saturation, *, trivial: bool) -> None:
        self._saturation = saturation
        self._program = program = saturation.program
        self._terms = program.dataset.terms
        self._classes = program.named_classes | ({THING: names.OWL_THING} if trivial else {})
        self._keys: list[_Key] = []
        self._numbers: dict[_Key, int] = {}
        self.quads, promised = self.promises()
        """The witness graph as triples."""
        self.describe(promised)
        self.quads.extend(self.trees)

    def promises(self) -> tuple[Quads, set[int]]:
        """The triples from individuals to witnesses, and the witnesses that are promised."""
        quads, numbers = Quads(), set()

        def promised(parent: Node, label: int, child: Node) -> Term:
            numbers.add(number := self._child(parent, label, child))
            return self._term(number)

        predicate = self._terms.intern(f"<{PROMISES}>")
        Closure(self._saturation.individuals, quads).add_promises(predicate, promised)
        return quads, numbers

    def describe(self, promised: set[int]) -> None:
        """Make `graph`, and its triples `trees`. Any number given out before keeps its meaning."""
        saturation, program, terms = self._saturation, self._program, self._terms
        self.promised, self.trees = promised, Quads()
        roots = sorted(promised)
        if terms.kind(anyone := saturation.individuals.representative(saturation.anyone)) == HIDDEN:
            kind = saturation.individuals.kind(anyone)
            roots.append(self._number((None, kind, tuple(saturation.witnesses.links(kind)))))
        stored = cache(self._stored)
        reached = reachable(roots, lambda number: stored(number).children)
        witnesses = [stored(n) if n in reached else _VACANT for n in range(len(self._keys))]

        used = sorted({cls for witness in witnesses for cls in witness.types})
        roles = program.form.roles
        automata = dict(self._automata(witnesses))
        unrecorded = {role ^ flip for role in saturation.detours.unrecorded for flip in (0, 1)}
        self.graph = WitnessGraph(
            witnesses,
            {terms[self._classes[cls]]: cls for cls in used},
            {terms[prop]: role for prop, role in roles.named.items()},
            automata,
            frozenset(r for r in automata if not unrecorded.isdisjoint(roles.ingredients([r]))),
        )
        for number in range(len(witnesses)):
            self._write(number)

    def _term(self, number: int) -> Term:
        return self._terms.intern(witness_iri(number))

    def _child(self, parent: Node, label: int, child: Node) -> int:
        witnesses = self._saturation.witnesses
        upward = witnesses.inverse(label)
        kept = (
            link
            for link in witnesses.links(child)
            if witnesses.name(link[1]) or not witnesses.serves(upward, parent, *link)
        )
        return self._number((label, child, tuple(kept)))

    def _number(self, key: _Key) -> int:
        if key not in self._numbers:
            self._numbers[key] = len(self._keys)
            self._keys.append(key)
        return self._numbers[key]

    def _stored(self, number: int) -> StoredWitness:
        label, node, links = self._keys[number]
        program, witnesses = self._program, self._saturation.witnesses
        loops, exits, _ = branching(program, witnesses, node)
        is_data = not witnesses.has_type(node, THING)
        return StoredWitness(
            roles=frozenset() if label is None else program.roles_of(label),
            types=frozenset(witnesses.types(node)).intersection(self._classes),
            loops=loops,
            exits=tuple((r, self._terms[n]) for r, n in exits if self._terms.kind(n) != HIDDEN),
            children=tuple(
                self._child(node, *link) for link in links if not witnesses.name(link[1])
            ),
            promised=number in self.promised,
            finite=is_data and self._saturation.values.space_of(node).size() < math.inf,
        )

    def _automata(self, witnesses: list[StoredWitness]) -> Iterator[tuple[Role, Automaton]]:
        roles = self._program.form.roles
        labels = {w.roles for w in witnesses} | {w.loops for w in witnesses}
        labels |= {label for w in witnesses for label, _ in w.exits}
        linking = {role ^ flip for label in labels for role in label for flip in (0, 1)}
        for role in roles.named.values():
            matters = role in roles.composite and linking & roles.ingredients([role])
            if matters and (automaton := self._program.automata[role]):
                yield role, automaton

    def _write(self, number: int) -> None:
        witness, term = self.graph.witnesses[number], self._term(number)
        for cls in sorted(witness.types):
            self.trees.add(term, names.RDF_TYPE, self._classes[cls])
        edges = [(self.graph.witnesses[c].roles, self._term(c)) for c in witness.children]
        edges += [(roles, self._terms.find(name)) for roles, name in witness.exits]
        for roles, other in (*edges, (witness.loops, term)):
            for prop in map(self._program.form.roles.name, sorted(roles)):
                subject, object = (term, other) if prop > 0 else (other, term)
                if self._terms.kind(abs(prop)) == IRI and not self._terms[subject].startswith('"'):
                    self.trees.add(subject, abs(prop), object)
