"""The model under the logic `dl`: the Horn engine's, given what follows by cases as more axioms."""

from __future__ import annotations

from dataclasses import replace
from time import perf_counter

from materialize.owl import axioms as ax
from materialize.owl.normalise import NEEDS_CASES
from materialize.read.dataset import Dataset
from materialize.report import BEYOND_HORN, OUT_OF_TIME
from materialize.saturate.classification import Classification
from materialize.saturate.model import Model
from materialize.saturate.program import Program
from materialize.saturate.saturation import IRREGULAR


def has_cases(doubts: dict[ax.Axiom, str]) -> bool:
    """Whether the tableau can do more with some axiom than the Horn engine did."""
    return any(
        reason == NEEDS_CASES or not (reason == IRREGULAR or isinstance(axiom, ax.Rule))
        for axiom, reason in doubts.items()
    )


class CaseModel(Model):
    """Its closure has all that follows. Its witnesses need not be those of every model."""

    def __init__(
        self,
        dataset: Dataset,
        *,
        trivial: bool,
        strict: bool,
        time_limit: float | None,
        ontology: ax.Ontology | None = None,
    ) -> None:
        self.lemmas: list[ax.Axiom] = []
        """What was found by cases. The axioms of `classification` include these."""
        self._time_limit = time_limit
        self._open: list[ax.Unused] = []
        super().__init__(dataset, logic="horn", trivial=trivial, strict=strict, ontology=ontology)
        self.ontology = self._stated
        self.unused += self._open

    def _classify(self, dataset: Dataset) -> Classification:
        horn = super()._classify(dataset)
        self._stated = horn.program.ontology
        if horn.clashes or not has_cases(horn.doubts):
            return horn
        start = perf_counter()
        settled = self._settle(horn)
        self.timings["cases"] = self.timings.get("cases", 0) + perf_counter() - start
        return settled

    def _settle(self, horn: Classification) -> Classification:
        from materialize.cases.search import Effort
        from materialize.cases.settlement import Settlement

        effort = Effort.within(self._time_limit)
        settlement = Settlement(horn, effort, trivial=self._trivial)
        self.counts = {BEYOND_HORN: len(horn.doubts), "tableau tests": effort.tests}
        self.lemmas = settlement.lemmas
        self._open = [ax.Unused(question, OUT_OF_TIME) for question in settlement.unanswered]
        self._open += effort.unused(horn.program)
        settled = horn
        if self.lemmas:
            ontology = replace(self._stated, axioms=[*self._stated.axioms, *self.lemmas])
            settled = Classification(Program(horn.program.dataset, ontology))
        settled.clashes += settlement.clashes
        settled.doubts = {}
        return settled
