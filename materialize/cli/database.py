"""What `run`, `query` and `rewrite` do with `--mapping` and `--database`."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from materialize.cli.arguments import Flags
from materialize.cli.job import Job
from materialize.cli.results import result_format, write_results
from materialize.errors import InputError
from materialize.reasoning import Reasoning, enforce
from materialize.report import shortfall
from materialize.sql.dialects import DIALECTS, POSTGRES
from materialize.sql.engines import connect, require
from materialize.sql.engines.database import Catalogue, Database
from materialize.sql.r2rml import Mapping, read_mapping

if TYPE_CHECKING:
    from materialize.rewrite.sparql import Rewriting
    from materialize.rewrite.theory import Theory

_UNTYPED = (
    "without --database the keys and types are unknown, so the SQL is slower, and spells values as"
    " the engine does"
)


@contextmanager
def _opened(job: Job, flags: Flags) -> Iterator[tuple[Mapping, Database]]:
    require("sqlglot")
    job.protect([str(flags.mapping)])
    mapping = read_mapping(flags.mapping)
    with connect(flags.database, flags.mapping.parent) as database:
        job.protect(map(str, database.files))
        yield mapping, database


def reason_with_export(job: Job, flags: Flags) -> Reasoning:
    """The mapped triples are one more input."""
    with _opened(job, flags) as (mapping, database):
        from materialize.sql.export import export

        reasoning = job.reason(export(mapping, database))
    for prefix, namespace in mapping.prefixes.items():
        reasoning.dataset.prefixes.setdefault(prefix, namespace)
    return reasoning


def query_database(job: Job, flags: Flags, text: str, name: str, base: str | None) -> None:
    if flags.show_sparql or flags.trivial or flags.logic == "dl":
        flag = "--trivial" if flags.trivial else "--logic dl"
        remedy = "`rewrite --to sql` shows the SQL" if flags.show_sparql else "Leave it out"
        flag = "--show-sparql" if flags.show_sparql else flag
        raise InputError(f"{flag} does not apply to a query over a database. {remedy}.")
    with _opened(job, flags) as (mapping, database):
        from materialize.rewrite.theory import Theory
        from materialize.sql.compiler import compile_sql
        from materialize.sql.graph import VirtualGraph
        from materialize.sql.results import run_sql

        reasoning = job.reason()
        report = reasoning.report(closure=False)
        enforce(reasoning.options, report.clashes, "")
        job.warn_briefly([*(f"inconsistent: {c}" for c in report.clashes), *report.warnings])
        graph = VirtualGraph(Theory(reasoning), mapping, database)
        compiled = compile_sql(graph, text, base, name, named_only=flags.named_only)
        if doubt := "; ".join(filter(None, [*compiled.doubts, shortfall([], compiled.unused)])):
            enforce(reasoning.options, [], doubt)
            job.warn(f"the answers may be incomplete: {doubt}")
        syntax = result_format(flags, compiled.query.form)
        with job.output(flags.output) as stream:
            write_results(stream, run_sql(compiled, database), syntax, graph.prefixes)


def rewrite_to_sql(
    job: Job, flags: Flags, theory: "Theory", text: str, base: str | None, name: str
) -> "Rewriting":
    require("sqlglot")
    from materialize.query.parse import parse_query
    from materialize.rewrite.sparql import Rewriting
    from materialize.sql.compiler import compile_sql
    from materialize.sql.foreign_dialects import dialect_named, transpile
    from materialize.sql.graph import VirtualGraph
    from materialize.sql.untyped import needs_types

    wanted = flags.dialect and dialect_named(flags.dialect)
    with ExitStack() as stack:
        if flags.database:
            mapping, database = stack.enter_context(_opened(job, flags))
            catalogue: Catalogue = database
        else:
            job.protect([str(flags.mapping)])
            mapping = read_mapping(flags.mapping)
            catalogue = Catalogue(DIALECTS.get(wanted or "duckdb", POSTGRES))
            job.warn(_UNTYPED)
        wanted = wanted or catalogue.dialect.name
        dialect = DIALECTS.get(wanted, POSTGRES)
        prefixes = {**mapping.prefixes, **theory.dataset.prefixes}
        query = parse_query(text, prefixes=prefixes, base=base, name=name)
        test_types = not flags.database and needs_types(query)
        graph = VirtualGraph(theory, mapping, catalogue, test_types=test_types)
        compiled = compile_sql(
            graph, text, base, name, named_only=flags.named_only, shown_in=dialect
        )
    sql = compiled.sql
    if wanted not in DIALECTS:
        sql = transpile(sql, wanted)
        job.warn(f"sqlglot translated this from PostgreSQL. Check how {wanted} compares strings.")
    return Rewriting(sql, compiled.unused, compiled.doubts)
