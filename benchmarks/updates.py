"""Retracting and adding 100 triples in a loaded LUBM(10), beside building it."""

from __future__ import annotations

import io
import logging
import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from random import Random
from statistics import median

import materialize
from benchmarks import data
from benchmarks.harness import Comparison, Cost, call, combined

CHANGED, ROUNDS = 100, 5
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
) -> tuple[Cost, Cost, Cost] | None:
    """The build, a retraction and an addition, if after all retractions the tally is `without`."""
    made = []

    def build() -> None:
        made.append(materialize.load(*inputs, store=store))
        made[0].query("ASK { ?s ?p ?o }")  # in memory, the first query fills the database

    built = call(build)
    with made[0] as kb:
        whole = tally(kb)
        retractions = [call(partial(kb.update, remove=io.StringIO(text))) for text in changes]
        is_right = tally(kb) == without
        additions = [call(partial(kb.update, add=io.StringIO(text))) for text in changes]
        if is_right and tally(kb) == whole:
            return built, combined(retractions, median), combined(additions, median)
    return None


def updates(runs: int) -> Iterator[Comparison]:
    logging.getLogger("materialize").setLevel(logging.ERROR)
    inputs = data.lubm(10)
    lines = inputs[1].read_text(encoding="utf-8").splitlines(keepends=True)
    changes = batches(lines, ROUNDS)
    gone = set("".join(changes).splitlines(keepends=True))
    rest = io.StringIO("".join(line for line in lines if line not in gone))
    with materialize.load(inputs[0], rest) as kb:
        without = tally(kb)
    del lines, rest
    store = data.scratch("updated-store")
    for place, folder in ("memory", None), ("a store", store):
        costs = [measure(inputs, folder, changes, without) for _ in range(runs)]
        build, *steps = (
            (combined(column, median) for column in zip(*costs, strict=True))
            if all(costs)
            else ["wrong result"] * 3
        )
        for verb, cost in zip(("retract", "add"), steps, strict=True):
            workload = f"{verb} {CHANGED} triples of LUBM(10) in {place}"
            yield Comparison(workload, cost, "building it", build, 1 / 50)
    shutil.rmtree(store)
