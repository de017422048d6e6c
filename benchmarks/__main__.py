"""Every workload beside its peers: python -m benchmarks [WORKLOAD...] [--runs N] [--plot FILE]"""

from __future__ import annotations

import argparse
import compileall
from collections.abc import Iterator

from benchmarks import (
    cases,
    classification,
    databases,
    explain,
    materialisation,
    querying,
    rewriting,
    updates,
)
from benchmarks.harness import ROOT, Comparison, Missing, print_table

WORKLOADS = {
    workload.__name__: workload
    for workload in (
        classification.functional,
        classification.rdf_xml,
        classification.inverses,
        materialisation.lubm,
        materialisation.expand,
        querying.store,
        querying.lubm_queries,
        querying.witness_queries,
        querying.compilation,
        materialisation.scale,
        materialisation.shapes,
        materialisation.start_up,
        cases.hermit,
        cases.horn_input,
        explain.explain,
        updates.updates,
        rewriting.rewriting,
        databases.databases,
    )
}


def plot(rows: list[Comparison], path: str) -> None:
    import matplotlib.pyplot as plt

    rows = [row for row in reversed(rows) if row.ratio and not row.workload.startswith("…")]
    labels = [f"{row.workload} / {row.peer}".replace("`", "") for row in rows]
    colours = ["tab:red" if row.ratio > row.most else "tab:blue" for row in rows]
    plt.rcParams["svg.fonttype"] = "none"
    figure, axes = plt.subplots(figsize=(10, 0.8 + 0.28 * len(rows)), layout="constrained")
    axes.barh(labels, [row.ratio - 1 for row in rows], left=1, color=colours)
    axes.scatter([row.most for row in rows], labels, marker="|", color="black", label="target")
    axes.set(xscale="log", xlabel="our time over the peer's (less is better)", ymargin=0.01)
    axes.axvline(1, color="grey", linewidth=0.8)
    axes.legend()
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", metavar="WORKLOAD", help=", ".join(WORKLOADS))
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--plot", metavar="FILE")
    parser.add_argument("--details", action="store_true", help="show what each mean is of")
    flags = parser.parse_args()
    if unknown := set(flags.workloads) - WORKLOADS.keys():
        parser.error(f"no workload is called {unknown.pop()}")
    compileall.compile_dir(ROOT / "materialize", quiet=1)  # as an installation does
    rows: list[Comparison] = []

    def measured() -> Iterator[list[object]]:
        for name in flags.workloads or WORKLOADS:
            try:
                for row in WORKLOADS[name](flags.runs):
                    rows.append(row)
                    yield from (part.cells() for part in row.parts if flags.details)
                    yield row.cells()
            except Missing as error:
                yield [name, f"missing: {error}", "", "", "", ""]

    print_table(["workload", "materialize", "beside", "its cost", "ratio", "target"], measured())
    if flags.plot:
        plot(rows, flags.plot)


if __name__ == "__main__":
    main()
