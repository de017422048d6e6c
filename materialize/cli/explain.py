"""`materialize explain`."""

import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from materialize.cli import Status
from materialize.cli.arguments import Flags
from materialize.cli.formats import choose_format
from materialize.cli.job import Job, write_text
from materialize.cli.names import Names
from materialize.cli.terminal import one_line, say
from materialize.explain import Explainer, Explanation
from materialize.explain.explanation import turtle
from materialize.reasoning import Reasoning
from materialize.report import counted, shortfall

_DERIVED_SHOWN = 10


def explain(job: Job, flags: Flags) -> Status:
    form = choose_format(flags.to, flags.output, ["text", "json", "ttl"], "text", "an explanation")
    job.will_write(flags.output)
    reasoning = job.reason()
    job.warn_briefly([*reasoning.dataset.warnings, *reasoning.model.warnings])
    if flags.triple is None:
        return _faults(job, reasoning, form, flags.output)
    reasoning.enforce_options()
    with job.stages("explain"):
        found = Explainer(reasoning).triple(flags.triple)
    if form == "json":
        _write(job, flags.output, _json(found.to_json() if found else {"kind": "not entailed"}))
    elif form == "text":
        _write(job, flags.output, "\n".join(_text(found)) if found else "not entailed")
    elif found:
        _write(job, flags.output, found.to_turtle().rstrip("\n"))
    else:
        say("not entailed")
    return Status.DONE if found else Status.REFUTED


def _faults(job: Job, reasoning: Reasoning, form: str, output: Path | None) -> Status:
    model, options, prefixes = reasoning.model, reasoning.options, reasoning.dataset.prefixes
    with job.stages("explain"):
        faults = Explainer(reasoning).faults()
    if not faults:
        reasoning.enforce_options()
    if len(model.clashes) > 1:
        job.warn(f"this is one of {len(model.clashes):,} clashes, which `materialize check` lists")
    elif not model.clashes and model.unused:
        job.warn(f"the result may be incomplete: {shortfall([], model.unused)}")
    records = [fault.to_json() for fault in faults]
    if not model.clashes:
        covered = len(records) + len({cls for record in records for cls in record["derived"]})
        if left := len(model.hierarchy.unsatisfiable) - covered:
            others = counted(left, "unsatisfiable class has", "unsatisfiable classes have")
            job.warn(f"{others} other causes. Repair these first, or ask with --triple.")

    if form == "json":
        text = _json(records)
    elif form == "ttl":
        assertions = [assertion for fault in faults for assertion in fault.justification]
        text = turtle(assertions, prefixes).rstrip("\n")
    else:
        blocks = (
            "\n".join([*_text(fault), *_derived(record.get("derived", []), Names(prefixes))])
            for fault, record in zip(faults, records, strict=True)
        )
        text = (
            "\n\n".join(blocks) or "nothing to explain: no clash and no unsatisfiable class found"
        )
    _write(job, output, text)
    return Status.REFUTED if model.clashes and not options.allow_inconsistent else Status.DONE


def _text(explanation: Explanation) -> Iterator[str]:
    count = len(explanation.justification)
    if explanation.kind == "asserted":
        yield "asserted"
    else:
        source = counted(count, "statement", "statements") if count else "the logic alone"
        yield f"{explanation.kind}, by {source}"
    yield str(explanation)


def _derived(classes: list[str], names: Names) -> Iterator[str]:
    if classes:
        shown = ", ".join(one_line(names.short(iri)) for iri in classes[:_DERIVED_SHOWN])
        hidden = len(classes) - _DERIVED_SHOWN
        yield f"unsatisfiable as a result: {shown}" + (
            f" and {hidden:,} more" if hidden > 0 else ""
        )


def _json(value: object) -> str:
    return json.dumps(value, indent=2)


def _write(job: Job, path: Path | None, text: str) -> None:
    with suppress(BrokenPipeError), job.output(path) as stream:  # the status is still the verdict
        write_text(stream, [text])
