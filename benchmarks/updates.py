"""Retracting and adding 100 triples in a loaded LUBM, against building it.

python -m benchmarks.updates [--universities N] [--rounds N]
"""

from __future__ import annotations

import io
import logging
import shutil
from argparse import ArgumentParser
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from random import Random
from statistics import median

import materialize
from benchmarks import data
from benchmarks.harness import MATERIALIZE, Cost, Missing, WrongResult, call, print_table, process

CHANGED = 100
TALLY = "SELECT ?p ?class (COUNT(*) AS ?n) { ?s ?p ?o BIND(IF(?p = rdf:type, ?o, 0) AS ?class) }"
TALLY += " GROUP BY ?p ?class"


def tally(kb: materialize.KnowledgeBase) -> set[object]:
    return set(kb.query(TALLY))


def batches(lines: list[str], rounds: int) -> list[str]:
    facts = sorted(line for line in set(lines) if "/owl#" not in line)
    chosen = Random(0).sample(facts, CHANGED * rounds)
    return ["".join(chosen[start::rounds]) for start in range(rounds)]


def measure(
    inputs: tuple[Path, Path], store: Path | None, changes: list[str], without: set[object]
) -> Iterator[tuple[str, Cost]]:
    """A build, and then each kind of update. `without` is the tally with all changes retracted."""
    made = []

    def build() -> None:
        made.append(materialize.load(*inputs, store=store))
        made[0].query("ASK { ?s ?p ?o }")  # in memory, the first query fills the database

    built = call(build)
    (kb,) = made
    whole = tally(kb)
    retractions = [call(partial(kb.update, remove=io.StringIO(text))) for text in changes]
    is_right = tally(kb) == without
    additions = [call(partial(kb.update, add=io.StringIO(text))) for text in changes]
    if not is_right or tally(kb) != whole:
        raise WrongResult
    yield "build", built
    yield "first update", retractions[0]
    for name, costs in ("retract", retractions[1:]), ("add", additions):
        yield f"{name}, median", Cost(*map(median, zip(*costs, strict=True)))
    yield "slowest update", max(retractions + additions)
    if store:
        (change := data.scratch("change.nt")).write_text(changes[0], encoding="utf-8")
        yield "`materialize update`", process(*MATERIALIZE, "update", store, "--remove", change)


def rows(inputs: tuple[Path, Path], rounds: int) -> Iterator[list[object]]:
    lines = inputs[1].read_text(encoding="utf-8").splitlines(keepends=True)
    changes = batches(lines, rounds)
    gone = set("".join(changes).splitlines(keepends=True))
    rest = io.StringIO("".join(line for line in lines if line not in gone))
    without = tally(materialize.load(inputs[0], rest))
    del lines, rest
    store = data.scratch("updated-store")
    for place, folder in ("memory", None), ("store", store):
        costs = dict(measure(inputs, folder, changes, without))
        build = costs["build"]
        for step, cost in costs.items():
            shares = (
                f"1/{whole / part:,.0f}" for whole, part in zip(build[:2], cost, strict=False)
            )
            yield [place, step, cost, *shares]
    shutil.rmtree(store)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--universities", type=int, default=10)
    parser.add_argument("--rounds", type=int, default=7)
    flags = parser.parse_args()
    logging.getLogger("materialize").setLevel(logging.ERROR)
    try:
        inputs = data.lubm(flags.universities)
    except Missing:
        inputs = data.campus(flags.universities)
    print(f"{CHANGED} triples of {inputs[1].name}\n")
    header = ["in", "step", "cost", "share of the build", "of its CPU time"]
    print_table(header, rows(inputs, max(flags.rounds, 2)))


if __name__ == "__main__":
    main()
