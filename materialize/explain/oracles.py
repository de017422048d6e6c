"""Two ways to ask a fresh run of the reasoner whether a goal follows from a few statements."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from materialize import vocabulary as v
from materialize.entailment.conclusion import parts
from materialize.entailment.negation import Counterexample, Negation
from materialize.entailment.premises import Premises
from materialize.entailment.shortcuts import missing_from
from materialize.entailment.verdict import Verdict, every
from materialize.explain.statements import Triple
from materialize.owl.traversal import renamed
from materialize.owl import axioms as ax
from materialize.owl.datatypes.spaces import meet
from materialize.read._quads import Quads
from materialize.read.dataset import Dataset
from materialize.reasoning import Options
from materialize.saturate import saturate
from materialize.saturate.model import Model
from materialize.vocabulary import Term

CONTRADICTION: Triple = (v.OWL_THING, v.RDFS_SUB_CLASS_OF, v.OWL_NOTHING)
"""The goal that stands for an inconsistency."""


class Excerpt:
    """A term table for a few statements, since a run costs as much as its table is long."""

    def __init__(self, dataset: Dataset, ontology: ax.Ontology) -> None:
        self._terms, self._known = dataset.terms, ontology
        self._copies: dict[Term, Term] = {}
        self.dataset = Dataset(prefixes=dataset.prefixes)
        self.ontology = ax.Ontology()
        """What the copied names are used for."""

    def term(self, term: Term) -> Term:
        if term not in self._copies:
            copy = self._copies[term] = self.dataset.terms.intern(self._terms[term])
            if term in self._known.data_properties:
                self.ontology.data_properties.add(copy)
        return self._copies[term]

    def axioms(self, axioms: Iterable[ax.Axiom]) -> list[ax.Axiom]:
        return [renamed(axiom, self.term) for axiom in axioms]


class Refutation:
    """A goal follows if the premises contradict each way in which it could fail."""

    def __init__(
        self, dataset: Dataset, ontology: ax.Ontology, logic: str, goal: Sequence[ax.Axiom]
    ) -> None:
        self._dataset, self._ontology, self._logic = dataset, ontology, logic
        negation = Negation(dataset.terms, ontology.data_properties, lambda _: meet(()))
        self._counterexamples: list[Counterexample] = [
            case
            for axiom in goal
            for part in parts(axiom)
            for case in negation.counterexamples(part)
        ]

    def follows(self, axioms: Iterable[ax.Axiom], facts: Quads | None = None) -> bool:
        premises = self._premises(axioms, facts or Quads())
        return all(premises.contradict(case) is True for case, _ in self._counterexamples)

    def verdict(self, axioms: Iterable[ax.Axiom], facts: Quads) -> Verdict:
        premises = self._premises(axioms, facts)
        return every(
            premises.contradict(case) or (not exact and "a part of it cannot be negated")
            for case, exact in self._counterexamples
        )

    def _premises(self, axioms: Iterable[ax.Axiom], facts: Quads) -> Premises:
        known = self._ontology.asserted_types
        types = {cls: known[cls] for cls in facts.classes() if cls in known}
        ontology = replace(self._ontology, axioms=list(axioms), asserted_types=types, classes=[])
        return Premises(replace(self._dataset, quads=facts), ontology)


class Derivation:
    """A goal follows if it is in the closure. This is slower, and takes triples as they come."""

    def __init__(self, dataset: Dataset, options: Options) -> None:
        self._dataset, self._options = dataset, options

    def model(self, quads: Quads, *, strict: bool = False) -> Model:
        dataset, options = replace(self._dataset, quads=quads), self._options
        return saturate(dataset, logic=options.logic, trivial=options.trivial, strict=strict)

    def follows(self, quads: Quads, goal: Triple) -> bool:
        return derives(self.model(quads), quads, goal)


def derives(model: Model, asserted: Quads, goal: Triple) -> bool:
    if goal == CONTRADICTION:
        return bool(model.clashes)
    wanted = sufficient(goal) if not model.classification.program.rdfs_only else {goal}
    return len(missing_from([asserted, model.inferred], wanted)) < len(wanted)


def sufficient(triple: Triple) -> set[Triple]:
    """The triples of which a closure has one if this follows: ⊥ stands for every superclass."""
    subject, predicate, _ = triple
    is_subsumption = predicate == v.RDFS_SUB_CLASS_OF
    return {triple, (subject, predicate, v.OWL_NOTHING)} if is_subsumption else {triple}
