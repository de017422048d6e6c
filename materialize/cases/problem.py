"""An ontology and its data, made ready for the tableau."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from materialize.cases.bounds import Bounds
from materialize.cases.expressions import is_literal
from materialize.cases.facts import fact_lemmas
from materialize.cases.islands import Island, islands
from materialize.cases.search import Effort, Search, Theory
from materialize.owl import axioms as ax
from materialize.read._quads import Quads
from materialize.read.dataset import Dataset
from materialize.saturate._closure import Closure
from materialize.vocabulary import OWL_THING, Term


class Problem:
    """It can be asked about its individuals, and about the given classes and properties."""

    def __init__(
        self,
        dataset: Dataset,
        ontology: ax.Ontology,
        effort: Effort,
        classes: Collection[Term] = (),
        properties: Collection[Term] = (),
    ) -> None:
        self.bounds = Bounds(dataset, ontology, classes, properties)
        self.islands = islands(self.bounds, ontology)
        self._theory = Theory(ontology, dataset.terms, effort)
        edges = (edge for island in self.islands for edge in island.edges)
        undeclared = {prop for _, prop, value in edges if is_literal(value, dataset.terms)}
        self._theory.data_properties |= undeclared - ontology.object_properties

    def search(self, island: Island, names: Iterable[Term] = ()) -> Search:
        return Search(self._theory, [*island.facts, *self.bounds.active_rules], names)

    def search_about(self, names: Iterable[Term]) -> Search:
        """For questions about new individuals, on which the data bears only through nominals."""
        if self.bounds.linked and self.islands:
            return self.search(self.islands[0], names)
        return Search(self._theory, [], names)

    def is_consistent(self) -> bool:
        bounds = self.bounds
        if not self.islands and not (bounds.holds and bounds.specimens.subsumers(OWL_THING)):
            return self.search_about(()).model([OWL_THING]) is not None
        return all(self.search(island).model() is not None for island in self.islands)

    def members(self, classes: Collection[Term]) -> dict[Term, list[Term]]:
        """Every name of every individual that is in these classes, in a consistent problem."""
        lower = self.bounds.lower
        found = [
            fact
            for island in self.islands
            for fact in fact_lemmas(self.search(island), island, self.bounds, {}, set(classes))
        ]
        for fact in found:
            assert isinstance(fact, ax.ClassAssertion) and isinstance(fact.cls, int)
            lower.individuals.tell(fact.individual, [lower.classes[fact.cls]])
        lower.run()
        types = Quads()
        Closure(lower.individuals, types).add_types({cls: lower.classes[cls] for cls in classes})
        return types.instances(classes)
