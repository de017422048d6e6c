"""Runs a compiled query, and gives its rows the form that Oxigraph's results have."""

from collections.abc import Iterator, Sequence
from itertools import chain, count, islice
from typing import IO, cast

import pyoxigraph

from materialize.closure import Results
from materialize.query.syntax import TriplePattern, Variable
from materialize.query.tree import blank_nodes
from materialize.sql.compiler import CompiledSql
from materialize.sql.engines.database import Database, DatabaseError, Row
from materialize.sql.r2rml import MappingFault
from materialize.sql.reading import Chunks, Reader, term_reader

_TSV = pyoxigraph.QueryResultsFormat.TSV


def run_sql(compiled: CompiledSql, database: Database) -> Results:
    batches = _batches(compiled, database)
    # The first rows are fetched now, so that a statement that fails writes nothing.
    batches = chain(list(islice(batches, 1)), batches)
    if compiled.query.form == "ask":
        [[[answer]]] = batches
        return pyoxigraph.parse_query_results(b"true" if answer else b"false", _TSV)
    solutions = _spelled(compiled, batches)
    if compiled.query.form == "construct":
        return _constructed(compiled, chain.from_iterable(solutions))
    header = "\t".join(f"?{variable.name}" for variable in compiled.shapes) + "\n"
    lines = ("".join("\t".join(row) + "\n" for row in batch) for batch in solutions)
    chunks = (text.encode() for text in chain([header + next(lines, "")], lines))
    return pyoxigraph.parse_query_results(cast(IO[bytes], Chunks(chunks, "results")), _TSV)


def _batches(compiled: CompiledSql, database: Database) -> Iterator[Sequence[Row]]:
    try:
        yield from database.rows(compiled.sql)
    except DatabaseError as error:
        raise DatabaseError(f"the database says: {error}.") from None


def _spelled(compiled: CompiledSql, batches: Iterator[Sequence[Row]]) -> Iterator[list[list[str]]]:
    """An unbound variable is spelled as nothing."""
    places = count()
    readers = [
        [term_reader(shape, [next(places) for _ in shape.template.slots]) for shape in shapes]
        for shapes in compiled.shapes.values()
    ]
    try:
        for batch in batches:
            yield [[_first(options, row) for options in readers] for row in batch]
    except MappingFault as fault:
        raise fault.at("the mapping") from None


def _first(readers: list[Reader], row: Row) -> str:
    for read in readers:
        if spelling := read(row):
            return spelling
    return ""


def _constructed(compiled: CompiledSql, solutions: Iterator[list[str]]) -> Results:
    template = compiled.query.template
    blanks = {blank for triple in template for blank in blank_nodes(triple)}

    def lines() -> Iterator[bytes]:
        for number, row in enumerate(solutions):
            terms: dict[object, str] = dict(zip(compiled.shapes, row, strict=True))
            terms.update({blank: f"{blank}made{number}" for blank in blanks})
            yield "".join(_line(triple, terms) for triple in template).encode()

    graph = pyoxigraph.Store()
    graph.load(cast(IO[bytes], Chunks(lines(), "results")), pyoxigraph.RdfFormat.N_TRIPLES)
    return graph.query("CONSTRUCT WHERE { ?s ?p ?o }")


def _line(triple: TriplePattern, terms: dict[object, str]) -> str:
    s, p, o = (terms[n] if isinstance(n, Variable) or n in terms else str(n) for n in triple)
    return f"{s} {p} {o} .\n" if s[:1] in ("<", "_") and p[:1] == "<" and o else ""
