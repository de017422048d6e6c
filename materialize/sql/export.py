"""The quads that a mapping makes of a database, as a stream of N-Quads."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import IO, cast

from materialize.sql.algebra import Constant, Expression, Query, Rows, Select
from materialize.sql.engines.database import Database, DatabaseError, Row
from materialize.sql.printer import to_sql
from materialize.sql.r2rml import DEFAULT_GRAPH, Mapping, MappingFault
from materialize.sql.reading import Chunks, Reader, term_reader
from materialize.sql.statements import Statement, Statements
from materialize.sql.terms import Term
from materialize.sql.views import Views


def export(mapping: Mapping, database: Database) -> IO[bytes]:
    """The whole mapping is checked before the first row is read."""
    statements = Statements(Views(database, take_apart=False), mapping.base)
    passes: dict[tuple[str, Rows], list[Statement]] = defaultdict(list)
    for source in mapping.maps:
        for property_ in source.properties:
            statement = statements.of(source, property_)
            passes[source.name, statement.rows].append(statement)

    def chunks() -> Iterator[bytes]:
        for (name, rows), made in passes.items():
            try:
                yield from _Pass(made).run(rows, database)
            except MappingFault as fault:
                raise fault.at(name) from None
            except DatabaseError as error:
                raise DatabaseError(f"{name}: the database says: {error}.") from None

    return cast(IO[bytes], Chunks(chunks(), "<database>.nq"))


class _Pass:
    """One query, for all the statements that share their rows."""

    def __init__(self, statements: list[Statement]) -> None:
        self._statements = statements
        self._places: dict[Expression, int] = {}
        terms = {term: None for each in statements for term in (*each.triple, *each.graphs)}
        self._readers = {term: self._reader(term) for term in terms}

    def _reader(self, term: Term) -> Reader:
        if term.known is not None:
            read = term_reader(term.shape, range(len(term.values)))
            spelling = read([cast(Constant, value).text for value in term.values])
            return lambda _: spelling
        places = [self._places.setdefault(value, len(self._places)) for value in term.values]
        return term_reader(term.shape, places)

    def run(self, rows: Rows, database: Database) -> Iterator[bytes]:
        query = Query((Select(rows, tuple(self._places)),))
        for batch in database.rows(to_sql(query, database.dialect)):
            yield "".join(self._lines(batch)).encode()

    def _lines(self, batch: Sequence[Row]) -> Iterator[str]:
        spelled = {term: list(map(read, batch)) for term, read in self._readers.items()}
        for _, triple, graphs in self._statements:
            for graph in graphs:
                for s, p, o, g in zip(*(spelled[term] for term in (*triple, graph)), strict=True):
                    if s and p and o and g:
                        yield f"{s} {p} {o} .\n" if g == DEFAULT_GRAPH else f"{s} {p} {o} {g} .\n"
