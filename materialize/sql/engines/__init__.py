"""Read-only connections to DuckDB, PostgreSQL and SQLite."""

import os
import re
from importlib.util import find_spec
from pathlib import Path

from materialize.errors import InputError, missing_extra
from materialize.sql.engines.database import Database
from materialize.sql.passwords import hide_passwords

_KINDS = "a postgresql:// URL, a DuckDB or SQLite file, or CSV and Parquet files or their folder"


def connect(location: str | None, folder: Path) -> Database:
    """Open what `--database` names. With nothing, DuckDB reads the files that the mapping names.

    `folder` is where it looks for those.
    """
    match = re.match(r"(?s)([A-Za-z][\w+]+):(.*)", location or "")
    scheme, rest = (match[1].lower().partition("+")[0], match[2]) if match else ("", "")
    if scheme in ("postgresql", "postgres"):
        require("psycopg")
        from materialize.sql.engines.postgres import Postgres

        return Postgres(f"postgresql:{rest}")
    if scheme in ("duckdb", "sqlite"):
        path = None if scheme == "duckdb" and rest.strip("/") in ("", ":memory:") else _path(rest)
    elif scheme and not os.path.exists(location or ""):
        raise InputError(f"--database: {scheme}: is not supported. Give {_KINDS}.")
    else:
        path = Path(location) if location else None
    if path and not os.path.exists(path):
        shown = hide_passwords(str(path))
        raise InputError(f"--database {shown}: no such file or folder. Give {_KINDS}.")
    if path and (scheme == "sqlite" or _is_sqlite(path)):
        from materialize.sql.engines.sqlite import Sqlite

        return Sqlite(path)
    require("duckdb")
    from materialize.sql.engines.duck import Duck

    return Duck(path, folder)


def require(module: str) -> None:
    if not find_spec(module):
        raise missing_extra(module, "sql")


def _path(rest: str) -> Path:
    """After `sqlite:///` a path is relative, as SQLAlchemy has it, unless only the other exists."""
    absolute = rest.removeprefix("//")
    relative = absolute[1:] if rest.startswith("///") else absolute
    return Path(absolute if os.path.isfile(absolute) and not os.path.exists(relative) else relative)


def _is_sqlite(path: Path) -> bool:
    try:
        with path.open("rb") as stream:
            return stream.read(16) == b"SQLite format 3\0"
    except OSError:
        return False
