"""What a conclusion claims under OWL's direct semantics."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from materialize import vocabulary as v
from materialize.owl import axioms as ax
from materialize.owl.mapping import STRUCTURAL_CLASSES, STRUCTURAL_PREDICATES
from materialize.owl.roles import reachable
from materialize.read._terms import BLANK
from materialize.read.dataset import Dataset
from materialize.vocabulary import Term

_TOP = (v.OWL_TOP_OBJECT_PROPERTY, v.OWL_TOP_DATA_PROPERTY)
_HEADERS = (v.OWL_ONTOLOGY, v.OWL_AXIOM, v.OWL_ANNOTATION)


def claims(dataset: Dataset, ontology: ax.Ontology) -> Iterator[ax.Axiom]:
    """The logical axioms of a conclusion, assertions included."""
    annotating = ontology.annotation_properties - ontology.object_properties
    annotating -= ontology.data_properties
    for axiom in ontology.axioms:
        match axiom:
            case ax.SubPropertyOf(prop) | ax.Domain(prop) | ax.Range(prop) if prop in annotating:
                pass
            case ax.DifferentIndividuals(members) if BLANK in map(dataset.terms.kind, members):
                yield from map(ax.DifferentIndividuals, combinations(members, 2))
            case _:
                yield axiom
    yield from _assertions(dataset, ontology, annotating)


def _assertions(
    dataset: Dataset, ontology: ax.Ontology, annotating: set[Term]
) -> Iterator[ax.Assertion]:
    triples = list(dict.fromkeys(quad[:3] for quad in dataset.quads))
    cells = defaultdict(list)
    for cell, predicate, part in triples:
        if predicate in (v.RDF_FIRST, v.RDF_REST):
            cells[cell].append((predicate, part))

    def in_lists(heads: list[Term]) -> set[Term]:
        return reachable(heads, lambda cell: (part for _, part in cells.get(cell, ())))

    declared = ontology.object_properties | ontology.data_properties
    syntax = in_lists([o for _, p, o in triples if p == v.OWL_WITH_RESTRICTIONS])
    syntax.update(
        s
        for s, p, o in triples
        if p == v.RDF_TYPE
        and (o in _HEADERS or (o in STRUCTURAL_CLASSES and dataset.terms.kind(s) == BLANK))
    )
    related = []
    for s, p, o in triples:
        if p == v.RDF_TYPE:
            if o in ontology.asserted_types:
                yield ax.ClassAssertion(ontology.asserted_types[o], s)
        elif p == v.OWL_SAME_AS:
            yield ax.SameIndividual(s, o)
        elif p in declared or not (p in STRUCTURAL_PREDICATES or p in annotating or s in syntax):
            related += [s, o]
            yield ax.PropertyAssertion(p, s, o)
    for cell in sorted(in_lists(related)):  # a list that is data, and no part of an axiom
        yield from (ax.PropertyAssertion(p, cell, part) for p, part in cells.get(cell, ()))


def parts(axiom: ax.Axiom) -> Iterator[ax.Axiom]:
    """Simpler axioms, of fewer kinds, that together say the same."""
    match axiom:
        case ax.ClassAssertion(v.OWL_THING) | ax.SubClassOf(_, v.OWL_THING):
            pass
        case ax.EquivalentClasses(first, second):
            yield from (ax.SubClassOf(first, second), ax.SubClassOf(second, first))
        case ax.DisjointClasses(classes):
            for both in combinations(classes, 2):
                yield ax.SubClassOf(ax.And(both), v.OWL_NOTHING)
        case ax.Domain(prop, cls):
            yield ax.SubClassOf(ax.Some(prop, v.OWL_THING), cls)
        case ax.Range(prop, filler):
            yield ax.SubClassOf(v.OWL_THING, ax.Only(prop, filler))
        case ax.Reflexive(prop):
            yield ax.SubClassOf(v.OWL_THING, ax.HasSelf(prop))
        case ax.EquivalentProperties(first, second):
            yield from parts(ax.SubPropertyOf(first, second))
            yield from parts(ax.SubPropertyOf(second, first))
        case ax.Symmetric(prop):
            yield from parts(ax.SubPropertyOf(-prop, prop))
        case ax.Transitive(prop):
            yield from parts(ax.PropertyChain((prop, prop), prop))
        case ax.Asymmetric(prop):
            yield ax.DisjointProperties((prop, -prop))
        case ax.DisjointProperties(properties):
            yield from map(ax.DisjointProperties, combinations(properties, 2))
        case ax.DifferentIndividuals(individuals):
            yield from map(ax.DifferentIndividuals, combinations(individuals, 2))
        case ax.Rule(body, head) if head:
            yield from (ax.Rule(body, (atom,)) for atom in head)
        case ax.SubPropertyOf(_, prop) | ax.PropertyChain(_, prop) | ax.PropertyAssertion(prop):
            if abs(prop) not in _TOP:
                yield axiom
        case _:
            yield axiom
