"""How many rows a triple pattern gives, and what reading them costs.

The unit of cost is the reading of one row in a scan.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from materialize.query.scope import variables
from materialize.query.syntax import (
    TYPE,
    AlternativePath,
    InversePath,
    Node,
    Path,
    RepeatedPath,
    SequencePath,
    TriplePattern,
    Variable,
)
from materialize.store.statistics import PredicateCounts, Statistics

SEEK = 20.0
"""The cost of starting a scan."""
HASH = 2.0
"""The cost of one row on either side of a hash join."""

_REACH = 10
"""How many steps' worth of pairs a repeated path is taken to give."""
_RARE = PredicateCounts(1, 1, 1)

Domains = Mapping[Variable, float]
"""The variables that are bound, each with the number of values from which it is drawn."""


class Estimate(NamedTuple):
    rows: float
    cost: float


class Estimator:
    def __init__(self, statistics: Statistics) -> None:
        self._statistics = statistics

    def counts(self, triple: TriplePattern) -> PredicateCounts:
        if triple.predicate == TYPE and isinstance(triple.object, str):
            instances = self._statistics.instances.get(triple.object, 1)
            return PredicateCounts(instances, instances, 1)
        return self._of_path(triple.predicate)

    def _of_path(self, path: Path | Variable) -> PredicateCounts:
        match path:
            case str():
                return self._statistics.predicates.get(path, _RARE)
            case InversePath(inner):
                triples, subjects, objects = self._of_path(inner)
                return PredicateCounts(triples, objects, subjects)
            case AlternativePath(parts) | SequencePath(parts):
                return PredicateCounts(*map(sum, zip(*map(self._of_path, parts), strict=True)))
            case RepeatedPath(inner, modifier):
                triples, subjects, objects = self._of_path(inner)
                reach = _REACH if modifier != "?" and not isinstance(inner, RepeatedPath) else 1
                # Every node has a path of length zero.
                loops = 0 if modifier == "+" else self._everything.subjects
                return PredicateCounts(triples * reach + loops, subjects + loops, objects + loops)
        return self._everything

    @cached_property
    def _everything(self) -> PredicateCounts:
        triples, subjects, objects = zip(_RARE, *self._statistics.predicates.values(), strict=True)
        return PredicateCounts(sum(triples), max(subjects), max(objects))


def estimate(triple: TriplePattern, counts: PredicateCounts, known: Domains) -> Estimate:
    """One look-up. Of two sets of values, the smaller is taken to lie within the larger."""
    found = rows = float(counts.triples)
    for node, distinct in ((triple.subject, counts.subjects), (triple.object, counts.objects)):
        if domain := _domain(node, known):
            rows /= max(distinct, domain)
            found /= distinct
    if isinstance(triple.predicate, str | Variable):
        return Estimate(rows, SEEK + rows)
    return Estimate(rows, SEEK * (_REACH + found))


def _domain(node: Node, known: Domains) -> float:
    if isinstance(node, Variable):
        return known.get(node, 0)
    return isinstance(node, str) or all(variable in known for variable in variables(node))
