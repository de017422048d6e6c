"""Answers questions of the form "why?" about one knowledge base."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

from materialize import vocabulary as v
from materialize.entailment import entails
from materialize.entailment.verdict import Verdict, about, not_used, settled
from materialize.explain.explanation import Assertion, Explanation, Step
from materialize.explain.faults import Dependencies, culprits
from materialize.explain.justify import ByAxioms, by_triples
from materialize.explain.lemmas import AxiomTheory, Theory, TripleTheory
from materialize.explain.minimise import minimise
from materialize.explain.oracles import CONTRADICTION, Excerpt, derives
from materialize.explain.proof import Steps, prove
from materialize.explain.statements import Statement, Statements, Triple, fact
from materialize.owl.traversal import names
from materialize.explain.wording import STANDARD_PREFIXES, Labelling, label_of, parse_triple
from materialize.limits import MAX_ROOT_CAUSES
from materialize.owl import axioms as ax
from materialize.owl.datatypes import Opaque, value_of
from materialize.owl.render import Renderer
from materialize.read._terms import BLANK, TYPED
from materialize.read.spelling import iri_of
from materialize.reasoning import Options, Reasoning
from materialize.vocabulary import Term


class _Justified(NamedTuple):
    goal: Triple
    statements: list[Statement]
    theory: type[Theory]
    options: Options


class Explainer:
    """Indexes what it needs on first use, so keep it for as long as the knowledge base."""

    def __init__(self, reasoning: Reasoning) -> None:
        self._dataset, self._model = reasoning.dataset, reasoning.model
        self._options = reasoning.options
        self._rdfs_only = self._options.logic == "rdfs"
        self._saturation = self._model.classification.saturation
        self._statements = Statements(
            self._dataset, self._model.ontology, rdfs_only=self._rdfs_only
        )
        self._by_axioms = ByAxioms(self._statements, self._saturation, self._options.logic)

    def triple(self, triple: str | Sequence[str]) -> Explanation | None:
        """Why it follows; None if it does not, and `IncompleteError` if that is undecided.

        The triple is Turtle that may use the input's prefixes, or its three terms.
        """
        text = triple if isinstance(triple, str) else " ".join(triple)
        spelled = parse_triple(text, self._dataset.prefixes)
        if _is_ill_typed(spelled[2]) and not self._dataset.terms.find(spelled[2]):
            return None  # and it must not enter the table, where it would count as input
        subject, predicate, object = map(self._dataset.terms.intern, spelled)
        goal = subject, predicate, object
        if (position := self._statements.position(goal)) is not None:
            return self._single("asserted", position)
        found = self._justify(goal)
        return found and self._explanation("entailed", found)

    def faults(self) -> list[Explanation]:
        """The inconsistency, or else the root causes of the unsatisfiable classes."""
        if self._model.clashes:
            return [self._explanation("inconsistent", self._inconsistency())]
        roots = [
            replace(
                self._explanation("unsatisfiable", found), _details=self._details(found, others)
            )
            for found, others in self._root_causes()
        ]
        return sorted(roots, key=lambda root: -len(root._details["derived"]))

    # Justifications

    def _justify(self, goal: Triple) -> _Justified | None:
        meaning, options = self._statements.meaning(goal), self._options
        verdict: Verdict = next(map(not_used, self._model.unused), False)
        is_clash = goal == CONTRADICTION
        seeds = culprits(self._saturation) if is_clash else [goal[0], goal[2]]
        if meaning and (is_clash or not self._model.clashes):
            about_data = is_clash or isinstance(meaning[0], ax.Assertion)
            found = self._by_axioms.justify(meaning, seeds if about_data else [])
            if isinstance(found, list):
                return _Justified(goal, found, AxiomTheory, options)
            verdict = found
        elif self._model.clashes:
            verdict = "the input is inconsistent, and the triple is not in the rest of its closure"
        if not (derived := derives(self._model, self._dataset.quads, goal)) and self._rdfs_only:
            derived = verdict = verdict or self._holds_trivially(goal)  # type: ignore[assignment]
            options = options._replace(trivial=True)
        if derived and (minimal := by_triples(self._statements, options, goal, seeds)) is not None:
            return _Justified(goal, minimal, TripleTheory, options)
        if verdict is True or derived is True:
            verdict = "it does, but no justification was found"
        settled(about(Renderer(self._dataset).axiom(fact(goal)), verdict))
        return None

    def _holds_trivially(self, goal: Triple) -> bool:
        """RDFS entails more than its closure shows without `trivial`."""
        if BLANK in map(self._dataset.terms.kind, goal):
            return False
        line = " ".join(map(self._dataset.terms.__getitem__, goal)) + " .\n"
        return entails(self._model, io.StringIO(line), ask=lambda _: (False, ()))

    def _inconsistency(self) -> _Justified:
        terms = self._dataset.terms
        for literal in terms.of_kind(TYPED) if self._options.strict else ():
            if _is_ill_typed(terms[literal]):
                for position in self._statements.index.incoming(literal):
                    statement = self._statements.at(position)
                    return _Justified(CONTRADICTION, [statement], TripleTheory, self._options)
        found = self._justify(CONTRADICTION)
        assert found
        return found

    def _root_causes(self) -> Iterator[tuple[_Justified, set[Term]]]:
        """Each class whose justification holds none of another, with those that follow from it."""
        empty = set(self._model.hierarchy.unsatisfiable)
        dependencies = Dependencies(self._model.ontology.axioms, empty)
        roots: list[_Justified] = []
        explained: set[Term] = set()
        for cls in dependencies.likely_roots_first():
            if cls in explained or len(roots) == MAX_ROOT_CAUSES:
                continue
            found = self._justify((cls, v.RDFS_SUB_CLASS_OF, v.OWL_NOTHING))
            assert found
            while (cause := self._cause_within(found, empty)) and cause.goal[0] not in explained:
                dependencies.add(cause.goal[0], found.goal[0])
                found = cause
            if cause:
                dependencies.add(cause.goal[0], found.goal[0])
            else:
                roots.append(found)
            explained |= dependencies.following([found.goal[0]])
        named = {root.goal[0] for root in roots}
        return ((root, dependencies.following([root.goal[0]]) - named) for root in roots)

    def _cause_within(self, found: _Justified, empty: set[Term]) -> _Justified | None:
        """Another class that fewer of the same statements make empty."""
        mentioned = dict.fromkeys(names([statement.axioms for statement in found.statements]))
        for cls in mentioned:
            if cls in empty and cls != found.goal[0]:
                other = found._replace(goal=(cls, v.RDFS_SUB_CLASS_OF, v.OWL_NOTHING))
                theory = self._theory(other)
                suffice = partial(theory.follows, claim=theory.goal)
                if suffice(theory.statements):
                    needed = minimise(theory.statements, suffice)
                    if len(needed) < len(found.statements):
                        pairs = zip(theory.statements, found.statements, strict=True)
                        return other._replace(statements=[s for main, s in pairs if main in needed])
        return None

    # Explanations

    def _theory(self, found: _Justified) -> Theory:
        excerpt = Excerpt(self._dataset, self._model.ontology)
        meaning = self._statements.meaning(found.goal)
        return found.theory(excerpt, found.statements, found.goal, meaning, found.options)

    def _single(self, kind: str, position: int) -> Explanation:
        statement = self._statements.at(position)
        renderer = Labelling(self._dataset, partial(label_of, self._statements))
        assertion = self._assertion(statement, "; ".join(map(renderer.axiom, statement.axioms)))
        return Explanation(kind, [assertion], Step(assertion.text, statement=0), self._prefixes)

    def _explanation(self, kind: str, found: _Justified) -> Explanation:
        theory = self._theory(found)
        renderer = Labelling(theory.excerpt.dataset, partial(label_of, self._statements))
        statements = dict(zip(theory.statements, found.statements, strict=True))
        steps: Steps = prove(theory)
        numbers: dict[Triple, int] = {}
        assertions: list[Assertion] = []
        shown: set[Triple] = set()

        def step(claim: Triple) -> Step:
            text = "; ".join(map(renderer.axiom, theory.axioms(claim)))
            if claim in statements:
                if claim not in numbers:
                    numbers[claim] = len(assertions)
                    assertions.append(self._assertion(statements[claim], text))
                return Step(text, statement=numbers[claim])
            if claim in shown:
                return Step(text, repeated=True)
            shown.add(claim)
            return Step(text, tuple(map(step, steps[claim])))

        proof = step(theory.goal)
        for claim in statements:  # a lemma can stand for a statement that the reasoner cannot use
            step(claim)
        if kind == "inconsistent":
            proof = proof._replace(text=next(iter(theory.clashes()), self._model.clashes[0]))
        return Explanation(kind, assertions, proof, self._prefixes)

    def _assertion(self, statement: Statement, text: str) -> Assertion:
        spell = self._dataset.terms.__getitem__
        triples = tuple(tuple(map(spell, triple)) for triple in statement.triples)
        return Assertion(text, self._statements.file(statement.position), triples)

    def _details(self, root: _Justified, derived: set[Term]) -> dict[str, object]:
        terms = self._dataset.terms
        others = sorted(iri_of(terms[cls]) for cls in derived)
        return {"class": iri_of(terms[root.goal[0]]), "derived": others}

    @property
    def _prefixes(self) -> dict[str, str]:
        return STANDARD_PREFIXES | self._dataset.prefixes


def _is_ill_typed(spelling: str) -> bool:
    value = value_of(spelling) if spelling.startswith('"') else None
    return isinstance(value, Opaque) and value.ill_typed
