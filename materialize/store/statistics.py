"""Counts over the closure, from which the query compiler orders joins."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from materialize.read._quads import Quads
from materialize.read._terms import Terms
from materialize.store._statistics import count_distinct
from materialize.vocabulary import Term


class PredicateCounts(NamedTuple):
    triples: int
    subjects: int
    objects: int


@dataclass(frozen=True)
class Statistics:
    """Counts by spelling. They only ever guide a plan, so stale ones cannot change an answer."""

    predicates: Mapping[str, PredicateCounts] = field(default_factory=dict)
    instances: Mapping[str, int] = field(default_factory=dict)

    @classmethod
    def of(cls, closure: Iterable[Quads], terms: Terms) -> Self:
        """Count the quads of all the parts, whatever their graph."""
        parts = list(closure)
        sizes: Counter[Term] = Counter()
        instances: Counter[Term] = Counter()
        for quads in parts:
            sizes.update(quads.predicates())
            instances.update(quads.classes())
        subjects = count_distinct(parts, dict(sizes), len(terms), of_subjects=True)
        objects = count_distinct(parts, dict(sizes), len(terms), of_subjects=False)
        return cls(
            {terms[p]: PredicateCounts(size, subjects[p], objects[p]) for p, size in sizes.items()},
            {terms[named]: count for named, count in instances.items()},
        )

    def adjusted(self, triples: Mapping[str, int], instances: Mapping[str, int]) -> Self:
        """With so many more or fewer. The distinct subjects and objects are scaled to match."""
        predicates, classes = dict(self.predicates), Counter(self.instances)
        classes.update(instances)
        for predicate, change in triples.items():
            old = predicates.pop(predicate, None)
            if (size := change + (old.triples if old else 0)) > 0:
                distinct = (-(-n * size // old.triples) for n in old[1:]) if old else (size, size)
                predicates[predicate] = PredicateCounts(size, *distinct)
        return type(self)(predicates, +classes)

    def to_json(self) -> dict[str, Any]:
        predicates = {predicate: list(counts) for predicate, counts in self.predicates.items()}
        return {"predicates": predicates, "instances": dict(self.instances)}

    @classmethod
    def from_json(cls, value: Mapping[str, Any]) -> Self:
        predicates = {name: PredicateCounts(*row) for name, row in value["predicates"].items()}
        return cls(predicates, dict(value["instances"]))
