"""The commands, their flags and their help. Each command is the module of the same name."""

from pathlib import Path
from typing import Any, Literal, NamedTuple


class Flag(NamedTuple):
    names: str
    value: str | None
    """What the help calls its value. A switch has none."""
    help: str
    type: Any = str
    default: Any = None
    """`...` for a flag that must be given."""


class Command(NamedTuple):
    summary: str
    sources: str
    flags: list[Flag]
    examples: list[str]


_RDF = "nt, nq, ttl, trig, rdfxml or jsonld"
SOURCES = {
    "INPUT": "a file, a folder, or - for standard input",
    "SOURCE": "a file, a folder, - for standard input, or one store",
    "STORE": "a folder that `materialize run --store` has made",
}

_OUTPUT = Flag("-o --output", "FILE", "write here; the name decides format and compression", Path)
_REPORT = Flag("--report", "FILE", "write the report here, as JSON", Path)
QUIET = Flag("--quiet", None, "show no progress and no summary")
_RELATIONAL = [
    Flag("--mapping", "FILE", "an R2RML mapping, which makes triples of a database's rows", Path),
    Flag("--database", "URL", "postgresql://..., a DuckDB or SQLite file, or CSV or Parquet files"),
]
READING = [
    Flag("--from", "SYNTAX", "the syntax, where the content leaves a doubt"),
    Flag("--catalog", "FILE", "an XML catalog that says where imports are", Path),
    Flag("--fetch-imports", None, "download missing imports and JSON-LD contexts"),
    Flag("--skip-invalid", None, "drop the bad lines of N-Triples and N-Quads"),
]
REASONING = [
    Flag(
        "--logic",
        "rdfs|horn|dl",
        "RDFS alone, by default all that needs no reasoning by cases, or all of OWL 2 DL",
        Literal["rdfs", "horn", "dl"],
    ),
    Flag("--time-limit", "SECONDS", "stop reasoning by cases after so long", float),
    Flag("--trivial", None, "include the triples that hold of everything"),
    Flag("--strict", None, "exit with status 3 if the result may be incomplete"),
    Flag("--allow-inconsistent", None, "report each clash, and go on"),
]

COMMANDS = {
    "run": Command(
        "write the closure to a file, a store or standard output",
        "INPUT",
        [
            _OUTPUT,
            Flag("--store", "DIR", "write an Oxigraph store here", Path),
            Flag("--to", "SYNTAX", _RDF),
            Flag("--inferred-only", None, "leave out what was asserted"),
            Flag("--inferred-graph", "IRI", "put the inferred triples in this graph"),
            Flag(
                "--engine",
                "local|spark",
                "with spark, -o is a folder of parts, and --to is nt or parquet",
                Literal["local", "spark"],
            ),
            Flag("--master", "URL", "Spark's master; by default local[*]"),
            *_RELATIONAL,
            _REPORT,
        ],
        [
            "materialize run ontology.owl data.ttl -o closure.ttl.gz",
            "materialize run ontology.owl data/ --store kb",
            "cat data.nt | materialize run ontology.ttl - --inferred-only | gzip > new.nt.gz",
        ],
    ),
    "query": Command(
        "answer a SPARQL query with its certain answers",
        "SOURCE",
        [
            Flag("-q --query", "FILE_OR_TEXT", "the query", default=...),
            _OUTPUT,
            Flag("--to", "FORMAT", f"table, csv, tsv, json or xml; for graphs, {_RDF}"),
            Flag("--named-only", None, "match only the individuals that the data names"),
            Flag("--show-sparql", None, "print the query as compiled for the store, and stop"),
            Flag("--allow-service", None, "let SERVICE reach the network"),
            *_RELATIONAL,
        ],
        [
            "materialize query kb -q question.rq --to csv",
            "materialize query ontology.owl data.ttl -q 'SELECT ?x { ?x :takes [] }'",
        ],
    ),
    "classify": Command(
        "write the class hierarchy",
        "INPUT",
        [
            _OUTPUT,
            Flag("--to", "FORMAT", f"tree, tsv, {_RDF}"),
            Flag("--all", None, "every pair, and not just the direct links"),
            Flag("--relations", None, "also write 'A SubClassOf r some B' as the edge 'A r B'"),
            _REPORT,
        ],
        [
            "materialize classify ontology.owl",
            "materialize classify go.obo --all --relations -o edges.tsv",
        ],
    ),
    "check": Command(
        "check consistency and satisfiability, or an entailment",
        "SOURCE",
        [Flag("--entails", "FILE", "check that all that this file says follows"), _REPORT],
        [
            "materialize check ontology.owl data.ttl",
            "materialize check ontology.owl --entails expected.ttl",
        ],
    ),
    "explain": Command(
        "show why a triple holds, the input is inconsistent or a class is unsatisfiable",
        "SOURCE",
        [
            Flag("--triple", "'S P O'", "the triple, in Turtle with the input's prefixes"),
            _OUTPUT,
            Flag("--to", "FORMAT", "text, json, or ttl for the justification alone"),
        ],
        [
            "materialize explain ontology.owl data.ttl --triple ':rex a :Animal'",
            "materialize explain ontology.owl data.ttl -o cause.ttl",
        ],
    ),
    "update": Command(
        "change the asserted data of a store, and its closure with it",
        "STORE",
        [
            Flag("--add", "FILE", "assert what this says; may be repeated", list[str]),
            Flag("--remove", "FILE", "retract what this says; may be repeated", list[str]),
            Flag("-u --update", "FILE_OR_TEXT", "a SPARQL update, which runs after those"),
            Flag("--allow-load", None, "let LOAD read files and reach the network"),
            Flag("--allow-service", None, "let SERVICE reach the network"),
            _REPORT,
        ],
        [
            "materialize update kb --add new.ttl --remove old.ttl",
            "materialize update kb -u 'DELETE WHERE { :ann :takes ?course }'",
        ],
    ),
    "serve": Command(
        "serve a SPARQL endpoint at /sparql, and a page at /",
        "SOURCE",
        [
            Flag("--host", "HOST", "listen here; by default on loopback", default="127.0.0.1"),
            Flag("--port", "PORT", "8000 by default; 0 for any", int, 8000),
            Flag(
                "--timeout",
                "SECONDS",
                "stop a request after this long; 60 by default",
                float,
                60,
            ),
            Flag("--allow-update", None, "accept SPARQL Update; MATERIALIZE_TOKEN sets its token"),
            Flag("--cors", "ORIGIN", "let pages of this origin, or *, query", list[str]),
            Flag("--allow-host", "NAME", "also answer to this host name", list[str]),
        ],
        [
            "materialize serve ontology.owl data.ttl",
            "materialize serve kb --port 8080 --timeout 10 --allow-update",
        ],
    ),
    "rewrite": Command(
        "compile the ontology into a query, for data that stays where it is",
        "INPUT",
        [
            Flag("-q --query", "FILE_OR_TEXT", "the query; --to datalog can do without"),
            Flag(
                "--to",
                "sparql|datalog|sql",
                "SPARQL for any triple store, which is the default, a program for clingo, or SQL",
                Literal["sparql", "datalog", "sql"],
                "sparql",
            ),
            *_RELATIONAL,
            Flag("--dialect", "NAME", "duckdb, postgres, sqlite, or another that sqlglot knows"),
            Flag("--ucq", None, "write each pattern as a minimal union of conjunctive queries"),
            Flag("--violations", None, "write the query that finds what contradicts the ontology"),
            Flag("--named-only", None, "match only the individuals that the data names"),
            Flag("-o --output", "FILE", "write here", Path),
            _REPORT,
        ],
        [
            "materialize rewrite ontology.owl -q question.rq --to sparql",
            "materialize rewrite ontology.owl data.ttl -q question.rq --to datalog | clingo",
            "materialize rewrite ontology.owl --violations",
        ],
    ),
}
