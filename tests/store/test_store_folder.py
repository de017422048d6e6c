import gzip
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pyoxigraph
import pytest

import materialize
from materialize.store import replace
from materialize.store.folder import StoreFolder, writing_store

EX = "http://example.org/"
MEMBERS = "SELECT ?x { ?x a :B }"


@pytest.fixture
def store(tmp_path):
    (tmp_path / "place").mkdir()
    return tmp_path / "place" / "kb"


@pytest.fixture
def build(turtle_file, store):
    def build(name):
        return materialize.load(turtle_file(f":A rdfs:subClassOf :B . :{name} a :A ."), store=store)

    return build


def members(kb):
    return [str(row.x).removeprefix(EX) for row in kb.query(MEMBERS)]


def test_plain_oxigraph_sees_the_closure_the_named_graphs_and_the_witnesses(turtle_file, store):
    source = turtle_file(
        ":A rdfs:subClassOf :B , [ owl:onProperty :r ; owl:someValuesFrom :C ] . :g { _:x a :A }",
        "input.trig",
    )
    materialize.load(source, store=store).close()
    plain = pyoxigraph.Store.read_only(str(store))
    assert plain.query(f"ASK {{ ?x a <{EX}A> , <{EX}B> . GRAPH <{EX}g> {{ ?x a <{EX}A> }} }}")
    assert not plain.query(
        f"ASK {{ {{ ?x <{EX}r> ?y }} UNION {{ GRAPH <{EX}g> {{ ?x a <{EX}B> }} }} }}"
    )
    private = {graph.value for graph in plain.named_graphs()} - {f"{EX}g"}
    assert [name.startswith("urn:materialize:") for name in private] == [True]


def test_the_asserted_quads_are_kept_verbatim_with_their_documents(turtle_file, store):
    first = turtle_file(':a :p "01"^^xsd:int , "01"^^xsd:int .', "first.ttl")
    second = turtle_file(":g { :b :p :c }", "second.trig")
    materialize.load(first, second, store=store)
    assert gzip.decompress((store / "asserted.gz").read_bytes()).count(b'"01"^^') == 2
    documents = StoreFolder(store).asserted().documents
    assert [(Path(d.name), d.quads) for d in documents] == [
        (first, range(2)),
        (second, range(2, 3)),
    ]


def test_a_reopened_store_answers_without_reasoning(build, store, monkeypatch):
    report = build("old").report
    monkeypatch.delattr("materialize.reasoning.saturate")
    kb = materialize.open(store)
    assert members(kb) == ["old"]
    assert len(kb.graph) == 3
    assert kb.report == report


def test_a_version_1_store_still_opens(tmp_path):
    with zipfile.ZipFile(Path(__file__).with_name("clinic-version-1.zip")) as archive:
        archive.extractall(tmp_path)
    kb = materialize.open(tmp_path)
    rows = kb.query("SELECT ?x { ?x :hasDisorder [ :causedBy [ a :Bacterium ] ] } ORDER BY ?x")
    assert [row.x.fragment for row in rows] == [f"patient{number}" for number in (1, 2, 3, 4)]
    assert kb.report.complete
    assert materialize.load(tmp_path).report.counts["asserted"] == kb.report.counts["asserted"]


@pytest.mark.parametrize("can_exchange", [True, False])
def test_a_reader_keeps_the_store_that_it_opened(build, store, monkeypatch, can_exchange):
    if not can_exchange:
        monkeypatch.setattr(replace, "exchange", lambda *_: False)
    old = build("old")
    folder = StoreFolder(store)
    assert members(build("new")) == ["new"]
    assert members(old) == ["old"]
    assert folder.asserted().terms.find(f"<{EX}old>")
    old.close()
    del folder
    assert os.listdir(store.parent) == ["kb"]


def test_a_death_between_two_renames_loses_nothing(build, store):
    build("old").close()
    store.rename(store.with_name(".kb.materialize-previous"))
    store.with_name(".kb.materialize-scratch-0").mkdir()
    store.with_name(".kb.materialize-lock").touch()
    assert members(materialize.open(store)) == ["old"]
    with pytest.raises(materialize.InputError):
        materialize.load(store / "missing.ttl", store=store)
    assert os.listdir(store.parent) == ["kb"]
    assert members(materialize.open(store)) == ["old"]


def test_there_is_one_writer(build, store):
    build("old").close()
    with writing_store(store), pytest.raises(materialize.InputError, match="another process"):
        build("new")
    assert members(materialize.open(store)) == ["old"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX locks")
def test_a_store_that_plain_oxigraph_is_writing_is_left_alone(build, store):
    build("old").close()
    script = "import pyoxigraph, sys; s = pyoxigraph.Store(sys.argv[1]); print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script, store], **pipes) as writer:
        writer.stdout.readline()
        for attempt in lambda: build("new"), lambda: materialize.open(store):
            with pytest.raises(materialize.InputError, match="another process"):
                attempt()
        writer.communicate(b"\n")


@pytest.mark.parametrize("is_store", [False, True])
def test_files_of_the_user_are_never_deleted(build, store, is_store):
    build("old").close() if is_store else store.mkdir()
    (store / "notes.txt").write_text("mine")
    before = sorted(store.parent.rglob("*"))
    with pytest.raises(materialize.InputError, match=r"not a store|no part of the store"):
        build("new")
    assert sorted(store.parent.rglob("*")) == before


def test_a_link_to_a_store_stays_a_link(build, store, tmp_path):
    (tmp_path / "real").mkdir()
    store.symlink_to(tmp_path / "real")
    build("old").close()
    build("new").close()
    assert store.is_symlink()
    assert members(materialize.open(tmp_path / "real")) == ["new"]


def newer(folder):
    manifest = json.loads((folder / "manifest.json").read_text())
    (folder / "manifest.json").write_text(json.dumps({**manifest, "version": 2}))


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (newer, "format version 2.*Upgrade"),
        (lambda folder: (folder / "manifest.json").write_text("{"), "damaged"),
        (lambda folder: (folder / "CURRENT").unlink(), "damaged"),
        (lambda folder: [path.unlink() for path in folder.iterdir()], "not a store"),
    ],
)
def test_an_unusable_store_says_why(build, store, harm, message):
    build("old").close()
    harm(store)
    with pytest.raises(materialize.InputError, match=message):
        materialize.open(store)


def test_private_graph_names_are_refused(turtle_file):
    with pytest.raises(materialize.InputError, match=r"input\.trig: the graph name .* is reserved"):
        materialize.load(turtle_file("<urn:materialize:mine> { :a :p :b }", "input.trig"))
