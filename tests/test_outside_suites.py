"""The public test suites and real ontologies, where they lie beside the project."""

import csv
import lzma
import subprocess
import sys
from pathlib import Path

import pytest

import materialize

SHARED = Path(__file__).parent.parent.parent / "shared"
pytestmark = pytest.mark.skipif(not SHARED.is_dir(), reason="the suites are not beside the project")


@pytest.mark.parametrize(
    "selection",
    [
        *(f"generated-{name}.jsonl.gz" for name in ("el", "ql", "rl", "hornshiq", "nominals")),
        "generated-transitive.jsonl.gz",
        "clipper.jsonl.gz ontop-ql.jsonl.gz w3c-rdf-mt.jsonl.gz",
        "elk.jsonl.gz --only el",
        "textbook.jsonl --skip alc",
        "reports.jsonl --skip non-horn",
        "w3c-owl2.jsonl.gz --only profile",
        "w3c-sparql-entailment.jsonl.gz --skip class-expression",
        "w3c-owl2.jsonl.gz elk.jsonl.gz --skip profile --skip el --allow-undecided",
        "--logic dl textbook.jsonl reports.jsonl w3c-sparql-entailment.jsonl.gz w3c-owl2.jsonl.gz",
        "--logic dl elk.jsonl.gz --skip not-dl",
    ],
)
def test_cases(selection):
    runner = [sys.executable, "-B", SHARED / "tools" / "run_cases.py", *selection.split()]
    done = subprocess.run(runner, cwd=SHARED / "cases", capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout


def table(name):
    if not (path := SHARED / "corpus" / name).exists():
        return []
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines(), delimiter="\t"))


def pairs(name):
    path = SHARED / "corpus" / "expected" / f"{name}.tsv.xz"
    return set(lzma.decompress(path.read_bytes()).decode().splitlines()) if path.exists() else None


@pytest.mark.parametrize("row", table("expected/index.tsv"), ids=lambda row: row["name"])
def test_hierarchies(command, shared_corpus, row):
    inputs = [shared_corpus / file for file in row["input"].split()]
    status, out, err = command("classify", *inputs, "--all", "--to", "tsv")
    assert status == 0
    # The expected pairs leave an IRI relative where the file's own base is.
    found = set(out.replace(f"{inputs[0].parent.as_uri()}/", "").splitlines())
    complete = pairs(row["name"])
    elk = pairs(f"{row['name']}.el") or complete
    empty = {line.split()[0] for line in found | (complete or set()) if line.endswith("#Nothing")}
    assert {line for line in elk - found if line.split()[0] not in empty} == set()
    if complete is not None:
        assert {line for line in found - complete if line.split()[0] not in empty} == set()
    assert "incomplete" in err or found == complete


@pytest.mark.parametrize(
    "name", ["pizza", "wine", "sio", "galen-small", "dolce", "propreo", "owl2bench-dl", "family"]
)
def test_hierarchies_by_cases(command, shared_corpus, name):
    (row,) = (row for row in table("expected/index.tsv") if row["name"] == name)
    inputs = [shared_corpus / file for file in row["input"].split()]
    out = command("classify", *inputs, "--all", "--to", "tsv", "--logic", "dl").out
    assert set(out.splitlines()) == pairs(name)


def test_obi_is_inconsistent_by_cases(command, shared_corpus):
    out = command("check", shared_corpus / "obi" / "obi.owl.gz", "--logic", "dl").out
    assert out.startswith("inconsistent")


@pytest.mark.filterwarnings("error")
def test_queries_that_need_witnesses(shared_corpus):
    folder = shared_corpus / "pagoda"
    kb = materialize.load(folder / "univ-bench.owl", folder / "lubm1-zhp2.nt.gz")
    expected = {row["query"]: int(row["certain"]) for row in table("pagoda/expected.tsv")}
    texts = {name: (folder / "queries" / f"{name}.rq").read_text() for name in expected}
    assert {name: len(set(kb.query(text))) for name, text in texts.items()} == expected
