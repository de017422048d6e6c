"""The result of reasoning over a dataset."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from time import perf_counter

from materialize import vocabulary as names
from materialize.owl.axioms import Ontology, Unused
from materialize.owl.datatypes import Opaque
from materialize.owl.mapping import read_ontology
from materialize.read._quads import Quads
from materialize.read._terms import TYPED
from materialize.read.dataset import Dataset
from materialize.saturate.classification import Classification
from materialize.saturate.closure import closure
from materialize.saturate.compact_model import CompactModel
from materialize.saturate.program import Program
from materialize.saturate.rdfs import axiomatic_triples, trivial_consequences
from materialize.saturate.reflection import reflected
from materialize.saturate.witness_graph import WitnessGraph


class Model:
    """A dataset, saturated. The closure and the witness graph are read off on first use."""

    def __init__(
        self,
        dataset: Dataset,
        *,
        logic: str,
        trivial: bool,
        strict: bool,
        ontology: Ontology | None = None,
    ) -> None:
        """With `ontology`, those are the axioms, whatever the dataset says."""
        self._given = ontology
        self.counts: dict[str, int] = {}
        self._dataset = dataset
        self._rdfs_only = logic == "rdfs"
        self._trivial = trivial
        self.timings = dict.fromkeys(("map", "normalise", "saturate"), 0.0)
        self._reflected = Quads()
        """What was derived, and then read again as input."""
        self._classification = classification = self._classify(dataset)
        while more := self._news(classification):
            self._reflected.extend(more)
            quads = Quads()
            quads.extend(dataset.quads)
            quads.extend(self._reflected)
            self._classification = classification = self._classify(replace(dataset, quads=quads))

        program = classification.program
        self.ontology = program.ontology
        self.hierarchy = classification.hierarchy
        self.clashes = classification.clashes
        self.warnings = [f"skipped {u.axiom}: {u.reason}" for u in self.ontology.malformed]
        self.unused = [
            *(Unused(what, why) for what, why in dataset.omissions),
            *self.ontology.malformed,
            *(Unused(program.describe(axiom), why) for axiom, why in classification.doubts.items()),
        ]
        self._note_ill_typed_literals(strict)

    def _classify(self, dataset: Dataset) -> Classification:
        start = perf_counter()
        ontology = self._given or read_ontology(dataset, rdfs_only=self._rdfs_only)
        mapped = perf_counter()
        program = Program(dataset, ontology, rdfs_only=self._rdfs_only)
        normalised = perf_counter()
        classification = Classification(program)
        self.timings["map"] += mapped - start
        self.timings["normalise"] += normalised - mapped
        self.timings["saturate"] += perf_counter() - normalised
        return classification

    def _news(self, classification: Classification) -> Quads:
        dataset = classification.program.dataset
        found = reflected(classification)
        if self._trivial and self._rdfs_only:
            found.extend(trivial_consequences(dataset.terms, dataset.quads))
        return found.triples_not_in(dataset.quads) if found else found

    def _note_ill_typed_literals(self, strict: bool) -> None:
        terms, render = self._dataset.terms, self._classification.program.renderer.term
        values = self.classification.saturation.values
        ill_typed = [
            literal
            for literal in terms.of_kind(TYPED)
            if isinstance(value := values.peek(literal), Opaque) and value.ill_typed
            if literal not in self._dataset.absent
        ]
        if strict:
            self.clashes += [f"{render(term)} is not a value of its datatype" for term in ill_typed]
        elif ill_typed:
            others = f" and {len(ill_typed) - 1:,} more" if len(ill_typed) > 1 else ""
            self.warnings.append(
                f"ill-typed, and kept as an unknown value: {render(ill_typed[0])}{others}"
            )

    @cached_property
    def inferred(self) -> Quads:
        """The triples of the closure that are asserted in no graph, each once."""
        quads = closure(self._classification, trivial=self._trivial)
        quads.extend(self._reflected)
        if self._trivial and not self._rdfs_only:
            for triple in axiomatic_triples(self._dataset.terms):
                if triple[2] != names.RDFS_RESOURCE:
                    quads.add(*triple)
        quads.subtract(self._dataset.quads)
        return quads

    def relations(self, direct: bool) -> Quads:
        """An edge `A r B` for each entailed A ⊑ ∃r.B between named classes."""
        from materialize.saturate.relations import relations

        return relations(self._classification, direct=direct)

    @property
    def classification(self) -> Classification:
        """The last run. Its dataset includes what was derived and then read again as input."""
        return self._classification

    @property
    def witnesses(self) -> WitnessGraph:
        return self.compact.graph

    @property
    def witness_quads(self) -> Quads:
        return self.compact.quads

    @cached_property
    def compact(self) -> CompactModel:
        return CompactModel(self._classification.saturation, trivial=self._trivial)
