"""Updates of a store: the command, other readers and writers, and `kill -9`."""

import os
import subprocess
import sys
import time
from random import Random

import pyoxigraph
import pytest
from random_updates import BASE, document, observed

import materialize
from materialize.store import replace
from materialize.store.folder import writing_store

ONTOLOGY = """:A <http://www.w3.org/2000/01/rdf-schema#subClassOf> :B ,
    [ owl:onProperty :r ; owl:someValuesFrom :C ] . :B owl:disjointWith :D ."""
QUERIES = ["SELECT ?x { ?x :r [ a :C ] }"]
WRITER = """
import itertools, materialize, sys
kb = materialize.open(sys.argv[1])
for n in itertools.count(int(sys.argv[2]) + 1):
    kb.update(f"DELETE DATA {{ :i{n - 1} a :A }} ; INSERT DATA {{ :i{n} a :A }}")
    print(n, flush=True)
"""


@pytest.fixture
def store(tmp_path):
    (tmp_path / "place").mkdir()
    materialize.load(document([ONTOLOGY, ":i0 a :A ."]), store=tmp_path / "place" / "kb").close()
    return tmp_path / "place" / "kb"


def members(store):
    rows = pyoxigraph.Store.read_only(str(store)).query(f"SELECT ?x {{ ?x a <{BASE}B> }}")
    return sorted(row[0].value.removeprefix(BASE) for row in rows)


def check_kills(store, kills):
    random, number = Random(0), 0
    for _ in range(kills):
        line = [sys.executable, "-c", WRITER, str(store), str(number)]
        with subprocess.Popen(line, stdout=subprocess.PIPE) as writer:
            first, started = writer.stdout.readline(), time.perf_counter()
            second = writer.stdout.readline()
            time.sleep(random.random() * (time.perf_counter() - started))
            writer.kill()
            acknowledged = int((first + second + writer.stdout.read()).split()[-1])
        (member,) = members(store)
        number = int(member[1:])
        assert number in (acknowledged, acknowledged + 1)
        expected = observed(materialize.load(document([ONTOLOGY, f":{member} a :A ."])), QUERIES)
        assert observed(materialize.open(store), QUERIES) == expected
        assert observed(materialize.load(store), QUERIES) == expected


def test_a_killed_writer_leaves_one_state_and_loses_no_acknowledged_update(store):
    check_kills(store, 5)
    materialize.open(store).update("INSERT DATA { :last a :A }")
    assert os.listdir(store.parent) == ["kb"]


def test_a_failure_to_write_changes_nothing(store, monkeypatch):
    kb = materialize.open(store)
    with monkeypatch.context() as patch, pytest.raises(OSError, match="disk is full"):
        patch.setattr(
            replace, "sync_folder", lambda _: (_ for _ in ()).throw(OSError("disk is full"))
        )
        kb.update("INSERT DATA { :lost a :A }")
    kb.update("INSERT DATA { :kept a :A }")
    assert members(store) == ["i0", "kept"]


def test_a_reader_keeps_its_state_and_a_writer_catches_up(store):
    first, second = materialize.open(store), materialize.open(store)
    first.update("INSERT DATA { :i1 a :A }")
    assert second._closure.is_outdated()
    assert len(second.query(*QUERIES)) == 1
    second.update("INSERT DATA { :i2 a :A }")
    first.update("DELETE DATA { :i2 a :A . :i0 a :A } ; INSERT DATA { :i3 a :A }")
    assert members(store) == ["i1", "i3"]
    with writing_store(store), pytest.raises(replace.StoreBusy):
        first.update("CLEAR ALL")


def test_without_hard_links(store, monkeypatch):
    monkeypatch.setattr(os, "link", lambda *_: (_ for _ in ()).throw(PermissionError()))
    materialize.open(store).update("INSERT DATA { :i1 a :A }")
    assert members(store) == ["i0", "i1"]


def test_the_asserted_quads_stay_verbatim_with_their_documents(store, turtle_file, command):
    new = turtle_file(
        ':x :p "01"^^xsd:int , [ :q <<( _:in :p "a )>> b" )>> ] . :y :p 2 .', "new.ttl"
    )
    assert command("update", store, "--add", new, "--remove", turtle_file(":i0 a :A .")).status == 0
    assert (
        command("update", store, "-u", "DELETE DATA { :y :p 2 } ; INSERT DATA { [] :p 3 }")[0] == 0
    )
    closure = materialize.open(store)._closure
    documents = closure.folder.asserted().documents
    assert [(d.name, len(d.quads)) for d in documents[1:]] == [(str(new), 3), ("update", 1)]
    lines = command("run", store).out.splitlines()
    assert sum('"01"^^' in line for line in lines) == 1
    assert {line[:-2] for line in lines if "_:" in line} == {
        str(quad) for quad in closure.database if "_:" in str(quad)
    }


@pytest.mark.parametrize(
    ("arguments", "status", "said", "left"),
    [
        (["-u", "INSERT DATA { :i1 a :A }"], 0, "1 triple added and 0 retracted", ["i0", "i1"]),
        (["-u", "CLEAR ALL"], 0, "the closure gained 0 and lost 7", []),
        (["-u", "DELETE DATA { :i0 a :B }"], 0, "only inferred", ["i0"]),
        (["-u", "INSERT DATA { :i0 a :D }"], 1, ":i0 is both", ["i0"]),
        (["-u", "INSERT DATA { :i0 a :D }", "--allow-inconsistent"], 0, ":i0 is both", ["i0"]),
        (["-u", "INSERT DATA { :i1 a [ owl:unionOf (:A :C) ] }", "--strict"], 3, "refused", ["i0"]),
        (["-u", "INSERT DATA { :i1"], 2, "update:1:", ["i0"]),
        (["--add", "missing.ttl"], 2, "missing.ttl", ["i0"]),
        ([], 2, "nothing to change", ["i0"]),
    ],
)
def test_the_command(store, command, arguments, status, said, left):
    outcome = command("update", store, *arguments)
    assert (outcome.status, outcome.out, members(store)) == (status, "", left)
    assert said in outcome.err
