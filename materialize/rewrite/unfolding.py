"""Unfolds an atom over the closure into a formula over the raw data.

OWL 2 QL has only inclusions, and then the formula is a union of single atoms. Other rules are
written out as long as they are not recursive, and regular role chains become property paths.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

from materialize.limits import MAX_UNFOLDED_RULES, MAX_UNFOLDING_DEPTH
from materialize.owl.automata import START
from materialize.query.certain.remainders import Remainders, TooLargeError
from materialize.query.syntax import (
    TYPE,
    AlternativePath,
    InversePath,
    Path,
    RepeatedPath,
    SequencePath,
    Variable,
)
from materialize.rewrite.datalog import (
    SAME_AS,
    Argument,
    Atom,
    Key,
    Rule,
    X,
    Y,
    by_head,
    is_helper,
    variables_of,
)
from materialize.rewrite.inclusions import SOME, Inclusions, is_inclusion
from materialize.rewrite.theory import SCHEMA_PREDICATES, Theory
from materialize.saturate.witness_graph import WitnessGraph

RECURSIVE = "it is recursive in a way that SPARQL cannot express"
TOO_LARGE = "writing it out wherever it applies would make the query too large"
IN_A_PATH = "it cannot be used inside a property path"


@dataclass(frozen=True)
class Walk:
    """A property path over the raw data."""

    source: Argument
    path: Path
    target: Argument


@dataclass(frozen=True)
class Equal:
    first: Argument
    second: Argument


@dataclass(frozen=True)
class AllOf:
    parts: tuple[Formula, ...]


@dataclass(frozen=True)
class AnyOf:
    options: tuple[Formula, ...]


Formula: TypeAlias = Atom | Walk | Equal | AllOf | AnyOf
"""Its atoms are over the raw data, and may have `SOME` as an argument."""


class Unfolder:
    def __init__(self, theory: Theory, fresh: Callable[[], Variable]) -> None:
        self._theory = theory
        self._fresh = fresh
        self.inclusions = Inclusions(theory.rules)
        self._joins = by_head(rule for rule in theory.rules if not is_inclusion(rule))
        self._budget = MAX_UNFOLDED_RULES
        self._chains = set(map(theory.signature.describe, theory.program.form.chains.values()))
        self.unused: dict[str, str] = {}
        """The axioms that some formula lacks, and why."""

    def add(self, rules: list[Rule]) -> None:
        """Their heads must be new predicates."""
        self.inclusions.add(rules)
        self._joins |= by_head(rule for rule in rules if not is_inclusion(rule))

    def conjunction(
        self, atoms: Iterable[Atom], above: tuple[tuple[Atom, Rule], ...] = ()
    ) -> AllOf:
        """`above` has the goals and the rules that are being written out."""
        return AllOf(tuple(self._atom(a, above) for a in self.inclusions.without_implied(atoms)))

    def path(self, path: Path) -> Path:
        """The same walk over the raw data."""
        match path:
            case str():
                return self._chained(path) or self._edges(path)
            case InversePath(inner):
                return InversePath(self.path(inner))
            case RepeatedPath(inner, modifier):
                return _repeated(self.path(inner), modifier)
            case SequencePath(parts) | AlternativePath(parts):
                return type(path)(tuple(map(self.path, parts)))
        self.unused["a negated property set"] = IN_A_PATH
        return path

    def _atom(self, atom: Atom, above: tuple[tuple[Atom, Rule], ...]) -> Formula:
        sources = self.inclusions.sources(atom)
        options: list[Formula] = [source for source in sources if not is_helper(source.predicate)]
        if path := len(atom.arguments) == 2 and self._chained(atom.predicate):
            options = [Walk(atom.arguments[0], path, atom.arguments[1])]
        for source in sources:
            for rule in self._rules_for(source.key):
                # Where an end is SOME, the rules for the classes already follow the chains.
                is_followed = path or (SOME in source.arguments and self._is_regular(source))
                if not (is_followed and self._is_chain(rule)):
                    options += self._apply(rule, source, (*above, (atom, rule)))
        return options[0] if len(options) == 1 else AnyOf(tuple(options))

    def _rules_for(self, key: Key) -> list[Rule]:
        if key[0] in SCHEMA_PREDICATES and key[1] == 2:
            return [Rule(Atom(p, (s, o)), ()) for s, p, o in self._theory.schema if p == key[0]]
        return [] if key == (SAME_AS, 2) else self._joins.get(key, [])

    def _apply(
        self, rule: Rule, source: Atom, above: tuple[tuple[Atom, Rule], ...]
    ) -> Iterator[Formula]:
        terms: dict[Argument, Argument] = {}
        equalities = []
        for own, given in zip(rule.head.arguments, source.arguments, strict=True):
            bound = terms.get(own) if isinstance(own, Variable) else own
            if given in (SOME, bound):
                continue
            if bound is None:
                terms[own] = given
            else:
                equalities.append(Equal(bound, given))
        terms |= {v: self._fresh() for v in variables_of(rule.body) if v not in terms}
        body = [atom.substitute(terms) for atom in rule.body]
        if any(self.inclusions.implies(atom, goal) for atom in body for goal, _ in above):
            return  # the premise alone gives that goal
        self._budget -= bool(body)
        if any(rule is other for _, other in above[:-1]):
            self._lack(rule, RECURSIVE)
        elif body and (self._budget < 0 or len(above) > MAX_UNFOLDING_DEPTH):
            self._lack(rule, TOO_LARGE)
        elif AnyOf(()) not in (parts := self.conjunction(body, above).parts):
            yield AllOf((*parts, *equalities))

    def _lack(self, rule: Rule, reason: str) -> None:
        self.unused.setdefault(rule.origin or f"a fact about {rule.head.predicate}", reason)

    def _chained(self, predicate: str) -> Path | None:
        """The paths that imply a composite property, if they are regular."""
        vocabulary = self._theory.vocabulary
        if not (automaton := vocabulary.automata.get(vocabulary.roles.get(predicate, -1))):
            return None
        remainders = Remainders(WitnessGraph(roles=vocabulary.roles))
        try:
            path = remainders.path(automaton.transitions, frozenset({START}), automaton.accepting)
        except TooLargeError:
            return None
        is_transitive = len({role >> 1 for _, role, _ in automaton.transitions}) == 1
        return self._over_edges(path, is_transitive) if path else None

    def _over_edges(self, path: Path, is_transitive: bool) -> Path:
        match path:
            case str():
                return self._edges(path, chains=False, loops=not is_transitive)
            case InversePath(inner):
                return InversePath(self._over_edges(inner, is_transitive))
            case RepeatedPath(inner, modifier):
                return _repeated(self._over_edges(inner, is_transitive), modifier)
            case SequencePath((first, RepeatedPath(RepeatedPath(again, "+"), "?"))) if (
                again == first
            ):
                return _repeated(self._over_edges(first, is_transitive), "+")
            case SequencePath(parts) | AlternativePath(parts):
                return type(path)(tuple(self._over_edges(part, is_transitive) for part in parts))
        return path

    def _edges(self, predicate: str, *, chains: bool = True, loops: bool = True) -> Path:
        """The raw edges of a property. Its other rules are lacking, if they are of use here."""
        if predicate == TYPE:
            self.unused["rdf:type"] = IN_A_PATH
        sources = self.inclusions.sources(Atom(predicate, (X, Y)))
        for rule in (rule for source in sources for rule in self._rules_for(source.key)):
            is_loop = len(set(rule.head.arguments)) == 1
            if loops if is_loop else chains or not self._is_chain(rule):
                self._lack(rule, IN_A_PATH)
        steps = tuple(p if ends == (X, Y) else InversePath(p) for p, ends in sources)
        return steps[0] if len(steps) == 1 else AlternativePath(steps)

    def _is_chain(self, rule: Rule) -> bool:
        binary = all(len(atom.arguments) == 2 for atom in (rule.head, *rule.body))
        return binary and rule.origin in self._chains

    def _is_regular(self, edge: Atom) -> bool:
        return self._theory.vocabulary.roles.get(edge.predicate) in self._theory.vocabulary.automata


def _repeated(path: Path, modifier: Literal["*", "+", "?"]) -> Path:
    if isinstance(path, RepeatedPath):
        return path if path.modifier == modifier else RepeatedPath(path.path, "*")
    return RepeatedPath(path, modifier)
