"""Answers "why?" about one knowledge base."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from materialize.explain.explanation import Assertion, Explanation, Step
from materialize.explain.faults import root_causes
from materialize.explain.justifier import Justification, Justifier, is_ill_typed
from materialize.explain.lemmas import TripleTheory
from materialize.explain.oracles import CONTRADICTION
from materialize.explain.proof import prove
from materialize.explain.statements import Statement, Triple
from materialize.explain.wording import Labelling, label_of, parse_triple
from materialize.read.spelling import iri_of
from materialize.reasoning import Reasoning
from materialize.vocabulary import Term


class Explainer:
    """Indexes what it needs on first use, so keep it for as long as the knowledge base."""

    def __init__(self, reasoning: Reasoning) -> None:
        self._dataset, self._model = reasoning.dataset, reasoning.model
        self._options = reasoning.options
        self._justifier = Justifier(reasoning)
        self._statements = self._justifier.statements

    def triple(self, triple: str | Sequence[str]) -> Explanation | None:
        """Why it follows; None if it does not, and `IncompleteError` if that is undecided.

        The triple is Turtle that may use the input's prefixes, or its three terms.
        """
        terms = self._dataset.terms
        text = triple if isinstance(triple, str) else " ".join(triple)
        spelled = parse_triple(text, self._dataset.prefixes)
        if is_ill_typed(spelled[2]) and not terms.find(spelled[2]):
            return None  # and it must not enter the table, where it would count as input
        subject, predicate, object = map(terms.intern, spelled)
        goal = subject, predicate, object
        if (position := self._statements.position(goal)) is not None:
            itself = [self._statements.at(position)]
            return self._worded(
                "asserted", Justification(goal, itself, TripleTheory, self._options)
            )
        found = self._justifier.of(goal)
        return found and self._worded("entailed", found)

    def faults(self) -> list[Explanation]:
        """The inconsistency, or else the root causes of the unsatisfiable classes."""
        if self._model.clashes:
            return [self._worded("inconsistent", self._justifier.of_known(CONTRADICTION))]
        empty = set(self._model.hierarchy.unsatisfiable)
        if not empty:
            return []
        roots = root_causes(self._justifier, self._model.classification.saturation, empty)
        return [
            replace(
                self._worded("unsatisfiable", found),
                _details={
                    "class": self._iri(found.goal[0]),
                    "derived": sorted(map(self._iri, rest)),
                },
            )
            for found, rest in sorted(roots, key=lambda root: -len(root[1]))
        ]

    def _worded(self, kind: str, found: Justification) -> Explanation:
        theory = self._justifier.theory(found)
        renderer = Labelling(theory.excerpt.dataset, partial(label_of, self._statements))
        statements = dict(zip(theory.statements, found.statements, strict=True))
        steps = prove(theory)
        numbers: dict[Triple, int] = {}
        proved: set[Triple] = set()

        def say(claim: Triple) -> str:
            return "; ".join(map(renderer.axiom, theory.axioms(claim)))

        def step(claim: Triple) -> Step:
            if claim in statements:
                return Step(say(claim), statement=numbers.setdefault(claim, len(numbers)))
            if claim in proved:
                return Step(say(claim), repeated=True)
            proved.add(claim)
            return Step(say(claim), tuple(map(step, steps[claim])))

        proof = step(theory.goal)
        if kind == "inconsistent":
            clash = next(iter(theory.clashes()), self._model.clashes[0])
            proof = Step(clash, proof.premises or (proof,))
        assertions = [self._assertion(statements[claim], say(claim)) for claim in numbers]
        return Explanation(kind, assertions, proof, self._dataset.prefixes)

    def _assertion(self, statement: Statement, text: str) -> Assertion:
        terms = self._dataset.terms
        triples = tuple((terms[s], terms[p], terms[o]) for s, p, o in statement.triples)
        return Assertion(text, self._statements.file(statement.position), triples)

    def _iri(self, term: Term) -> str:
        return iri_of(self._dataset.terms[term])
