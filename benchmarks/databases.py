"""LUBM in tables: the SQL that its 14 queries compile to, beside SQL written for the schema."""

from __future__ import annotations

import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from benchmarks import data, lubm_tables
from benchmarks.harness import Comparison, Contender, Missing, call, compare, summary
from materialize.closure import MemoryClosure
from tests.sql.servers import create, postgres_programs, postgres_server
from tests.sql.virtual import Virtual, reason, rows

_UNIVERSITIES = 3


def expected_answers(ontology: Path, triples: Path, queries: dict[str, str]) -> dict[str, Counter]:
    closure = MemoryClosure(reason(ontology, triples))
    return {name: Counter(rows(closure.run(closure.compile(q)))) for name, q in queries.items()}


def _timed(virtual: Virtual, name: str, query: str, expected: Counter, runs: int) -> Comparison:
    """Both statements fetch every row."""

    def contender(sql: str, right: bool) -> Contender:
        def count() -> int:
            return sum(map(len, virtual.database.rows(sql)))

        right = right and count() == expected.total()
        return Contender(lambda: call(count), lambda: right)

    ours = contender(virtual.compile(query).sql, Counter(virtual.answers(query)) == expected)
    theirs = contender(lubm_tables.WRITTEN[name], True)
    return compare(name, ours, "SQL written for the schema", theirs, None, 3 * runs)


def databases(runs: int) -> Iterator[Comparison]:
    ontology, triples = data.lubm(_UNIVERSITIES)
    queries = {q.stem: q.read_text() for q in sorted(data.corpus("lubm/queries").glob("*.rq"))}
    expected = expected_answers(ontology, triples, queries)
    script = lubm_tables.script(triples.read_text().splitlines()) + "ANALYZE;"
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        (mapping := folder / "mapping.ttl").write_text(lubm_tables.mapping())

        def on(title: str, engine: str, place: Path | str) -> Comparison:
            with Virtual(create(engine, place, script), mapping, ontology) as virtual:
                times = [_timed(virtual, q, queries[q], expected[q], runs) for q in queries]
            return summary(f"the 14 queries on LUBM(3) in {title}, geometric mean", times, 2)

        yield on("DuckDB", "duckdb", folder)
        if not (programs := postgres_programs()):
            raise Missing("PostgreSQL is not installed")
        yield on("PostgreSQL", "postgres", stack.enter_context(postgres_server(programs)))
