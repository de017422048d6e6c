"""Finds a minimal set of statements from which a goal follows."""

from __future__ import annotations

import io
from array import array
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from materialize import vocabulary as v
from materialize.entailment import entails
from materialize.entailment.verdict import Verdict, about, not_used, settled
from materialize.explain.by_axioms import ByAxioms
from materialize.explain.lemmas import AxiomTheory, Theory, TripleTheory
from materialize.explain.minimise import earliest, minimise
from materialize.explain.oracles import CONTRADICTION, Excerpt, Refutation, derives, in_closure
from materialize.explain.statements import Statement, Statements, Triple, as_quads, fact
from materialize.owl import axioms as ax
from materialize.owl.datatypes import Opaque, value_of
from materialize.owl.normal_form import NOTHING
from materialize.owl.render import Renderer
from materialize.read._terms import BLANK, TYPED
from materialize.reasoning import Options, Reasoning
from materialize.saturate.saturation import Saturation
from materialize.vocabulary import Term

_INCONSISTENT = "the input is inconsistent, and the triple is not in the rest of its closure"
_UNJUSTIFIED = "it does, but it rests on a derived triple and is not in the closure"


class Justification(NamedTuple):
    goal: Triple
    statements: list[Statement]
    theory: type[Theory]
    options: Options


class Justifier:
    def __init__(self, reasoning: Reasoning) -> None:
        self._dataset, self._options = reasoning.dataset, reasoning.options
        self._model = model = reasoning.model
        self._saturation = model.classification.saturation
        rdfs_only = self._options.logic == "rdfs"
        self.statements = Statements(self._dataset, model.ontology, rdfs_only=rdfs_only)
        self._by_axioms = ByAxioms(self.statements, self._saturation)

    def of(self, goal: Triple) -> Justification | None:
        """None if the goal does not follow, and `IncompleteError` if that is undecided."""
        if goal == CONTRADICTION and (found := self._ill_typed()):
            return found
        if self._is_no_subsumption(goal):
            return None
        seeds = _culprits(self._saturation) if goal == CONTRADICTION else [goal[0], goal[2]]
        verdict = self._from_axioms(goal, seeds)
        if isinstance(verdict, Justification):
            return verdict
        options = self._options
        if not (derived := derives(self._model, self._dataset.quads, goal)):
            derived = self.statements.rdfs_only and not verdict and self._holds_trivially(goal)
            options = options._replace(trivial=True)
        if derived and (found := self._from_triples(goal, seeds, options)):
            return found
        verdict = _UNJUSTIFIED if derived or verdict is True else verdict
        settled(about(Renderer(self._dataset).axiom(fact(goal)), verdict))
        return None

    def of_known(self, goal: Triple) -> Justification:
        """For a goal that the model has."""
        found = self.of(goal)
        assert found
        return found

    def theory(self, found: Justification) -> Theory:
        excerpt = Excerpt(self._dataset, self._model.ontology)
        meaning = self.statements.meaning(found.goal)
        return found.theory(excerpt, found.statements, found.goal, meaning, found.options)

    def shrunk(self, found: Justification) -> Justification:
        """Without the statements that its goal can do without."""
        theory = self.theory(found)
        needed = earliest(theory.statements, partial(theory.follows, claim=theory.goal))
        pairs = zip(theory.statements, found.statements, strict=True)
        return found._replace(statements=[whole for main, whole in pairs if main in needed])

    def _is_no_subsumption(self, goal: Triple) -> bool:
        """Whether a complete hierarchy rules the goal out, which spares a search of its module."""
        sub, predicate, sup = goal
        model = self._model
        if predicate != v.RDFS_SUB_CLASS_OF or model.unused or model.clashes:
            return False
        if self.statements.rdfs_only or sub == sup or not {sub, sup} <= {*model.hierarchy.classes}:
            return False
        pairs = model.hierarchy.pairs()
        below = pairs.matching(range(len(pairs)), predicate, sup)
        return (sub, sup) not in below and sub not in model.hierarchy.unsatisfiable

    def _from_axioms(self, goal: Triple, seeds: list[Term]) -> Justification | Verdict:
        if self._model.clashes and goal != CONTRADICTION:
            return _INCONSISTENT
        if not (meaning := self.statements.meaning(goal)):
            return next(map(not_used, self._model.unused), False)
        if goal != CONTRADICTION and not isinstance(meaning[0], ax.Assertion):
            seeds = []
        options = self._options
        found = self._by_axioms.justify(meaning, seeds, options._replace(logic="horn"))
        if options.logic == "dl" and isinstance(found, str):
            found = self._by_axioms.justify(meaning, seeds, options)
        if not isinstance(found, list):
            return found or self._with_reflected(meaning)
        justification = Justification(goal, found, AxiomTheory, options)
        # Cases, or the rest of a statement that is several axioms, may make another needless.
        is_stronger = options.logic == "dl" or any(len(each.axioms) > 1 for each in found)
        return self.shrunk(justification) if is_stronger else justification

    def _with_reflected(self, meaning: Sequence[ax.Axiom]) -> Verdict:
        """A goal may also follow from the facts that were derived and then read as input."""
        dataset, ontology = self._model.classification.program.dataset, self._model.ontology
        if len(dataset.quads) == len(self._dataset.quads):
            return False
        oracle = Refutation(dataset, ontology, self._options, meaning)
        return oracle.verdict(ontology.axioms, dataset.quads)

    def _from_triples(
        self, goal: Triple, seeds: list[Term], options: Options
    ) -> Justification | None:
        """For what only the closure knows: RDFS, derived axioms, and what survives a clash."""
        statements = self.statements

        def suffice(positions: array[int]) -> bool:
            quads = statements.index.take(positions)
            quads.extend(as_quads(statements.parts_of_all(quads)))
            return in_closure(self._dataset, quads, options, goal)

        for positions in filter(suffice, statements.neighbourhoods(seeds, ())):
            found = list(map(statements.at, minimise(positions, suffice)))
            return Justification(goal, found, TripleTheory, options)
        return None

    def _holds_trivially(self, goal: Triple) -> bool:
        """RDFS entails more than its closure shows without `trivial`."""
        terms = self._dataset.terms
        line = io.StringIO(" ".join(terms[term] for term in goal) + " .\n")
        is_ground = BLANK not in map(terms.kind, goal)
        return is_ground and entails(self._model, line, ask=lambda _: (False, ()))

    def _ill_typed(self) -> Justification | None:
        """Under `strict`, one such literal is a clash."""
        terms, statements = self._dataset.terms, self.statements
        for literal in terms.of_kind(TYPED) if self._options.strict else ():
            if is_ill_typed(terms[literal]) and (uses := statements.index.incoming(literal)):
                statement = statements.at(uses[0])
                return Justification(CONTRADICTION, [statement], TripleTheory, self._options)
        return None


def is_ill_typed(spelling: str) -> bool:
    value = value_of(spelling) if spelling.startswith('"') else None
    return isinstance(value, Opaque) and value.ill_typed


def _culprits(saturation: Saturation) -> list[Term]:
    """The individuals and literals of one clash."""
    is_supposed = saturation.individuals.is_supposed
    return next((list(c) for c in _clashing(saturation) if not any(map(is_supposed, c))), [])


def _clashing(saturation: Saturation) -> Iterator[Iterable[Term]]:
    individuals, values, rules = saturation.individuals, saturation.values, saturation.rules
    empty = [kind for kind in individuals.kinds() if saturation.witnesses.has_type(kind, NOTHING)]
    yield from ([individual] for individual in individuals.of_kinds(empty))
    yield from individuals.role_clashes()
    yield from ([x, y, z] for x, _, y, z in individuals.conflicts if values.are_distinct(y, z))
    yield from ([literal] for literal, _ in values.outside_ranges())
    yield from (binding.values() for binding in rules.violations.values())
    same = individuals.representative
    yield from ([x, y] for x, y in rules.different if same(x) == same(y))
