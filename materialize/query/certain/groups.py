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
    Select,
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
            if (labelled := self._labelled(triples, foldings)) is not None:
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
        edges = _in_walking_order(list(self._edges(triples)))
        choices = [list(_compatible(t, options[t.subject], options[t.object])) for _, t in edges]
        if sum(map(len, choices)) > MAX_FOLDING_ROWS:
            return None
        walk = [term for _, triple in edges for term in _ends(triple)]

        @cache
        def conditions(term: Node, piece: Piece | None) -> Conjunction:
            """A named match needs its types; the first variable of a folding checks the promise."""
            if piece is None:
                types = tuple(t for t in triples if t.subject == term and t.predicate == TYPE)
                return (Basic(types),) if types else ()
            leads = foldings[piece] and term == next(t for t in walk if t in piece.variables)
            return self._promise(term, foldings[piece]) if leads else ()

        so_far: Conjunction = ()
        seen: dict[Node, None] = {}
        for position, ((end, triple), pairs) in enumerate(zip(edges, choices, strict=True)):
            terms = [term for term in dict.fromkeys(_ends(triple)) if term in labels]
            rows = defaultdict(list)
            for first, second in pairs:
                if (rest := self._labelled_atom(end, triple, first, second, foldings)) is not None:
                    piece_of = {triple.subject: first, triple.object: second}
                    own = (c for t in terms if t not in seen for c in conditions(t, piece_of[t]))
                    rows[*own, *rest].append(tuple(numbers[piece_of[term]] for term in terms))
            columns = tuple(labels[term] for term in terms)
            so_far += (any_of([(Values(columns, tuple(r)), *c) for c, r in rows.items()]),)
            # Forget the variables that are done with, or the rows multiply with every atom.
            seen |= dict.fromkeys(_ends(triple))
            ahead = {term for _, later in edges[position + 1 :] for term in _ends(later)}
            kept = [term for term in seen if term in ahead or term not in labels]
            needed = [
                v for term in kept for v in (term, labels.get(term)) if isinstance(v, Variable)
            ]
            if needed and not ahead.issuperset(terms):
                so_far = (Select(tuple(needed), Group(so_far), distinct=True),)
        return so_far

    def _labelled_atom(
        self,
        end: End,
        triple: TriplePattern,
        first: Piece | None,
        second: Piece | None,
        foldings: dict[Piece, list[int]],
    ) -> Conjunction | None:
        subject, _, object = triple
        if first is second is None:
            return (Basic((triple,)),)
        remainder = self._remainder(end, (first, subject), (second, object))
        if (
            remainder is not None
            and first
            and first is second
            and foldings[first]
            and subject != object
        ):
            return *remainder, Basic((TriplePattern(subject, SAME, object),))
        return remainder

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


def _ends(triple: TriplePattern) -> tuple[Node, Node]:
    return triple.subject, triple.object


def _in_walking_order(edges: list[tuple[End, TriplePattern]]) -> list[tuple[End, TriplePattern]]:
    """Depth first, from an atom with a constant if there is one."""
    order: list[tuple[End, TriplePattern]] = []
    met_at: dict[Node, int] = {t: 0 for _, triple in edges for t in _ends(triple) if type(t) is str}
    while edges:
        order.append(max(edges, key=lambda edge: max(met_at.get(t, -1) for t in _ends(edge[1]))))
        edges.remove(order[-1])
        for term in _ends(order[-1][1]):
            met_at.setdefault(term, len(order))
    return order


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
