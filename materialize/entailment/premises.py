"""The knowledge base as a theory that further axioms can be tried against."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from materialize.entailment.verdict import Verdict, not_used
from materialize.owl import axioms as ax
from materialize.read.dataset import Dataset
from materialize.saturate.clashes import clashes
from materialize.saturate.program import Program
from materialize.saturate.saturation import Saturation


class Premises:
    def __init__(self, dataset: Dataset, ontology: ax.Ontology) -> None:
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
        if self._unread:
            return not_used(self._unread[0])
        for axiom, reason in (*saturation.program.form.unused, *saturation.doubts()):
            if any(axiom is added for added in axioms):
                return f"its negation was not fully used ({reason})"
            return not_used(ax.Unused(saturation.program.describe(axiom), reason))
        return False
