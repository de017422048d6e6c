"""The consistency test by cases, for entailment."""

from __future__ import annotations

from functools import partial

from materialize.cases.problem import Problem
from materialize.cases.search import Effort
from materialize.entailment.premises import ByCases
from materialize.entailment.verdict import Verdict, not_used
from materialize.owl.axioms import Ontology
from materialize.read.dataset import Dataset
from materialize.report import OUT_OF_TIME


def refuter(time_limit: float | None) -> ByCases:
    """All the tests that it makes share the time."""
    return partial(_is_contradictory, Effort.within(time_limit))


def _is_contradictory(effort: Effort, dataset: Dataset, ontology: Ontology) -> Verdict:
    effort.doubts.clear()
    try:
        effort.check_time()
        problem = Problem(dataset, ontology, effort)
        if not problem.is_consistent():
            return True
    except TimeoutError:
        return OUT_OF_TIME
    return next(map(not_used, effort.unused(problem.bounds.lower.program)), False)
