"""LUBM in tables, and the queries of the NPD benchmark."""

import gzip
from collections import Counter

import pytest
from servers import create
from virtual import Virtual


@pytest.mark.parametrize("engine", ["duckdb", "postgres"], scope="session")
def test_lubm_has_the_answers_of_its_export(
    database, shared_corpus, project, tmp_path, monkeypatch
):
    """On the first department. The benchmark checks whole universities."""
    monkeypatch.syspath_prepend(project)
    from benchmarks import lubm_tables

    lubm = shared_corpus / "lubm"
    lines = gzip.decompress((lubm / "lubm1.nt.gz").read_bytes()).decode().splitlines()
    lines = [
        line for line in lines if line.startswith(("<http://www.Department0.", "<http://www.U"))
    ]
    (mapping := tmp_path / "mapping.ttl").write_text(lubm_tables.mapping())
    with Virtual(database(lubm_tables.script(lines)), mapping, lubm / "univ-bench.owl") as data:
        sizes = [len(data.check(q.read_text())) for q in sorted(lubm.glob("queries/*.rq"))]
    assert sizes == [4, 0, 6, 34, 719, 678, 67, 678, 13, 4, 10, 1, 1, 532]


def test_postgres_accepts_every_npd_query(postgres, shared_corpus):
    npd = shared_corpus / "npd"
    url = create("postgres", postgres, (npd / "npd-schema.psql").read_text())
    with Virtual(url, npd / "npd-v2-ql.r2rml.ttl", npd / "npd-v2-ql.owl.gz") as data:
        queries = sorted(npd.glob("queries/*.rq"))
        statements = [data.compile(query.read_text()).sql for query in queries]
        sizes = Counter(sum(map(len, data.database.rows(sql))) for sql in statements)
    assert sizes == {0: 30, 1: 1}  # there are no rows, so only a COUNT has an answer
    assert all("FROM" in sql for sql in statements)
