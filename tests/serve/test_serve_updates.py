"""Updates through the endpoint: who may make them, and what readers see."""

from concurrent.futures import ThreadPoolExecutor

import pytest
import rdflib
from endpoints import CLINIC, HOPELESS, Server
from rdflib.plugins.stores.sparqlstore import SPARQLUpdateStore

import materialize

pytest.importorskip("uvicorn")

EX = rdflib.Namespace("http://example.org/clinic#")
TOKEN = "made-up-for-this-test"
BEARER = {"Authorization": f"Bearer {TOKEN}"}


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    path = tmp_path_factory.mktemp("updates") / "kb"
    materialize.load(*CLINIC, store=path).close()
    return path


@pytest.fixture(scope="module")
def server(store):
    with Server(store, "--allow-update", "--cors", "*", MATERIALIZE_TOKEN=TOKEN) as server:
        yield server


def holds(server, pattern):
    return server.query(f"ASK {{ {pattern} }}").json["boolean"]


def test_an_update_is_reasoned_over_and_kept(server, store):
    outcome = server.update("INSERT DATA { :new :admittedFor :case5 }", BEARER).json
    assert (outcome["added"], outcome["removed"]) == (1, 0)
    assert holds(server, ":new a :CardiacPatient")
    assert materialize.open(store).query("ASK { :new a :CardiacPatient }").askAnswer
    facts = server.post("/api/resource", {"term": f"<{EX.new}>"}).json["outgoing"]["facts"]
    assert [triple[1] for triple, inferred in facts if not inferred] == [f"<{EX.admittedFor}>"]

    direct = {**BEARER, "Content-Type": "application/sparql-update"}
    assert server.request("POST", "/sparql", "DELETE WHERE { :new ?p ?o }", direct).status == 200
    assert not holds(server, ":new a :CardiacPatient")
    assert server.post("/api/resource", {"term": f"<{EX.new}>"}).json["outgoing"]["total"] == 0


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 401),
        ({"Authorization": "Bearer wrong"}, 401),
        ({"Authorization": "Bearer é"}, 401),
        ({"Authorization": f"Basic {TOKEN}"}, 401),
        ({**BEARER, "Origin": "https://other.example"}, 403),
        ({**BEARER, "Origin": "http://127.0.0.1:1"}, 403),
        ({**BEARER, "Origin": "null"}, 403),
        ({**BEARER, "Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 403),
        ({**BEARER, "Origin": "http://rebound.example", "Host": "rebound.example"}, 403),
    ],
)
def test_who_may_not_write(server, headers, status):
    assert server.update("INSERT DATA { :intruder a :Patient }", headers).status == status
    assert not holds(server, ":intruder ?p ?o")


@pytest.mark.parametrize(
    ("text", "status", "says"),
    [
        ("INSERT DATA { :strain1 a :Virus }", 409, ":strain1"),
        ("INSERT DATA {", 400, "update:1"),
        ("LOAD <URL/sparql>", 400, "LOAD"),
        ("INSERT { ?s ?p ?o } WHERE { SERVICE <URL/sparql> { ?s ?p ?o } }", 400, "SERVICE"),
    ],
)
def test_a_refused_update_changes_nothing(server, text, status, says):
    text = f"INSERT DATA {{ :partial a :Patient }} ; {text}".replace("URL", server.url)
    answer = server.update(text, BEARER)
    assert (answer.status, says in answer.text) == (status, True), answer.text
    assert not holds(server, ":partial ?p ?o")


def test_using_graph_uri(server):
    server.update("INSERT DATA { GRAPH :g { :a :in :g } GRAPH :h { :b :in :h } }", BEARER)
    fields = {"update": "INSERT { ?x :seen true } WHERE { ?x :in [] }", "using-graph-uri": EX.h}
    assert server.post("/sparql", fields, BEARER).status == 200
    assert server.query("SELECT ?x { ?x :seen true }").values == ["b"]


def test_rdflib_can_update(server):
    url = f"{server.url}/sparql"
    graph = rdflib.Graph(SPARQLUpdateStore(url, url, headers=dict(BEARER)), EX.ward)
    graph.add((EX.guest, EX.admittedFor, EX.case1))
    assert holds(server, ":guest a :Patient")


def test_readers_see_an_update_wholly_or_not_at_all(server):
    def write():
        for turn in range(8):
            facts = " ".join(f":p{turn}-{n} :admittedFor :outbreak ." for n in range(10))
            assert server.update(f"INSERT DATA {{ {facts} }}", BEARER).status == 200
            assert count() == 20 * (turn + 1)

    def count():
        both = "{ ?x :admittedFor :outbreak } UNION { ?x :hasDisorder :outbreak }"
        return int(server.query(f"SELECT (COUNT(*) AS ?n) {{ {both} }}").values[0])

    def read(_):
        counts = [count()]
        while not writing.done() and len(counts) < 2000:
            counts.append(count())
        assert counts == sorted(counts) and not any(count % 20 for count in counts)

    with ThreadPoolExecutor(4) as threads:
        writing = threads.submit(write)
        list(threads.map(read, range(3)))
    writing.result()


def test_files_take_updates_and_a_runaway_one_is_stopped():
    with Server(*CLINIC, "--allow-update", "--timeout", 2) as server:
        assert "temporary store" in server.said
        runaway = f"INSERT {{ :a :b :c }} WHERE {{ {HOPELESS} }}"
        assert server.update(runaway).status == 504
        assert server.update("INSERT DATA { :new a :Tuberculosis }").status == 200
        assert holds(server, ":new :causedBy [ a :Bacterium ]")
