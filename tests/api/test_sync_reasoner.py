import io
import shutil

import pytest
import rdflib

import materialize

owlready2 = pytest.importorskip("owlready2")

ODDITIES = """<http://example.org/> a owl:Ontology .
:A a owl:Class ; owl:equivalentClass :B ; rdfs:subClassOf :C . :B a owl:Class .
:C a owl:Class ; owl:disjointWith :D . :D a owl:Class .
:E a owl:Class ; rdfs:subClassOf :B , :D .
:F a owl:Class ;
    owl:equivalentClass [ a owl:Restriction ; owl:onProperty :r ; owl:someValuesFrom :C ] .
:r a owl:ObjectProperty . :s a owl:ObjectProperty , owl:SymmetricProperty ; rdfs:subPropertyOf :r .
:size a owl:DatatypeProperty . :height a owl:DatatypeProperty ; rdfs:subPropertyOf :size .
:a a owl:NamedIndividual , :B , :C ; :s :b ; :height 3 . :b a owl:NamedIndividual , :D ."""


@pytest.fixture
def oddities(turtle_file):
    return [turtle_file(ODDITIES)]


def ontology_of(paths):
    """In a new world, with every entity loaded as a Python object."""
    graph = rdflib.Graph()
    for path in paths:
        graph.parse(path)
    graph.remove((None, rdflib.OWL.hasKey, None))  # with it, HermiT lists types that do not follow
    for subject in set(graph.subjects()):
        if isinstance(subject, rdflib.URIRef) and not any(
            kind.startswith(str(rdflib.OWL)) for kind in graph.objects(subject, rdflib.RDF.type)
        ):
            graph.add((subject, rdflib.RDF.type, rdflib.OWL.NamedIndividual))
    data = io.BytesIO(graph.serialize(format="nt", encoding="utf-8"))
    ontology = owlready2.World().get_ontology("http://example.org/").load(fileobj=data)
    return ontology, [*ontology.classes(), *ontology.individuals()]


def facts(world, entities):
    def named(classes):
        return {cls.iri for cls in classes if isinstance(cls, owlready2.ThingClass)}

    empty = set(world.inconsistent_classes())
    return named(empty), {
        entity.iri: named(
            entity.ancestors() if isinstance(entity, owlready2.ThingClass) else entity.INDIRECT_is_a
        )
        for entity in entities
        if entity not in empty
    }


@pytest.mark.skipif(not shutil.which("java"), reason="HermiT needs Java")
@pytest.mark.parametrize("example", ["clinic", "university", "oddities"])
def test_ancestors_and_types_are_those_of_hermit(request, example):
    found = []
    for reasoner in materialize.sync_reasoner, owlready2.sync_reasoner:
        ontology, entities = ontology_of(request.getfixturevalue(example))
        before = facts(ontology.world, entities)
        reasoner(ontology.world, debug=0)
        found.append(facts(ontology.world, entities))
    assert found[0] == found[1] != before


def test_objects_are_reparented_and_get_their_values(oddities):
    ontology, _ = ontology_of(oddities)
    assert ontology.b.r == []
    materialize.sync_reasoner(ontology)
    assert set(ontology.b.is_a) == {ontology.D, ontology.F}
    assert ontology.C not in ontology.a.is_a
    assert (ontology.b.r, ontology.a.size) == ([ontology.a], [3])
    assert ontology.E in ontology.world.inconsistent_classes()


def test_an_inconsistent_world_raises_the_errors_of_both_libraries(turtle_file):
    ontology, _ = ontology_of([turtle_file(ODDITIES + ":a a :D .")])
    with pytest.raises(owlready2.OwlReadyInconsistentOntologyError) as caught:
        materialize.sync_reasoner(ontology)
    assert isinstance(caught.value, materialize.InconsistentError)
