"""What the rest of the package needs from an engine: its catalogue, and rows."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeAlias

from materialize.errors import MaterializeError
from materialize.sql.algebra import Column, ForeignKey, Table
from materialize.sql.dialects import Dialect

Row: TypeAlias = Sequence[Any]
BATCH = 10_000


class DatabaseError(MaterializeError):
    """The engine refused a statement, or failed while it ran one."""


class Constraints(NamedTuple):
    """Only what the engine enforces."""

    name: str
    """The same for every way to spell the table's name."""
    required: Sequence[str] = ()
    keys: Sequence[Sequence[str]] = ()
    foreign_keys: Sequence[ForeignKey] = ()
    collated: Sequence[str] = ()
    """The columns in which different strings may count as equal."""


class Catalogue:
    """The tables of a database that is not at hand: any name is one, with unknown columns."""

    def __init__(self, dialect: Dialect) -> None:
        self.dialect = dialect
        self._tables: dict[str, Table] = {}

    def table(self, name: str) -> Table:
        if name not in self._tables:
            self._tables[name] = self._look_up(name)
        return self._tables[name]

    def view(self, query: str) -> Table:
        return self.table(f"({query}\n)")  # the query may end in a comment

    def _look_up(self, source: str) -> Table:
        return Table(source, ())


class Database(Catalogue, ABC):
    _errors: tuple[type[Exception], ...]

    def __init__(self, dialect: Dialect) -> None:
        super().__init__(dialect)
        self.files: list[Path] = []
        self._canonical: dict[str, Table] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def rows(self, sql: str) -> Iterator[Sequence[Row]]:
        """In batches. One statement runs at a time."""
        with self._reporting():
            yield from self._run(sql)

    def _look_up(self, source: str) -> Table:
        with self._reporting():
            columns = self._describe(source)
            if source.startswith("("):
                return Table(source, tuple(columns))
            name, required, keys, foreign_keys, collated = self._constraints(source)
        columns = [
            column._replace(
                nullable=column.name not in required,
                reader="as text" if column.name in collated else column.reader,
            )
            for column in columns
        ]
        converted = {column.name for column in columns if column.reader}
        exact = tuple(key for key in foreign_keys if converted.isdisjoint(key.columns))
        table = Table(name, tuple(columns), tuple(map(frozenset, keys)), exact)
        return self._canonical.setdefault(name, table)

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except self._errors as error:
            message = self._message(error)
        else:
            return
        raise DatabaseError(message)  # outside the handler, so that it has no link to the original

    def _message(self, error: Exception) -> str:
        return str(error).strip().partition("\n")[0].rstrip(".")

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def _run(self, sql: str) -> Iterator[Sequence[Row]]: ...

    @abstractmethod
    def _describe(self, source: str) -> list[Column]: ...

    @abstractmethod
    def _constraints(self, name: str) -> Constraints: ...


def name_parts(name: str) -> list[str]:
    """`a."b.c"` is `a` and `b.c`."""
    parts = re.findall(r'"((?:[^"]|"")*)"|`([^`]*)`|([^.]+)', name)
    return ["".join(part).replace('""', '"') for part in parts]
