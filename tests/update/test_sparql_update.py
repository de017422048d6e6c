"""SPARQL 1.1 Update: against Oxigraph's own where nothing is inferred, and then with inference."""

import re

import pyoxigraph
import pytest
from random_updates import BASE, document, observed, public_quads

import materialize
from materialize.update import update

DATA = ":a :p :b , 1 . :b :p :c . :g { :a :q :b . :a :p :b } :h { :c :q [ :p 2 ] }"
ONTOLOGY = """:A <http://www.w3.org/2000/01/rdf-schema#subClassOf> :B ,
    [ owl:onProperty :r ; owl:someValuesFrom :C ] . :B owl:disjointWith :D . :a a :A ."""


def canonical(quads):
    dataset = pyoxigraph.Dataset(quads)
    dataset.canonicalize(pyoxigraph.CanonicalizationAlgorithm.UNSTABLE)
    return set(map(str, dataset))


def asserted(kb):
    dataset = kb._closure.reasoning.dataset
    text = "".join(f"{' '.join(dataset.terms[t] for t in quad)} .\n" for quad in dataset.quads)
    return pyoxigraph.parse(text, pyoxigraph.RdfFormat.N_QUADS)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "INSERT DATA { :x :p 'é\\n'@en , (1 2) . GRAPH :k { _:n :p :y } _:n :q [] }",
        "INSERT DATA { :x :p <<( _:n :p 'a b' )>> . _:n :p 3 }",
        "DELETE DATA { :a :p :b , :none . GRAPH :g { :a :q :b } } ;",
        "DELETE WHERE { :a :p ?o }",
        "DELETE WHERE { GRAPH ?g { ?s :q ?o . ?o :p 2 } }",
        "DELETE { ?s :p ?o } INSERT { ?o :p ?s } WHERE { ?s :p ?o }",
        "INSERT { ?s :n [ :of ?o ] . ?s :never ?unbound } WHERE { ?s :p ?o FILTER ISIRI(?s) }",
        "INSERT { GRAPH ?s { ?s :n ?n } } WHERE { { SELECT ?s (COUNT(*) AS ?n) { ?s :p [] } "
        "GROUP BY ?s } FILTER ISIRI(?s) }",
        "BASE <http://example.org/x/> INSERT { <y> :p ?z } WHERE { BIND(IRI('z') AS ?z) }",
        "WITH :g DELETE { ?s :q ?o } INSERT { ?s :r ?o } WHERE { ?s :q ?o }",
        "WITH :g INSERT { ?s :r ?x } WHERE { ?s :q ?o GRAPH :h { ?x :q [] } }",
        "WITH :new INSERT { :a :p :b } WHERE {}",
        "INSERT { ?s :r ?o } USING :h WHERE { ?s :q ?o }",
        "INSERT { ?s :in ?g } USING NAMED :g WHERE { GRAPH ?g { ?s :q ?o } }",
        "INSERT DATA { :c :p :d } ; INSERT { :a :far ?z } WHERE { :b :p/:p ?z }",
        "CLEAR DEFAULT",
        "CLEAR GRAPH :g",
        "DROP NAMED",
        "DROP ALL ; INSERT DATA { :a :p :b }",
        "DROP SILENT GRAPH :none ; CREATE GRAPH :new ; CREATE SILENT GRAPH :g",
        "ADD :g TO DEFAULT",
        "COPY DEFAULT TO GRAPH :h",
        "MOVE :h TO :g ; MOVE :g TO :g",
    ],
)
def test_as_oxigraph_does_it(text):
    kb, peer = materialize.load(document([DATA])), pyoxigraph.Store()
    peer.load(document([DATA]), pyoxigraph.RdfFormat.TRIG)
    kb.update(text)
    peer.update(text, prefixes={"": BASE})
    assert canonical(asserted(kb)) == canonical(peer)
    merged = {pyoxigraph.Quad(*quad.triple) for quad in peer}
    assert canonical(kb._closure.database) == canonical({*peer, *merged})


@pytest.fixture(params=["memory", "store"])
def kb(request, tmp_path):
    store = tmp_path / "kb" if request.param == "store" else None
    return materialize.load(document([ONTOLOGY]), store=store)


@pytest.mark.parametrize(
    ("text", "marked"),
    [
        ("INSERT { ?x a :M } WHERE { ?x a :B }", ["a"]),
        ("INSERT { ?x a :M } WHERE { ?x :r ?y . ?y a :C }", ["a"]),
        ("INSERT { ?y a :M } WHERE { ?x :r ?y }", []),
        ("INSERT { ?s a :M } WHERE { GRAPH ?g { ?s ?p ?o } }", []),
        ("INSERT { ?s a :M } USING <urn:materialize:witnesses> WHERE { ?s ?p ?o }", []),
        ("INSERT DATA { :b a :A } ; INSERT { ?x a :M } WHERE { ?x :r [] }", ["a", "b"]),
        ("DELETE DATA { :a a :A } ; INSERT { ?x a :M } WHERE { ?x :r [] }", []),
        (
            "INSERT DATA { :a a :D } ; DELETE { ?x a :A } INSERT { ?x a :M } WHERE { ?x a :D }",
            ["a"],
        ),
    ],
)
def test_where_has_the_certain_answers_of_the_state_so_far(kb, text, marked):
    kb.update(text)
    rows = kb.query("SELECT ?x { ?x a :M } ORDER BY ?x")
    assert [row.x.removeprefix(BASE) for row in rows] == marked


def test_deleting_everything_leaves_nothing(kb):
    assert kb.update("DELETE WHERE { ?s ?p ?o }").notes == []
    assert not public_quads(kb._closure.database)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("INSERT { ?x a :D } WHERE { ?x a :B }", "inconsistent"),
        ("LOAD <http://localhost/data.ttl>", "update:2:1: LOAD would read a file or reach"),
        ("INSERT { :a :p ?o } WHERE { SERVICE <http://localhost/> { } }", "SERVICE would reach"),
        ("DELETE DATA { _:x :p 1 }", "DELETE cannot name a blank node"),
        ("INSERT DATA { ?x :p 1 }", "DATA cannot have a variable"),
        ("INSERT DATA { 1 :p 1 }", "a subject must be"),
        ("INSERT DATA { _:x :p 1 } ; INSERT DATA { _:x :p 2 }", "used in two operations"),
        ("INSERT { :a :p/:q 1 } WHERE {}", "has a path"),
        ("SELECT * {}", "Write INSERT, DELETE"),
        ("DROP GRAPH <urn:materialize:witnesses>", "reserved"),
        ("INSERT { GRAPH ?g { :a :p 1 } } WHERE { BIND(<urn:materialize:x> AS ?g) }", "reserved"),
        ("COPY :none TO DEFAULT", "there is no graph"),
        ("CREATE GRAPH :g", "exists"),
    ],
)
def test_a_request_that_fails_changes_nothing(kb, text, message):
    before = observed(kb, ["SELECT ?x { ?x :r [] }"])
    start = "INSERT DATA { GRAPH :g { :b a :A } } ; DELETE WHERE { :a a ?class } ;\n"
    with pytest.raises(materialize.MaterializeError, match=re.escape(message)):
        kb.update(start + text)
    assert observed(kb, ["SELECT ?x { ?x :r [] }"]) == before


def test_load_when_asked_for(kb, turtle_file):
    iri = turtle_file(":b a :A .").as_uri()
    kb.update(f"LOAD <{iri}> INTO GRAPH :g ; LOAD SILENT <{iri}-not>", allow_load=True)
    assert kb.query("ASK { :b a :B GRAPH :g { :b a :A } }")
    with pytest.raises(materialize.InputError):
        kb.update(f"LOAD <{iri}-not>", allow_load=True)


def test_the_graphs_of_a_protocol_request():
    closure = materialize.load(document([DATA]))._closure
    copy = "INSERT { ?s :r ?o } WHERE { ?s :q ?o }"
    assert update(closure, sparql=copy, using=[f"{BASE}g"]).added == 1
    with pytest.raises(materialize.InputError, match="names graphs too"):
        update(closure, sparql=f"WITH :h {copy}", using=[f"{BASE}g"])
