"""`materialize update`."""

from pathlib import Path

from materialize import update as updates
from materialize.cli.arguments import Flags
from materialize.cli.job import Job
from materialize.cli.query import read_query
from materialize.closure import StoredClosure
from materialize.errors import InputError
from materialize.report import counted
from materialize.store.folder import StoreFolder


def update(job: Job, flags: Flags) -> None:
    if len(job.sources) != 1:
        raise InputError(
            "one store is needed. Give each file with an --add or --remove of its own."
        )
    if not (flags.add or flags.remove or flags.update):
        raise InputError("there is nothing to change. Give --add, --remove or -u.")
    text, name, base = read_query(flags.update, "update") if flags.update else (None, "", None)
    job.will_write(flags.report)
    job.protect([*flags.add, *flags.remove, *filter(None, [flags.update])])

    closure = StoredClosure(StoreFolder(Path(job.sources[0])))
    with job.stages("update"):
        outcome = updates.update(
            closure,
            add=flags.add,
            remove=flags.remove,
            sparql=text,
            name=name,
            base=base,
            allow_load=flags.allow_load,
            allow_service=flags.allow_service,
            reading=job.reading,
            options=closure.options._replace(**job.chosen),
        )
    report = closure.report()
    for note in (*(f"inconsistent: {clash}" for clash in report.clashes), *outcome.notes):
        job.warn(note)
    if outcome.doubt:
        job.warn(f"the result may be incomplete: {outcome.doubt}")
    job.write_report(flags.report, report)
    job.summarise(
        f"{counted(outcome.added, 'triple')} added and {outcome.removed:,} retracted; "
        f"the closure gained {outcome.gained:,} and lost {outcome.lost:,}",
        not outcome.doubt,
    )
