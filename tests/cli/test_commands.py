import csv
import io
import json
from pathlib import Path

import pyoxigraph
import pytest
import rdflib

import materialize

EX = "http://example.org/"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
PLAIN = ":A rdfs:subClassOf :B . :a a :A ."
CLASH = ":A owl:disjointWith :B ; rdfs:subClassOf :C . :a a :A , :B . :b a :A ."
UNSATISFIABLE = ":A owl:disjointWith :B . :C rdfs:subClassOf :A , :B ."
BY_CASES = ":A rdfs:subClassOf [ owl:unionOf ( :B :C ) ] . :a a :A ."
EXISTENTIAL = """:A rdfs:subClassOf :B . :B rdfs:subClassOf :C ,
    [ owl:onProperty :r ; owl:someValuesFrom :D ] . :D rdfs:subClassOf :E ."""
MEMBERS = "SELECT ?x { ?x a :B }"


@pytest.mark.parametrize(
    ("text", "arguments", "status", "out", "err"),
    [
        (PLAIN, ["run"], 0, f"<{EX}a> {TYPE} <{EX}B> .\n", "2 triples asserted, 1 inferred"),
        (PLAIN, ["run", "--to", "ttl"], 0, ":a a :A , :B .", "complete"),
        (PLAIN, ["run", "--inferred-graph", "urn:g"], 0, f"<{EX}B> <urn:g> .\n", ""),
        (PLAIN, ["run", "--trivial", "--to", "ttl"], 0, "owl:Thing", ""),
        (PLAIN, ["run", "--inferred-graph", "g"], 2, None, "absolute IRI"),
        (PLAIN, ["run", "--inferred-graph", "urn:g", "--to", "nt"], 2, None, "no named graphs"),
        (PLAIN, ["run", "--store", "kb", "--inferred-only"], 2, None, "Add -o FILE"),
        (PLAIN, ["run", "--store", ".", "--quiet"], 2, None, "Name a new folder"),
        (PLAIN, ["run", "--store", "kb", "-o", "kb"], 2, None, "inside the store"),
        (PLAIN, ["run", "-o", "out.ofn"], 2, None, "cannot be written in this format"),
        (PLAIN, ["run", "-o", "input.ttl"], 2, None, "also an input"),
        (PLAIN, ["run", "-o", "x", "--report", "x"], 2, None, "two outputs"),
        (PLAIN, ["run", "missing.ttl"], 2, None, "missing.ttl"),
        (PLAIN, ["run", "--logic", "full"], 2, None, "--logic"),
        (":a :b", ["run"], 2, None, "input.ttl:5"),
        (CLASH, ["run"], 1, None, "inconsistent"),
        (CLASH, ["run", "--allow-inconsistent"], 0, f"<{EX}b> {TYPE} <{EX}C>", "incomplete"),
        (BY_CASES, ["run"], 0, TYPE, "1 axiom was not fully used"),
        (BY_CASES, ["run", "--strict"], 3, None, "incomplete"),
        (PLAIN, ["query", "-q", MEMBERS], 0, "x\n──\n:a\n", ""),
        (PLAIN, ["query", "-q", MEMBERS, "--to", "csv"], 0, f"x\r\n{EX}a\r\n", ""),
        (PLAIN, ["query", "-q", MEMBERS, "--to", "tsv"], 0, f"?x\n<{EX}a>\n", ""),
        (PLAIN, ["query", "-q", MEMBERS, "--to", "json"], 0, f'"value":"{EX}a"', ""),
        (PLAIN, ["query", "-q", MEMBERS, "--to", "xml"], 0, f"<uri>{EX}a</uri>", ""),
        (PLAIN, ["query", "-q", "ASK { :a a :C }"], 0, "false\n", ""),
        (PLAIN, ["query", "-q", "CONSTRUCT WHERE { ?x a :B }"], 0, ":a a :B .", ""),
        (PLAIN, ["query", "-q", "DESCRIBE :a", "--to", "table"], 0, "rdf:type   :B", ""),
        (PLAIN, ["query", "-q", MEMBERS, "--to", "ttl"], 2, None, "result of SELECT"),
        (PLAIN, ["query", "-q", "SELECT ?x { ?x"], 2, None, "query:1"),
        (PLAIN, ["query", "-q", "missing.rq"], 2, None, "missing.rq: No such file"),
        (CLASH, ["query", "-q", MEMBERS], 1, None, "inconsistent"),
        (BY_CASES, ["query", "-q", "ASK { :a a :A }"], 0, "true", "may be incomplete"),
        (BY_CASES, ["query", "-q", MEMBERS, "--strict"], 3, None, "incomplete"),
        (PLAIN, ["classify"], 0, "owl:Thing\n└── :B\n    └── :A\n", "2 classes"),
        (PLAIN + ':A rdfs:label "\\u001b[b]" .', ["classify"], 0, ':A "\\u001B[b]"', ""),
        (PLAIN, ["classify", "--to", "ttl"], 0, ":A rdfs:subClassOf :B .", ""),
        (PLAIN, ["classify", "--relations", "--to", "tree"], 2, None, "only subclasses"),
        (UNSATISFIABLE, ["classify"], 0, "owl:Nothing\n└── :C\n", "1 unsatisfiable"),
        (PLAIN, ["check"], 0, "consistent\n", ""),
        (CLASH, ["check"], 1, "inconsistent\n", ""),
        (CLASH, ["check", "--logic", "rdfs"], 0, "consistent under RDFS\n", ""),
        (UNSATISFIABLE, ["check"], 1, "1 unsatisfiable class\n  :C\n", ""),
        (BY_CASES, ["check"], 0, "no clash found\n", "not fully used"),
        (BY_CASES, ["check", "--strict"], 3, "no clash found\n", "not fully used"),
        (PLAIN, ["check", "--entails", "missing.ttl"], 2, None, "missing.ttl"),
    ],
)
def test_status_and_output(command, turtle_file, text, arguments, status, out, err):
    source = turtle_file(text)
    before = source.read_bytes()
    outcome = command(arguments[0], source, *arguments[1:])
    assert outcome.status == status, outcome.err
    assert outcome.out == "" if out is None else out in outcome.out
    assert err in outcome.err
    assert "Traceback" not in outcome.err
    assert list(source.parent.iterdir()) == [source]
    assert source.read_bytes() == before


@pytest.mark.parametrize("stored", [False, True])
@pytest.mark.parametrize(
    ("premise", "conclusion", "status", "out"),
    [
        (PLAIN, ":a a :B .", 0, "entailed\n"),
        (PLAIN, ":B rdfs:subClassOf :A .", 1, "not entailed\n"),
        (EXISTENTIAL + ":a a :A .", ":a :r [ a :E ] .", 0, "entailed\n"),
        (BY_CASES, ":a a :B .", 3, ""),
    ],
)
def test_entails(command, turtle_file, stored, premise, conclusion, status, out):
    source = turtle_file(premise)
    if stored:
        command("run", source, "--store", "kb")
    outcome = command(
        "check", "kb" if stored else source, "--entails", turtle_file(conclusion, "c.ttl")
    )
    assert outcome[:2] == (status, out), outcome.err


@pytest.mark.parametrize(
    ("flags", "rows"),
    [
        ([], {"A B", "B C", "D E"}),
        (["--all"], {"A B", "A C", "B C", "D E"}),
        (
            ["--all", "--relations"],
            {"A B", "A C", "B C", "D E", "A r D", "A r E", "B r D", "B r E"},
        ),
    ],
)
def test_classify_as_tsv_needs_no_closure(command, turtle_file, monkeypatch, flags, rows):
    monkeypatch.delattr("materialize.reasoning.Reasoning.inferred")
    out = command("classify", turtle_file(EXISTENTIAL), "--to", "tsv", *flags).out
    out = out.replace("http://www.w3.org/2000/01/rdf-schema#subClassOf\t", "").replace(EX, "")
    assert sorted(out.replace("\t", " ").splitlines()) == sorted(rows)


@pytest.mark.parametrize("name", ["c.nt", "c.TTL.gz", "c.owl", "c.jsonld", "c.trig.xz", "c"])
def test_the_closure_is_the_same_in_every_file_and_has_nothing_to_add(command, university, name):
    expected = command("run", *university).out
    assert command("run", *university, "-o", name, "--quiet") == (0, "", "")
    assert command("run", name, "--inferred-only").out == ""
    assert command("run", name).out.count("\n") == expected.count("\n")


def test_asserted_quads_keep_their_graphs_where_the_syntax_has_them(command, turtle_file):
    source = turtle_file(":A rdfs:subClassOf :B . :g { :a a :A } :h { :a a :A }", "input.trig")
    assert command("run", source).out.splitlines()[1:] == [
        f"<{EX}a> {TYPE} <{EX}A> <{EX}g> .",
        f"<{EX}a> {TYPE} <{EX}A> <{EX}h> .",
        f"<{EX}a> {TYPE} <{EX}B> .",
    ]
    merged = command("run", source, "--to", "nt")
    assert len(rdflib.Graph().parse(data=merged.out, format="nt")) == merged.out.count("\n") == 3
    assert "merged" in merged.err


def test_the_report_lists_what_was_not_used(command, turtle_file):
    command("run", turtle_file(BY_CASES), "-o", "out.nt", "--report", "report.json")
    report = json.loads(Path("report.json").read_text())
    assert report["complete"] is False
    assert [sorted(entry) for entry in report["unused"]] == [["axiom", "reason"]]
    assert {"read", "reason", "write"} <= report["timings"].keys()


def test_an_output_in_an_input_folder_is_not_read_back(command, turtle_file):
    folder = turtle_file(PLAIN).parent
    assert command("run", folder, "-o", "out.nt").status == 0
    assert "also an input" in command("run", folder, "-o", "out.nt").err


def test_a_store_in_an_input_folder_is_not_read_back(command, turtle_file):
    folder = turtle_file(PLAIN).parent
    command("run", folder, "--store", "kb")
    turtle_file(":b a :B .")
    assert command("run", folder, "--store", "kb").status == 0
    assert command("query", "kb", "-q", MEMBERS).out == "x\n──\n:b\n"


def test_a_store_serves_every_command_and_yields_to_flags(command, turtle_file):
    source = turtle_file(EXISTENTIAL + ":a a :A .")
    command("run", source, "--store", "kb")
    for arguments in ["classify"], ["check"], ["run"], ["query", "-q", MEMBERS]:
        assert command(*arguments, "kb")[:2] == command(*arguments, source)[:2]
    ask = ["query", "kb", "-q", "ASK { :a :r [] }"]
    assert command(*ask).out == "true\n"
    assert command(*ask, "--named-only").out == command(*ask, "--logic", "rdfs").out == "false\n"
    assert "cannot be combined" in command(*ask, source).err


@pytest.mark.parametrize("fault", [ZeroDivisionError, EOFError, MemoryError, OSError(5, "I/O")])
def test_a_crash_never_reads_as_a_verdict(command, turtle_file, monkeypatch, fault):
    def crash(*_, **__):
        raise fault

    monkeypatch.setattr("materialize.reasoning.saturate", crash)
    assert command("check", turtle_file(PLAIN))[:2] == (4, "")


def test_version_and_help(command):
    assert command("--version").out == f"materialize {materialize.__version__}\n"
    for name in "run", "query", "classify", "check":
        assert f"  materialize {name} " in command(name, "--help").out


@pytest.mark.parametrize(
    ("example", "name", "rows"),
    [
        ("clinic", "bacterial-infection", ["patient1", "patient2", "patient3", "patient4"]),
        ("clinic", "shared-cause", ["patient1 patient2"]),
        ("university", "supervised", ["student2", "student3"]),
        ("university", "members", ["computing 2", "logicGroup 1", "sciences 2"]),
    ],
)
def test_the_examples_give_the_same_rows_on_plain_oxigraph(
    command, request, project, example, name, rows
):
    command("run", *request.getfixturevalue(example), "--store", "kb", "--strict")
    query = ["query", "kb", "-q", project / "queries" / f"{name}.rq"]
    answers = list(csv.reader(io.StringIO(command(*query, "--to", "csv").out)))[1:]
    assert [" ".join(cell.rpartition("#")[2] for cell in row) for row in answers] == rows
    plain = pyoxigraph.Store.read_only("kb").query(command(*query, "--show-sparql").out)
    assert [[term.value for term in row] for row in plain] == answers


def test_lubm_answers(command, shared_corpus):
    lubm = shared_corpus / "lubm"
    command("run", lubm / "univ-bench.owl", lubm / "lubm1.nt.gz", "--store", "kb")
    for line in (lubm / "expected.tsv").read_text().splitlines()[1:]:
        name, count = line.split()
        (path,) = (lubm / "queries").glob(f"{name}.*")
        assert command("query", "kb", "-q", path, "--to", "tsv").out.count("\n") - 1 == int(count)
