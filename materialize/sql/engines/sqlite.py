"""SQLite. Its foreign keys are not used, since by default it does not enforce them."""

import re
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from materialize.errors import InputError
from materialize.sql.algebra import Column
from materialize.sql.dialects import SQLITE
from materialize.sql.engines.database import (
    BATCH,
    Constraints,
    Database,
    DatabaseError,
    Row,
    name_parts,
)
from materialize.sql.naturals import Type, write_double
from materialize.sql.printer import quote_name

_DECLARED = [
    ("BOOL", Type.BOOLEAN),
    ("INT", Type.INTEGER),
    ("CHAR|CLOB|TEXT", Type.TEXT),
    ("BLOB|BINARY|BYTEA", Type.BINARY),
    ("REAL|FLOA|DOUB", Type.DOUBLE),
    ("DEC|NUM", Type.DECIMAL),
    ("DATETIME|TIMESTAMP", Type.TIMESTAMP),
    ("DATE", Type.DATE),
    ("TIME", Type.TIME),
]
_STORED = {"integer": Type.INTEGER, "real": Type.DOUBLE, "blob": Type.BINARY}
_FUNCTIONS: dict[str, Callable[..., object]] = {
    "scientific": write_double,
    "unicode_upper": str.upper,
    "unicode_lower": str.lower,
    "regexp": lambda pattern, text: _compiled(pattern).search(text) is not None,
    "regexp_replace": lambda text, pattern, new: _compiled(pattern).sub(new, text),
}
"""Those that SQLite lacks, or has for ASCII alone."""


class Sqlite(Database):
    _errors = (sqlite3.Error, sqlite3.Warning)

    def __init__(self, path: Path) -> None:
        super().__init__(SQLITE)
        self.files = [path]
        try:
            with self._reporting():
                self._connection = sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True)
                self._connection.execute("PRAGMA temp_store = MEMORY")
                self._connection.execute("BEGIN")  # every statement sees the same data
                self._connection.execute("SELECT count(*) FROM sqlite_master")
        except DatabaseError as error:
            raise InputError(f"--database {path}: {error}. Check the file.") from None
        for name, function in _FUNCTIONS.items():
            self._connection.create_function(name, -1, _on_text(function), deterministic=True)

    def close(self) -> None:
        self._connection.close()

    def _run(self, sql: str) -> Iterator[Sequence[Row]]:
        cursor = self._connection.execute(sql)
        while batch := cursor.fetchmany(BATCH):
            yield batch

    def _describe(self, source: str) -> list[Column]:
        # Only a view tells the declared types of a query's columns. This one is in memory.
        ask = self._connection.execute
        ask("DROP VIEW IF EXISTS temp.materialize_columns")
        ask(f"CREATE TEMP VIEW materialize_columns AS SELECT * FROM {source}")
        columns = []
        for name, declared in ask(
            "SELECT name, type FROM pragma_table_info('materialize_columns')"
        ).fetchall():
            matching = (type_ for word, type_ in _DECLARED if re.search(word, declared.upper()))
            # An untyped column shows as BLOB or as nothing, depending on the version.
            type_ = next(matching, Type.BINARY)
            if type_ is Type.BINARY:
                columns.append(self._by_content(name))
            else:
                reader = "as moment" if type_ is Type.TIMESTAMP else None
                columns.append(Column("", name, type_, True, reader))
        return columns

    def _by_content(self, name: str) -> Column:
        sql = f"SELECT DISTINCT typeof({quote_name(name)}) FROM temp.materialize_columns"
        found = {kind for (kind,) in self._connection.execute(sql)} - {"null"}
        if found == {"integer", "real"}:
            return Column("", name, Type.DECIMAL)
        if len(found) == 1:
            return Column("", name, _STORED.get(found.pop(), Type.TEXT))
        return Column("", name, Type.TEXT, True, "as text")

    def _constraints(self, name: str) -> Constraints:
        ask = self._connection.execute
        sql = "SELECT name, sql FROM sqlite_master WHERE type = 'table' AND lower(name) = lower(?)"
        found = ask(sql, name_parts(name)[-1:]).fetchone()
        if not found:
            return Constraints(name)
        table, definition = found
        columns = ask('SELECT name, type, "notnull", pk FROM pragma_table_info(?)', [table])
        columns_of = columns.fetchall()
        primary = [(column, declared) for column, declared, _, place in columns_of if place]
        indexes = ask(
            'SELECT name, origin FROM pragma_index_list(?) WHERE "unique" AND NOT partial', [table]
        ).fetchall()
        keys = [
            [column for (column,) in ask("SELECT name FROM pragma_index_info(?)", [index])]
            for index, _ in indexes
        ]
        # A primary key without an index is the row's number. Any other may hold NULL.
        numbered = [c for c, _ in primary if all(origin != "pk" for _, origin in indexes)]
        texts = [column.name for column in self._describe(name) if column.type is Type.TEXT]
        return Constraints(
            quote_name(table),
            [column for column, _, required, _ in columns_of if required] + numbered,
            [key for key in [*keys, numbered] if key and all(key)],
            collated=texts if re.search(r"(?i)\bCOLLATE\b", definition) else [],
        )


def _compiled(pattern: str) -> re.Pattern[str]:
    """In Python alone, `$` also matches before a final line feed."""
    return re.compile(re.sub(r"(?s)(\\.)|\$", lambda match: match[1] or r"\Z", pattern))


def _on_text(function: Callable[..., object]) -> Callable[..., str | int | None]:
    return lambda *values: None if None in values else function(*map(str, values))  # type: ignore[return-value]
