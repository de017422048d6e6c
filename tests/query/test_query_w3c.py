"""The W3C query evaluation tests, through the compiler and plain Oxigraph."""

import gzip
import json
from collections import Counter
from pathlib import Path

import pyoxigraph
import pytest
from querying import compiled

from materialize.query.parse import parse_query
from materialize.query.printer import print_query

CASES = Path(__file__).parents[3] / "shared" / "cases" / "w3c-sparql-query.jsonl.gz"


def stored(term):
    """A store keeps a literal by its value, and blank nodes have no fixed labels."""
    if term is None or term.startswith("_:"):
        return term and "_:"
    store = pyoxigraph.Store()
    store.load(f"<urn:s> <urn:p> {term} .", pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)
    return str(next(iter(store)).object)


def holds(store, check):
    results = store.query(compiled(check["query"]).text)
    if "ask" in check:
        return bool(results) == check["ask"]
    found = [[row[name] and str(row[name]) for name in check["vars"]] for row in results]
    return Counter(tuple(map(stored, row)) for row in found) == Counter(
        tuple(map(stored, row)) for row in check["rows"]
    )


@pytest.fixture(scope="module")
def cases():
    if not CASES.exists():
        pytest.skip("the W3C cases are not here")
    with gzip.open(CASES, "rt", encoding="utf-8") as lines:
        return list(map(json.loads, lines))


def test_every_case_gives_its_answers(cases):
    failed = []
    for case in cases:
        store = pyoxigraph.Store()
        for name, text in case["inputs"].items():
            syntax = pyoxigraph.RdfFormat.from_extension(name.rpartition(".")[2])
            store.load(text, syntax, base_iri=f"file:///{name}")
        failed += [case["id"] for check in case["checks"] if not holds(store, check)]
    assert not failed


def test_a_printed_query_parses_to_the_same_text(cases):
    for text in (check["query"] for case in cases for check in case["checks"]):
        printed = print_query(parse_query(text))
        if "_:b" not in printed:
            assert print_query(parse_query(printed)) == printed
