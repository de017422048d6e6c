"""Compiles the witnesses into a query. What is left asks only for facts of the closure."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from materialize.owl.roles import reachable
from materialize.query.certain.atoms import Atoms
from materialize.query.certain.foldings import Foldings, Piece, placements
from materialize.query.certain.groups import MOST_SPELLED_OUT, Conjunction, Patterns
from materialize.query.certain.matches import assemble
from materialize.query.certain.view import view
from materialize.query.compilation import Compilation
from materialize.query.parse import parse_query
from materialize.query.passes.blank_nodes import expand_stars, name_blank_nodes
from materialize.query.passes.class_expressions import name_class_expressions
from materialize.query.passes.existentials import replace_patterns, without_blank_nodes
from materialize.query.passes.paths import unfold_paths
from materialize.query.scope import variables
from materialize.query.syntax import TYPE, Basic, Element, Node, Query, TriplePattern, Variable
from materialize.query.tree import Names
from materialize.rewrite.datalog import Atom, Rule, X
from materialize.rewrite.theory import Theory
from materialize.rewrite.variants import ANYONE, Variants
from materialize.store.statistics import Statistics

TOO_MANY_VARIANTS = "the query can tell too many kinds of unnamed individual apart to list them all"
FROM = "FROM selects asserted graphs, so the ontology was not used. Leave it out"


class Folded(NamedTuple):
    query: Query
    rules: list[Rule]
    """They define the helper classes in the query."""
    doubts: list[str]


def fold_query(
    theory: Theory,
    text: str,
    *,
    base: str | None = None,
    name: str = "query",
    named_only: bool = False,
) -> Folded:
    folder = Folder(theory, text, base=base, name=name, named_only=named_only)
    query = replace_patterns(folder.query, folder.fold)
    return Folded(query, folder.rules, list(dict.fromkeys(folder.doubts)))


class Folder:
    """Parses a query, and folds its basic graph patterns on request."""

    def __init__(
        self,
        theory: Theory,
        text: str,
        *,
        base: str | None = None,
        name: str = "query",
        named_only: bool = False,
        most_spelled_out: int = MOST_SPELLED_OUT,
    ) -> None:
        self._theory = theory
        self._named_only = named_only
        self._most_spelled_out = most_spelled_out
        query = parse_query(text, prefixes=theory.dataset.prefixes, base=base, name=name)
        self.fresh = Names(variables(query))
        self.compilation = Compilation(name, theory.vocabulary, Statistics(), {}, self.fresh)
        self.doubts = self.compilation.doubts
        self.rules: list[Rule] = []
        for step in name_class_expressions, expand_stars, unfold_paths, name_blank_nodes:
            query = step(query, self.compilation)
        self.query = query
        if query.default_graphs or query.named_graphs:
            self.doubts.append(FROM)

    def fold(self, pattern: Basic, existential: frozenset[Variable], distinct: bool) -> Element:
        """Given   A ⊑ ∃r.B
        Before  ?x :r ?y . ?y a :B
        After   { ?x :r ?y . ?y a :B } UNION { ?x a promise }, with  promise(x) ← A(x)
        """
        return without_blank_nodes(self._fold, self.fresh, pattern, existential, distinct)

    def _fold(self, pattern: Basic, existential: frozenset[Variable], distinct: bool) -> Element:
        theory = self._theory
        atoms = Atoms(pattern.triples, existential, theory.vocabulary)
        if self._named_only or not atoms.types:
            return pattern
        roles = {role for run in atoms.runs for _, role, _ in run.transitions}
        classes = set().union(*atoms.types.values())
        variants = Variants(
            theory.signature, theory.contexts, roles, classes, detached=_can_detach(atoms)
        )
        if not variants.complete:
            self.doubts.append(TOO_MANY_VARIANTS)
        helpers: dict[frozenset[int], str] = {}

        def promise(individual: Node, numbers: list[int]) -> Conjunction:
            if (key := frozenset(numbers)) not in helpers:
                helpers[key] = theory.new_helper()
                self.rules += variants.rules(Atom(helpers[key], (X,)), numbers, theory.new_helper)
            return (Basic((TriplePattern(individual, TYPE, helpers[key]),)),)

        graph = theory.vocabulary
        patterns = Patterns(atoms, graph, self.fresh.variable, promise, self._most_spelled_out)
        ways = self._foldings(atoms, variants)
        matches = assemble(pattern.triples, existential, atoms, ways, patterns, distinct=distinct)
        self.doubts += matches.doubts
        return matches.pattern or pattern

    def _foldings(self, atoms: Atoms, variants: Variants) -> Foldings:
        """A detached piece needs some individual that promises a way down to it."""
        graph = replace(self._theory.vocabulary, witnesses=variants.witnesses)
        placed, complete = placements(atoms, view(graph, atoms))
        tops = defaultdict[Piece, set[int]](set)
        for piece, block in placed:
            tops[piece].update(block.members if piece.is_detached() else block.promised)
        found: dict[Piece, list[int]] = {}
        for piece, numbers in tops.items():
            promised = variants.promising(numbers) if piece.is_detached() else numbers
            if promised:
                found[piece] = [] if ANYONE in promised else sorted(promised)
        return Foldings(found, complete)


def _can_detach(atoms: Atoms) -> bool:
    """Whether some connected part of the pattern could lie wholly among the witnesses."""

    def neighbours(term: Node) -> list[Node]:
        return [atoms.runs[end].target for end in atoms.ends[term]]

    named = [term for term in atoms.ends if term not in atoms.types]
    return not reachable(named, neighbours).issuperset(atoms.types)
