"""How long the Requiem queries take to rewrite, and whether their unions are minimal.

python -m benchmarks.rewriting
"""

from __future__ import annotations

import csv
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from statistics import median

from benchmarks.data import corpus
from benchmarks.harness import Missing, call, print_table
from materialize.reasoning import Options, Reading, Reasoning, Stages, read_sources
from materialize.rewrite.sparql import to_sparql
from materialize.rewrite.theory import Theory

TARGET_SECONDS = 0.1
RUNS = 5


@cache
def theory_of(path: Path) -> Theory:
    stages = Stages()
    return Theory(Reasoning(read_sources([path], Reading(), stages), Options(), stages))


def union_size(text: str) -> int:
    return text.split().count("UNION") + 1


def rewriting_rows(faults: list[str]) -> Iterator[list[object]]:
    with corpus("requiem/ucq-sizes.tsv").open(encoding="utf-8") as stream:
        sizes = {row["query"]: int(row["size"]) for row in csv.DictReader(stream, delimiter="\t")}
    for path in sorted(corpus("requiem/sparql").iterdir()):
        theory = theory_of(corpus(f"requiem/{path.stem.partition('-')[0]}.owl"))
        text = path.read_text(encoding="utf-8")
        seconds = median(call(lambda: to_sparql(theory, text)).cpu for _ in range(RUNS))  # noqa: B023
        least = sizes.get(path.stem)
        size = least and union_size(to_sparql(theory, text, ucq=True).text)
        if seconds > TARGET_SECONDS or size != least:
            faults.append(path.stem)
        length = len(to_sparql(theory, text).text)
        yield [path.stem, f"{1000 * seconds:.1f}", f"{length:,}", size or "", least or ""]


def main() -> int:
    faults: list[str] = []
    try:
        header = ["query", "factored, ms CPU", "characters", "--ucq", "minimal size"]
        print_table(header, rewriting_rows(faults))
    except Missing as error:
        print(f"missing: {error}")
    if faults:
        print(f"slower than {TARGET_SECONDS} s, or not of the minimal size: {', '.join(faults)}")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
