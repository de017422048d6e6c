"""Reasoning by cases, as whole processes: python -m benchmarks.cases [--all] [NAME...]

`dl` is timed beside HermiT, and on Horn input beside `horn`.
"""

from __future__ import annotations

import argparse
import compileall
import json
from collections.abc import Iterator

from benchmarks import data
from benchmarks.classification import classifier, peer_classifier
from benchmarks.harness import ROOT, TIME_LIMIT, Comparison, Missing, print_table, race

QUICK = ("pizza", "wine", "obi", "uobm-dl", "propreo", "bfo", "family", "pato", "go")
QUICK_LIMIT = 20
MOST_OVER_HORN = 1.1


def comparisons(name: str, runs: int, limit: float) -> Iterator[Comparison]:
    files, report = data.ontologies()[name], data.scratch("cases-report.json")
    flags = ["--allow-inconsistent", "--report", report]
    dl = classifier(name, *files, *flags, "--logic", "dl")
    dl.run()
    outcome = json.loads(report.read_text(encoding="utf-8"))
    if outcome["clashes"]:  # the expected pairs then put every class below owl:Nothing
        empty = all(pair.endswith("#Nothing") for pair in data.expected_pairs(name))
        dl = dl._replace(check=lambda: empty)
    costs = race({"dl": dl, "hermit": peer_classifier("hermit", name, *files, limit=limit)}, runs)
    yield Comparison(f"classify {name}", costs["dl"], "HermiT", costs["hermit"], 1)
    if "tableau tests" not in outcome["counts"] and not outcome["clashes"]:
        costs = race({"dl": dl, "horn": classifier(name, *files, *flags)}, runs)
        yield Comparison("… which is Horn", costs["dl"], "horn", costs["horn"], MOST_OVER_HORN)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="ontologies of the corpus")
    parser.add_argument("--all", action="store_true", help="all whose hierarchy is known")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--limit", type=float, help="the seconds that HermiT gets for a run")
    flags = parser.parse_args()
    compileall.compile_dir(ROOT / "materialize", quiet=1)  # as an installation does
    limit = flags.limit or (TIME_LIMIT if flags.all or flags.names else QUICK_LIMIT)

    def rows() -> Iterator[list[object]]:
        try:
            known = (name for name in data.ontologies() if data.expected_pairs(name) is not None)
            for name in known if flags.all else flags.names or QUICK:
                yield from (row.cells() for row in comparisons(name, flags.runs, limit))
        except Missing as error:
            yield ["the rest", f"missing: {error}", "", "", "", ""]

    print_table(["workload", "--logic dl", "beside", "its cost", "ratio", "target"], rows())


if __name__ == "__main__":
    main()
