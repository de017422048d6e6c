"""A small relational algebra, as immutable values.

An expression is NULL where SPARQL has an error or an unbound variable, so the three-valued logic
of SQL is that of SPARQL. The functions here build expressions and fold what is already known.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple, TypeAlias

from materialize.limits import MAX_SQL_EXPRESSION
from materialize.sql.naturals import Type


class Unsupported(Exception):
    """Its message names the part of a query that cannot be put in SQL."""


class Column(NamedTuple):
    alias: str
    name: str
    type: Type
    nullable: bool = True
    reader: str | None = None
    """The operator that gives a stored value this type, if it has another."""


class Constant(NamedTuple):
    text: str | None
    """The natural lexical form. None is NULL."""
    type: Type


class Apply(NamedTuple):
    operator: str
    """A name that the dialects know, or a format for the operands that all of them share."""
    operands: tuple[Expression, ...]
    type: Type
    size: int


class Exists(NamedTuple):
    query: Query

    @property
    def type(self) -> Type:
        return Type.BOOLEAN


Expression: TypeAlias = Column | Constant | Apply | Exists

TRUE = Constant("true", Type.BOOLEAN)
FALSE = Constant("false", Type.BOOLEAN)
UNKNOWN = Constant(None, Type.BOOLEAN)


class ForeignKey(NamedTuple):
    columns: tuple[str, ...]
    table: str
    referenced: tuple[str, ...]


@dataclass(eq=False, frozen=True)
class Table:
    source: str | Query | Recursion
    """A name, or SQL in brackets, or a query of our own."""
    columns: tuple[Column, ...]
    """Their alias is empty."""
    keys: tuple[frozenset[str], ...] = ()
    foreign_keys: tuple[ForeignKey, ...] = ()


class Scan(NamedTuple):
    table: Table
    alias: str

    @property
    def columns(self) -> list[Column]:
        return [Column(self.alias, *column[1:]) for column in self.table.columns]

    def column(self, name: str) -> Column:
        return next(Column(self.alias, *c[1:]) for c in self.table.columns if c.name == name)


_ALIASES = count()


def scan_of(table: Table) -> Scan:
    """Under an alias that no other scan has. The printer gives it a short one."""
    return Scan(table, f"#{next(_ALIASES)}")


class LeftJoin(NamedTuple):
    scan: Scan
    condition: Expression


class Rows(NamedTuple):
    """The FROM and WHERE of a query. With no scans there is one row."""

    scans: tuple[Scan, ...] = ()
    conditions: tuple[Expression, ...] = ()
    left_joins: tuple[LeftJoin, ...] = ()
    pinned: bool = False
    """A subquery refers to these scans, so none may be renamed or removed."""

    def where(self, *conditions: Expression) -> Rows:
        added = (part for condition in conditions for part in conjuncts(condition))
        return self._replace(conditions=tuple(dict.fromkeys((*self.conditions, *added))))

    def times(self, other: Rows) -> Rows:
        return Rows(
            self.scans + other.scans,
            tuple(dict.fromkeys(self.conditions + other.conditions)),
            self.left_joins + other.left_joins,
            self.pinned or other.pinned,
        )

    @property
    def is_empty(self) -> bool:
        return FALSE in self.conditions or UNKNOWN in self.conditions


class SortKey(NamedTuple):
    """NULL is the least value."""

    value: Expression
    descending: bool = False

    @property
    def direction(self) -> str:
        return "DESC NULLS LAST" if self.descending else "NULLS FIRST"


class Select(NamedTuple):
    rows: Rows
    columns: tuple[Expression, ...]
    """They are named c0, c1 and so on."""
    group_by: tuple[Expression, ...] = ()
    order_by: tuple[SortKey, ...] = ()
    limit: int | None = None
    offset: int = 0


class Query(NamedTuple):
    """The union of one or more selects."""

    selects: tuple[Select, ...]
    distinct: bool = False


@dataclass(eq=False)
class Recursion:
    """The least set of rows with the seeds that is closed under the steps. Each scans it once."""

    seeds: list[Select]
    steps: list[Select]


def apply(operator: str, type_: Type, *operands: Expression) -> Apply:
    weight = 1 + sum(map(size, operands))
    if weight > MAX_SQL_EXPRESSION:
        raise Unsupported(f"an expression that grows to over {MAX_SQL_EXPRESSION:,} terms")
    return Apply(operator, operands, type_, weight)


def size(expression: Expression) -> int:
    return expression.size if isinstance(expression, Apply) else 1


def test(operator: str, *operands: Expression) -> Apply:
    return apply(operator, Type.BOOLEAN, *operands)


def text(value: str) -> Constant:
    return Constant(value, Type.TEXT)


def integer(value: int) -> Constant:
    return Constant(str(value), Type.INTEGER)


def truth(value: bool) -> Constant:
    return TRUE if value else FALSE


def is_null(expression: Expression) -> bool:
    return isinstance(expression, Constant) and expression.text is None


def operands_of(operator: str, expression: Expression) -> tuple[Expression, ...]:
    """Nothing, unless the expression applies this operator."""
    applies = isinstance(expression, Apply) and expression.operator == operator
    return expression.operands if applies else ()  # type: ignore[union-attr]


def conjuncts(condition: Expression) -> tuple[Expression, ...]:
    return () if condition == TRUE else operands_of("and", condition) or (condition,)


def all_of(conditions: Iterable[Expression]) -> Expression:
    return _connect("and", conditions, TRUE, FALSE)


def any_of(conditions: Iterable[Expression]) -> Expression:
    return _connect("or", conditions, FALSE, TRUE)


def _connect(
    operator: str, conditions: Iterable[Expression], neutral: Constant, decisive: Constant
) -> Expression:
    parts = dict.fromkeys(p for c in conditions for p in operands_of(operator, c) or (c,))
    parts.pop(neutral, None)
    if decisive in parts:
        return decisive
    return test(operator, *parts) if len(parts) > 1 else next(iter(parts), neutral)


def negation(condition: Expression) -> Expression:
    if isinstance(condition, Constant):
        return condition if condition.text is None else truth(condition == FALSE)
    return next(iter(operands_of("not", condition)), None) or test("not", condition)


def equal(left: Expression, right: Expression) -> Expression:
    """For two values of one type."""
    if isinstance(left, Constant):
        if isinstance(right, Constant):
            return UNKNOWN if is_null(left) or is_null(right) else truth(left.text == right.text)
        left, right = right, left
    return test("=", left, right)


def present(value: Expression) -> Expression:
    if isinstance(value, Constant):
        return truth(value.text is not None)
    if isinstance(value, Exists) or (isinstance(value, Column) and not value.nullable):
        return TRUE
    return test("present", value)


def when(condition: Expression, value: Expression, other: Expression | None = None) -> Expression:
    """The value if the condition is true, and otherwise the other one, or NULL."""
    if condition == TRUE or (other is None and condition == present(value)):
        return value
    if isinstance(condition, Constant):
        return other or Constant(None, value.type)
    if other is None:
        return apply("(CASE WHEN {0} THEN {1} END)", value.type, condition, value)
    return apply("(CASE WHEN {0} THEN {1} ELSE {2} END)", value.type, condition, value, other)


def first_of(values: Iterable[Expression], type_: Type) -> Expression:
    """The first that is not NULL."""
    kept = list(dict.fromkeys(value for value in values if not is_null(value)))
    if len(kept) > 1:
        return apply("coalesce", type_, *kept)
    return kept[0] if kept else Constant(None, type_)


def columns_in(expression: Expression) -> Iterator[Column]:
    if isinstance(expression, Column):
        yield expression
    elif isinstance(expression, Apply):
        for operand in expression.operands:
            yield from columns_in(operand)


Change: TypeAlias = Callable[[Column], Expression]


def substitute(expression: Expression, change: Change) -> Expression:
    if isinstance(expression, Column):
        return change(expression)
    if isinstance(expression, Apply):
        operands = tuple(substitute(operand, change) for operand in expression.operands)
        return Apply(expression.operator, operands, expression.type, expression.size)
    return expression


def renaming(aliases: dict[str, str]) -> Change:
    return lambda column: Column(aliases.get(column.alias, column.alias), *column[1:])
