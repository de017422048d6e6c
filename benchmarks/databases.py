"""LUBM in tables: the SQL that its 14 queries compile to, against SQL written for the schema.

python -m benchmarks.databases [--universities N] [--runs N]
"""

from __future__ import annotations

import argparse
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from statistics import geometric_mean

from benchmarks import data, lubm_tables
from benchmarks.harness import Contender, Cost, call, print_table, race
from materialize.closure import MemoryClosure
from tests.sql.servers import create, postgres_programs, postgres_server
from tests.sql.virtual import Virtual, reason, rows


def expected_answers(ontology: Path, triples: Path, queries: dict[str, str]) -> dict[str, Counter]:
    closure = MemoryClosure(reason(ontology, triples))
    return {name: Counter(rows(closure.run(closure.compile(q)))) for name, q in queries.items()}


def compare(virtual: Virtual, query: str, written: str, expected: Counter, runs: int) -> tuple:
    """The costs of compiling, of the compiled SQL and of the other. Both fetch every row."""
    compiling = call(lambda: virtual.compile(query))
    right = Counter(virtual.answers(query)) == expected

    def contender(sql: str, right: bool) -> Contender:
        def count() -> int:
            return sum(map(len, virtual.database.rows(sql)))

        right = right and count() == expected.total()
        return Contender(lambda: call(count), lambda: right)

    sql = virtual.compile(query).sql
    costs = race({"ours": contender(sql, right), "theirs": contender(written, True)}, runs)
    return compiling, costs["ours"], costs["theirs"]


def table(
    virtual: Virtual, queries: dict[str, str], expected: dict[str, Counter], runs: int
) -> Iterator[tuple]:
    ratios = []
    for name, query in queries.items():
        costs = compare(virtual, query, lubm_tables.WRITTEN[name], expected[name], runs)
        shown = [f"{cost.wall * 1000:.1f}" if isinstance(cost, Cost) else cost for cost in costs]
        if all(isinstance(cost, Cost) for cost in costs):
            ratios.append(costs[1].wall / costs[2].wall)
            shown.append(f"{ratios[-1]:.2f}")
        yield name, expected[name].total(), *shown
    mean = f"{geometric_mean(ratios):.2f}" if len(ratios) == len(queries) else "none"
    yield "geometric mean", "", "", "", "", mean


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--universities", type=int, default=3)
    parser.add_argument("--runs", type=int, default=9)
    flags = parser.parse_args()
    ontology, triples = data.lubm(flags.universities)
    queries = {q.stem: q.read_text() for q in sorted(data.corpus("lubm/queries").glob("*.rq"))}
    expected = expected_answers(ontology, triples, queries)
    script = lubm_tables.script(triples.read_text().splitlines()) + "ANALYZE;"
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        (mapping := folder / "mapping.ttl").write_text(lubm_tables.mapping())
        places: dict[str, Path | str] = {"duckdb": folder}
        if programs := postgres_programs():
            places["postgres"] = stack.enter_context(postgres_server(programs))
        for engine, place in places.items():
            print(f"LUBM({flags.universities}) on {engine}, in milliseconds\n")
            with Virtual(create(engine, place, script), mapping, ontology) as virtual:
                header = "query", "answers", "compiling", "compiled SQL", "direct SQL", "ratio"
                print_table(header, table(virtual, queries, expected, flags.runs))


if __name__ == "__main__":
    main()
