"""`materialize query`."""

import os
import re
from pathlib import Path

from materialize.cli.arguments import Flags
from materialize.cli.formats import choose_format
from materialize.cli.job import Job, write_text
from materialize.cli.results import TABLE_FORMATS, result_format, write_results
from materialize.closure import MemoryClosure
from materialize.errors import InputError
from materialize.reasoning import enforce
from materialize.report import advice
from materialize.store.syntaxes import SYNTAXES


def query(job: Job, flags: Flags) -> None:
    output, to = flags.output, flags.to
    text, name, base = read_query(flags.query)
    choose_format(to, output, [*TABLE_FORMATS, *SYNTAXES], "table", "a query's result")
    job.will_write(output)
    job.protect([flags.query])
    if flags.mapping:
        from materialize.cli.database import query_database

        query_database(job, flags, text, name, base)
        return

    closure = job.closure()
    report = closure.report(closure=False)
    enforce(closure.options, report.clashes, closure.shortfall)
    if isinstance(closure, MemoryClosure):
        job.warn_briefly(
            [*(f"inconsistent: {clash}" for clash in report.clashes), *report.warnings]
        )
    compiled = closure.compile(
        text, named_only=flags.named_only, allow_service=flags.allow_service, base=base, name=name
    )
    if doubt := closure.doubt(compiled):
        job.warn(doubt + advice(report))
    if flags.show_sparql:
        with job.output(output) as stream:
            write_text(stream, [compiled.text.rstrip()])
        return

    syntax = result_format(flags, compiled.form)
    closure.database  # noqa: B018 (filled now, while progress shows and Ctrl-C can clean up)
    with job.output(output) as stream, job.killable():
        write_results(stream, closure.run(compiled, name), syntax, closure.prefixes)


def read_query(file_or_text: str, kind: str = "query") -> tuple[str, str, str | None]:
    """The text, a name for messages, and the base IRI."""
    if not os.path.exists(file_or_text) and _looks_like_sparql(file_or_text):
        return file_or_text, kind, None
    path = Path(file_or_text)
    try:
        data = path.read_bytes()
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise InputError(
            f"{path}: {error.strerror}. Give -{kind[0]} a file, or the text of the {kind}."
        ) from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}:{line}: this is not UTF-8. Save the {kind} as UTF-8.") from None
    return text, file_or_text, path.absolute().as_uri()


def _looks_like_sparql(text: str) -> bool:
    keywords = "select|ask|construct|describe|prefix|load|clear|create|drop|add|copy|move"
    return bool(re.search(rf"(?i)[{{<\n]|^\s*({keywords})\s", text))
