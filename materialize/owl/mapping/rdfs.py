"""The four kinds of axiom that RDFS has, in which every node is atomic."""

from materialize import vocabulary as v
from materialize.owl import axioms as ax
from materialize.owl.datatypes import DATATYPES
from materialize.read._terms import IRI
from materialize.read.dataset import Dataset

_PREDICATES = (v.RDFS_SUB_CLASS_OF, v.RDFS_SUB_PROPERTY_OF, v.RDFS_DOMAIN, v.RDFS_RANGE)


def read_rdfs(dataset: Dataset) -> ax.Ontology:
    columns = dataset.quads.pairs(_PREDICATES)
    subclasses, subproperties, domains, ranges = (
        dict.fromkeys(zip(*columns[predicate], strict=True)) for predicate in _PREDICATES
    )
    datatypes = {dataset.terms.find(f"<{iri}>") for iri in DATATYPES}
    types = sorted(dataset.quads.classes())
    classes = set(types).union(
        *columns[v.RDFS_SUB_CLASS_OF],
        columns[v.RDFS_DOMAIN][1],
        set(columns[v.RDFS_RANGE][1]) - datatypes,
        dataset.quads.instances([v.RDFS_CLASS])[v.RDFS_CLASS],
    )
    kinds = dataset.terms.kinds()
    return ax.Ontology(
        axioms=[
            *(ax.SubClassOf(sub, sup) for sub, sup in subclasses),
            *(ax.SubPropertyOf(sub, sup) for sub, sup in subproperties),
            *(ax.Domain(prop, cls) for prop, cls in domains),
            *(ax.Range(p, ax.Datatype(node) if node in datatypes else node) for p, node in ranges),
        ],
        asserted_types={cls: cls for cls in types},
        classes=sorted(cls for cls in classes - {v.OWL_THING, v.OWL_NOTHING} if kinds[cls] == IRI),
    )
