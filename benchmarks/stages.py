"""Time and peak memory of each stage: python -m benchmarks.stages [UNIVERSITIES | FILE...]"""

from __future__ import annotations

import gc
import resource
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks import data
from benchmarks.harness import call, print_table
from materialize.owl.mapping import read_ontology
from materialize.read import read
from materialize.read._quads import Quads
from materialize.read._terms import Terms
from materialize.saturate.classification import Classification
from materialize.saturate.closure import closure
from materialize.saturate.program import Program
from materialize.store.background import write_chunks
from materialize.store.files import output_file
from materialize.store.lines import TRIPLES, lines


def write(path: Path, terms: Terms, parts: list[Quads]) -> None:
    with output_file(path) as stream:
        write_chunks(stream.write, (c for quads in parts for c in lines(terms, quads, TRIPLES)))


def stages(inputs: list[Path]) -> Iterator[str]:
    """Does the work of `materialize run`, and names each stage when it is done."""
    dataset = read(inputs)
    yield f"read {len(dataset.quads):,} triples"
    ontology = read_ontology(dataset)
    yield f"map {len(ontology.axioms):,} axioms"
    program = Program(dataset, ontology)
    yield "normalise"
    classification = Classification(program)
    yield f"saturate {len(classification.saturation.witnesses):,} witnesses"
    inferred = closure(classification, trivial=False)
    inferred.subtract(dataset.quads)
    yield f"list {len(inferred):,} inferred triples"
    write(data.scratch("stages.nt"), dataset.terms, [dataset.quads.distinct(), inferred])
    yield "write"


def rows(inputs: list[Path]) -> Iterator[list[str]]:
    work, done = stages(inputs), []
    unit = 1e6 if sys.platform == "darwin" else 1e6 / 1024
    while (cost := call(lambda: done.append(next(work, None)))) and done[-1]:
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
        yield [done[-1], f"{cost.wall:.3f}", f"{cost.cpu:.3f}", f"{peak:,.0f}"]


def main(arguments: list[str]) -> None:
    gc.disable()
    if arguments and not arguments[0].isdigit():
        inputs = list(map(Path, arguments))
    else:
        scaled = data.lubm if data.CORPUS.is_dir() else data.campus
        inputs = list(scaled(int(arguments[0]) if arguments else 10))
    print_table(["stage", "seconds", "CPU seconds", "peak MB so far"], rows(inputs))


if __name__ == "__main__":
    main(sys.argv[1:])
