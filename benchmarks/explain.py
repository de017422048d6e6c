"""Explaining one triple, as a whole process, beside the run that derives it.

python -m benchmarks.explain [--triples N] [--runs N]
"""

from __future__ import annotations

import io
import json
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random

import materialize
from benchmarks import data
from benchmarks.harness import MATERIALIZE, Contender, Cost, Missing, print_table, process, race

SUB_CLASS_OF = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>"
UB = "http://swat.cse.lehigh.edu/onto/univ-bench.owl#"
LUBM_TRIPLES = [
    f"<http://www.Department0.University9.edu/GraduateStudent84> {data.TYPE} <{UB}Student>",
    f"<http://www.Department0.University9.edu/ResearchGroup0> <{UB}subOrganizationOf> "
    "<http://www.University9.edu>",
    f"<http://www.University9.edu> <{UB}hasAlumnus> "
    "<http://www.Department0.University9.edu/AssistantProfessor2>",
]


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


def rows(
    name: str, inputs: Sequence[Path], baseline: Sequence[object], triples: list[str], runs: int
) -> Iterator[Sequence[object]]:
    for triple in triples:
        output = data.scratch("explanation.json")
        contenders = {
            "baseline": Contender(lambda: process(*MATERIALIZE, *baseline, *inputs)),
            "explain": explaining(inputs, triple, output),
        }
        base, cost = race(contenders, runs).values()
        size, ratio = "", ""
        if isinstance(base, Cost) and isinstance(cost, Cost):
            size = str(len(json.loads(output.read_bytes())["justification"]))
            ratio = f"{cost.wall / base.wall:.2f} ({cost.cpu / base.cpu:.2f} CPU)"
        short = " ".join(term.replace("#", "/").split("/")[-1][:-1] for term in triple.split())
        yield name, short, size, f"{baseline[0]}: {base}", cost, ratio


def table(count: int, runs: int) -> Iterator[Sequence[object]]:
    galen = data.ontologies()["galen-el"]
    pairs = Random(0).sample(sorted(data.expected_pairs("galen-el") or ()), count)
    subsumptions = [f"<{sub}> {SUB_CLASS_OF} <{sup}>" for sub, sup in map(str.split, pairs)]
    yield from rows("GALEN", galen, ["classify", "--to", "tsv"], subsumptions, runs)
    yield from rows("LUBM(10)", data.lubm(10), ["check"], LUBM_TRIPLES, runs)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--triples", type=int, default=8, help="how many GALEN subsumptions")
    parser.add_argument("--runs", type=int, default=3)
    flags = parser.parse_args()
    header = ["input", "triple", "statements", "baseline", "explain", "ratio"]
    try:
        print_table(header, table(flags.triples, flags.runs))
    except Missing as error:
        print(f"missing: {error}")


if __name__ == "__main__":
    main()
