"""DuckDB: a database file, or CSV and Parquet files as tables. It loads no extension."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from materialize.errors import InputError
from materialize.sql.algebra import Column, ForeignKey
from materialize.sql.dialects import DUCKDB
from materialize.sql.engines.database import (
    BATCH,
    Constraints,
    Database,
    DatabaseError,
    Row,
    name_parts,
)
from materialize.sql.naturals import Type
from materialize.sql.printer import quote_name, quote_text

_DATA_FILE = r"(?i)(.+)\.(?:(parquet)|[ct]sv(?:\.gz|\.zst)?)"
_TYPES: list[tuple[str, Type, str | None]] = [
    ("VARCHAR", Type.TEXT, None),
    ("U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER", Type.INTEGER, None),
    (r"DECIMAL\(\d+, ?\d+\)", Type.DECIMAL, None),
    ("DOUBLE", Type.DOUBLE, None),
    ("FLOAT", Type.DOUBLE, "as double"),
    ("BOOLEAN", Type.BOOLEAN, None),
    ("DATE", Type.DATE, None),
    ("TIME", Type.TIME, None),
    ("TIMESTAMP(_[MN]?S)?", Type.TIMESTAMP, None),
    ("TIMESTAMP WITH TIME ZONE", Type.INSTANT, "in utc"),
    ("BLOB", Type.BINARY, None),
    ("UUID", Type.UUID, None),
    ("(?s).*", Type.TEXT, "as text"),
]
_TABLE = """
SELECT schema_name, table_name, sql FROM duckdb_tables()
WHERE lower(schema_name) = lower(?) AND lower(table_name) = lower(?)"""
_CONSTRAINTS = """
SELECT constraint_type, constraint_column_names, referenced_table, referenced_column_names
FROM duckdb_constraints() WHERE schema_name = ? AND table_name = ?"""


class Duck(Database):
    _errors = (duckdb.Error,)

    def __init__(self, path: Path | None, folder: Path) -> None:
        super().__init__(DUCKDB)
        self._spill = TemporaryDirectory(prefix="materialize-")
        try:
            with self._reporting():
                self._open(path, folder)
        except DatabaseError as error:
            self._spill.cleanup()
            raise InputError(f"--database {path}: {error}. Check the file.") from None

    def _open(self, path: Path | None, folder: Path) -> None:
        files = [] if path is None else sorted(path.iterdir()) if path.is_dir() else [path]
        data = [(file, match) for file in files if (match := re.fullmatch(_DATA_FILE, file.name))]
        self.files = files if path and not path.is_dir() else [file for file, _ in data]
        stored = path is not None and not path.is_dir() and not data
        self._connection = duckdb.connect(
            str(files[0].absolute()) if stored else ":memory:",
            read_only=stored,
            config={
                "autoinstall_known_extensions": False,
                "autoload_known_extensions": False,
                "python_enable_replacements": False,
                "temp_directory": self._spill.name,
            },
        )
        run = self._connection.execute
        for file, match in data:
            literal = re.sub(r"[*?[]", r"[\g<0>]", str(file.absolute()))
            reader = "read_parquet" if match[2] else "read_csv"
            source = f"{reader}({quote_text(literal, DUCKDB)})"
            run(f"CREATE VIEW {quote_name(match[1])} AS SELECT * FROM {source}")
        searched = path if path and path.is_dir() else folder
        run(f"SET file_search_path = {quote_text(str(searched.absolute()), DUCKDB)}")
        run("SET TimeZone = 'UTC'; SET enable_progress_bar = false; SET lock_configuration = true")

    def close(self) -> None:
        self._connection.close()
        self._spill.cleanup()

    def _execute(self, sql: str) -> duckdb.DuckDBPyConnection:
        statements = self._connection.extract_statements(sql)
        if [statement.type for statement in statements] != [duckdb.StatementType.SELECT]:
            raise DatabaseError("this is not a single SELECT")
        return self._connection.execute(statements[0])

    def _run(self, sql: str) -> Iterator[Sequence[Row]]:
        cursor = self._execute(sql)
        while batch := cursor.fetchmany(BATCH):
            yield batch

    def _describe(self, source: str) -> list[Column]:
        described = self._execute(f"SELECT * FROM {source} AS described LIMIT 0").description
        return [_column(name, str(declared)) for name, declared, *_ in described]

    def _constraints(self, name: str) -> Constraints:
        ask = self._connection.execute
        found = ask(_TABLE, ["main", *name_parts(name)][-2:]).fetchall()
        if not found:  # a view or a file
            return Constraints(name)
        schema, table, definition = found[0]
        rows = ask(_CONSTRAINTS, [schema, table]).fetchall()
        texts = [column.name for column in self._describe(name) if column.type is Type.TEXT]
        return Constraints(
            _qualified(schema, table),
            [column for kind, columns, *_ in rows if kind == "NOT NULL" for column in columns],
            [columns for kind, columns, *_ in rows if kind in ("PRIMARY KEY", "UNIQUE")],
            [
                ForeignKey(tuple(columns), _qualified(schema, other), tuple(referenced))
                for kind, columns, other, referenced in rows
                if kind == "FOREIGN KEY"
            ],
            texts if " COLLATE " in definition else [],
        )


def _column(name: str, declared: str) -> Column:
    type_, reader = next(entry[1:] for entry in _TYPES if re.fullmatch(entry[0], declared))
    return Column("", name, type_, True, reader)


def _qualified(schema: str, table: str) -> str:
    return ".".join(quote_name(part) for part in (schema, table)[schema == "main" :])
