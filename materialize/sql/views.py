"""The logical tables of a mapping. A simple query is taken apart, so that keys apply to it."""

from collections.abc import Iterator
from typing import NamedTuple

import sqlglot
from sqlglot import exp

from materialize.read.faults import excerpt
from materialize.sql.algebra import (
    Column,
    Constant,
    Expression,
    Rows,
    Scan,
    equal,
    present,
    scan_of,
    test,
)
from materialize.sql.dialects import POSTGRES
from materialize.sql.engines.database import Catalogue, Database, DatabaseError, name_parts
from materialize.sql.naturals import Type, is_natural
from materialize.sql.r2rml import LogicalTable, MappingFault

_SIMPLE_CLAUSES = {"expressions", "from", "from_", "joins", "where"}
_SIMPLE_CONDITIONS = (
    *(exp.EQ, exp.NEQ, exp.LT, exp.LTE, exp.GT, exp.GTE, exp.Is, exp.In, exp.Between, exp.Like),
    *(exp.And, exp.Or, exp.Not, exp.Paren, exp.Neg),
    *(exp.Column, exp.Identifier, exp.Literal, exp.Boolean, exp.Null),
)


class View(NamedTuple):
    rows: Rows
    columns: list[tuple[str, Column]]


class _Opaque(Exception):
    """The query is left to the database as it is."""


class Views:
    def __init__(self, catalogue: Catalogue, *, take_apart: bool) -> None:
        self._catalogue = catalogue
        self._connected = isinstance(catalogue, Database)
        self._take_apart = take_apart and self._connected
        self._folds_case = catalogue.dialect is POSTGRES

    def open(self, table: LogicalTable) -> View:
        """With aliases of its own."""
        try:
            if table.is_query and self._take_apart and (view := self._simple(table.sql)):
                return view
            look_up = self._catalogue.view if table.is_query else self._catalogue.table
            scan = scan_of(look_up(table.sql))
        except DatabaseError as error:
            name = "rr:sqlQuery" if table.is_query else "rr:tableName"
            raise MappingFault(f"the database says: {error}. Correct the {name}") from None
        names = [column.name for column in scan.columns]
        if repeated := next((name for name in names if names.count(name) > 1), None):
            raise MappingFault(f"its query has two columns named {repeated}. Rename one with AS")
        return View(Rows((scan,)), list(zip(names, scan.columns, strict=True)))

    def column(self, view: View, identifier: str, table: LogicalTable) -> Column:
        delimited = identifier[:1] in ('"', "`")
        name = name_parts(identifier)[0] if delimited else identifier
        if not self._connected:
            name = name.lower() if self._folds_case and not (delimited or table.is_query) else name
            return Column(view.rows.scans[0].alias, name, Type.TEXT, True, "as text")
        # Mappings commonly name the columns of a query as it spells them, without the quotes.
        found = self._named(view.columns, name, True) if table.is_query else []
        if found := found or self._named(view.columns, name, delimited):
            return found[0]
        listed = excerpt(", ".join(f'"{name}"' for name, _ in view.columns))
        raise MappingFault(f"its table has no column {excerpt(identifier)}. Use one of {listed}")

    def _named(self, columns: list[tuple[str, Column]], name: str, delimited: bool) -> list[Column]:
        if self._folds_case:
            return [column for own, column in columns if own == self._folded(name, delimited)]
        return [column for own, column in columns if own.lower() == name.lower()]

    def _folded(self, name: str, delimited: bool) -> str:
        return name if delimited and self._folds_case else name.lower()

    def _simple(self, sql: str) -> View | None:
        """Columns of an inner join of tables, under comparisons."""
        try:
            return self._taken_apart(sqlglot.parse_one(sql, read=self._catalogue.dialect.name))
        except (_Opaque, sqlglot.errors.SqlglotError, RecursionError):
            return None

    def _taken_apart(self, select: exp.Expr) -> View:
        clauses = {name for name, value in select.args.items() if value}
        if distinct := select.args.get("distinct"):  # a graph is a set in any case
            clauses -= set() if distinct.args.get("on") else {"distinct"}
        source = select.args.get("from_") or select.args.get("from")
        if not isinstance(select, exp.Select) or not source or clauses - _SIMPLE_CLAUSES:
            raise _Opaque
        joins = select.args.get("joins") or []
        for join in joins:
            parts = {name for name, value in join.args.items() if value}
            if parts - {"this", "on", "kind"} or join.kind not in ("", "INNER", "CROSS"):
                raise _Opaque
        scans = dict(self._scan(part.this) for part in [source, *joins])
        columns = [pair for item in select.expressions for pair in self._output(item, scans)]
        if len(scans) <= len(joins) or len({name for name, _ in columns}) < len(columns):
            raise _Opaque
        where = select.args.get("where")
        tests = [join.args.get("on") for join in joins] + [where and where.this]
        conditions = (self._condition(part, scans) for t in tests if t for part in _conjuncts(t))
        return View(Rows(tuple(scans.values())).where(*conditions), columns)

    def _scan(self, table: exp.Expr) -> tuple[str, Scan]:
        parts = {name for name, value in table.args.items() if value}
        alias = table.args.get("alias")
        if not isinstance(table, exp.Table) or not isinstance(table.this, exp.Identifier):
            raise _Opaque
        if parts - {"this", "db", "alias"} or (alias and alias.columns):
            raise _Opaque
        name = ".".join(part.sql(self._catalogue.dialect.name) for part in table.parts)
        label = alias.this if alias else table.this
        scan = scan_of(self._catalogue.table(name))
        return self._folded(label.name, label.quoted), scan

    def _output(self, item: exp.Expr, scans: dict[str, Scan]) -> list[tuple[str, Column]]:
        if isinstance(item, exp.Star) and not any(item.args.values()):
            return [(column.name, column) for scan in scans.values() for column in scan.columns]
        column = self._resolve(item.unalias(), scans)
        if alias := item.args.get("alias"):
            return [(self._folded(alias.name, alias.quoted), column)]
        return [(column.name, column)]

    def _resolve(self, node: exp.Expr, scans: dict[str, Scan]) -> Column:
        if not isinstance(node, exp.Column) or not isinstance(node.this, exp.Identifier) or node.db:
            raise _Opaque
        table = node.args.get("table")
        columns = [
            (column.name, column)
            for label, scan in scans.items()
            if not table or label == self._folded(table.name, table.quoted)
            for column in scan.columns
        ]
        found = self._named(columns, node.name, node.this.quoted)
        if len(found) != 1:
            raise _Opaque
        return found[0]

    def _condition(self, node: exp.Expr, scans: dict[str, Scan]) -> Expression:
        if not all(isinstance(part, _SIMPLE_CONDITIONS) for part in node.walk()):
            raise _Opaque
        columns = [self._resolve(column, scans) for column in node.find_all(exp.Column)]
        if isinstance(node, exp.EQ) and isinstance(node.this, exp.Column):
            if isinstance(node.expression, exp.Column):
                return columns_equal(*columns)
            if constant := _constant(node.expression, columns[0]):
                return equal(columns[0], constant)
        # Any other condition is kept as the text that it is, with slots for its columns.
        slotted = exp.Paren(this=node.copy())
        for number, column in enumerate(list(slotted.find_all(exp.Column))):
            column.replace(exp.Var(this=f"\0{number}\1"))
        sql = slotted.sql(self._catalogue.dialect.name, comments=False)
        if sql in ("(NOT \x000\1 IS NULL)", "(\x000\1 IS NOT NULL)"):
            return present(columns[0])
        if sql.count("\0") != len(columns) or sql.count("\1") != len(columns):
            raise _Opaque
        form = sql.translate(str.maketrans({"{": "{{", "}": "}}", "\0": "{", "\1": "}"}))
        return test(form, *map(_stored, columns))


def columns_equal(one: Column, other: Column) -> Expression:
    """As the database compares them. Only like values can be taken for one another."""
    if one.type is other.type and not one.reader and not other.reader:
        return equal(one, other)
    return test("({0} = {1})", _stored(one), _stored(other))


def _stored(column: Column) -> Column:
    return column._replace(reader=None)


def _constant(node: exp.Expr, column: Column) -> Constant | None:
    if not isinstance(node, exp.Literal) or column.reader:
        return None
    fits = column.type is (Type.TEXT if node.is_string else Type.INTEGER)
    return Constant(node.name, column.type) if fits and is_natural(node.name, column.type) else None


def _conjuncts(node: exp.Expr) -> Iterator[exp.Expr]:
    node = node.unnest()
    if isinstance(node, exp.And):
        yield from _conjuncts(node.this)
        yield from _conjuncts(node.expression)
    else:
        yield node
