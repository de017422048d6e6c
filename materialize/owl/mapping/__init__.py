"""The mapping from RDF triples to OWL 2 axioms and SWRL rules.

It is lenient: a name needs no declaration and may be punned, and OWL 1 spellings are understood.
What cannot be read as one axiom is skipped and listed, never guessed at.
"""

import gc

from materialize import vocabulary as v
from materialize.owl.axioms import Ontology
from materialize.owl.mapping._plain import split_off_plain_axioms
from materialize.owl.mapping.rdfs import read_rdfs
from materialize.owl.mapping.reader import Reader
from materialize.owl.mapping.reserved import STRUCTURAL_CLASSES, STRUCTURAL_PREDICATES
from materialize.owl.mapping.signature import built_in_datatypes
from materialize.read._quads import Quads
from materialize.read.dataset import Dataset

__all__ = ["STRUCTURAL_CLASSES", "STRUCTURAL_PREDICATES", "read_in_context", "read_ontology"]


def read_ontology(dataset: Dataset, *, rdfs_only: bool = False) -> Ontology:
    """The axioms of a dataset. Class, property and `owl:sameAs` assertions stay in its quads."""
    # Axioms have no cycles, and looking for some would double the time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        return read_rdfs(dataset) if rdfs_only else _read_owl(dataset)
    finally:
        if collecting:
            gc.enable()


def read_in_context(dataset: Dataset, context: Ontology) -> Ontology:
    """The axioms of a dataset whose properties and datatypes another ontology may declare."""
    mentioned = {term for quad in dataset.quads for term in quad[:3]}
    quads = Quads()
    quads.extend(dataset.quads)
    for kind, names in (
        (v.OWL_OBJECT_PROPERTY, context.object_properties),
        (v.OWL_DATATYPE_PROPERTY, context.data_properties),
        (v.OWL_ANNOTATION_PROPERTY, context.annotation_properties),
        (v.RDFS_DATATYPE, context.datatypes),
    ):
        for name in sorted(mentioned.intersection(names)):
            quads.add(name, v.RDF_TYPE, kind)
    return Reader(dataset, quads, context.datatypes).ontology()


def _read_owl(dataset: Dataset) -> Ontology:
    terms = dataset.terms
    plain = split_off_plain_axioms(dataset.quads, terms.kinds(), built_in_datatypes(terms))
    ontology = Reader(dataset, plain.remainder, {}).ontology()
    ontology.axioms = plain.axioms + ontology.axioms
    ontology.classes = sorted(plain.classes + ontology.classes)
    return ontology
