"""The kernel for plain axioms changes nothing but the speed and the order."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest

from materialize import vocabulary as v
from materialize.owl.mapping import read_ontology
from materialize.owl.mapping._plain import split_off_plain_axioms
from materialize.owl.mapping.reader import Reader
from materialize.owl.mapping.reserved import LOGICAL_CLASSES, LOGICAL_PREDICATES
from materialize.read import Dataset


def random_dataset(rng, faults):
    """An EL ontology with shared expressions, and some triples lost or added at random."""
    dataset = Dataset()
    terms = dataset.terms
    names = [terms.intern(f"<urn:x:{name}>") for name in "ABCDrs"]
    classes, properties = [*names[:4], v.OWL_THING], names[4:]
    triples = [(name, v.RDF_TYPE, v.OWL_CLASS) for name in names[:4]]
    triples += [(name, v.RDF_TYPE, v.OWL_OBJECT_PROPERTY) for name in properties]
    for _ in range(6):
        node = terms.blank()
        if rng.random() < 0.5:
            triples.append((node, v.RDF_TYPE, v.OWL_RESTRICTION))
            triples.append((node, v.OWL_ON_PROPERTY, rng.choice(properties)))
            triples.append((node, v.OWL_SOME_VALUES_FROM, rng.choice(classes)))
        else:
            cells = [*(terms.blank() for _ in range(rng.choice([2, 3]))), v.RDF_NIL]
            triples.append((node, v.OWL_INTERSECTION_OF, cells[0]))
            for cell, rest in pairwise(cells):
                triples += [(cell, v.RDF_FIRST, rng.choice(classes)), (cell, v.RDF_REST, rest)]
        classes.append(node)
    links = [v.RDFS_SUB_CLASS_OF, v.OWL_EQUIVALENT_CLASS]
    triples += [(rng.choice(classes), rng.choice(links), rng.choice(classes)) for _ in range(8)]
    for _ in range(faults):
        nodes = [triple[0] for triple in triples]
        odd = [terms.intern('"1"'), terms.intern(f"<{v.XSD}int>"), v.RDFS_RESOURCE, v.OWL_CLASS]
        subject, predicate, obj = rng.choice(triples)
        changes = [
            (subject, predicate, rng.choice(nodes + odd * 5)),
            (rng.choice(nodes), predicate, obj),
            (rng.choice(nodes), rng.choice(LOGICAL_PREDICATES), rng.choice(nodes + odd)),
            (rng.choice(nodes), v.RDF_TYPE, rng.choice([*LOGICAL_CLASSES, *classes])),
        ]
        if rng.random() < 0.5:
            triples.remove((subject, predicate, obj))
        triples.append(rng.choice(changes))
    rng.shuffle(triples)
    for triple in triples:
        dataset.quads.add(*triple)
    return dataset


def unordered(ontology):
    reasons = {unused.reason for unused in ontology.malformed}
    return replace(ontology, axioms=sorted(map(repr, ontology.axioms)), malformed=reasons)


@pytest.mark.parametrize("faults", [0, 1, 3, 10])
def test_the_result_is_that_of_the_general_reader(faults):
    for seed in range(150):
        dataset = random_dataset(random.Random(seed), faults)
        expected = Reader(dataset, dataset.quads, {}).ontology()
        assert unordered(read_ontology(dataset)) == unordered(expected), seed


def test_only_property_declarations_remain_of_a_plain_ontology():
    dataset = random_dataset(random.Random(0), faults=0)
    plain = split_off_plain_axioms(dataset.quads, dataset.terms.kinds(), [])
    assert [quad[2] for quad in plain.remainder] == [v.OWL_OBJECT_PROPERTY] * 2
    assert len(plain.classes) == 4
