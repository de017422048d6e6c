"""The triples of the closure."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

from materialize import vocabulary as names
from materialize.owl.normal_form import NOTHING, THING
from materialize.read._quads import Quads
from materialize.read._terms import IRI
from materialize.saturate._closure import Closure
from materialize.saturate.classification import Classification
from materialize.vocabulary import Term

Triple: TypeAlias = tuple[Term, Term, Term]


def closure(classification: Classification, *, trivial: bool) -> Quads:
    """All that was derived, with repeats, and with some of what was asserted."""
    program = classification.program
    has_owl = not program.rdfs_only
    quads = classification.hierarchy.pairs(equivalences=has_owl)
    add_facts(classification, program.dataset.quads, quads, trivial=trivial and has_owl)
    triples = [*_property_hierarchy(classification), *_universal_classes(classification)]
    if trivial and has_owl:
        triples += _trivia(classification)
    for triple in triples:
        quads.add(*triple)
    return quads


def add_facts(
    classification: Classification, asserted: Quads, out: Quads, *, trivial: bool
) -> None:
    """The types, equalities and relations of the individuals."""
    facts = Closure(classification.saturation.individuals, out)
    types = {term: cls for cls, term in classification.program.named_classes.items()}
    facts.add_types(types | {names.OWL_THING: THING} if trivial else types)
    facts.add_equalities(reflexive=trivial)
    facts.add_relations(asserted, _properties(classification))


def _properties(classification: Classification) -> dict[Term, int]:
    terms, roles = classification.program.dataset.terms, classification.program.form.roles
    return {
        prop: role
        for prop, role in roles.named.items()
        if terms.kind(prop) == IRI and prop != names.OWL_TOP_OBJECT_PROPERTY
    }


def _property_hierarchy(classification: Classification) -> Iterator[Triple]:
    program, profiles = classification.program, classification.profiles
    properties = _properties(classification)
    names_of = {role: prop for prop, role in properties.items()}
    supers = {
        prop: profiles[prop].supers if prop in profiles else program.form.roles.above(role)
        for prop, role in properties.items()
    }
    for prop, role in properties.items():
        if prop in profiles and profiles[prop].is_empty:
            is_data = prop in program.ontology.data_properties
            bottom = names.OWL_BOTTOM_DATA_PROPERTY if is_data else names.OWL_BOTTOM_OBJECT_PROPERTY
            yield prop, names.RDFS_SUB_PROPERTY_OF, bottom
        for sup in sorted(names_of[r] for r in supers[prop] if r in names_of and r != role):
            yield prop, names.RDFS_SUB_PROPERTY_OF, sup
            if role in supers[sup] and not program.rdfs_only:
                yield prop, names.OWL_EQUIVALENT_PROPERTY, sup


def _universal_classes(classification: Classification) -> Iterator[Triple]:
    """The classes that are equivalent to owl:Thing."""
    saturation, named = classification.saturation, classification.program.named_classes
    types = saturation.witnesses.types(saturation.witnesses.with_seed([THING]))
    for cls in types if NOTHING not in types else ():
        if cls in named:
            yield names.OWL_THING, names.RDFS_SUB_CLASS_OF, named[cls]
            yield names.OWL_THING, names.OWL_EQUIVALENT_CLASS, named[cls]
            yield named[cls], names.OWL_EQUIVALENT_CLASS, names.OWL_THING


def _trivia(classification: Classification) -> Iterator[Triple]:
    """What holds of every class and property, and the entailed domains and ranges."""
    program, ontology = classification.program, classification.program.ontology
    for term in (*ontology.classes, names.OWL_THING, names.OWL_NOTHING):
        yield term, names.RDFS_SUB_CLASS_OF, term
        yield term, names.OWL_EQUIVALENT_CLASS, term
        yield term, names.RDFS_SUB_CLASS_OF, names.OWL_THING
        yield names.OWL_NOTHING, names.RDFS_SUB_CLASS_OF, term

    named = program.named_classes | {THING: names.OWL_THING}
    saturation = classification.saturation
    anything = saturation.witnesses.types(saturation.witnesses.with_seed([THING]))
    used = {prop for prop in program.predicates if not program.is_annotation(prop)}
    declared = ontology.object_properties | ontology.data_properties
    for prop in sorted(declared | used | classification.profiles.keys()):
        yield prop, names.RDFS_SUB_PROPERTY_OF, prop
        yield prop, names.OWL_EQUIVALENT_PROPERTY, prop
        if profile := classification.profiles.get(prop):
            domains, ranges = (named, named) if profile.is_empty else profile[1:]
        else:
            domains, ranges = anything, anything
        yield from ((prop, names.RDFS_DOMAIN, named[cls]) for cls in domains if cls in named)
        if prop not in ontology.data_properties:
            yield from ((prop, names.RDFS_RANGE, named[cls]) for cls in ranges if cls in named)
