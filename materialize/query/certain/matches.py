"""Joins the matches on named individuals with those that need witnesses."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from materialize.owl.roles import reachable
from materialize.query.certain.atoms import Atoms
from materialize.query.certain.foldings import Foldings, Piece, foldings
from materialize.query.certain.groups import TOO_LARGE, Conjunction, Patterns, any_of
from materialize.query.certain.view import view
from materialize.query.syntax import (
    Basic,
    Element,
    Exists,
    Filter,
    Group,
    Node,
    Select,
    TriplePattern,
    TripleTerm,
    Variable,
)
from materialize.saturate.witness_graph import WitnessGraph

BY_CASES = "the query compares a data value that is known only to be one of a few"

_MOST_BRANCHES = 24


class Matches(NamedTuple):
    pattern: Group | None
    """None if no witness can match, so that the triples may stay as they are."""
    doubts: tuple[str, ...] = ()


class _VariableGroup(NamedTuple):
    named: Conjunction
    folded: list[Conjunction]

    def either(self) -> Element:
        return any_of([self.named, *self.folded])


def certain_matches(
    triples: Sequence[TriplePattern],
    existential: frozenset[Variable],
    witnesses: WitnessGraph,
    fresh: Callable[[], Variable],
    *,
    distinct: bool,
) -> Matches:
    """`distinct` says that it does not matter how often an answer occurs."""
    atoms = Atoms(triples, existential, witnesses)
    if not atoms.types or not witnesses.witnesses:
        return Matches(None)
    found, patterns = foldings(atoms, view(witnesses, atoms)), Patterns(atoms, witnesses, fresh)
    pattern, doubts = assemble(triples, existential, atoms, found, patterns, distinct=distinct)
    return Matches(pattern, doubts + (BY_CASES,) * _compares_finite_values(atoms, witnesses))


def assemble(
    triples: Sequence[TriplePattern],
    existential: frozenset[Variable],
    atoms: Atoms,
    ways: Foldings,
    patterns: Patterns,
    *,
    distinct: bool,
) -> Matches:
    """The triples as they are, or with some of their variables folded in these ways."""
    found, complete = ways
    rest, groups = list(triples), []
    for variables in _connected(atoms, list(found)):
        own = [t for t in rest if t.subject in variables or t.object in variables]
        pieces = {piece: found[piece] for piece in found if piece.variables <= variables}
        if folded := patterns.of_group(own, pieces):
            groups.append(_VariableGroup((Basic(tuple(own)),), folded))
            rest = [triple for triple in rest if triple not in own]
    doubts = [*patterns.doubts, *[TOO_LARGE] * (not complete)]
    if not groups:
        return Matches(None, tuple(doubts))

    named = (Basic(tuple(triples)),)
    supported = _with_a_witness((Basic(tuple(rest)),) if rest else (), groups)
    if not distinct:
        answers = dict.fromkeys(v for t in triples for v in _variables(t) if v not in existential)
        supported = [_once_unless(named, tuple(answers), Group((any_of(supported),)))]
    return Matches(Group((any_of([named, *supported]),)), tuple(doubts))


def _connected(atoms: Atoms, pieces: list[Piece]) -> Iterator[set[Node]]:
    """The groups of foldable variables that atoms connect."""
    left: set[Node] = {variable for piece in pieces for variable in piece.variables}

    def neighbours(term: Node) -> set[Node]:
        return left.intersection(atoms.runs[end].target for end in atoms.ends[term])

    for variable in atoms.types:
        if variable in left:
            group: set[Node] = reachable([variable], neighbours)
            yield group
            left -= group


def _with_a_witness(rest: Conjunction, groups: list[_VariableGroup]) -> list[Conjunction]:
    """Alternatives that have every match in which some variable is a witness.

    A few are told apart by the first group that is folded, so that each can start from the
    individuals that promise the witness. Many stay factored.
    """
    if len(groups) > 3 or sum(len(group.folded) for group in groups) > _MOST_BRANCHES:
        return [(*rest, *(group.either() for group in groups))]
    branches = []
    for position, group in enumerate(groups):
        later = [other.either() for other in groups[position + 1 :]]
        branches += [(*folded, *rest, *later) for folded in group.folded]
        rest += group.named
    return branches


def _once_unless(named: Conjunction, answers: tuple[Variable, ...], matches: Group) -> Conjunction:
    once = Select(answers, matches, distinct=True) if answers else Filter(Exists(matches))
    return once, Filter(Exists(Group(named), negated=True))


def _variables(triple: TriplePattern | TripleTerm) -> Iterator[Variable]:
    for term in triple.subject, triple.predicate, triple.object:
        if isinstance(term, Variable):
            yield term
        elif isinstance(term, TripleTerm):
            yield from _variables(term)


def _compares_finite_values(atoms: Atoms, graph: WitnessGraph) -> bool:
    roles = {role for witness in graph.witnesses if witness.finite for role in witness.roles}
    return any(
        len(ends := atoms.ends[variable]) > 1
        and any(atoms.roles[end // 2] in roles for end in ends)
        for variable in atoms.types
    )
