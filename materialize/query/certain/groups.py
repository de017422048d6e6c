"""The patterns in which a connected group of existential variables matches witnesses."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import islice
from typing import TypeAlias

from materialize.limits import MAX_FOLDING_ROWS
from materialize.query.certain.atoms import Atoms, End, States
from materialize.query.certain.foldings import PARENT, Piece
from materialize.query.certain.remainders import SAME, Remainders, TooLargeError
from materialize.query.syntax import (
    TYPE,
    Basic,
    Element,
    Graph,
    Group,
    Node,
    TriplePattern,
    Union,
    Values,
    Variable,
)
from materialize.saturate.witness_graph import GRAPH, PROMISES, WitnessGraph, witness_iri
from materialize.vocabulary import XSD

TOO_LARGE = "the query can be folded into the unnamed individuals in too many ways to try them all"
UNRECORDED = "a role chain in the query can run through unnamed individuals more than once"
BLANK_NOMINAL = "an unnamed individual is related to a blank node, which a query cannot name"

MOST_SPELLED_OUT = 24

Conjunction: TypeAlias = tuple[Element, ...]
Promise: TypeAlias = Callable[[Node, list[int]], Conjunction]
"""Spells that an individual promises one of these witnesses."""
_Site: TypeAlias = tuple[Piece | None, Node]
"""Where a term lies: in a piece below this root, or with no piece, on this named individual."""


def any_of(branches: Sequence[Conjunction]) -> Element:
    groups = tuple(map(Group, branches))
    return Union(groups) if len(groups) > 1 else groups[0]


class Patterns:
    """Writes foldings as graph patterns, and collects the reasons why some were left out.

    By default a promise is looked up in the store's witness graph.
    """

    def __init__(
        self,
        atoms: Atoms,
        graph: WitnessGraph,
        fresh: Callable[[], Variable],
        promise: Promise | None = None,
        most_spelled_out: int = MOST_SPELLED_OUT,
    ) -> None:
        self._promise = promise or self._stored_promise
        self._most_spelled_out = most_spelled_out
        self._atoms = atoms
        self._graph = graph
        self._fresh = fresh
        self._path = cache(Remainders(graph).path)
        self.doubts: dict[str, None] = {}

    def of_group(
        self, triples: list[TriplePattern], foldings: dict[Piece, list[int]]
    ) -> list[Conjunction]:
        """Alternatives that together have all matches of the triples that involve a witness."""
        choices = list(islice(_disjoint_choices(list(foldings)), self._most_spelled_out + 1))
        if len(choices) > self._most_spelled_out:
            if labelled := self._labelled(triples, foldings):
                return [labelled]
            self.doubts[TOO_LARGE] = None
        spelled_out = (self._spelled_out(triples, {p: foldings[p] for p in c}) for c in choices)
        return [conjunction for conjunction in spelled_out if conjunction is not None]

    def _spelled_out(
        self, triples: list[TriplePattern], chosen: dict[Piece, list[int]]
    ) -> Conjunction | None:
        """With just these foldings.

        Given   A ⊑ ∃r.B, and the witness w for it
        Before  ?x :r ?y . ?z :r ?y . ?y a :B
        After   VALUES ?w { w }  GRAPH witnesses { ?x promises ?w }  ?x owl:sameAs? ?z
        """
        elements: list[Element] = []
        sites: dict[Node, _Site] = {}
        for piece, witnesses in chosen.items():
            root = self._forced_root(piece, chosen) or self._fresh()
            sites |= dict.fromkeys(piece.variables, (piece, root))
            if witnesses:
                elements += self._promise(root, witnesses)
        named = [t for t in triples if t.subject not in sites and t.object not in sites]
        for end, (subject, _, object) in self._edges(triples):
            if subject in sites or object in sites:
                start, finish = (sites.get(term, (None, term)) for term in (subject, object))
                if (remainder := self._remainder(end, start, finish)) is None:
                    return None
                elements += remainder
        return (*elements, Basic(tuple(named))) if named else tuple(elements)

    def _forced_root(self, piece: Piece, chosen: dict[Piece, list[int]]) -> Node | None:
        """A term that an atom puts directly above the piece."""
        for end, anchor, states in sorted(piece.cuts):
            run = self._atoms.runs[end]
            if anchor == PARENT and not any(run.target in other.variables for other in chosen):
                is_finished = not any(source in states for source, _, _ in run.transitions)
                if is_finished and not _is_literal(run.target):
                    return run.target
        return None

    def _labelled(
        self, triples: list[TriplePattern], foldings: dict[Piece, list[int]]
    ) -> Conjunction | None:
        """With any foldings at all, in a size that is polynomial in their number.

        Each variable gets a label that says which folding it lies in, or 0 for none. The variable
        itself is bound to the root of that folding. Each atom lists the labels that it allows.
        """
        numbers = {piece: f'"{n}"^^<{XSD}integer>' for n, piece in enumerate((None, *foldings))}
        options: dict[Node, list[Piece | None]] = defaultdict(lambda: [None])
        for piece in foldings:
            for variable in sorted(piece.variables):
                options[variable].append(piece)
        labels = {term: self._fresh() for term in options}
        elements = [
            self._labels_of(term, labels[term], pieces, numbers, triples, foldings)
            for term, pieces in options.items()
        ]
        budget = MAX_FOLDING_ROWS
        for end, triple in self._edges(triples):
            subject, _, object = triple
            terms = [term for term in dict.fromkeys((subject, object)) if term in labels]
            rows = defaultdict(list)
            for first, second in _compatible(triple, options[subject], options[object]):
                if (budget := budget - 1) < 0:
                    return None
                if first is second is None:
                    remainder: Conjunction | None = (Basic((triple,)),)
                else:
                    remainder = self._remainder(end, (first, subject), (second, object))
                if remainder is not None:
                    if first and first is second and foldings[first] and subject != object:
                        remainder += (Basic((TriplePattern(subject, SAME, object),)),)
                    label = {subject: numbers[first], object: numbers[second]}
                    rows[remainder].append(tuple(label[term] for term in terms))
            columns = tuple(labels[term] for term in terms)
            elements.append(any_of([(Values(columns, tuple(r)), *c) for c, r in rows.items()]))
        return tuple(elements)

    def _labels_of(
        self,
        term: Node,
        label: Variable,
        pieces: list[Piece | None],
        numbers: dict[Piece | None, str],
        triples: list[TriplePattern],
        foldings: dict[Piece, list[int]],
    ) -> Element:
        """A named match needs its types; one variable of each folding checks the promise."""
        types = tuple(t for t in triples if t.subject == term and t.predicate == TYPE)
        branches: list[Conjunction] = [(Values((label,), ((numbers[None],),)), Basic(types))]
        led = [p for p in pieces if p and foldings[p] and min(p.variables) == term]
        if others := tuple((numbers[p],) for p in pieces if p and p not in led):
            branches.append((Values((label,), others),))
        for piece in led:
            own = Values((label,), ((numbers[piece],),))
            branches.append((*self._promise(term, foldings[piece]), own))
        return any_of(branches)

    def _stored_promise(self, individual: Node, witnesses: list[int]) -> Conjunction:
        witness = self._fresh()
        rows = tuple((witness_iri(number),) for number in witnesses)
        triple = TriplePattern(individual, f"<{PROMISES}>", witness)
        return Values((witness,), rows), Graph(f"<{GRAPH}>", Group((Basic((triple,)),)))

    def _edges(self, triples: list[TriplePattern]) -> Iterator[tuple[End, TriplePattern]]:
        return (
            (2 * n, triple) for n, triple in enumerate(self._atoms.triples) if triple in triples
        )

    def _remainder(self, end: End, start: _Site, finish: _Site) -> Conjunction | None:
        """What the individuals must satisfy for an atom to hold, or None if they cannot."""
        first, last = self._continuation(end, start), self._continuation(end ^ 1, finish)
        if first is None or last is None:  # the piece has all of the atom
            return ()
        (source, source_states), (target, target_states) = first, last
        if _is_blank(source) or _is_blank(target):
            self.doubts[BLANK_NOMINAL] = None
            return None
        try:
            path = self._path(self._atoms.runs[end].transitions, source_states, target_states)
        except TooLargeError:
            self.doubts[TOO_LARGE] = None
            return None
        if path == SAME:
            return _equality(source, target)
        if path and self._atoms.roles[end // 2] in self._graph.unrecorded:
            self.doubts[UNRECORDED] = None
        return (Basic((TriplePattern(source, path, target),)),) if path else None

    def _continuation(self, end: End, site: _Site) -> tuple[Node, States] | None:
        piece, term = site
        if piece is None:
            return term, self._atoms.runs[end].initial
        for cut in piece.cuts:
            if cut.end == end:
                return term if cut.anchor == PARENT else cut.anchor, cut.states
        return None


def _disjoint_choices(pieces: list[Piece]) -> Iterator[tuple[Piece, ...]]:
    """The non-empty sets of pieces that share no variable, the small ones first."""
    choices: list[tuple[tuple[Piece, ...], int]] = [((), 0)]
    for chosen, start in choices:
        for position, piece in enumerate(pieces[start:], start):
            if all(piece.variables.isdisjoint(other.variables) for other in chosen):
                choices.append(((*chosen, piece), position + 1))
                yield (*chosen, piece)


def _compatible(
    triple: TriplePattern, firsts: list[Piece | None], seconds: list[Piece | None]
) -> Iterator[tuple[Piece | None, Piece | None]]:
    apart = [piece for piece in seconds if not piece or triple.subject not in piece.variables]
    for first in firsts:
        if first and triple.object in first.variables:
            yield first, first
        else:
            yield from ((first, second) for second in apart)


def _equality(first: Node, second: Node) -> Conjunction | None:
    if first == second:
        return ()
    literal, other = (first, second) if _is_literal(first) else (second, first)
    if not _is_literal(literal):
        return (Basic((TriplePattern(first, SAME, second),)),)
    if isinstance(other, Variable):
        return (Values((other,), ((str(literal),),)),)
    from materialize.owl.datatypes import value_of

    return () if _is_literal(other) and value_of(str(literal)) == value_of(str(other)) else None


def _is_literal(term: Node) -> bool:
    return isinstance(term, str) and term.startswith('"')


def _is_blank(term: Node) -> bool:
    return isinstance(term, str) and term.startswith("_:")
