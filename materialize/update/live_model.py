"""A model that follows changes of fact, and corrects the closure and the witness graph."""

from collections.abc import Collection, Iterable

from materialize import vocabulary as names
from materialize.read._quads import Quads
from materialize.read._terms import BLANK, HIDDEN, IRI, TRIPLE
from materialize.saturate.closure import add_facts
from materialize.saturate.model import Model
from materialize.saturate.rdfs import axiomatic_triples
from materialize.saturate.witness_graph import PROMISES, WitnessGraph, witness_iri
from materialize.update._index import Index
from materialize.update.maintenance import Maintenance
from materialize.update.scope import Triple
from materialize.vocabulary import Term

_FACT_PREDICATES = {names.RDF_TYPE, names.OWL_SAME_AS, names.OWL_DIFFERENT_FROM}


class LiveModel:
    """Takes over a model whose triples the indexes hold. After an exception it is of no use."""

    def __init__(
        self, model: Model, asserted: Index, inferred: Index, witnessed: Index, *, trivial: bool
    ) -> None:
        self._classification = classification = model.classification
        self._compact = model.compact
        self._terms = terms = classification.program.dataset.terms
        self._asserted, self._inferred, self._witnessed = asserted, inferred, witnessed
        self._trivial = trivial
        self._axiomatic = set(axiomatic_triples(terms)) if trivial else set()
        self._schema_predicates = classification.program.structural_predicates - _FACT_PREDICATES
        self._promises = terms.intern(f"<{PROMISES}>")
        self._maintenance = Maintenance(classification, asserted, trivial=trivial)
        self._editor = self._maintenance.editor
        self._unwritten: dict[Term, set[int]] = {}
        """The witnesses promised by each individual that cannot be the subject of a triple."""
        self._note_unwritten([*terms.of_kind(HIDDEN), *terms.of_kind(TRIPLE)])

    @property
    def witnesses(self) -> WitnessGraph:
        return self._compact.graph

    def follow(self, added: Collection[Triple], removed: Collection[Triple]) -> list[str]:
        """Returns the clashes. If there are any, the indexes are left as they were."""
        touched = self._maintenance.follow(added, removed)
        if not touched.clashes:
            self._describe(self._editor.focus(touched.described))
            self._promise(self._editor.focus(touched.promising))
        return touched.clashes

    def _describe(self, individuals: list[Term]) -> None:
        inferred, stated = self._inferred, self._maintenance.asserted_about(individuals)
        quads, facts = Quads(), Quads()
        for triple in stated:
            quads.add(*triple)
        add_facts(self._classification, quads, facts, trivial=self._trivial)
        old: set[Triple] = set()
        for name in individuals:
            old.update(quad[:3] for quad in inferred.outgoing(name))
            old.update(quad[:3] for quad in inferred.incoming(name) if quad[1] != names.RDF_TYPE)
        old = {triple for triple in old if triple[1] not in self._schema_predicates}
        new = {quad[:3] for quad in facts} - stated
        _replace(inferred, old - self._axiomatic, new - self._axiomatic)

    def _promise(self, individuals: list[Term]) -> None:
        witnessed, compact = self._witnessed, self._compact
        old = {q[:3] for name in individuals for q in witnessed.outgoing(name, self._promises)}
        quads, numbers = compact.promises()
        _replace(witnessed, old, {quad[:3] for quad in quads})
        self._note_unwritten(individuals)

        promised = {number for number in compact.promised | numbers if self._is_promised(number)}
        promised.update(*self._unwritten.values())
        if promised != compact.promised:
            old = {quad[:3] for quad in compact.trees}
            compact.describe(promised)
            _replace(witnessed, old, {quad[:3] for quad in compact.trees})

    def _is_promised(self, number: int) -> bool:
        witness = self._terms.find(witness_iri(number))
        return bool(self._witnessed.incoming(witness, self._promises, limit=1))

    def _note_unwritten(self, terms: Iterable[Term]) -> None:
        is_literal = self._classification.saturation.values.is_literal
        for term in terms:
            if self._terms.kind(term) not in (IRI, BLANK) and not is_literal(term):
                self._editor.focus([term])
                self._unwritten.pop(term, None)
                if numbers := self._compact.promises()[1]:
                    self._unwritten[term] = numbers


def _replace(index: Index, old: set[Triple], new: set[Triple]) -> None:
    for triple in old - new:
        index.discard(*triple)
    for triple in sorted(new - old):
        index.add(*triple)
