"""`materialize rewrite`."""

from dataclasses import replace

from materialize.cli.arguments import Flags
from materialize.cli.job import Job, write_text
from materialize.cli.query import read_query
from materialize.errors import InputError
from materialize.reasoning import enforce
from materialize.report import shortfall
from materialize.rewrite.clingo import to_datalog
from materialize.rewrite.sparql import to_sparql
from materialize.rewrite.theory import Theory
from materialize.rewrite.violations import violations


def rewrite(job: Job, flags: Flags) -> None:
    _check_flags(flags)
    text, name, base = read_query(flags.query) if flags.query else (None, "query", None)
    job.will_write(flags.output, flags.report)
    job.protect([flags.query] if flags.query else [])

    reasoning = job.reason()
    options, report = reasoning.options, reasoning.report(closure=False)
    if not flags.violations:  # which is asked for just when there may be a clash
        enforce(options, report.clashes, "")
    job.warn_briefly([*(f"inconsistent: {clash}" for clash in report.clashes), *report.warnings])
    with job.stages("rewrite"):
        theory = Theory(reasoning)
        if flags.violations:
            rewriting = violations(theory)
        elif flags.to == "datalog":
            lenient = options.allow_inconsistent
            rewriting = to_datalog(
                theory, text, base, name, named_only=flags.named_only, allow_inconsistent=lenient
            )
        elif flags.to == "sql":
            from materialize.cli.database import rewrite_to_sql

            assert text is not None
            rewriting = rewrite_to_sql(job, flags, theory, text, base, name)
        else:
            assert text is not None
            rewriting = to_sparql(
                theory, text, base, name, named_only=flags.named_only, ucq=flags.ucq
            )

    unused = list({entry.axiom: entry for entry in rewriting.unused}.values())
    doubt = "; ".join(filter(None, [*rewriting.doubts, shortfall([], unused)]))
    enforce(options, [], doubt)
    if doubt:
        job.warn(f"the rewriting is sound, but may miss answers: {doubt}")
    with job.output(flags.output) as stream:
        write_text(stream, [rewriting.text])
    report = replace(reasoning.report(closure=False), unused=unused)
    job.write_report(flags.report, replace(report, warnings=report.warnings + rewriting.doubts))


def _check_flags(flags: Flags) -> None:
    if flags.trivial or flags.logic == "dl":
        flag = "--trivial" if flags.trivial else "--logic dl"
        raise InputError(f"{flag} does not apply to a rewriting. Leave it out.")
    if flags.violations and (flags.query or flags.ucq or flags.to != "sparql"):
        raise InputError(
            "--violations writes a SPARQL query of its own. Leave out -q, --to, --ucq."
        )
    if flags.ucq and flags.to != "sparql":
        raise InputError("--ucq shapes a SPARQL query. Use --to sparql, or leave it out.")
    if flags.to == "sql" and not flags.mapping:
        raise InputError("--to sql needs to know the tables. Give --mapping.")
    if flags.to != "sql" and (flags.mapping or flags.dialect):
        raise InputError("--mapping and --dialect shape SQL. Use --to sql, or leave them out.")
    if not (flags.query or flags.violations or flags.to == "datalog"):
        raise InputError("there is nothing to rewrite. Give -q, --violations or --to datalog.")
