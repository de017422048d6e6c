"""Filling a store, and querying it."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks import data
from benchmarks.harness import (
    MATERIALIZE,
    Comparison,
    Contender,
    Cost,
    call,
    compare,
    nearest_to_target,
    process,
    seconds,
    summary,
)
from materialize.closure import Closure, StoredClosure
from materialize.store.folder import StoreFolder

_BULK_LOAD = "import pyoxigraph, sys; pyoxigraph.Store(sys.argv[1]).bulk_load(path=sys.argv[2])"


def _stored(name: str, *inputs: Path) -> Closure:
    process(*MATERIALIZE, "run", *inputs, "--store", folder := data.scratch(f"{name}-store"))
    return StoredClosure(StoreFolder(folder))


def store(runs: int) -> Iterator[Comparison]:
    import pyoxigraph

    inputs, closure = data.lubm(10), data.scratch("closure10.nt")
    process(*MATERIALIZE, "run", *inputs, "-o", closure)
    with closure.open("rb") as lines:
        size = sum(1 for _ in lines)

    def filling(folder: Path, *command: object) -> Contender:
        def run() -> Cost:
            shutil.rmtree(folder, ignore_errors=True)
            return process(*command)

        def check() -> bool:
            query = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"
            return int(next(pyoxigraph.Store.read_only(str(folder)).query(query))[0].value) == size

        return Contender(run, check)

    folder, plain = data.scratch("lubm10-store"), data.scratch("plain-store")
    ours = filling(folder, *MATERIALIZE, "run", *inputs, "--store", folder)
    theirs = filling(plain, sys.executable, "-c", _BULK_LOAD, plain, closure)
    yield compare("LUBM(10) into a store", ours, "bulk_load of the closure", theirs, 1.3, runs)


def _answering(closure: Closure, text: str, rows: list[int], **options: bool) -> Contender:
    """Compiles the query, runs it and counts its rows."""

    def answer() -> None:
        rows.append(sum(1 for _ in closure.run(closure.compile(text, **options))))

    return Contender(lambda: call(answer))


def _worst(rows: list[Comparison], factor: float, grace: float) -> Comparison:
    """The query that comes nearest to its allowance of a factor and some seconds."""
    return nearest_to_target(
        [row._replace(most=factor + grace / row.theirs.wall) if row.ratio else row for row in rows]
    )


def lubm_queries(runs: int) -> Iterator[Comparison]:
    closure = _stored("lubm10", *data.lubm(10))

    def timed(path: Path) -> Comparison:
        text, rows = path.read_text(), []
        plain = Contender(
            lambda: call(lambda: rows.append(sum(1 for _ in closure.database.query(text)))),
            lambda: len(set(rows)) == 1,
        )
        ours = _answering(closure, text, rows)
        return compare(path.stem, ours, "plain Oxigraph", plain, None, 3 * runs)

    rows = [timed(path) for path in sorted(data.corpus("lubm/queries").glob("*.rq"))]
    yield summary("the 14 LUBM queries on that store", rows, 1, sum)
    yield _worst(rows, 1.2, 0.005)


def witness_queries(runs: int) -> Iterator[Comparison]:
    def files(folder: str) -> dict[str, str]:
        return {path.stem: path.read_text() for path in sorted(data.corpus(folder).glob("*.rq"))}

    def timed(name: str, closure: Closure, text: str) -> Comparison:
        certain, named = [], []
        theirs = _answering(closure, text, named, named_only=True)
        theirs = theirs._replace(check=lambda: len(set(certain)) == 1 and certain[0] >= named[0])
        ours = _answering(closure, text, certain)
        return compare(name, ours, "`--named-only`", theirs, None, 3 * runs)

    rows = []
    for name, inputs, queries in (
        ("pagoda", ["pagoda/univ-bench.owl", "pagoda/lubm1-zhp2.nt.gz"], files("pagoda/queries")),
        (
            "lubm-ex-20",
            ["lubm-ex-20/LUBM-ex-20.owl", "lubm/lubm1.nt.gz"],
            files("lubm-ex-20/queries"),
        ),
        ("uobm", ["uobm/uobm-hornshiq.owl", "uobm/data"], files("uobm/queries")),
    ):
        closure = _stored(name, *map(data.corpus, inputs))
        for query, text in queries.items():
            if closure.compile(text).text != closure.compile(text, named_only=True).text:
                rows.append(timed(f"{name} {query}", closure, text))
    title = f"{len(rows)} queries that need witnesses, geometric mean"
    yield summary(title, rows, 2)
    yield _worst(rows, 10, 0.05)


def compilation(runs: int) -> Iterator[Comparison]:
    """Queries of 30 atoms and 20 existential variables, all of which can match witnesses."""
    text = """@prefix : <urn:x:> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
        :A owl:equivalentClass [ owl:onProperty :r ; owl:someValuesFrom :A ] .
        :r a owl:SymmetricProperty . :a a :A ."""
    closure = _stored("cyclic", data.written("cyclic.ttl", lambda: iter([text])))
    chain = [(f"?y{n}", f"?y{n + 1}") for n in range(19)]
    for shape, edges in (
        ("chain", [("?x", "?y0"), *chain]),
        ("star", [("?x", "?y0"), *(("?y0", leaf) for _, leaf in chain)]),
        ("cycle", [("?x", "?y0"), *chain, ("?y19", "?z"), ("?z", "?x")]),
    ):
        atoms = [f"{a} :r {b}" for a, b in edges] + [f"?y{n} a :A" for n in range(30 - len(edges))]
        query, doubts = f"SELECT ?x ?z {{ {' . '.join(atoms)} }}", []
        ours = Contender(
            lambda query=query, doubts=doubts: call(
                lambda: doubts.extend(closure.compile(query).doubts)
            ),
            lambda doubts=doubts: not doubts,
        )
        yield compare(f"compile a {shape} of 30 atoms", ours, "1 s", seconds(1), 1, runs)
