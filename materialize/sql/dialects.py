"""How each engine spells the operators on which SQL's dialects differ."""

from typing import NamedTuple

from materialize.sql.naturals import Type


class Dialect(NamedTuple):
    name: str
    """As sqlglot has it."""
    types: dict[Type, str]
    operators: dict[str, str]


_TYPES = {
    Type.TEXT: "TEXT",
    Type.INTEGER: "BIGINT",
    Type.DECIMAL: "NUMERIC",
    Type.DOUBLE: "DOUBLE PRECISION",
    Type.BOOLEAN: "BOOLEAN",
    Type.DATE: "DATE",
    Type.TIME: "TIME",
    Type.TIMESTAMP: "TIMESTAMP",
    Type.INSTANT: "TIMESTAMP",
    Type.BINARY: "BYTEA",
    Type.UUID: "UUID",
}


def _scientific() -> str:
    """The canonical form of a double, such as 8.025E1, from its shortest text, 80.25 or 1e+22."""
    shortest = "CAST(ABS({0}) AS TEXT)"
    mantissa, exponent = (f"SPLIT_PART({shortest}, 'e', {part})" for part in (1, 2))
    digits = f"LTRIM(REPLACE({mantissa}, '.', ''), '0')"
    power = (
        f"COALESCE(CAST(NULLIF({exponent}, '') AS INTEGER), 0) + LENGTH({digits})"
        f" - LENGTH(SPLIT_PART({mantissa}, '.', 2)) - 1"
    )
    return (
        "(CASE WHEN CAST({0} AS TEXT) LIKE '-%' THEN '-' ELSE '' END || CASE"
        f" WHEN {{0}} = 0 THEN '0.0E0' WHEN LOWER({shortest}) = 'nan' THEN 'NaN'"
        f" WHEN LOWER({shortest}) LIKE 'inf%' THEN 'INF' ELSE SUBSTR({digits}, 1, 1) || '.'"
        f" || COALESCE(NULLIF(RTRIM(SUBSTR({digits}, 2), '0'), ''), '0') || 'E'"
        f" || CAST({power} AS TEXT) END)"
    )


_STANDARD = {
    "=": "({0} = {1})",
    "not": "(NOT {0})",
    "present": "({0} IS NOT NULL)",
    # Readers, which give a stored value one of our types.
    "as text": "CAST({0} AS TEXT)",
    "as double": "CAST(CAST({0} AS TEXT) AS DOUBLE PRECISION)",
    "in utc": "({0} AT TIME ZONE 'UTC')",
    "type name": "LOWER(TYPEOF({0}))",
    # Numbers.
    "widen": "{0}",
    "parse integer": "CAST({0} AS NUMERIC)",
    "number": "({0} <> CAST('NaN' AS DOUBLE PRECISION))",
    "divide": "(CAST({0} AS DOUBLE PRECISION) / NULLIF({1}, 0))",
    "double to decimal": "{0}",
    "floor": "FLOOR({0})",
    "ceil": "CEIL({0})",
    # Text.
    "by code point": "{0}",
    "position": "STRPOS({0}, {1})",
    "upper": "UPPER({0})",
    "lower": "LOWER({0})",
    "hex": "HEX({0})",
    "scientific": _scientific(),
    # Moments.
    "parse moment": "(CAST({0} AS TIMESTAMPTZ) AT TIME ZONE 'UTC')",
    **{
        part: f"CAST(EXTRACT({part.upper()} FROM {{0}}) AS BIGINT)"
        for part in ("year", "month", "day", "hour", "minute")
    },
    "second": "(CAST(EXTRACT(MICROSECONDS FROM {0}) AS BIGINT) * 0.000001)",
    # Aggregates.
    "any": "MAX({0})",
    "join": "STRING_AGG({0}, {1})",
}

POSTGRES = Dialect(
    "postgres",
    _TYPES,
    {
        **_STANDARD,
        "as text": '(CASE WHEN {0} IS NOT NULL THEN CONCAT({0}) END COLLATE "default")',
        "type name": "CAST(PG_TYPEOF({0}) AS TEXT)",
        "widen": "CAST({0} AS NUMERIC)",
        "divide": "(CAST({0} AS NUMERIC) * 1.000000000000000000 / NULLIF({1}, 0))",
        "divide doubles": "(CASE WHEN {1} = 0 THEN {0} * CAST('Infinity' AS DOUBLE PRECISION)"
        " ELSE {0} / NULLIF({1}, 0) END)",
        "double to decimal": "CAST(CAST({0} AS TEXT) AS NUMERIC)",
        "by code point": '({0} COLLATE "C")',
        "hex": "UPPER(ENCODE({0}, 'hex'))",
        "matches": "({0} ~ {1})",
        "replace matches": "REGEXP_REPLACE({0}, {1}, {2}, 'g')",
        "escape": "(CASE WHEN {0} !~ '[^-A-Za-z0-9._~]' THEN {0} ELSE (SELECT STRING_AGG("
        "CASE WHEN letter ~ '[-A-Za-z0-9._~]' OR ASCII(letter) >= {1} THEN letter ELSE UPPER("
        "REGEXP_REPLACE(ENCODE(CONVERT_TO(letter, 'UTF8'), 'hex'), '(..)', '%\\1', 'g')) END, ''"
        " ORDER BY place) FROM REGEXP_SPLIT_TO_TABLE({0}, '') WITH ORDINALITY"
        " AS letters(letter, place)) END)",
        "any": "(ARRAY_AGG({0}) FILTER (WHERE {0} IS NOT NULL))[1]",
    },
)

DUCKDB = Dialect(
    "duckdb",
    {**_TYPES, Type.DECIMAL: "DECIMAL(38, 12)"},
    {
        **_STANDARD,
        "as text": '(CAST({0} AS TEXT) COLLATE "binary")',
        "widen": "CAST({0} AS HUGEINT)",
        "parse integer": "CAST({0} AS HUGEINT)",
        "divide doubles": "({0} / {1})",
        "matches": "REGEXP_MATCHES({0}, {1})",
        "replace matches": "REGEXP_REPLACE({0}, {1}, {2}, 'g')",
        "escape": "ARRAY_TO_STRING([CASE WHEN UNICODE(letter) >= {1} THEN letter"
        " ELSE URL_ENCODE(letter) END FOR letter IN STRING_SPLIT({0}, '')], '')",
        "any": "ANY_VALUE({0})",
    },
)

_BYTES = ", ".join(f"SUBSTR(HEX(SUBSTR(rest, 1, 1)), {place}, 2)" for place in (1, 3, 5, 7))
_SQLITE_ESCAPE = (
    "(CASE WHEN {0} GLOB '*[^A-Za-z0-9._~-]*' THEN (WITH RECURSIVE escaped(rest, done) AS"
    " (SELECT {0}, '' UNION ALL SELECT SUBSTR(rest, 2), done || CASE"
    " WHEN UNICODE(rest) >= {1} OR rest GLOB '[A-Za-z0-9._~-]*' THEN SUBSTR(rest, 1, 1)"
    f" ELSE RTRIM(PRINTF('%%%s%%%s%%%s%%%s', {_BYTES}), '%') END FROM escaped WHERE rest <> '')"
    " SELECT done FROM escaped WHERE rest = '') ELSE {0} END)"
)

SQLITE = Dialect(
    "sqlite",
    {
        **dict.fromkeys(Type, "TEXT"),
        Type.INTEGER: "INTEGER",
        Type.BOOLEAN: "INTEGER",
        Type.DECIMAL: "NUMERIC",
        Type.DOUBLE: "REAL",
        Type.BINARY: "BLOB",
    },
    {
        **_STANDARD,
        "as text": "(CAST({0} AS TEXT) COLLATE BINARY)",
        "as moment": "REPLACE(CASE WHEN {0} GLOB '*.*[0-9]' AND {0} NOT GLOB '*.*[-+]*'"
        " THEN RTRIM(RTRIM({0}, '0'), '.') ELSE {0} END, ' ', 'T')",
        "number": "({0} = {0})",
        "divide doubles": "(CASE WHEN {1} = 0 THEN {0} * 9e999 ELSE {0} / {1} END)",
        "floor": "(ROUND({0}) - (ROUND({0}) > {0}))",
        "ceil": "(ROUND({0}) + (ROUND({0}) < {0}))",
        "position": "INSTR({0}, {1})",
        "hex": "(CASE WHEN {0} IS NOT NULL THEN HEX({0}) END)",
        "escape": _SQLITE_ESCAPE,
        "parse moment": "RTRIM(RTRIM(STRFTIME('%Y-%m-%dT%H:%M:%f', {0}), '0'), '.')",
        # The connection supplies the next five.
        "scientific": "SCIENTIFIC({0})",
        "upper": "UNICODE_UPPER({0})",
        "lower": "UNICODE_LOWER({0})",
        "matches": "({0} REGEXP {1})",
        "replace matches": "REGEXP_REPLACE({0}, {1}, {2})",
        "year": "CAST(SUBSTR({0}, 1, 4) AS INTEGER)",
        **{
            part: f"CAST(SUBSTR({{0}}, {6 + 3 * place}, 2) AS INTEGER)"
            for place, part in enumerate(("month", "day", "hour", "minute"))
        },
        "second": "CAST(SUBSTR({0}, 18) AS NUMERIC)",
        "join": "GROUP_CONCAT({0}, {1})",
    },
)

DIALECTS = {dialect.name: dialect for dialect in (DUCKDB, POSTGRES, SQLITE)}
