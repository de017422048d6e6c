"""Dialects for which there is no engine here. sqlglot translates PostgreSQL's SQL into them."""

import sqlglot
from sqlglot.dialects.dialect import Dialects

from materialize.errors import InputError
from materialize.read.faults import excerpt, printable


def dialect_named(name: str) -> str:
    known = sorted(dialect.value for dialect in Dialects if dialect.value)
    name = "postgres" if name.lower() == "postgresql" else name.lower()
    if name not in known:
        listed = ", ".join(known)
        raise InputError(
            printable(f"--dialect {excerpt(name)}: it is unknown. Use one of {listed}.")
        )
    return name


def transpile(sql: str, dialect: str) -> str:
    try:
        [translated] = sqlglot.transpile(
            sql, "postgres", dialect, unsupported_level=sqlglot.ErrorLevel.RAISE, pretty=True
        )
    except (sqlglot.errors.SqlglotError, RecursionError) as error:
        cause = excerpt(str(error).partition("\n")[0].rstrip("."))
        raise InputError(
            printable(f"--dialect {dialect}: {cause}. Use duckdb, postgres or sqlite.")
        ) from None
    return translated
