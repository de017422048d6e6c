"""Two ways to ask a fresh run of the reasoner whether a goal follows from a few statements."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from materialize import vocabulary as v
from materialize.entailment.conclusion import parts
from materialize.entailment.negation import Negation
from materialize.entailment.premises import Premises
from materialize.entailment.shortcuts import missing_from
from materialize.entailment.verdict import Verdict, every
from materialize.errors import IncompleteError
from materialize.explain.statements import Triple
from materialize.owl import axioms as ax
from materialize.owl.datatypes.spaces import meet
from materialize.owl.traversal import renamed
from materialize.read._quads import Quads
from materialize.read.dataset import Dataset
from materialize.reasoning import Options, Reasoning, Stages
from materialize.report import OUT_OF_TIME
from materialize.saturate.model import Model
from materialize.vocabulary import Term


def emptiness(cls: Term) -> Triple:
    return cls, v.RDFS_SUB_CLASS_OF, v.OWL_NOTHING


CONTRADICTION = emptiness(v.OWL_THING)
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
        self, dataset: Dataset, ontology: ax.Ontology, options: Options, goal: Sequence[ax.Axiom]
    ) -> None:
        self._dataset, self._ontology = dataset, ontology
        negation = Negation(dataset.terms, ontology.data_properties, lambda _: meet(()))
        simple = (part for axiom in goal for part in parts(axiom))
        self._cases = [case for part in simple for case in negation.counterexamples(part)]
        self._by_cases = None
        if options.logic == "dl":
            from materialize.cases.refutation import refuter

            self._by_cases = refuter(options.time_limit)

    def follows(self, axioms: Iterable[ax.Axiom], facts: Quads | None = None) -> bool:
        return all(verdict is True for verdict in self._verdicts(axioms, facts or Quads()))

    def verdict(self, axioms: Iterable[ax.Axiom], facts: Quads) -> Verdict:
        return every(self._verdicts(axioms, facts))

    def _verdicts(self, axioms: Iterable[ax.Axiom], facts: Quads) -> Iterator[Verdict]:
        known = self._ontology.asserted_types
        types = {cls: known[cls] for cls in facts.classes() if cls in known}
        ontology = replace(self._ontology, axioms=list(axioms), asserted_types=types, classes=[])
        premises = Premises(replace(self._dataset, quads=facts), ontology, self._by_cases)
        for case, exact in self._cases:
            verdict = premises.contradict(case)
            if verdict == OUT_OF_TIME:  # to take this for a "no" would keep needless statements
                raise IncompleteError("no explanation was found in time. Raise --time-limit.")
            yield verdict or (not exact and "a part of it cannot be negated")


def fresh_model(
    dataset: Dataset, quads: Quads, options: Options, ontology: ax.Ontology | None = None
) -> Model:
    return Reasoning(replace(dataset, quads=quads), options, Stages(), ontology).model


def in_closure(dataset: Dataset, quads: Quads, options: Options, goal: Triple) -> bool:
    """The slower test, which takes triples as they come."""
    return derives(fresh_model(dataset, quads, options._replace(strict=False)), quads, goal)


def derives(model: Model, asserted: Quads, goal: Triple) -> bool:
    if goal == CONTRADICTION:
        return bool(model.clashes)
    wanted = sufficient(goal) if not model.classification.program.rdfs_only else {goal}
    return len(missing_from([asserted, model.inferred], wanted)) < len(wanted)


def sufficient(triple: Triple) -> set[Triple]:
    """The triples of which a closure has one if this follows: ⊥ stands for every superclass."""
    return {triple, emptiness(triple[0])} if triple[1] == v.RDFS_SUB_CLASS_OF else {triple}
