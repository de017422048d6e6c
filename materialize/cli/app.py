"""The commands and their flags. Each command imports its own module when it runs."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Context, Option

import materialize

if TYPE_CHECKING:
    from materialize.cli.job import Job


class Logic(StrEnum):
    rdfs = "rdfs"
    horn = "horn"


def _flag(name: str, help: str, panel: str | None = None) -> object:
    return Option(name, help=help, rich_help_panel=panel, show_default=False)


def _valued(names: str, metavar: str, help: str, panel: str | None = None) -> object:
    return Option(
        *names.split(), metavar=metavar, help=help, rich_help_panel=panel, show_default=False
    )


_RDF = "nt, nq, ttl, trig, rdfxml or jsonld"

Inputs = Annotated[
    list[str], Argument(metavar="INPUT...", help="Files, folders, or - for standard input.")
]
Sources = Annotated[
    list[str],
    Argument(metavar="SOURCE...", help="Files, folders, - for standard input, or one store."),
]
Output = Annotated[
    Path | None,
    _valued("-o --output", "FILE", "Write here. The name decides format and compression."),
]
ReportFile = Annotated[Path | None, _valued("--report", "FILE", "Write the report here, as JSON.")]
Quiet = Annotated[bool, _flag("--quiet", "Show no progress and no summary.")]

From = Annotated[
    str | None,
    _valued("--from", "SYNTAX", "The input's syntax. By default its content decides.", "Input"),
]
Catalog = Annotated[
    Path | None,
    _valued("--catalog", "FILE", "An XML catalog that says where imports are.", "Input"),
]
FetchImports = Annotated[
    bool, _flag("--fetch-imports", "Download missing imports and JSON-LD contexts.", "Input")
]
SkipInvalid = Annotated[
    bool, _flag("--skip-invalid", "Drop bad lines of N-Triples and N-Quads.", "Input")
]

LogicName = Annotated[
    Logic | None,
    _valued(
        "--logic",
        "rdfs|horn",
        "RDFS alone, or by default all of OWL that needs no cases.",
        "Reasoning",
    ),
]
Trivial = Annotated[
    bool, _flag("--trivial", "Include the triples that hold of everything.", "Reasoning")
]
Strict = Annotated[
    bool, _flag("--strict", "Exit with status 3 if the result may be incomplete.", "Reasoning")
]
AllowInconsistent = Annotated[
    bool, _flag("--allow-inconsistent", "Report each clash, and go on.", "Reasoning")
]

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode="rich" if sys.stdout is not None and sys.stdout.isatty() else None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"materialize {materialize.__version__}")
        raise typer.Exit


@app.callback()
def root(
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """An OWL reasoner that writes what follows, and answers SPARQL with certain answers.

    \b
    materialize run ontology.owl data.ttl -o closure.ttl
    materialize run ontology.owl data.ttl --store kb
    materialize query kb -q 'SELECT ?x { ?x a :Person }'

    \b
    Exit status:
      0  done
      1  inconsistent, not entailed, or an unsatisfiable class
      2  wrong usage or unreadable input
      3  possibly incomplete
      4  any other failure
    """


@app.command()
def run(
    context: Context,
    sources: Inputs,
    output: Output = None,
    store: Annotated[
        Path | None, _valued("--store", "DIR", "Write an Oxigraph store here.")
    ] = None,
    to: Annotated[str | None, _valued("--to", "SYNTAX", f"{_RDF}.")] = None,
    inferred_only: Annotated[
        bool, _flag("--inferred-only", "Leave out what was asserted.")
    ] = False,
    inferred_graph: Annotated[
        str | None, _valued("--inferred-graph", "IRI", "Put the inferred triples in this graph.")
    ] = None,
    report: ReportFile = None,
    quiet: Quiet = False,
    syntax: From = None,
    catalog: Catalog = None,
    fetch_imports: FetchImports = False,
    skip_invalid: SkipInvalid = False,
    logic: LogicName = None,
    trivial: Trivial = False,
    strict: Strict = False,
    allow_inconsistent: AllowInconsistent = False,
) -> None:
    """Write the closure to a file, a store or standard output.

    \b
    materialize run ontology.owl data.ttl -o closure.ttl.gz
    materialize run ontology.owl data/ --store kb
    cat data.nt | materialize run ontology.ttl - --inferred-only | gzip
    """
    from materialize.cli.run import run

    run(_job(context), output, store, to, inferred_only, inferred_graph, report)


@app.command()
def query(
    context: Context,
    sources: Sources,
    text: Annotated[str, _valued("-q --query", "FILE_OR_TEXT", "The SPARQL query.")],
    output: Output = None,
    to: Annotated[
        str | None, _valued("--to", "FORMAT", f"table, csv, tsv, json or xml; for graphs, {_RDF}.")
    ] = None,
    named_only: Annotated[bool, _flag("--named-only", "Match named individuals only.")] = False,
    show_sparql: Annotated[
        bool, _flag("--show-sparql", "Print the query as compiled for the store, and stop.")
    ] = False,
    allow_service: Annotated[
        bool, _flag("--allow-service", "Let SERVICE use the network.")
    ] = False,
    quiet: Quiet = False,
    syntax: From = None,
    catalog: Catalog = None,
    fetch_imports: FetchImports = False,
    skip_invalid: SkipInvalid = False,
    logic: LogicName = None,
    trivial: Trivial = False,
    strict: Strict = False,
    allow_inconsistent: AllowInconsistent = False,
) -> None:
    """Answer a SPARQL query with its certain answers.

    \b
    materialize query kb -q question.rq --to csv
    materialize query ontology.owl data.ttl -q 'SELECT ?x { ?x :takes [] }'
    """
    from materialize.cli.query import query

    query(_job(context), text, output, to, named_only, show_sparql, allow_service)


@app.command()
def classify(
    context: Context,
    sources: Inputs,
    output: Output = None,
    to: Annotated[str | None, _valued("--to", "FORMAT", f"tree, tsv, {_RDF}.")] = None,
    every_pair: Annotated[
        bool, _flag("--all", "Every pair, and not just the direct links.")
    ] = False,
    relations: Annotated[
        bool, _flag("--relations", "Also write 'A SubClassOf r some B' as the edge 'A r B'.")
    ] = False,
    report: ReportFile = None,
    quiet: Quiet = False,
    syntax: From = None,
    catalog: Catalog = None,
    fetch_imports: FetchImports = False,
    skip_invalid: SkipInvalid = False,
    logic: LogicName = None,
    strict: Strict = False,
    allow_inconsistent: AllowInconsistent = False,
) -> None:
    """Write the class hierarchy.

    \b
    materialize classify ontology.owl
    materialize classify go.obo --all --relations -o edges.tsv
    """
    from materialize.cli.classify import classify

    classify(_job(context), output, to, every_pair, relations, report)


@app.command()
def check(
    context: Context,
    sources: Sources,
    entails: Annotated[
        Path | None, _valued("--entails", "FILE", "Check that all that this file says follows.")
    ] = None,
    report: ReportFile = None,
    quiet: Quiet = False,
    syntax: From = None,
    catalog: Catalog = None,
    fetch_imports: FetchImports = False,
    skip_invalid: SkipInvalid = False,
    logic: LogicName = None,
    trivial: Trivial = False,
    strict: Strict = False,
    allow_inconsistent: AllowInconsistent = False,
) -> None:
    """Check consistency and satisfiability, or an entailment.

    \b
    materialize check ontology.owl data.ttl
    materialize check ontology.owl --entails expected.ttl
    """
    from materialize.cli.check import check

    raise typer.Exit(check(_job(context), entails, report))


def _job(context: Context) -> "Job":
    """The job takes the flags that all commands share from the context."""
    from materialize.cli.job import Job

    return context.with_resource(Job(context.params))


def dispatch(arguments: list[str]) -> int:
    try:
        typer.main.get_command(app).main(arguments, prog_name="materialize")
    except SystemExit as stop:
        # Typer turns these two failures into status 1, which here is a verdict.
        if isinstance(stop.__context__, BrokenPipeError | typer.Abort):
            raise stop.__context__ from stop.__context__.__cause__
        return int(stop.code or 0)
    return 0
