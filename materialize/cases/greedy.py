"""Builds models of many classes at once with the Horn engine, by never taking a choice back.

A witness that is in no case of a disjunction is put into the one that says least, of those that
lead to no clash as it stands. Where a clash comes all the same, the classes above it are left to
the tableau.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from copy import copy
from dataclasses import replace

from materialize.cases.bound import Bound, Specimens, is_model
from materialize.cases.split import Choice, Split
from materialize.owl.normal_form import Class
from materialize.read._quads import Quads
from materialize.saturate.program import Node, Program
from materialize.vocabulary import Term


def greedy_model(
    program: Program,
    split: Split,
    classes: Collection[Term],
    properties: Collection[Term],
    rank: int,
) -> Specimens | None:
    """`program` is that of the lower bound. `rank` says which of the viable cases the specimens
    themselves take, so that different models differ where it matters.
    """
    program = copy(program)
    program.dataset = replace(program.dataset, quads=Quads())
    bound = Bound(program)
    specimens = Specimens(bound, split.clash, classes, properties)
    _Greedy(bound, split, specimens, rank).run()
    bound.rules.apply()
    return specimens if is_model(bound) else None


class _Greedy:
    def __init__(self, bound: Bound, split: Split, specimens: Specimens, rank: int) -> None:
        self._bound, self._witnesses = bound, bound.witnesses
        self._split, self._specimens, self._rank = split, specimens, rank
        self._chosen: dict[Node, list[Class]] = defaultdict(list)

    def run(self) -> None:
        witnesses = self._witnesses
        own = set(self._specimens.nodes.values())
        self._saturate()
        while undecided := dict(self._undecided()):
            trials = {
                node: {case: self._trial(node, case) for case in cases} if len(cases) > 1 else {}
                for node, cases in undecided.items()
            }
            witnesses.saturate()
            clashing = self._bound.leading_to(self._split.clash)
            for node, cases in undecided.items():
                viable = {case: t for case, t in trials[node].items() if t not in clashing}
                best = sorted(viable, key=lambda case: self._weight(viable[case])) or cases
                self._chosen[node].append(best[self._rank % len(best) if node in own else 0])
                witnesses.tell(node, self._chosen[node])
            self._saturate()

    def _weight(self, node: Node) -> tuple[int, int]:
        return len(self._witnesses.links(node)), len(self._witnesses.types(node))

    def _saturate(self) -> None:
        self._bound.individuals.saturate(True)
        while self._bound.values.refine_witnesses():
            self._bound.individuals.saturate(True)

    def _trial(self, node: Node, case: Class) -> Node:
        return self._witnesses.with_seed([*self._witnesses.seed(node), *self._chosen[node], case])

    def _undecided(self) -> Iterator[tuple[Node, list[Class]]]:
        """One open choice for each witness that has any, and that a specimen needs."""
        witnesses, classes = self._witnesses, self._bound.classes
        ends = {kind for probe in self._specimens.probes.values() for kind in probe.kinds()}
        roots = {*self._specimens.nodes.values(), *ends} - self._bound.leading_to(self._split.clash)
        waiting = roots.union(witnesses.descendants(list(roots)))
        for choice in self._split.choices:
            cases = [classes[case] for case in choice.cases]
            nodes = waiting.intersection(witnesses.with_type(classes[choice.trigger]))
            for node in sorted(nodes.difference(*map(witnesses.with_type, cases)) if nodes else ()):
                if not (choice.limit and self._has_room(node, choice, node in ends)):
                    waiting.remove(node)
                    yield node, cases

    def _has_room(self, node: Node, choice: Choice, has_neighbour: bool) -> bool:
        """Whether it has so few neighbours that an at-most restriction needs none merged."""
        assert choice.limit
        (count, prop), bound, witnesses = choice.limit, self._bound, self._witnesses
        role, roles_of = bound.roles[abs(prop)] + (prop < 0), bound.program.roles_of
        if any(witnesses.has_type(node, bound.classes[name]) for name in self._split.crowds):
            return False
        children = sum(role in roles_of(label) for label, _ in witnesses.links(node))
        parent = any(role ^ 1 in roles_of(label) for _, label in witnesses.parents(node))
        return children + (parent or has_neighbour) + bool(witnesses.singular_types(node)) <= count
