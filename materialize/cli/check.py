"""`materialize check`."""

import os
from contextlib import suppress

from materialize.cli import Status
from materialize.cli.arguments import Flags
from materialize.cli.job import Job, write_text
from materialize.cli.names import Names
from materialize.cli.terminal import one_line
from materialize.closure import Closure
from materialize.errors import InputError
from materialize.reasoning import enforce
from materialize.report import Report, advice, counted, shortfall


def check(job: Job, flags: Flags) -> Status:
    conclusion = flags.entails
    if conclusion and conclusion != "-" and not os.path.exists(conclusion):
        raise InputError(f"{conclusion}: there is no such file. Check the path after --entails.")
    job.will_write(flags.report)
    job.protect([conclusion] if conclusion else [])
    closure = job.closure()
    report = closure.report(closure=False)
    job.warn_briefly(report.warnings)
    if conclusion and (closure.options.allow_inconsistent or not report.clashes):
        status, lines = _entailment(job, closure, conclusion)
    else:
        status, lines = _consistency(job, closure, report)
    job.write_report(flags.report, report)
    with suppress(BrokenPipeError), job.output(None) as stream:  # the status is still the verdict
        write_text(stream, map(one_line, lines))
    return status


def _entailment(job: Job, closure: Closure, conclusion: str) -> tuple[Status, list[str]]:
    enforce(closure.options, [], closure.shortfall)
    with job.killable():
        holds = closure.entails(conclusion)
    return (Status.DONE, ["entailed"]) if holds else (Status.REFUTED, ["not entailed"])


def _consistency(job: Job, closure: Closure, report: Report) -> tuple[Status, list[str]]:
    if report.clashes:
        return Status.REFUTED, ["inconsistent", *(f"  {clash}" for clash in report.clashes)]
    if report.unused:
        job.warn(f"the result may be incomplete: {shortfall([], report.unused)}{advice(report)}")
    verdict = "consistent" if report.complete else "no clash found"
    if report.logic == "rdfs":
        verdict += " under RDFS"
    if report.unsatisfiable:
        names = Names(closure.prefixes)
        count = counted(len(report.unsatisfiable), "unsatisfiable class", "unsatisfiable classes")
        classes = (f"  {names.short(iri)}" for iri in report.unsatisfiable)
        return Status.REFUTED, [f"{verdict}, but with {count}", *classes]
    return Status.INCOMPLETE if report.unused and closure.options.strict else Status.DONE, [verdict]
