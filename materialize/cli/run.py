"""`materialize run`."""

from contextlib import nullcontext
from pathlib import Path

import pyoxigraph

from materialize.cli.arguments import Flags
from materialize.cli.formats import choose_format
from materialize.cli.job import Job
from materialize.errors import InputError
from materialize.read._quads import Quads
from materialize.reasoning import Reasoning
from materialize.report import counted
from materialize.store.folder import writing_store
from materialize.store.lines import QUADS, TRIPLES, Layout, in_graph
from materialize.store.oxigraph import PRIVATE
from materialize.store.syntaxes import SYNTAXES, write_parts


def run(job: Job, flags: Flags) -> None:
    if flags.engine == "spark":
        from materialize.cli.spark import run_on_spark

        run_on_spark(job, flags)
        return
    if flags.master:
        raise InputError("--master is Spark's. Add --engine spark, or leave it out.")
    output, store = flags.output, flags.store
    syntax = choose_format(flags.to, output, list(SYNTAXES), "nq", "the closure")
    writes_file = output is not None or store is None
    if not writes_file and (flags.to or flags.inferred_only or flags.inferred_graph):
        raise InputError(
            "--to, --inferred-only and --inferred-graph shape a file, and a store always has the "
            "whole closure. Add -o FILE, or leave them out."
        )
    inferred_layout = _layout_of_inferred(flags.inferred_graph, syntax)
    job.will_write(output, flags.report)
    job.keep_outputs_out_of(store)

    with writing_store(store) if store else nullcontext() as writer:
        reasoning = _reason(job, flags)
        reasoning.enforce_options()
        job.warn_of(reasoning.report())
        if writes_file:
            _write_closure(job, reasoning, output, syntax, flags.inferred_only, inferred_layout)
        if writer:
            reasoning.save(writer)

    report = reasoning.report()
    job.write_report(flags.report, report)
    asserted, inferred = counted(report.counts["asserted"], "triple"), report.counts["inferred"]
    job.summarise(f"{asserted} asserted, {inferred:,} inferred", report.complete)


def _reason(job: Job, flags: Flags) -> Reasoning:
    if not flags.mapping:
        return job.reason()
    from materialize.cli.database import reason_with_export

    return reason_with_export(job, flags)


def _layout_of_inferred(graph: str | None, syntax: str) -> Layout:
    if graph is None:
        return TRIPLES
    if not SYNTAXES[syntax].supports_datasets:
        raise InputError(
            f"--inferred-graph: {SYNTAXES[syntax].name} has no named graphs. Use --to nq or trig."
        )
    try:
        iri = pyoxigraph.NamedNode(graph.removeprefix("<").removesuffix(">")).value
    except ValueError as error:
        raise InputError(f"--inferred-graph {graph}: {error}. Give an absolute IRI.") from None
    if iri.startswith(PRIVATE):
        raise InputError(f"--inferred-graph: names in {PRIVATE} are reserved. Choose another.")
    return in_graph(iri)


def _write_closure(
    job: Job,
    reasoning: Reasoning,
    output: Path | None,
    syntax: str,
    inferred_only: bool,
    inferred_layout: Layout,
) -> None:
    dataset, triples = reasoning.dataset, reasoning.inferred
    if syntax not in ("nt", "nq"):  # the others name a subject once for a run of its triples
        triples = triples.triples_not_in(Quads())
    inferred = triples, inferred_layout
    if inferred_only:
        parts = [inferred]
    elif SYNTAXES[syntax].supports_datasets:
        parts = [(reasoning.asserted, QUADS), inferred]
    else:
        parts = [(reasoning.asserted_triples, TRIPLES), inferred]
        if dataset.quads.has_named_graphs():
            name = SYNTAXES[syntax].name
            job.warn(f"{name} has no named graphs, so they are merged. --to trig keeps them.")
    with job.stages("write"), job.output(output) as stream:
        write_parts(stream, dataset.terms, parts, syntax, dataset.prefixes)
