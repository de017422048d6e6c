"""Brings what follows into an owlready2 world, as that library's own reasoner calls do."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

import owlready2
from owlready2 import reasoning as owlready2_reasoning
from owlready2.driver import FLOAT_DATATYPES, INT_DATATYPES

from materialize.errors import InconsistentError
from materialize.knowledge_base import announce
from materialize.read import read
from materialize.read._terms import IRI, STRING, TYPED
from materialize.read.spelling import iri_of, split_literal
from materialize.reasoning import Options, Reasoning, Stages
from materialize.vocabulary import OWL_NOTHING, RDF_TYPE, RDFS_SUB_PROPERTY_OF, Term

Links = dict[Term, set[Term]]


class InconsistentWorldError(InconsistentError, owlready2.OwlReadyInconsistentOntologyError):  # type: ignore[misc]
    """Can be caught under our name and under owlready2's."""


def sync_reasoner(
    x: Any = None,
    infer_property_values: bool = True,
    debug: int = 0,
    *,
    infer_data_property_values: bool = True,
) -> None:
    """Re-parent classes, properties and individuals, and add inferred property values.

    `x` is a world, an ontology (which stands for its world, and receives the new facts), a list
    of ontologies, or by default owlready2's default world. Unsatisfiable classes become
    equivalent to `Nothing`. With `debug`, owlready2 prints each change.
    """
    sources = x if isinstance(x, list) else [getattr(x, "world", x) or owlready2.default_world]
    world = getattr(sources[0], "world", sources[0])
    reasoning = Reasoning(read(sources, follow_imports=False), Options(logic="dl"), Stages())
    try:
        announce(reasoning)
    except InconsistentError as error:
        raise InconsistentWorldError(*error.args) from None
    sync = _Sync(reasoning, world, _receiving_ontology(x, world), debug)
    sync.reparent()
    if infer_property_values:
        sync.add_object_values()
    if infer_data_property_values:
        sync.add_data_values()


def _receiving_ontology(x: Any, world: Any) -> Any:
    if isinstance(x, owlready2.Ontology):
        return x
    if namespaces := owlready2_reasoning.CURRENT_NAMESPACES.get():  # inside `with ontology:`
        return namespaces[-1].ontology
    return world.get_ontology(owlready2_reasoning._INFERRENCES_ONTOLOGY)


class _Sync:
    """owlready2 has no public way to take a reasoner's results, so this uses its private one."""

    def __init__(self, reasoning: Reasoning, world: Any, ontology: Any, debug: int) -> None:
        self.reasoning, self.terms, self.model = reasoning, reasoning.dataset.terms, reasoning.model
        self.world, self.ontology, self.debug = world, ontology, debug

    def reparent(self) -> None:
        hierarchy, signature = self.model.hierarchy, self.model.ontology
        above = _links((sub, sup) for sub, _, sup, _ in hierarchy.direct() if sup != OWL_NOTHING)
        parents, equivalents = _split_equivalents(above)
        equivalents.update({cls: {OWL_NOTHING} for cls in hierarchy.unsatisfiable})
        self._apply("class", parents, equivalents)

        properties = signature.object_properties | signature.data_properties
        ancestors, equivalents = _split_equivalents(self._closed(RDFS_SUB_PROPERTY_OF, properties))
        self._apply("property", _most_specific(ancestors, ancestors), equivalents)

        types = self._closed(RDF_TYPE, set(hierarchy.classes))
        for punned in (*hierarchy.classes, *properties):  # for which owlready2 has one object
            types.pop(punned, None)
        self._apply("individual", _most_specific(types, parents), {})

    def add_object_values(self) -> None:
        for prop, subject, value in self._values(self.model.ontology.object_properties, IRI):
            target, inverse = self._storid(value), prop.inverse_property
            if not (inverse and self.world._has_obj_triple_spo(target, inverse.storid, subject)):
                owlready2_reasoning._apply_inferred_obj_relations(
                    self.world, self.ontology, self.debug, [(subject, prop, target)]
                )

    def add_data_values(self) -> None:
        properties = self.model.ontology.data_properties
        for prop, subject, literal in self._values(properties, STRING, TYPED):
            value, datatype = self._data(literal)
            if not self.world._has_data_triple_spod(subject, prop.storid, value, datatype):
                owlready2_reasoning._apply_inferred_data_relations(
                    self.world, self.ontology, self.debug, [(subject, prop, value, datatype)]
                )

    def _closed(self, predicate: Term, objects: set[Term]) -> Links:
        """The closure's triples with this predicate, from an IRI to one of the objects."""
        return _links(
            (subject, object_)
            for quads in (self.reasoning.asserted, self.reasoning.inferred)
            for subject, object_ in zip(*quads.pairs([predicate])[predicate], strict=True)
            if object_ in objects and self.terms.kind(subject) == IRI
        )

    def _values(self, properties: set[Term], *kinds: int) -> Iterator[tuple[Any, int, Term]]:
        for predicate, columns in self.reasoning.inferred.pairs(sorted(properties)).items():
            prop = self.world[iri_of(self.terms[predicate])] if columns[0] else None
            if isinstance(prop, owlready2.PropertyClass):
                for subject, value in zip(*columns, strict=True):
                    if self.terms.kind(subject) == IRI and self.terms.kind(value) in kinds:
                        yield prop, self._storid(subject), value

    def _data(self, literal: Term) -> tuple[object, int | str]:
        """A literal as owlready2 stores it: a number or a text, and a datatype or a language."""
        lexical, datatype, language = split_literal(self.terms[literal])
        if language:
            return lexical, f"@{language}"
        value: object = lexical
        with suppress(ValueError):  # an ill-typed number stays text
            if datatype in INT_DATATYPES:
                value = int(lexical)
            elif datatype in FLOAT_DATATYPES:
                value = float(lexical)
        return value, self.world._abbreviate(datatype)

    def _apply(self, kind: str, parents: Links, equivalents: Links) -> None:
        new_parents, new_equivalents = self._storids(parents), self._storids(equivalents)
        kinds = dict.fromkeys([*new_parents, *new_equivalents], kind)
        owlready2_reasoning._apply_reasoning_results(
            self.world, self.ontology, self.debug, new_parents, new_equivalents, kinds
        )

    def _storids(self, links: Links) -> dict[int, list[int]]:
        return {
            self._storid(term): [self._storid(other) for other in sorted(others)]
            for term, others in links.items()
            if others
        }

    def _storid(self, iri: Term) -> int:
        return int(self.world._abbreviate(iri_of(self.terms[iri])))


def _links(pairs: Iterable[tuple[Term, Term]]) -> Links:
    links: Links = defaultdict(set)
    for source, target in pairs:
        if source != target:
            links[source].add(target)
    return links


def _split_equivalents(above: Links) -> tuple[Links, Links]:
    """The links that go strictly up, and those that go both ways."""
    mutual = {
        sub: {sup for sup in sups if sub in above.get(sup, ())} for sub, sups in above.items()
    }
    return {sub: sups - mutual[sub] for sub, sups in above.items()}, mutual


def _most_specific(closed: Links, parents: Links) -> Links:
    """Of each set, which is closed upwards, the members that are no parent of another."""
    return {
        term: members.difference(*(parents.get(member, ()) for member in members))
        for term, members in closed.items()
    }
