"""Reasoning by cases: `dl` beside HermiT, and on Horn input beside `horn`."""

from __future__ import annotations

import json
from collections.abc import Iterator

from benchmarks import data
from benchmarks.classification import classifier, peer_classifier
from benchmarks.harness import Comparison, Contender, compare, nearest_to_target, summary

# HermiT is stopped once it has clearly lost, and is then charged only the time that it got.
_PATIENCE, _LEAST_SECONDS = 3, 10


def _classifier(name: str, logic: str) -> tuple[Contender, bool]:
    """With whether the ontology is Horn."""
    report = data.scratch("cases-report.json")
    flags = ["--allow-inconsistent", "--report", report, "--logic", logic]
    contender = classifier(name, *data.ontologies()[name], *flags)
    contender.run()
    outcome = json.loads(report.read_text(encoding="utf-8"))
    if outcome["clashes"]:  # the expected pairs then put every class below owl:Nothing
        empty = all(pair.endswith("#Nothing") for pair in data.expected_pairs(name))
        return contender._replace(check=lambda: empty), False
    return contender, "tableau tests" not in outcome["counts"]


def _known() -> list[str]:
    return [name for name in data.ontologies() if data.expected_pairs(name) is not None]


def hermit(runs: int) -> Iterator[Comparison]:
    def timed(name: str) -> Comparison:
        ours, _ = _classifier(name, "dl")
        limit = max(_LEAST_SECONDS, _PATIENCE * ours.run().wall)
        theirs = peer_classifier("hermit", name, *data.ontologies()[name], limit=limit)
        return compare(name, ours, "HermiT", theirs, 1, runs, stopping=True)

    rows = list(map(timed, _known()))
    yield summary(f"classify {len(rows)} ontologies with `--logic dl`, geometric mean", rows, 1)
    yield nearest_to_target(rows)


def horn_input(runs: int) -> Iterator[Comparison]:
    rows = []
    for name in "galen-el", "not-galen-elhi", "go", "go-xp", "fma-obo-doid":
        (dl, is_horn), (horn, _) = _classifier(name, "dl"), _classifier(name, "horn")
        assert is_horn
        rows.append(compare(name, dl, "`--logic horn`", horn, 1.1, 3 * runs))
    yield summary(f"`--logic dl` on {len(rows)} Horn ontologies, geometric mean", rows, 1.1)
    yield nearest_to_target(rows)
