"""Class expressions in a query. Each gets a name, and the reasoner runs with its definition."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from materialize import vocabulary as names
from materialize.entailment.premises import detached
from materialize.entailment.verdict import not_used
from materialize.owl import axioms as ax
from materialize.owl.mapping import read_in_context
from materialize.query.parts import Part, Row
from materialize.query.syntax import TriplePattern
from materialize.query.tree import blank_nodes
from materialize.read.dataset import Dataset
from materialize.vocabulary import Term

if TYPE_CHECKING:
    from materialize.closure import Closure


class Definitions:
    """For one query."""

    def __init__(self, closure: Closure) -> None:
        self._closure = closure
        self._ontology = closure.reasoning.model.ontology
        self._dataset = detached(closure.reasoning.model.classification.program.dataset)
        self._names: set[str] = set()

    def define(
        self, triples: Sequence[TriplePattern], root: str, *, below: bool, above: bool
    ) -> str | None:
        """A new class, below or above the expression or both. None if that is malformed."""
        terms, said = self._dataset.terms, Dataset(self._dataset.terms)
        blanks = {blank: terms.blank() for triple in triples for blank in blank_nodes(triple)}
        for triple in triples:
            said.quads.add(*(blanks.get(term) or terms.intern(term) for term in map(str, triple)))
        name = f"<urn:materialize:class:{len(terms)}>"
        said.quads.add(cls := terms.intern(name), names.RDFS_SUB_CLASS_OF, blanks[root])
        read = read_in_context(said, self._ontology)
        match read.axioms, read.malformed:
            case [ax.SubClassOf(_, expression)], [] if expression != blanks[root]:
                axioms = [ax.SubClassOf(cls, expression)] * below
                self._add(read, axioms + [ax.SubClassOf(expression, cls)] * above)
                self._names.add(name)
                return name
        return None

    def _add(self, read: ax.Ontology, axioms: Sequence[ax.Axiom]) -> None:
        known = self._ontology
        data: set[Term] = read.data_properties - known.object_properties
        self._ontology = replace(
            known,
            axioms=[*known.axioms, *axioms],
            classes=sorted({*known.classes, *read.classes}),
            data_properties=known.data_properties | data,
        )

    def rows(self, part: Part, *, named_only: bool) -> tuple[list[Row], list[str]]:
        """The matches of a pattern that uses the new classes, and why there may be more."""
        rows, doubts = self._extended.rows_by_cases(part, named_only=named_only)
        old = set(self._closure.reasoning.model.unused)
        doubts += [not_used(u) for u in self._extended.reasoning.model.unused if u not in old]
        return [row for row in rows if self._names.isdisjoint(row)], doubts

    @cached_property
    def _extended(self) -> Closure:
        logic = self._closure.options.logic
        return self._closure.with_ontology(self._dataset, self._ontology, logic=logic)
