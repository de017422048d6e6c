"""From files of data to their closure."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks import data
from benchmarks.harness import (
    MATERIALIZE,
    ROOT,
    Comparison,
    Contender,
    Cost,
    Missing,
    call,
    compare,
    peer,
    process,
    race,
)
from benchmarks.stages import write
from materialize.read import read
from materialize.saturate import saturate

_UB = "http://swat.cse.lehigh.edu/onto/univ-bench.owl#"
_OWL = "http://www.w3.org/2002/07/owl#"
_SUB_CLASS_OF = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>"
_STUDENTS_OF_A_UNIVERSITY = 7790


def count_lines(path: Path, text: str = "") -> int:
    return int(subprocess.run(["grep", "-cF", text, path], capture_output=True, check=False).stdout)


def _run(output: Path, *inputs: Path) -> Cost:
    output.unlink(missing_ok=True)
    return process(*MATERIALIZE, "run", *inputs, "-o", output)


def _has_students(output: Path, universities: int) -> bool:
    students = count_lines(output, f"{data.TYPE} <{_UB}Student> .")
    return students == universities * _STUDENTS_OF_A_UNIVERSITY


def _lubm(universities: int) -> Contender:
    inputs, output = data.lubm(universities), data.scratch(f"closure{universities}.nt")
    return Contender(lambda: _run(output, *inputs), lambda: _has_students(output, universities))


def lubm(runs: int) -> Iterator[Comparison]:
    inputs, output = data.lubm(10), data.scratch("closure-of-peer.nt")
    whole = data.written("lubm10-whole.nt", lambda: (path.read_text() for path in inputs))
    costs = race(
        {
            "ours": _lubm(10),
            "sparq": Contender(lambda: peer("sparq", "materialize", whole, output=output)),
            # Not checked: OWL 2 RL does not find that a graduate student is a student.
            "reasonable": Contender(
                lambda: peer("reasonable", "materialize", whole, output=output)
            ),
        },
        runs,
    )
    workload = "LUBM(10), file to file"
    yield Comparison(workload, costs["ours"], "sparq, with no output", costs["sparq"], 1 / 4)
    yield Comparison(workload, costs["ours"], "reasonable", costs["reasonable"], 1 / 5)


def scale(runs: int) -> Iterator[Comparison]:
    yield (row := compare("LUBM(100), file to file", _lubm(100), "LUBM(10)", _lubm(10), 12, runs))
    if isinstance(row.ours, Cost):
        triples = count_lines(closure := data.scratch("closure100.nt"))
        closure.unlink()
        budget = f"80 bytes for each of {triples:,} triples"
        yield Comparison(
            "… its memory", row.ours, budget, Cost(0, 0, 80e-6 * triples), 1, "megabytes"
        )


def _chain() -> Iterator[str]:
    yield f"{_name('before')} {data.TYPE} <{_OWL}TransitiveProperty> .\n"
    yield from (f"{_name(n)} {_name('before')} {_name(n + 1)} .\n" for n in range(2999))


def _cliques() -> Iterator[str]:
    for n in range(50_000):
        yield f"{_name(n)} {data.TYPE} {_name('Item')} .\n"
        if n % 50:
            yield f"{_name(n)} <{_OWL}sameAs> {_name(n - 1)} .\n"


def _tree() -> Iterator[str]:
    leaves = 2**14
    for n in range(2, 2 * leaves):
        yield f"{_name(f'C{n}')} {_SUB_CLASS_OF} {_name(f'C{n // 2}')} .\n"
    for n in range(1_000_000):
        yield f"{_name(n)} {data.TYPE} {_name(f'C{leaves + n % leaves}')} .\n"


def _name(local: object) -> str:
    return f"<http://example.org/{local}>"


def shapes(runs: int) -> Iterator[Comparison]:
    """Closures far larger than their input, beside the writing of those same triples."""
    pairs_in_tree = sum(depth * 2**depth for depth in range(15))
    for workload, lines, triples in (
        ("a transitive chain of 3,000", _chain, 1 + 3000 * 2999 // 2),
        ("1,000 sameAs cliques of 50", _cliques, 50_000 * 50),
        ("a class tree 15 deep, 10⁶ instances", _tree, 15_000_000 + pairs_in_tree),
    ):
        source, output = data.written(f"{lines.__name__}.nt", lines), data.scratch("shape.nt")
        ours = Contender(
            lambda source=source, output=output: _run(output, source),
            lambda output=output, triples=triples: count_lines(output) == triples,
        )
        yield compare(workload, ours, "writing its closure", _writing(source, output), 3, runs)
        output.unlink(missing_ok=True)


def _writing(source: Path, output: Path) -> Contender:
    dataset = read([source])
    parts = [dataset.quads, saturate(dataset).inferred]

    def run() -> Cost:
        output.unlink(missing_ok=True)
        return call(lambda: write(output, dataset.terms, parts))

    return Contender(run)


def expand(runs: int) -> Iterator[Comparison]:
    brick = ["everyday/brick/Brick-1.2.ttl", "everyday/brick/soda_brick.ttl"]
    department = ["lubm/univ-bench.owl", "lubm/University0_0.owl"]
    for workload, files in ("a Brick building", brick), ("a LUBM department", department):
        yield _expansion(f"expand {workload}, in process", list(map(data.corpus, files)), runs)


def _expansion(workload: str, files: list[Path], runs: int) -> Comparison:
    import warnings

    import rdflib

    import materialize

    asserted, graphs = rdflib.Graph(), {}
    for file in files:
        asserted.parse(file)

    def expanding(name: str, function) -> Cost:
        graphs[name] = graph = rdflib.Graph() + asserted
        with warnings.catch_warnings(action="ignore"):
            return call(lambda: function(graph))

    def owlrl() -> Cost:
        try:
            from owlrl import DeductiveClosure, OWLRL_Semantics
        except ImportError:
            raise Missing("not installed") from None
        return expanding("owlrl", DeductiveClosure(OWLRL_Semantics).expand)

    def we_have_its_types() -> bool:
        built_in = ("http://www.w3.org/",)
        return all(
            (individual, rdflib.RDF.type, cls) in graphs["ours"]
            for individual, cls in graphs["owlrl"].subject_objects(rdflib.RDF.type)
            if isinstance(individual, rdflib.URIRef) and isinstance(cls, rdflib.URIRef)
            if not str(cls).startswith(built_in)
        )

    ours = Contender(lambda: expanding("ours", materialize.expand))
    return compare(workload, ours, "owlrl", Contender(owlrl, we_have_its_types), 1 / 50, runs)


def start_up(runs: int) -> Iterator[Comparison]:
    example = [ROOT / "ontologies" / name for name in ("university.ttl", "university-data.ttl")]
    output = data.scratch("example.nt")
    ours = Contender(lambda: _run(output, *example), lambda: count_lines(output, "#Person> .") > 3)
    rdflib = Contender(lambda: process(sys.executable, "-c", "import rdflib"))
    yield compare("run on the small example", ours, "import rdflib", rdflib, 1.5, 5 * runs)
