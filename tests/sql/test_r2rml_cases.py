"""The W3C's R2RML test cases, on PostgreSQL: exported, and queried in place."""

import csv
from functools import cache
from pathlib import Path

import pyoxigraph as ox
import pytest
from servers import create

FOLDER = Path(__file__).parents[3] / "shared" / "cases" / "r2rml"
INDEX = (FOLDER / "index.tsv").read_text().splitlines() if FOLDER.is_dir() else []
CASES = list(csv.DictReader(INDEX, delimiter="\t"))


@cache
def loaded(socket, script):
    return create("postgres", socket, (FOLDER / script).read_text())


def canonical(quads):
    dataset = ox.Dataset(quads)
    dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return sorted(map(str, dataset))


def by_value(text):
    store = ox.Store()
    store.extend(ox.Quad(*quad.triple) for quad in ox.parse(text, ox.RdfFormat.N_QUADS))
    return canonical(store)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_case(case, postgres, command):
    flags = "--mapping", FOLDER / case["mapping"], "--database", loaded(postgres, case["database"])
    exported = command("run", *flags)
    queried = command("query", *flags, "-q", "CONSTRUCT WHERE { ?s ?p ?o }", "--to", "nt")
    if case["must_fail"] == "yes":
        assert (exported.status, exported.out) == (queried.status, queried.out) == (2, "")
        return
    assert exported.status == queried.status == 0, exported.err + queried.err
    expected = (FOLDER / case["expected"]).read_text()
    written, wanted = (ox.parse(text, ox.RdfFormat.N_QUADS) for text in (exported.out, expected))
    assert canonical(written) == canonical(wanted)
    assert by_value(queried.out) == by_value(expected)
