"""The part of RDFS that holds of everything (RDF 1.1 Semantics, sections 8 and 9)."""

from __future__ import annotations

import re
from collections.abc import Iterator

from materialize import vocabulary as names
from materialize.owl.datatypes import DATATYPES
from materialize.read._quads import Quads
from materialize.read._terms import BLANK, IRI, Terms
from materialize.vocabulary import RDF, RDFS, Term

# A property, its domain and its range.
_SIGNATURES = """
    rdf:type Resource Class               domain rdf:Property Class
    range rdf:Property Class              subPropertyOf rdf:Property rdf:Property
    subClassOf Class Class                rdf:subject rdf:Statement Resource
    rdf:predicate rdf:Statement Resource  rdf:object rdf:Statement Resource
    member Resource Resource              rdf:first rdf:List Resource
    rdf:rest rdf:List rdf:List            seeAlso Resource Resource
    isDefinedBy Resource Resource         comment Resource Literal
    label Resource Literal                rdf:value Resource Resource
"""
_OTHERS = """
    rdf:nil rdf:type rdf:List             isDefinedBy subPropertyOf seeAlso
    rdf:Alt subClassOf Container          rdf:Bag subClassOf Container
    rdf:Seq subClassOf Container          Datatype subClassOf Class
    ContainerMembershipProperty subClassOf rdf:Property
"""


def axiomatic_triples(terms: Terms) -> Iterator[tuple[Term, Term, Term]]:
    def rows(table: str) -> Iterator[tuple[Term, Term, Term]]:
        iris = (RDF + name[4:] if ":" in name else RDFS + name for name in table.split())
        words = (terms.intern(f"<{iri}>") for iri in iris)
        return zip(words, words, words, strict=True)

    for prop, domain, range_ in rows(_SIGNATURES):
        yield prop, names.RDF_TYPE, names.RDF_PROPERTY
        yield prop, names.RDFS_DOMAIN, domain
        yield prop, names.RDFS_RANGE, range_
    yield from rows(_OTHERS)


def trivial_consequences(terms: Terms, quads: Quads) -> Quads:
    """One application of the rules that need no second premise."""
    found = Quads()
    for triple in axiomatic_triples(terms):
        found.add(*triple)
    for datatype in DATATYPES:
        found.add(terms.intern(f"<{datatype}>"), names.RDF_TYPE, names.RDFS_DATATYPE)
    is_ordinal = re.compile(rf"<{re.escape(RDF)}_[1-9][0-9]*>").fullmatch
    for term in sorted({term for quad in quads for term in quad[:3]}):
        if terms.kind(term) in (IRI, BLANK):
            found.add(term, names.RDF_TYPE, names.RDFS_RESOURCE)  # rdfs4
        if is_ordinal(terms[term]):
            found.add(term, names.RDF_TYPE, names.RDFS_CONTAINER_MEMBERSHIP_PROPERTY)
            found.add(term, names.RDFS_DOMAIN, names.RDFS_RESOURCE)
            found.add(term, names.RDFS_RANGE, names.RDFS_RESOURCE)
    for predicate in quads.predicates():
        found.add(predicate, names.RDF_TYPE, names.RDF_PROPERTY)  # rdfD2
    for cls, predicate, above in (
        (names.RDF_PROPERTY, names.RDFS_SUB_PROPERTY_OF, None),  # rdfs6
        (names.RDFS_CLASS, names.RDFS_SUB_CLASS_OF, names.RDFS_RESOURCE),  # rdfs8
        (names.RDFS_CLASS, names.RDFS_SUB_CLASS_OF, None),  # rdfs10
        (names.RDFS_CONTAINER_MEMBERSHIP_PROPERTY, names.RDFS_SUB_PROPERTY_OF, names.RDFS_MEMBER),
        (names.RDFS_DATATYPE, names.RDFS_SUB_CLASS_OF, names.RDFS_LITERAL),  # rdfs13
    ):
        for instance in quads.instances([cls]).get(cls, ()):
            found.add(instance, predicate, above or instance)
    return found
