"""The algebra as the text of one SQL statement. Every value in it is quoted here."""

from collections.abc import Sequence
from textwrap import indent

from materialize.sql.algebra import (
    Apply,
    Column,
    Constant,
    Exists,
    Expression,
    Query,
    Recursion,
    Rows,
    Scan,
    Select,
    SortKey,
    Unsupported,
)
from materialize.sql.dialects import DUCKDB, POSTGRES, SQLITE, Dialect
from materialize.sql.naturals import Type

_INFIX = {"and": " AND ", "or": " OR ", "concat": " || "}
_WIDEST = 50
"""Longer lists are nested, since SQLite limits their length and every engine their depth."""
_NO_LIMIT = 2**63 - 1


def to_sql(query: Query, dialect: Dialect, names: Sequence[str] = ()) -> str:
    """`names` are those of the columns."""
    printer = _Printer(dialect)
    body = printer.query(query, [quote_name(name) for name in names])
    if not printer.definitions:
        return body
    return "WITH RECURSIVE " + ",\n".join(printer.definitions) + "\n" + body


def quote_name(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def quote_text(value: str, dialect: Dialect) -> str:
    if "\0" in value:
        raise Unsupported("a string with the character U+0000")
    quoted = "'" + value.replace("'", "''") + "'"
    if dialect is POSTGRES and "\\" in value:  # whatever standard_conforming_strings says
        return "E" + quoted.replace("\\", "\\\\")
    return quoted


def _bracketed(sql: str) -> str:
    # A line break inside a string must not gain an indent.
    if any(line.count("'") % 2 or line.count('"') % 2 for line in sql.splitlines()):
        return f"(\n{sql}\n)"
    return f"(\n{indent(sql, '  ')}\n)"


class _Printer:
    def __init__(self, dialect: Dialect) -> None:
        self._dialect = dialect
        self._recursions: dict[Recursion, str] = {}
        self._aliases: dict[str, str] = {}
        self.definitions: list[str] = []

    def query(self, query: Query, names: Sequence[str] = ()) -> str:
        selects, distinct = query
        if len(selects) == 1:
            return self._select(selects[0], names, distinct)
        if not names and all(select == Select(Rows(), select.columns) for select in selects):
            return self._values(query)
        union = "\nUNION\n" if distinct else "\nUNION ALL\n"
        parts = [self._select(select, names) for select in selects]
        while len(parts) > _WIDEST:
            parts = [
                f"SELECT * FROM {_bracketed(union.join(parts[start : start + _WIDEST]))} AS part"
                for start in range(0, len(parts), _WIDEST)
            ]
        return union.join(parts)

    def _values(self, query: Query) -> str:
        rows = (self._list(select.columns) or "1" for select in query.selects)
        width = len(query.selects[0].columns) or 1
        first = "col{0}" if self._dialect is DUCKDB else "column{1}"
        columns = ", ".join(f"{first.format(n, n + 1)} AS c{n}" for n in range(width))
        values = ", ".join(f"({row})" for row in rows)
        return f"SELECT {'DISTINCT ' * query.distinct}{columns} FROM (VALUES {values}) AS given"

    def _select(self, select: Select, names: Sequence[str] = (), distinct: bool = False) -> str:
        values = [self._expression(column) for column in select.columns] or ["1"]
        names = names or [f"c{place}" for place in range(len(values))]
        columns = ", ".join(f"{value} AS {name}" for value, name in zip(values, names, strict=True))
        clauses = [f"SELECT {'DISTINCT ' * distinct}{columns}", *self._rows(select.rows)]
        if select.group_by:
            clauses.append(f"GROUP BY {self._list(select.group_by)}")
        if select.order_by:
            clauses.append(f"ORDER BY {', '.join(map(self._sort_key, select.order_by))}")
        if select.limit is not None or (select.offset and self._dialect is SQLITE):
            clauses.append(f"LIMIT {-1 if select.limit is None else self._bound(select.limit)}")
        if select.offset:
            clauses.append(f"OFFSET {self._bound(select.offset)}")
        return "\n".join(clauses)

    def _bound(self, count: int) -> int:
        return min(count, _NO_LIMIT >> 2)

    def _rows(self, rows: Rows) -> list[str]:
        scans = [self._scan(scan) for scan in rows.scans]
        if rows.left_joins:  # a comma binds less tightly than a join
            first, *rest = scans or ["(SELECT 1) AS one"]
            clauses = [f"FROM {first}", *(f"JOIN {scan} ON TRUE" for scan in rest)]
            for scan, condition in rows.left_joins:
                clauses.append(f"LEFT JOIN {self._scan(scan)} ON {self._expression(condition)}")
        else:
            clauses = [f"FROM {', '.join(scans)}"] if scans else []
        if rows.conditions:
            conditions = [self._expression(condition) for condition in rows.conditions]
            clauses.append("WHERE " + _joined("\n  AND ", conditions))
        return clauses

    def _scan(self, scan: Scan) -> str:
        source = scan.table.source
        if isinstance(source, Query):
            source = _bracketed(self.query(source))
        elif isinstance(source, Recursion):
            source = self._recursions.get(source) or self._define(source)
        return f"{source} AS {self._alias(scan.alias)}"

    def _alias(self, alias: str) -> str:
        return self._aliases.setdefault(alias, f"t{len(self._aliases) + 1}")

    def _define(self, recursion: Recursion) -> str:
        name = self._recursions[recursion] = f"closure_{len(self._recursions) + 1}"
        seeds = f"SELECT * FROM {_bracketed(self.query(Query(tuple(recursion.seeds))))} AS seeds"
        steps = [self._select(step) for step in recursion.steps]
        if self._dialect is SQLITE or len(steps) < 2:
            body = "\nUNION\n".join([seeds, *steps])
        else:
            # The last round may be named only once, so the steps share an inner name for it.
            self._recursions[recursion] = last = f"{name}_last"
            shared = self.query(Query(tuple(recursion.steps)))
            self._recursions[recursion] = name
            shared = f"WITH {last} AS (SELECT * FROM {name})\n{shared}"
            body = f"{seeds}\nUNION\nSELECT * FROM {_bracketed(shared)} AS steps"
        self.definitions.append(f"{name} AS {_bracketed(body)}")
        return name

    def _sort_key(self, key: SortKey) -> str:
        return f"{self._expression(key.value)} {key.direction}"

    def _list(self, expressions: Sequence[Expression]) -> str:
        return ", ".join(map(self._expression, expressions))

    def _expression(self, expression: Expression) -> str:
        match expression:
            case Column(alias, name, _, _, reader):
                stored = f"{self._alias(alias)}.{quote_name(name)}"
                return self._dialect.operators[reader].format(stored) if reader else stored
            case Constant():
                return self._constant(expression)
            case Exists(query):
                return f"EXISTS {_bracketed(self.query(query))}"
            case Apply(operator, operands, type_):
                return self._apply(operator, list(map(self._expression, operands)), type_)

    def _apply(self, operator: str, operands: list[str], type_: Type) -> str:
        if operator in _INFIX:
            return f"({_joined(_INFIX[operator], operands)})"
        if operator == "coalesce":
            while len(operands) > _WIDEST:
                operands[-_WIDEST:] = [f"COALESCE({', '.join(operands[-_WIDEST:])})"]
            return f"COALESCE({', '.join(operands)})"
        if operator == "cast":
            return f"CAST({operands[0]} AS {self._dialect.types[type_]})"
        return self._dialect.operators.get(operator, operator).format(*operands)

    def _constant(self, constant: Constant) -> str:
        value, type_ = constant
        dialect = self._dialect
        if value is None:  # only PostgreSQL needs its type, and DuckDB would round to it
            return f"CAST(NULL AS {dialect.types[type_]})" if dialect is POSTGRES else "NULL"
        if type_ is Type.BOOLEAN:
            return value.upper()
        if type_ in (Type.INTEGER, Type.DECIMAL):
            return f"({value})" if value.startswith("-") else value
        if type_ is Type.BINARY:
            unhex = {"postgres": "DECODE('{}', 'hex')", "duckdb": "UNHEX('{}')", "sqlite": "X'{}'"}
            return unhex[dialect.name].format(value)
        if type_ is Type.DOUBLE and dialect is SQLITE:
            return f"({value.replace('INF', '9e999').replace('NaN', 'NULL')})"
        quoted = quote_text(value.removesuffix("Z") if type_ is Type.INSTANT else value, dialect)
        if type_ is Type.TEXT or dialect is SQLITE:
            return quoted
        return f"CAST({quoted} AS {dialect.types[type_]})"


def _joined(operator: str, operands: list[str]) -> str:
    while len(operands) > _WIDEST:
        starts = range(0, len(operands), _WIDEST)
        operands = [f"({operator.join(operands[start : start + _WIDEST])})" for start in starts]
    return operator.join(operands)
