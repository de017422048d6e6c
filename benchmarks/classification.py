"""From an ontology's file to its direct class hierarchy in a file."""

from __future__ import annotations

import re
import subprocess
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from benchmarks import data
from benchmarks.harness import (
    MATERIALIZE,
    SHARED,
    TIME_LIMIT,
    Comparison,
    Contender,
    Cost,
    peer,
    process,
    race,
    summary,
)
from materialize.owl.roles import reachable

EL = ("galen-el", "go", "go-xp", "fma-obo-doid")


def _local(pairs: set[str]) -> set[str]:
    """GALEN 7 has a relative base, which the OWL API leaves unresolved."""
    return {re.sub(r"file://[^\t]*/", "", pair) for pair in pairs}


def classifier(name: str, *arguments: object) -> Contender:
    output = data.scratch("hierarchy.tsv")

    def check() -> bool:
        parents = defaultdict(list)
        for line in output.read_text(encoding="utf-8").splitlines():
            sub, sup = line.split("\t")
            parents[sub].append(sup)
        above = ((a, b) for a in list(parents) for b in reachable([a], parents.__getitem__))
        found = {f"{a}\t{b}" for a, b in above if a != b}
        if (complete := data.expected_pairs(name)) is not None:
            return found == complete
        return _local(found) >= data.expected_pairs(name, elk=True)

    command = [*MATERIALIZE, "classify", *arguments, "--to", "tsv", "-o", output]
    return Contender(lambda: process(*command), _once(check, output))


def peer_classifier(tool: str, name: str, *sources: Path, limit: float = TIME_LIMIT) -> Contender:
    output = data.scratch(f"hierarchy-{tool}.{'owx' if tool == 'konclude' else 'ofn'}")

    def check() -> bool:
        command = [SHARED / "tools" / "peers" / "pairs", output]
        found = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        expected = data.expected_pairs(name, elk=tool.startswith("elk"))
        return _local(set(found.splitlines())) == expected

    return Contender(
        lambda: peer(tool, "classify", *sources, output=output, limit=limit), _once(check, output)
    )


def _once(check, output: Path):
    """Checks an output unless it has the very lines of one that passed."""
    passed = set()

    def checked() -> bool:
        digest = hash(frozenset(output.read_bytes().splitlines()))
        if digest not in passed and check():
            passed.add(digest)
        return digest in passed

    return checked


def _race(name: str, source: Path, tools: list[str], runs: int) -> dict[str, Cost | str]:
    peers = {tool: peer_classifier(tool, name, source) for tool in tools}
    return race({"ours": classifier(name, source), **peers}, runs)


def _best(costs: dict[str, Cost | str], tools: list[str], figure: str = "wall") -> str:
    return min(tools, key=lambda tool: getattr(costs[tool], figure, float("inf")))


def functional(runs: int) -> Iterator[Comparison]:
    tools, rows = ["elk-cli", "elk", "konclude"], []
    for name in EL:
        costs = _race(name, data.converted(name, data.ontologies()[name], ".ofn"), tools, runs)
        fastest, leanest = _best(costs, tools), _best(costs, tools[:2], "megabytes")
        workload = f"classify {name}, functional syntax"
        rows.append(Comparison(workload, costs["ours"], fastest, costs[fastest], 1 / 2))
        yield rows[-1]
        yield Comparison("… its memory", costs["ours"], leanest, costs[leanest], 1 / 2, "megabytes")
    yield summary("… geometric mean of the four", rows, 1 / 3)._replace(
        peer="the fastest", parts=()
    )


def rdf_xml(runs: int) -> Iterator[Comparison]:
    for name in EL:
        (source,) = files = data.ontologies()[name]
        source = (
            data.unpacked(source) if ".owl" in source.name else data.converted(name, files, ".owl")
        )
        costs = _race(name, source, ["elk"], runs)
        yield Comparison(f"classify {name}, RDF/XML", costs["ours"], "elk", costs["elk"], 1 / 3)


def inverses(runs: int) -> Iterator[Comparison]:
    for name, tools, most in (
        ("galen-doctored-elhi", ["konclude"], 1),
        ("not-galen-elhi", ["konclude"], 1),
        ("opengalen7", ["elk-cli", "elk"], 3),
    ):
        costs = _race(name, data.converted(name, data.ontologies()[name], ".ofn"), tools, runs)
        fastest = _best(costs, tools)
        yield Comparison(f"classify {name}", costs["ours"], fastest, costs[fastest], most)
