"""`materialize run --engine spark`."""

from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from materialize.cli.arguments import Flags
from materialize.cli.job import Job
from materialize.errors import InputError, missing_extra
from materialize.reasoning import enforce
from materialize.report import Report, counted, shortfall
from materialize.rewrite.theory import Theory
from materialize.store.replace import replacing

_MARKER = "_materialize"
"""An empty file, by which a later run knows that it may replace the folder."""


def run_on_spark(job: Job, flags: Flags) -> None:
    syntax = _check_flags(flags)
    from materialize.spark.closure import closure
    from materialize.spark.triples import data_files, write_triples
    from materialize.spark.workspace import workspace

    target: Path = flags.output.resolve()
    _check_target(flags.output, job.sources)
    job.will_write(flags.report)
    job.keep_outputs_out_of(target)
    ontology, *others = job.sources
    data = {source: data_files(source) for source in others}
    job.sources = [ontology, *(source for source in others if not data[source])]
    files = list(dict.fromkeys(file for each in data.values() for file in each))

    reasoning = job.reason()
    options, report = reasoning.options, reasoning.report(closure=False)
    enforce(options, report.clashes, "")
    with job.stages("rewrite"):
        theory = Theory(reasoning)
    enforce(options, [], shortfall([], theory.unused))
    with replacing(target) as replacement:
        folder = replacement.scratch
        with job.stages("spark"), workspace(flags.master or "local[*]", folder / "work") as space:
            found = closure(space, theory, files, skip_invalid=flags.skip_invalid)
            clashes = [*report.clashes, *found.clashes]
            enforce(options, clashes, shortfall(clashes, found.unused))
            counts = {"asserted": found.asserted.count(), "inferred": found.inferred.count()}
            triples = found.inferred
            write_triples(
                triples if flags.inferred_only else found.asserted.union(triples), folder, syntax
            )
        (folder / _MARKER).touch()
        replacement.commit()

    report = replace(
        reasoning.report(closure=False),
        clashes=clashes,
        unused=found.unused,
        warnings=report.warnings + found.warnings,
        counts={**counts, **report.counts, "rounds": found.rounds},
    )
    _conclude(job, flags, report)


def _conclude(job: Job, flags: Flags, report: Report) -> None:
    job.warn_of(report)
    job.write_report(flags.report, report)
    asserted, inferred = counted(report.counts["asserted"], "triple"), report.counts["inferred"]
    job.summarise(f"{asserted} asserted, {inferred:,} inferred", report.complete)


def _check_flags(flags: Flags) -> str:
    """The syntax of the parts."""
    others = {
        "--store": flags.store,
        "--inferred-graph": flags.inferred_graph,
        "--trivial": flags.trivial,
        "--logic dl": flags.logic == "dl",
        "--mapping": flags.mapping,
    }
    for flag in filter(others.get, others):
        raise InputError(f"{flag} does not go with --engine spark. Leave one of them out.")
    if not flags.sources or flags.output is None or str(flags.output) == "-":
        raise InputError("--engine spark needs an ontology and a folder for the parts. Add -o DIR.")
    syntax = flags.to or ("parquet" if flags.output.suffix == ".parquet" else "nt")
    if syntax not in ("nt", "ntriples", "parquet"):
        raise InputError(f"--to {syntax}: Spark cannot write this. Use --to nt or --to parquet.")
    if not find_spec("pyspark"):
        raise missing_extra("pyspark", "spark")
    return str(syntax)


def _check_target(target: Path, sources: list[str]) -> None:
    is_free = not target.exists() or (target.is_dir() and not any(target.iterdir()))
    if not (is_free or (target / _MARKER).exists()):
        raise InputError(f"{target}: this exists, and is no earlier output. Name a new folder.")
    if any(Path(source).resolve().is_relative_to(target.resolve()) for source in sources):
        raise InputError(f"{target}: this folder has an input. Write to another.")
