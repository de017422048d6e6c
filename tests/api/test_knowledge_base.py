import io
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import rdflib
from rdflib import RDF, RDFS, XSD, BNode, Literal, URIRef
from rdflib.graph import ModificationException

import materialize

EX = rdflib.Namespace("http://example.org/")
ZOO = """:Dog rdfs:subClassOf :Animal , [ owl:onProperty :has ; owl:someValuesFrom :Tail ] .
:name rdfs:subPropertyOf rdfs:label .
:rex a :Dog ; :name "Rex"@en . [] a :Dog ; :age 3 . <http://example.org/a%20b> :age 4 ."""
BY_CASES = ":A rdfs:subClassOf [ owl:unionOf ( :B :C ) ] . :a a :A ."
CLASH = ":A owl:disjointWith :B . :a a :A , :B ."


@pytest.fixture(params=["in memory", "in a store"])
def kb(request, turtle_file, tmp_path):
    store = tmp_path / "kb" if request.param == "in a store" else None
    with materialize.load(turtle_file(ZOO), store=store) as kb:
        yield kb


def test_each_form_of_query_gives_an_rdflib_result(kb):
    result = kb.query("SELECT ?n ?x ?none { ?x rdfs:label ?n ; :has [] }")
    assert result.vars == [rdflib.Variable(name) for name in ("n", "x", "none")]
    assert list(result) == [(Literal("Rex", lang="en"), EX.rex, None)]
    assert b"Rex" in result.serialize(format="json")
    assert kb.query("ASK { :rex :has [ a :Tail ] }")
    assert not kb.query("ASK { :rex :has [ a :Tail ] }", named_only=True)
    assert set(kb.query("CONSTRUCT WHERE { :rex a ?c }").graph.objects()) == {EX.Dog, EX.Animal}


def test_init_bindings_and_namespaces(kb):
    (blank,) = kb.graph.subjects(EX.age, Literal(3))
    query = "SELECT ?age { ?x z:age ?age ; z:has [] }"
    for name in "x", rdflib.Variable("x"):
        result = kb.query(query, initBindings={name: blank}, initNs={"z": EX})
        assert [row.age.toPython() for row in result] == [3]
    assert not kb.query("ASK { ?x :age ?age }", initBindings={"age": Literal(5)})
    with pytest.raises(materialize.InputError, match="initBindings"):
        kb.query("ASK { ?x :age ?age }", initBindings={"age": 3})


def test_a_result_can_be_read_on_another_thread(kb):
    with ThreadPoolExecutor(1) as pool:
        assert len(list(pool.submit(kb.query, "SELECT ?x { ?x a :Animal }").result())) == 2


def test_the_graph_is_a_read_only_view_without_witnesses(kb):
    graph = kb.graph
    assert (EX.rex, RDF.type, EX.Animal) in graph
    assert graph.value(EX.rex, RDFS.label) == Literal("Rex", lang="en")
    assert not list(graph.objects(EX.rex, EX.has))
    for nothing in Literal("x"), URIRef("not an iri"), BNode("not a label"):
        assert not list(graph.predicate_objects(nothing))
    assert (
        len(graph) == len(set(graph)) == kb.report.counts["asserted"] + kb.report.counts["inferred"]
    )
    assert len(graph.query("SELECT ?x { ?x a :Animal }")) == 2
    assert ":rex a" in graph.serialize(format="turtle")
    for change in graph.add, graph.remove:
        with pytest.raises(ModificationException):
            change((EX.rex, RDF.type, EX.Dog))


def test_pyshacl_validates_the_closure(kb, turtle_file):
    pyshacl = pytest.importorskip("pyshacl")
    shapes = """@prefix sh: <http://www.w3.org/ns/shacl#> .
    [] sh:targetClass :Animal ; sh:property [ sh:path rdfs:label ; sh:minCount 1 ] ."""
    shapes = rdflib.Graph().parse(turtle_file(shapes, "shapes.ttl"))
    conforms, results, _ = pyshacl.validate(kb.graph, shacl_graph=shapes)
    assert not conforms
    assert [type(node) for node in results.objects(None, rdflib.SH.focusNode)] == [BNode]


def test_entails(kb, turtle_file):
    assert kb.entails(turtle_file(":rex :has [ a :Tail ] .", "yes.ttl"))
    assert not kb.entails(turtle_file(":Animal rdfs:subClassOf :Dog .", "no.ttl"))


def test_a_closed_knowledge_base_says_so(kb):
    kb.close()
    with pytest.raises(materialize.MaterializeError, match="closed"):
        kb.query("ASK {}")


def test_an_incomplete_result_warns_or_under_strict_raises(turtle_file):
    with pytest.warns(materialize.IncompleteWarning, match="not fully used") as caught:
        kb = materialize.load(turtle_file(BY_CASES))
        assert kb.query("ASK { :a a :A }")
    assert [warning.filename for warning in caught] == [__file__] * 2
    assert not kb.report.complete
    with pytest.raises(materialize.IncompleteError):
        materialize.load(turtle_file(BY_CASES), strict=True)


def test_a_clash_raises_unless_it_is_allowed(turtle_file, tmp_path):
    with pytest.raises(materialize.InconsistentError):
        materialize.load(turtle_file(CLASH), store=tmp_path / "kb")
    assert not (tmp_path / "kb").exists()
    with pytest.warns(materialize.IncompleteWarning, match="1 clash"):
        report = materialize.load(turtle_file(CLASH), allow_inconsistent=True).report
    assert (report.complete, len(report.clashes)) == (False, 1)


@pytest.mark.parametrize("function", [materialize.load, materialize.open])
@pytest.mark.parametrize("text", ["<u:a> <u:p> <u:b> . " * 100, "a\0b"], ids=["long", "null"])
def test_text_in_place_of_a_path_is_bad_input(function, text):
    with pytest.raises(materialize.InputError):
        function(text)


def test_an_unknown_logic_is_bad_input():
    with pytest.raises(materialize.InputError, match="rdfs, horn or dl"):
        materialize.load(logic="full")


def test_triple_terms_and_invalid_iris_come_back_from_rdflib():
    data = b"<u:a\\u0020b> <u:p> <<( <u:a> <u:b> _:c )>> ."
    graph = materialize.load(io.BytesIO(data)).graph
    (triple,) = graph
    assert triple[0] == URIRef("u:a b")
    assert triple in graph


def test_importing_the_package_imports_no_stage(project):
    script = "import materialize, sys; print([m for m in sys.modules if 'materialize.' in m])"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=project, text=True) == (
        "['materialize.errors']\n"
    )


@pytest.mark.parametrize("container", [rdflib.Graph, rdflib.Dataset])
def test_expand_adds_to_the_very_nodes_of_the_graph(container):
    graph, node, odd = container(), BNode(), Literal("01", datatype=XSD.integer, normalize=False)
    part = graph.graph(EX.g) if container is rdflib.Dataset else graph
    for value in odd, Literal("a", lang="en-GB"), Literal("b", datatype=XSD.string):
        part.add((node, EX.p, value))
    graph.add((EX.p, RDFS.subPropertyOf, EX.q))
    graph.add((EX.q, RDFS.domain, EX.A))
    materialize.expand(graph)
    assert set(graph.objects(node, EX.q)) == set(part.objects(node, EX.p))
    assert (node, RDF.type, EX.A) in graph
    size = len(graph)
    materialize.expand(graph)
    assert len(graph) == size == 9


def test_expand_leaves_an_inconsistent_graph_alone(turtle_file):
    graph = rdflib.Graph().parse(turtle_file(CLASH + ":A rdfs:subClassOf :C ."))
    with pytest.raises(materialize.InconsistentError):
        materialize.expand(graph)
    assert len(graph) == 4


def test_the_blank_nodes_of_a_source_graph_come_back_as_themselves(turtle_file):
    data, node = rdflib.Graph(), BNode()
    data.add((node, RDF.type, EX.Dog))
    kb = materialize.load(turtle_file(ZOO), data)
    assert (node, RDF.type, EX.Animal) in kb.graph
    assert node in {row.x for row in kb.query("SELECT ?x { ?x :has [] }")}
