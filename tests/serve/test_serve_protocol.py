"""The SPARQL 1.1 Protocol, the clients that speak it, and who is let in."""

import csv
import io
import shutil
import subprocess
from urllib.parse import quote

import pytest
import rdflib
from endpoints import BACTERIAL, CLINIC, FORM, Server
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from rdflib.query import Result

from materialize.limits import MAX_REQUEST_BYTES, MAX_URL_BYTES

pytest.importorskip("uvicorn")

EX = rdflib.Namespace("http://example.org/clinic#")
PATIENTS = ["patient1", "patient2", "patient3", "patient4"]
GRAPHS = """@prefix : <http://example.org/clinic#> .
:g { :a :in :one . :c :in :both } :h { :b :in :two . :c :in :both }"""
CONSTRUCT = "CONSTRUCT WHERE { :patient2 :hasDisorder ?what }"
FRIEND = "https://friend.example"
QUERY = {"Content-Type": "application/sparql-query"}
UPDATE = {"Content-Type": "application/sparql-update"}
ASK = "/sparql?query=ASK%7B%7D"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    graphs = tmp_path_factory.mktemp("graphs") / "graphs.trig"
    graphs.write_text(GRAPHS)
    with Server(*CLINIC, graphs, "--cors", FRIEND, "--allow-host", "kb.example") as server:
        yield server


def test_get_and_both_posts(server):
    answers = [
        server.request("GET", f"/sparql?query={quote(BACTERIAL)}"),
        server.query(BACTERIAL),
        server.request("POST", "/sparql", BACTERIAL, QUERY),
    ]
    assert [answer.values for answer in answers] == [PATIENTS] * 3
    assert "Materialize-Incomplete" not in answers[0].headers


def test_named_only(server):
    assert server.query(BACTERIAL, named_only="true").values == PATIENTS[:2]


def test_relative_iris_are_resolved_against_the_endpoint(server):
    assert server.query(f"ASK {{ FILTER(<a> = <{server.url}/a>) }}").json["boolean"]


@pytest.mark.parametrize(
    ("pattern", "default", "named", "found"),
    [
        ("{ ?x :in ?y }", [], [], "abc"),
        ("{ ?x :in ?y }", [EX.g], [], "ac"),
        ("{ ?x :in ?y }", [EX.g, EX.h], [], "abc"),
        ("FROM :g { ?x :in ?y }", [EX.h], [], "bc"),
        ("FROM :g { ?x :in ?y }", [], [EX.h], ""),
        ("{ GRAPH ?g { ?x :in ?y } }", [], [EX.h], "bc"),
        ("{ GRAPH ?g { ?x :in ?y } }", [EX.g], [], ""),
        ("{ ?x ?p ?y }", ["urn:materialize:witnesses"], [], ""),
    ],
)
def test_dataset_parameters(server, pattern, default, named, found):
    text = f"SELECT ?x {pattern} ORDER BY ?x"
    answer = server.query(text, default_graph_uri=default, named_graph_uri=named)
    assert answer.values == list(found)


@pytest.mark.parametrize(
    ("accept", "kind", "syntax"),
    [
        ("", "application/sparql-results+json", "json"),
        ("text/html,*/*;q=0.8", "application/sparql-results+json", "json"),
        ("*/*, application/sparql-results+xml", "application/sparql-results+xml", "xml"),
        ("text/csv;q=0.2, TEXT/tab-separated-values ; q=.5", "text/tab-separated-values", "tsv"),
        ("text/*", "text/csv", "csv"),
        ("application/sparql-results+json;q=0, */*", "application/sparql-results+xml", "xml"),
    ],
)
def test_formats_of_tables(server, accept, kind, syntax):
    answer = server.query(BACTERIAL, {"Accept": accept})
    assert answer.headers.get_content_type() == kind
    rows = Result.parse(io.BytesIO(answer.text.encode()), format=syntax)
    assert [row.who for row in rows] == [EX[name] for name in PATIENTS]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(
    "kind", ["text/turtle", "application/n-triples", "application/rdf+xml", "application/ld+json"]
)
def test_formats_of_graphs(server, kind):
    answer = server.query(CONSTRUCT, {"Accept": kind})
    assert answer.headers.get_content_type() == kind
    graph = rdflib.Graph().parse(data=answer.text, format=kind)
    assert set(graph) == {(EX.patient2, EX.hasDisorder, EX.case2)}


def test_a_long_result_is_streamed_whole(server):
    triples = int(server.query("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }").values[0])
    answer = server.query("SELECT ?s ?a { ?s ?p ?o . ?a ?b ?c }")
    assert answer.headers["Transfer-Encoding"] == "chunked"
    assert len(answer.values) == triples**2


def test_the_service_description(server):
    graph = rdflib.Graph().parse(data=server.request("GET", "/sparql").text, format="turtle")
    sd = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")
    assert list(graph.objects(None, sd.endpoint)) == [rdflib.URIRef(f"{server.url}/sparql")]
    assert list(graph.objects(None, sd.supportedLanguage)) == [sd.SPARQL11Query]


@pytest.mark.parametrize(
    ("method", "target", "body", "headers", "status", "says"),
    [
        ("POST", "/sparql", "SELECT {", QUERY, 400, "query:1:8"),
        ("POST", "/sparql", "", QUERY, 400, "query:1"),
        ("POST", "/sparql", "CLEAR ALL", QUERY, 400, "starts an update"),
        ("POST", "/sparql", b"ASK { '\xff' }", QUERY, 400, "UTF-8"),
        ("POST", "/sparql", "other=1", FORM, 400, "one `query`"),
        ("POST", ASK, "ASK {}", QUERY, 400, "one `query`"),
        ("GET", "/sparql?query=%FF", None, {}, 400, "UTF-8"),
        ("GET", f"{ASK}&named-only=yes", None, {}, 400, "true or false"),
        ("GET", f"{ASK}&default-graph-uri=urn:a%3E%7B", None, {}, 400, "absolute IRI"),
        ("GET", ASK + "&a" * 2000, None, {}, 400, "parameters"),
        ("POST", "/sparql", "CLEAR ALL", UPDATE, 403, "--allow-update"),
        ("GET", "/page/../app.py", None, {}, 404, ""),
        ("GET", "/sparql?update=CLEAR+ALL", None, {}, 405, "POST"),
        ("PUT", ASK, "", {}, 405, ""),
        ("GET", ASK, None, {"Accept": "image/png"}, 406, "text/csv"),
        ("POST", "/sparql", None, {**QUERY, "Content-Length": MAX_REQUEST_BYTES + 1}, 413, "parts"),
        ("POST", "/sparql", [b" " * (1 << 20)] * 9, QUERY, 413, "parts"),
        ("GET", ASK + "+" * MAX_URL_BYTES, None, {}, 414, "POST"),
        ("POST", "/sparql", "ASK {}", {}, 415, "Content-Type"),
        ("POST", ASK, "", {"Content-Type": "application/sparql-query; charset=UTF-16"}, 415, "8"),
        ("GET", ASK, None, {"Host": "localhost:1"}, 200, "true"),
        ("GET", ASK, None, {"Host": "[::1]:1"}, 200, "true"),
        ("GET", ASK, None, {"Host": "KB.example"}, 200, "true"),
        ("GET", ASK, None, {"Host": "rebound.example:1"}, 403, "--allow-host"),
        ("GET", "/", None, {"Host": "127.0.0.1.rebound.example"}, 403, "--allow-host"),
        ("GET", ASK, None, {"Origin": "https://other.example"}, 403, "--cors"),
        ("GET", ASK, None, {"Origin": "null"}, 403, "--cors"),
        ("GET", ASK, None, {"Sec-Fetch-Site": "same-site"}, 403, "--cors"),
        ("GET", "/", None, {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 200, ""),
        ("POST", "/api/overview", "", {**FORM, "Origin": FRIEND}, 403, "only /sparql"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_statuses(server, method, target, body, headers, status, says):
    answer = server.request(method, target, body, headers)
    assert (answer.status, says in answer.text) == (status, True), answer.text
    assert "default-src 'none'" in answer.headers["Content-Security-Policy"]
    assert "Access-Control-Allow-Origin" not in answer.headers


def test_service_is_refused(server):
    answer = server.query(f"ASK {{ SERVICE <{server.url}/sparql> {{ ?s ?p ?o }} }}")
    assert answer.status == 400 and "SERVICE" in answer.text


def test_cors_for_a_named_origin(server):
    preflight = server.request("OPTIONS", "/sparql", None, {"Origin": FRIEND})
    assert preflight.status == 204
    assert "authorization" not in preflight.headers["Access-Control-Allow-Headers"].lower()
    answer = server.query(BACTERIAL, {"Origin": FRIEND})
    assert answer.values == PATIENTS
    assert answer.headers["Access-Control-Allow-Origin"] == FRIEND


@pytest.mark.parametrize(
    ("term", "cell"),
    [
        ('"=1+1"', "'=1+1"),
        ('"+1"', "'+1"),
        ('"-1"', "'-1"),
        ('"@SUM(A1)"', "'@SUM(A1)"),
        (r'"\t=1"', "'\t'=1"),
        ('"a;=1"', "a;'=1"),
        ('"=1"^^xsd:integer', "'=1"),
        ("-5", "-5"),
        (r'"a-b, \"é\""', 'a-b, "é"'),
        ("UNDEF", ""),
    ],
)
def test_no_cell_of_a_spreadsheet_is_a_formula(server, term, cell):
    answer = server.post("/api/spreadsheet", {"query": f"SELECT ?v {{ VALUES ?v {{ {term} }} }}"})
    assert list(csv.reader(io.StringIO(answer.text.removeprefix("\ufeff")))) == [["v"], [cell]]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(
    ("method", "how"), [("GET", "urlencoded"), ("POST", "urlencoded"), ("POST", "postdirectly")]
)
def test_sparqlwrapper(server, method, how):
    client = pytest.importorskip("SPARQLWrapper").SPARQLWrapper(f"{server.url}/sparql")
    client.setMethod(method)
    client.setRequestMethod(how)
    client.setQuery(CONSTRUCT)
    assert set(client.queryAndConvert()) == {(EX.patient2, EX.hasDisorder, EX.case2)}
    client.setQuery(BACTERIAL)
    assert len(client.queryAndConvert().getElementsByTagName("result")) == 4
    client.setReturnFormat("json")
    assert len(client.queryAndConvert()["results"]["bindings"]) == 4


@pytest.mark.parametrize("method", ["GET", "POST", "POST_FORM"])
def test_rdflib_sparqlstore(server, method):
    graph = rdflib.Graph(SPARQLStore(f"{server.url}/sparql", method=method))
    assert (EX.patient5, rdflib.RDF.type, EX.CardiacPatient) in graph
    assert [row.who for row in graph.query(BACTERIAL)] == [EX[name] for name in PATIENTS]
    assert len(graph.query(CONSTRUCT)) == 1
    assert len(rdflib.Graph(graph.store, EX.g)) == 2


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
def test_curl(server):
    options = ["-fsS", "--noproxy", "*", "-HAccept: text/csv", "--data-urlencode"]
    line = ["curl", *options, f"query={BACTERIAL}", f"{server.url}/sparql"]
    assert subprocess.check_output(line, text=True).split() == ["who", *(EX + p for p in PATIENTS)]


def test_a_header_says_what_may_be_missing(turtle_file):
    source = turtle_file(":Ü rdfs:subClassOf [ owl:unionOf (:B :C) ] . :a a :Ü .")
    with Server(source) as server:
        doubt = server.query("ASK { :a a :B }").headers["Materialize-Incomplete"]
    assert "1 axiom was not fully used" in doubt and ":%C3%9C SubClassOf" in doubt


@pytest.mark.parametrize(
    ("flags", "says"),
    [
        (["--allow-update", "--allow-host", "kb.example"], "MATERIALIZE_TOKEN"),
        (["--allow-update", "--host", "0.0.0.0"], "MATERIALIZE_TOKEN"),
        (["--cors", "friend.example"], "no origin"),
        (["--timeout", "0"], "--timeout"),
        (["--timeout", "nan"], "--timeout"),
        (["--port", "70000"], "no such port"),
    ],
)
def test_wrong_usage(command, monkeypatch, flags, says):
    monkeypatch.delenv("MATERIALIZE_TOKEN", raising=False)
    status, _, message = command("serve", *CLINIC, "--port", "0", *flags)
    assert status == 2 and says in message


def test_a_port_that_is_taken(server, command):
    status, _, message = command("serve", *CLINIC, "--port", server.port)
    assert status == 2 and "Choose another" in message


def test_an_inconsistent_input_is_not_served(command, turtle_file):
    assert command("serve", turtle_file(":a a owl:Nothing ."), "--port", "0").status == 1
