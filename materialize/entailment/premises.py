"""The knowledge base as a theory that further axioms can be tried against."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeAlias

from materialize.entailment.verdict import Verdict, not_used
from materialize.owl import axioms as ax
from materialize.read._terms import HIDDEN, Terms
from materialize.read.dataset import Dataset
from materialize.saturate.clashes import clashes
from materialize.saturate.program import Program
from materialize.saturate.saturation import Saturation

ByCases: TypeAlias = Callable[[Dataset, ax.Ontology], Verdict]
"""A consistency test that reasons by cases. It says whether there is a contradiction."""


def detached(dataset: Dataset) -> Dataset:
    """With a copy of its terms, so that a question leaves no trace in the knowledge base."""
    copy, kinds = Terms(), dataset.terms.kinds()
    for term in range(len(copy), len(kinds)):
        if kinds[term] == HIDDEN:
            copy.hidden()
        else:
            copy.intern(dataset.terms[term])
    return replace(dataset, terms=copy)


class Premises:
    def __init__(
        self, dataset: Dataset, ontology: ax.Ontology, by_cases: ByCases | None = None
    ) -> None:
        self.by_cases = by_cases
        self.dataset = dataset
        self.ontology = ontology
        self._unread = [*(ax.Unused(*gap) for gap in dataset.omissions), *ontology.malformed]

    def saturation(self, axioms: Iterable[ax.Axiom]) -> Saturation:
        """A run, yet to be started, with these axioms added."""
        ontology = replace(self.ontology, axioms=[*self.ontology.axioms, *axioms])
        return Saturation(Program(self.dataset, ontology))

    def contradict(self, axioms: Sequence[ax.Axiom]) -> Verdict:
        """The consistency test: whether no model of the premises satisfies these axioms too."""
        saturation = self.saturation(axioms)
        saturation.run()
        if any(clashes(saturation)):
            return True
        doubts = [*saturation.program.form.unused, *saturation.doubts()]
        if doubts and self.by_cases:
            if verdict := self.by_cases(self.dataset, saturation.program.ontology):
                return verdict
            doubts = []
        if self._unread:
            return not_used(self._unread[0])
        for axiom, reason in doubts:
            if any(axiom is added for added in axioms):
                return f"its negation was not fully used ({reason})"
            return not_used(ax.Unused(saturation.program.describe(axiom), reason))
        return False
