"""The answers to a query that hold only by cases."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product
from math import prod
from typing import TYPE_CHECKING

from materialize import vocabulary as names
from materialize.cases.bound import bounding, is_logical, is_model
from materialize.cases.expressions import is_literal
from materialize.cases.problem import Problem
from materialize.cases.rolling import Rolling
from materialize.cases.search import Effort
from materialize.cases.split import Split
from materialize.entailment.premises import detached
from materialize.entailment.trees import Tree
from materialize.entailment.verdict import not_used
from materialize.limits import MAX_CASE_CANDIDATES, MAX_GROUNDINGS, MAX_MERGED_PAIRS
from materialize.owl import axioms as ax
from materialize.owl.normal_form import NOTHING
from materialize.query.parts import Part, Row
from materialize.query.syntax import TYPE, Node, TriplePattern
from materialize.read._terms import BLANK, IRI
from materialize.report import OUT_OF_TIME
from materialize.vocabulary import Term

if TYPE_CHECKING:
    from materialize.closure import Closure

CYCLIC = "a pattern with a cycle may have more answers by cases"
TOO_MANY = "a pattern has too many possible answers to try each by cases"


class CaseAnswers:
    """For one query. The closure is the lower bound, and the same query finds the upper."""

    def __init__(self, closure: Closure) -> None:
        self._closure = closure
        self._doubts: list[str] = []
        self._effort = Effort.within(closure.options.time_limit)
        model = closure.reasoning.model
        model.inferred  # noqa: B018 (made before the terms are copied, since it may add some)
        self._program = program = model.classification.program
        self._dataset = detached(program.dataset)
        self._terms = self._dataset.terms
        equalities = [a for a in program.ontology.axioms if isinstance(a, ax.SameIndividual)]
        self._ontology = replace(model.ontology, axioms=model.ontology.axioms + equalities)
        self._classes = {*model.ontology.classes, *[names.OWL_THING] * closure.options.trivial}

    def is_logical(self, triple: TriplePattern) -> bool:
        """Whether the axioms can make it true of an individual that has no name."""
        find, program = self._terms.find, self._program
        if triple.predicate == TYPE:
            return isinstance(triple.object, str) and find(triple.object) in self._classes
        prop = find(triple.predicate) if isinstance(triple.predicate, str) else names.NO_TERM
        return is_logical(program, prop)

    def beyond_closure(self, part: Part) -> tuple[list[Row], list[str]]:
        """The answers that the closure and its witnesses lack, and why there may be more."""
        self._doubts, found = [], []
        known, _ = self._closure.rows(part, distinct=True)
        try:
            if part.shared or not known:
                for row in self._answers(part, set(known)):
                    found.append(row)  # one by one, since the time may run out
        except TimeoutError:
            self._doubts.append(OUT_OF_TIME)
        self._doubts += map(not_used, self._effort.unused(self._program))
        return sorted(set(found).difference(known)), self._doubts

    def _answers(self, part: Part, known: set[Row]) -> Iterator[Row]:
        rolling = self._rolling(part, part.existential)
        if len(part.shared) == 1 and (tree := rolling.as_class_of(*part.shared)):
            yield from ((self._terms[member],) for member in self._members([tree])[0])
            return
        anchored: dict[Row, Tree] = {}
        for row in sorted(self._candidates(part, rolling, known) - known):
            fixed: dict[Node, str] = dict(zip(part.shared, row, strict=True))
            if (tree := rolling.tree(fixed)) and tree.anchor:
                anchored[row] = tree
            elif tree:
                yield from [row] * self._some_match([tree])
            elif self._some_match([*rolling.groundings(fixed, self._individuals, MAX_GROUNDINGS)]):
                yield row
            else:
                self._doubts.append(CYCLIC)
        if anchored:
            members = self._members(list(anchored.values()))
            yield from (row for row, some in zip(anchored, members, strict=True) if some)

    def _rolling(self, part: Part, existential: Sequence[Node]) -> Rolling:
        return Rolling(part.triples, existential, self._terms, self._ontology, self._has_literals)

    def _has_literals(self, prop: Term) -> bool:
        """An undeclared property can have them too."""
        closure = self._dataset.quads, self._closure.reasoning.inferred
        values = (value for quads in closure for value in quads.pairs([prop])[prop][1])
        declared = prop in self._ontology.data_properties
        return declared or any(is_literal(value, self._terms) for value in values)

    def _candidates(self, part: Part, rolling: Rolling, known: set[Row]) -> set[Row]:
        if not part.shared and rolling.tree({}):
            return {()}
        if self._upper is not None:
            rows, doubts = self._upper.rows(part, distinct=True)
            if not doubts:
                return self._if_few(len(set(rows) - known), rows)
        columns = [self._column(part, variable) for variable in part.shared]
        return self._if_few(prod(map(len, columns)), product(*columns))

    def _if_few(self, count: int, rows: Iterable[Row]) -> set[Row]:
        if count > MAX_CASE_CANDIDATES:
            self._doubts.append(TOO_MANY)
            return set()
        return set(rows)

    def _column(self, part: Part, variable: Node) -> list[str]:
        """At least the values that one variable has in the answers."""
        others = [*part.existential, *(other for other in part.shared if other != variable)]
        if tree := self._rolling(part, others).as_class_of(variable):
            return [self._terms[member] for member in self._members([tree])[0]]
        entering = (self._terms.find(str(p)) for _, p, object in part.triples if object == variable)
        if any(map(self._has_literals, entering)):
            self._doubts.append(TOO_MANY)
            return []
        return [self._terms[individual] for individual in self._individuals]

    def _members(self, trees: Sequence[Tree]) -> list[list[Term]]:
        """For each tree, the named individuals at which it has a match."""
        classes = [self._terms.hidden() for _ in trees]
        axioms = [a for tree, cls in zip(trees, classes, strict=True) for a in tree.below(cls)]
        self._effort.check_time()
        members = Problem(self._dataset, self._with(axioms), self._effort).members(classes)
        return [members[cls] for cls in classes]

    def _some_match(self, trees: Sequence[Tree]) -> bool:
        """Whether in every model one of the trees has a match."""
        if not trees:
            return False
        denials = [axiom for tree in trees for axiom in tree.below(names.OWL_NOTHING)]
        self._effort.check_time()
        return not Problem(self._dataset, self._with(denials), self._effort).is_consistent()

    def _with(self, axioms: list[ax.Axiom]) -> ax.Ontology:
        return replace(self._ontology, axioms=self._ontology.axioms + axioms)

    @cached_property
    def _individuals(self) -> list[Term]:
        individuals = self._closure.reasoning.model.classification.saturation.individuals
        real = set(individuals.of_kinds(individuals.kinds()))
        named = self._terms.of_kind(IRI) + self._terms.of_kind(BLANK)
        return [x for x in named if individuals.representative(x) in real]

    @cached_property
    def _upper(self) -> Closure | None:
        """None if the engine cannot build the upper bound, or if that would be too large."""
        ontology = bounding(self._ontology, Split(self._ontology, self._terms), upper=True)
        upper = self._closure.with_ontology(self._dataset, ontology, logic="horn")
        saturation = upper.reasoning.model.classification.saturation
        individuals = saturation.individuals
        stuck = any(saturation.witnesses.has_type(kind, NOTHING) for kind in individuals.kinds())
        sizes = Counter(map(individuals.representative, self._individuals)).values()
        merged = sum(size * size for size in sizes if size > 1)
        return upper if is_model(saturation) and not stuck and merged <= MAX_MERGED_PAIRS else None
