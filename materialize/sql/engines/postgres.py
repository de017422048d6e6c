"""PostgreSQL, in one read-only transaction, so that every statement sees the same data."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from urllib.parse import unquote

import psycopg

from materialize.errors import InputError
from materialize.sql.algebra import Column, ForeignKey
from materialize.sql.dialects import POSTGRES
from materialize.sql.engines.database import BATCH, Constraints, Database, DatabaseError, Row
from materialize.sql.naturals import Type
from materialize.sql.passwords import passwords_in

_TYPES: dict[str, tuple[Type, str | None]] = {
    **dict.fromkeys(("text", "varchar"), (Type.TEXT, None)),
    **dict.fromkeys(("int2", "int4", "int8"), (Type.INTEGER, None)),
    "numeric": (Type.DECIMAL, None),
    "float4": (Type.DOUBLE, "as double"),
    "float8": (Type.DOUBLE, None),
    "bool": (Type.BOOLEAN, None),
    "date": (Type.DATE, None),
    "time": (Type.TIME, None),
    "timestamp": (Type.TIMESTAMP, None),
    "timestamptz": (Type.INSTANT, "in utc"),
    "bytea": (Type.BINARY, None),
    "uuid": (Type.UUID, None),
}

_SETTINGS = """
SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY; SET LOCAL TimeZone = 'UTC';
SET LOCAL DateStyle = 'ISO'; SET LOCAL standard_conforming_strings = on; SET LOCAL jit = off;
SET LOCAL extra_float_digits = 1"""

# Constraints say nothing of the tables that inherit, and row security may hide a referenced row.
_TABLE = """
SELECT oid::regclass::text, oid, relhassubclass AND relkind = 'r' FROM pg_class
WHERE oid = %s::regclass"""
_COLUMNS = """
SELECT attnum, attname, attnotnull, NOT collisdeterministic
FROM pg_attribute LEFT JOIN pg_collation ON attcollation = pg_collation.oid WHERE attrelid = %s"""
_KEYS = """
SELECT (indkey::int2[])[0:indnkeyatts - 1] FROM pg_index
WHERE indrelid = %s AND indisunique AND indisvalid AND indpred IS NULL AND indexprs IS NULL"""
_FOREIGN_KEYS = """
SELECT conkey, confrelid::regclass::text, ARRAY(
    SELECT attname::text FROM unnest(confkey) WITH ORDINALITY AS key(number, place)
    JOIN pg_attribute ON attrelid = confrelid AND attnum = number ORDER BY place)
FROM pg_constraint JOIN pg_class ON pg_class.oid = confrelid
WHERE conrelid = %s AND contype = 'f' AND convalidated AND conparentid = 0
AND NOT relrowsecurity"""


class Postgres(Database):
    _errors = (psycopg.Error, UnicodeError)

    def __init__(self, url: str) -> None:
        super().__init__(POSTGRES)
        passwords = passwords_in(url)
        self._secrets = {*passwords, *map(unquote, passwords)}
        # libpq would take a part of such a password for the host, and look it up.
        if not url.startswith("postgresql://") or _is_ambiguous(url):
            raise InputError(
                "--database: the URL is malformed. Write postgresql://USER:PASSWORD@HOST/NAME, "
                "with @ / % in the password as %40 %2F %25."
            )
        try:
            with self._reporting():
                patience = {} if "connect_timeout=" in url else {"connect_timeout": "30"}
                conninfo = psycopg.conninfo.make_conninfo(url, client_encoding="UTF8", **patience)
                self._connection = psycopg.connect(conninfo)
                self._connection.execute(_SETTINGS)
        except DatabaseError as error:
            raise InputError(f"--database: {error}. Check the URL and the server.") from None

    def close(self) -> None:
        self._connection.close()

    def _message(self, error: Exception) -> str:
        message = super()._message(error)
        for secret in sorted(self._secrets, key=len, reverse=True):
            message = message.replace(secret, "***")
        return message

    def _run(self, sql: str) -> Iterator[Sequence[Row]]:
        # A stream uses the extended protocol, which takes one statement and no more.
        size = BATCH if psycopg.capabilities.has_stream_chunked() else 1
        rows = self._connection.cursor().stream(sql.encode(), size=size)
        try:
            while batch := list(islice(rows, BATCH)):
                yield batch
        finally:
            rows.close()  # type: ignore[attr-defined]

    def _describe(self, source: str) -> list[Column]:
        sql = f"SELECT * FROM {source} AS described LIMIT 0".encode()
        described = self._connection.execute(sql, binary=True).description  # extended, too
        return [
            Column("", column.name, type_, True, reader)
            for column in described or ()
            for type_, reader in [self._type(column.type_code)]
        ]

    def _type(self, oid: int) -> tuple[Type, str | None]:
        known = psycopg.postgres.types.get(oid)  # which also finds a type by its array's number
        return _TYPES.get(known.name if known and known.oid == oid else "", (Type.TEXT, "as text"))

    def _constraints(self, name: str) -> Constraints:
        ask = self._connection.execute
        [(name, oid, inherited)] = ask(_TABLE, [name]).fetchall()
        columns = ask(_COLUMNS, [oid]).fetchall()
        collated = [column for _, column, _, loose in columns if loose]
        if inherited:
            return Constraints(name, collated=collated)
        names = {number: column for number, column, _, _ in columns}
        return Constraints(
            name,
            [column for _, column, required, _ in columns if required],
            [[names[number] for number in key] for (key,) in ask(_KEYS, [oid])],
            [
                ForeignKey(tuple(names[number] for number in own), table, tuple(referenced))
                for own, table, referenced in ask(_FOREIGN_KEYS, [oid])
            ],
            collated,
        )


def _is_ambiguous(url: str) -> bool:
    credentials = re.match(r"(?s)postgresql://[^:/]*:(.*)@", url)
    before_query = credentials and re.match(r"\d+(/[^?@]*)?\?\w+=", credentials[1])
    return bool(
        credentials
        and not before_query
        and re.search(r"[@/\n]|%(?![0-9A-Fa-f]{2})", credentials[1])
    )
