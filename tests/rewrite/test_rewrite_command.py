"""`materialize rewrite`, and the outside suites."""

import gzip
import json
from collections import Counter

import pyoxigraph as ox
import pytest
from engines import raw_store, reason, rows, shown

from materialize.rewrite.clingo import to_datalog
from materialize.rewrite.sparql import to_sparql
from materialize.rewrite.theory import Theory

QUERY = "SELECT ?x { ?x a :A }"


def test_the_query_runs_on_a_store_without_the_ontology(command, project, university):
    query = project / "queries" / "supervised.rq"
    store = ox.Store()
    store.load(path=university[1])
    outcome = command("rewrite", university[0], "-q", query, "--to", "sparql")
    expected = command("query", *university, "-q", query, "--to", "tsv").out.split()[1:]
    assert [str(row[0]) for row in store.query(outcome.out)] == expected


def test_a_warning_names_the_axiom_and_strict_writes_nothing(command, turtle_file, tmp_path):
    path = turtle_file("[ owl:onProperty :r ; owl:someValuesFrom :A ] rdfs:subClassOf :A .")
    outcome = command("rewrite", path, "-q", QUERY, "--report", "report.json")
    assert outcome.status == 0
    assert ":r some :A SubClassOf :A" in outcome.err
    assert not json.loads((tmp_path / "report.json").read_text())["complete"]
    assert command("rewrite", path, "-q", QUERY, "--strict")[:2] == (3, "")
    assert command("rewrite", path, "-q", QUERY, "--strict", "--to", "datalog").status == 0


def test_only_violations_takes_an_inconsistent_input(command, turtle_file):
    path = turtle_file(":A owl:disjointWith :B . :a a :A , :B .")
    assert command("rewrite", path, "-q", QUERY)[:2] == (1, "")
    assert command("rewrite", path, "--violations").status == 0


@pytest.mark.parametrize(
    "flags",
    [
        [],
        ["--violations", "-q", QUERY],
        ["--ucq", "--to", "datalog"],
        ["--trivial", "-q", QUERY],
        ["-q", "SELECT {"],
    ],
)
def test_wrong_usage(command, university, flags):
    assert command("rewrite", university[0], *flags)[:2] == (2, "")


@pytest.mark.parametrize(
    "suite", ["ontop-ql", "generated-ql", "clipper", "generated-el", "generated-hornshiq"]
)
def test_outside_suites(shared_corpus, tmp_path, suite):
    with gzip.open(shared_corpus.parent / "cases" / f"{suite}.jsonl.gz") as lines:
        cases = list(map(json.loads, lines))
    for case in cases:
        for name, text in case["inputs"].items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        theory = Theory(reason(*(tmp_path / name for name in case["inputs"])))
        for check in case["checks"]:
            if "sameAs" in (query := check.get("query", "sameAs")):
                continue
            if suite.endswith("-ql"):
                results = raw_store(theory).query(to_sparql(theory, query).text)
                names = check.get("vars")
                found = rows(
                    ([row[name] for name in names] for row in results) if names else results
                )
            else:
                found = Counter(shown(to_datalog(theory, query).text))
            expected = [()] * check["ask"] if "ask" in check else map(tuple, check["rows"])
            assert found == Counter(expected), (case["id"], query)
