"""Ontologies that describe the vocabulary in which they are written.

With `:narrower rdfs:subPropertyOf rdfs:subClassOf`, a derived triple is an axiom. With
`rdf:type rdfs:domain :Typed`, a derived type is an edge. Such triples are read again as input.
"""

from materialize import vocabulary as names
from materialize.read._quads import Quads
from materialize.saturate.classification import Classification
from materialize.saturate.closure import closure
from materialize.saturate.program import Program
from materialize.vocabulary import Term

_CHARACTERISTICS = frozenset(
    {
        names.OWL_FUNCTIONAL_PROPERTY,
        names.OWL_INVERSE_FUNCTIONAL_PROPERTY,
        names.OWL_TRANSITIVE_PROPERTY,
        names.OWL_SYMMETRIC_PROPERTY,
        names.OWL_ASYMMETRIC_PROPERTY,
        names.OWL_REFLEXIVE_PROPERTY,
        names.OWL_IRREFLEXIVE_PROPERTY,
    }
)


def described_vocabulary(program: Program) -> tuple[frozenset[Term], frozenset[Term]]:
    """The predicates and classes of the logic that the ontology has axioms about."""
    classes = () if program.rdfs_only else program.form.named
    predicates = program.structural_predicates.intersection(program.form.roles.named)
    return predicates, _CHARACTERISTICS.intersection(classes)


def reflected(classification: Classification) -> Quads:
    """The derived triples that may have further consequences as input."""
    predicates, classes = described_vocabulary(classification.program)
    found = Quads()
    if not predicates and not classes:
        return found
    derived = closure(classification, trivial=False)
    for predicate, (subjects, objects) in derived.pairs(sorted(predicates)).items():
        for subject, object in zip(subjects, objects, strict=True):
            found.add(subject, predicate, object)
    for cls, instances in derived.instances(sorted(classes)).items():
        for instance in instances:
            found.add(instance, names.RDF_TYPE, cls)
    return found
