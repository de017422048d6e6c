"""Explaining a subsumption, as a whole process, beside the classification that derives it."""

from __future__ import annotations

import io
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random

import materialize
from benchmarks import data
from benchmarks.classification import classifier
from benchmarks.harness import (
    MATERIALIZE,
    Comparison,
    Contender,
    compare,
    nearest_to_target,
    process,
    summary,
)

_SUB_CLASS_OF = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>"
_SAMPLE = 10


def explaining(inputs: Sequence[Path], triple: str, output: Path) -> Contender:
    def entails(statements: list[list[list[str]]]) -> bool:
        text = "".join(f"{' '.join(spo)} .\n" for triples in statements for spo in triples)
        return materialize.load(io.StringIO(text), syntax="nt").entails(io.StringIO(f"{triple} ."))

    def is_justification() -> bool:
        found = [each["triples"] for each in json.loads(output.read_bytes())["justification"]]
        fewer = (found[:at] + found[at + 1 :] for at in range(len(found)))
        return entails(found) and not any(map(entails, fewer))

    command = *MATERIALIZE, "explain", *inputs, "--triple", triple, "--to", "json"
    return Contender(lambda: process(*command, output=output), is_justification)


def explain(runs: int) -> Iterator[Comparison]:
    galen, rows = data.ontologies()["galen-el"], []
    theirs = classifier("galen-el", *galen)
    for pair in Random(0).sample(sorted(data.expected_pairs("galen-el") or ()), _SAMPLE):
        sub, sup = pair.split()
        ours = explaining(galen, f"<{sub}> {_SUB_CLASS_OF} <{sup}>", data.scratch("why.json"))
        rows.append(compare(sub.partition("#")[2], ours, "classifying GALEN", theirs, 2, runs))
    yield summary(f"explain {_SAMPLE} GALEN subsumptions, geometric mean", rows, 2)
    yield nearest_to_target(rows)
