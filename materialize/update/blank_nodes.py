"""Finds the asserted blank nodes that a document describes.

A document's blank nodes are its own, so to retract it they are matched by what is said of them.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator

from materialize.errors import InputError
from materialize.limits import MAX_MATCHING_STEPS
from materialize.owl.roles import reachable
from materialize.read._terms import BLANK, Terms
from materialize.update._index import Index
from materialize.update.revision import Quad
from materialize.vocabulary import Term

_Binding = dict[Term, Term]


def descriptions(quads: Collection[Quad], unknown: Collection[Term]) -> Iterator[list[Quad]]:
    """The quads with unknown nodes, in the groups that those nodes connect."""
    about = defaultdict(list)
    for quad in quads:
        for term in quad:
            if term in unknown:
                about[term].append(quad)
    while about:
        start = next(iter(about))
        nodes = reachable([start], lambda n: (t for q in about[n] for t in q if t in unknown))
        yield sorted({quad for node in nodes for quad in about.pop(node)})


class Matcher:
    """For one description."""

    def __init__(
        self, terms: Terms, stated: Index, quads: list[Quad], unknown: Collection[Term], name: str
    ) -> None:
        self._terms, self._stated, self._unknown, self._name = terms, stated, unknown, name
        self._about: dict[Term, list[Quad]] = defaultdict(list)
        for quad in quads:
            for term in {term for term in quad if term in unknown}:
                self._about[term].append(quad)
        self._quads = self._ordered(quads)
        self._steps = 0

    def match(self) -> list[Quad] | None:
        """Nodes of which this is all that is said, or else the only nodes that fit."""
        fitting: set[frozenset[Quad]] = set()
        for binding in self._bindings():
            quads = frozenset(_bound(quad, binding) for quad in self._quads)
            if all(quads.issuperset(self._said_of(node)) for node in binding.values()):
                return sorted(quads)
            if len(fitting) < 2:
                fitting.add(quads)
        return sorted(*fitting) if len(fitting) == 1 else None

    def _said_of(self, node: Term) -> list[Quad]:
        return self._stated.outgoing(node) + self._stated.incoming(node)

    def _ordered(self, quads: list[Quad]) -> list[Quad]:
        """From the rarest known end on, each quad sharing a node with one before it."""
        order = {min(quads, key=lambda quad: min(map(self._degree, quad[::2]))): None}
        queue, unseen = list(order), set(self._about)
        for quad in queue:
            for node in sorted(unseen.intersection(quad)):
                unseen.remove(node)
                queue += [other for other in self._about[node] if other not in order]
                order.update(dict.fromkeys(self._about[node]))
        return queue

    def _degree(self, term: Term) -> float:
        return float("inf") if term in self._unknown else self._stated.degree(term)

    def _bindings(self) -> Iterator[_Binding]:
        """A search by backtracking, with a stack of its own because a list can be long."""
        binding: _Binding = {}
        taken: set[Term] = set()
        stack = [self._extend(self._quads[0], binding, taken)]
        while stack:
            if not next(stack[-1], False):
                stack.pop()
            elif len(stack) == len(self._quads):
                yield binding
            else:
                stack.append(self._extend(self._quads[len(stack)], binding, taken))

    def _extend(self, pattern: Quad, binding: _Binding, taken: set[Term]) -> Iterator[bool]:
        """Binds the pattern's nodes in each possible way in turn, and unbinds them after."""
        pattern = _bound(pattern, binding)
        for quad in self._candidates(pattern):
            self._count_step()
            new = {t: u for t, u in zip(pattern, quad, strict=True) if t in self._unknown}
            nodes = {node for node in new.values() if self._terms.kind(node) == BLANK} - taken
            if len(nodes) == len(new) and _bound(pattern, new) == quad:
                binding.update(new)
                taken.update(nodes)
                yield True
                taken.difference_update(map(binding.pop, new))

    def _candidates(self, pattern: Quad) -> list[Quad]:
        subject, predicate, object, _ = pattern
        if subject in self._unknown and object in self._unknown:
            return self._stated.scan("p", predicate)
        if self._degree(subject) <= self._degree(object):
            return self._stated.outgoing(subject, predicate)
        return self._stated.incoming(object, predicate)

    def _count_step(self) -> None:
        self._steps += 1
        if self._steps > MAX_MATCHING_STEPS:
            raise InputError(
                f"{self._name}: its blank nodes could not be matched in {MAX_MATCHING_STEPS:,} "
                "steps. Retract them with DELETE WHERE."
            )


def _bound(quad: Quad, binding: _Binding) -> Quad:
    subject, predicate, object, graph = quad
    get = binding.get
    return get(subject, subject), predicate, get(object, object), get(graph, graph)
