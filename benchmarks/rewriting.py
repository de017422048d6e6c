"""How long the Requiem queries take to rewrite. A time counts if the query's union is minimal."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from benchmarks.data import corpus
from benchmarks.harness import Comparison, Contender, call, compare, nearest_to_target, seconds
from materialize.reasoning import Options, Reading, Reasoning, Stages, read_sources
from materialize.rewrite.sparql import to_sparql
from materialize.rewrite.theory import Theory


@cache
def _theory(path: Path) -> Theory:
    stages = Stages()
    return Theory(Reasoning(read_sources([path], Reading(), stages), Options(), stages))


def _union_size(text: str) -> int:
    return text.split().count("UNION") + 1


def rewriting(runs: int) -> Iterator[Comparison]:
    with corpus("requiem/ucq-sizes.tsv").open(encoding="utf-8") as stream:
        sizes = {row["query"]: int(row["size"]) for row in csv.DictReader(stream, delimiter="\t")}

    def timed(path: Path) -> Comparison:
        theory = _theory(corpus(f"requiem/{path.stem.partition('-')[0]}.owl"))
        text, least = path.read_text(encoding="utf-8"), sizes.get(path.stem)

        @cache
        def is_minimal() -> bool:
            return not least or _union_size(to_sparql(theory, text, ucq=True).text) == least

        ours = Contender(lambda: call(lambda: to_sparql(theory, text)), is_minimal)
        return compare(path.stem, ours, "0.1 s", seconds(0.1), 1, runs)

    rows = list(map(timed, sorted(corpus("requiem/sparql").iterdir())))
    yield nearest_to_target(rows)._replace(workload=f"rewrite the slowest of {len(rows)} queries")
