"""What the conditions of a query and the constraints of its tables say about every row."""

from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from itertools import combinations

from materialize.query.syntax import Variable
from materialize.sql.algebra import (
    Apply,
    Column,
    Constant,
    Expression,
    Rows,
    Scan,
    Table,
    columns_in,
    conjuncts,
    operands_of,
    substitute,
)
from materialize.sql.blocks import Binding, Block
from materialize.sql.naturals import Type
from materialize.sql.subqueries import shapes_overlap
from materialize.sql.templates import is_injective


class Knowledge:
    """Values that must be equal have one representative, which is a constant if any of them is."""

    def __init__(self, rows: Rows) -> None:
        self._rows = rows
        self._leaders: dict[Expression, Expression] = {}
        self._present: set[Expression] = set()
        self.contradictory = rows.is_empty
        for condition in rows.conditions:
            if sides := equated(condition):
                self._unite(*sides)
                self._present.update(map(_bare, sides))
            self._present.update(map(_bare, operands_of("present", condition)))

    def _unite(self, one: Expression, other: Expression) -> None:
        one, other = sorted(map(self.find, (one, other)), key=lambda e: isinstance(e, Constant))
        if one != other:
            self.contradictory |= isinstance(one, Constant) and one.type is other.type
            self._leaders[one] = other

    def find(self, value: Expression) -> Expression:
        if isinstance(value, Apply):
            return substitute(value, self.find)
        value = _bare(value)
        while value in self._leaders:
            value = self._leaders[value]
        return value

    def is_present(self, value: Expression) -> bool:
        return (isinstance(value, Column) and not value.nullable) or _bare(value) in self._present

    def implies(self, condition: Expression) -> bool:
        if sides := equated(condition):
            return self.find(sides[0]) == self.find(sides[1]) and any(map(self.is_present, sides))
        if tested := operands_of("present", condition):
            return self.is_present(tested[0])
        return self.find(condition) in self._conditions

    @cached_property
    def _conditions(self) -> set[Expression]:
        return set(map(self.find, self._rows.conditions))

    def follow_foreign_keys(self) -> Iterator[tuple[Hashable, str]]:
        """Learn of the rows that the scanned ones refer to, and give their tables and aliases."""
        for scan in self._rows.scans:
            for number, (names, table, referenced) in enumerate(scan.table.foreign_keys):
                own = [scan.column(name) for name in names]
                if all(map(self.is_present, own)):
                    alias = f"{scan.alias}.{number}"
                    for column, name in zip(own, referenced, strict=True):
                        self._unite(target := Column(alias, name, column.type), column)
                        self._present.add(_bare(target))
                    yield table, alias


def identity(table: Table) -> Hashable:
    """What a foreign key calls the table."""
    return table.source if isinstance(table.source, str) else table


def equated(condition: Expression) -> tuple[Expression, ...]:
    """The two sides, if it is an equation between columns or constants."""
    sides = operands_of("=", condition)
    return sides if all(isinstance(side, Column | Constant) for side in sides) else ()


def _bare(value: Expression) -> Expression:
    if isinstance(value, Column):
        return Column(value.alias, value.name, Type.TEXT, True, value.reader)
    return value


def is_unique(block: Block, variables: Iterable[Variable]) -> bool:
    """Whether no two rows give these variables the same terms: they decide a key of each scan."""
    rows, known = block.rows, Knowledge(block.rows)
    decided = {known.find(value) for v in variables for value in _recoverable(block.get(v))}

    def is_decided(column: Column, table: Table) -> bool:
        leader = known.find(column)
        # A unique column of a table may be NULL in many rows.
        comparable = known.is_present(column) or not isinstance(table.source, str)
        return comparable and (leader in decided or isinstance(leader, Constant))

    def has_key(scan: Scan) -> bool:
        keys = scan.table.keys
        return any(all(is_decided(scan.column(name), scan.table) for name in key) for key in keys)

    pending = list(rows.scans)
    while scan := next(filter(has_key, pending), None):
        pending.remove(scan)
        decided.update(map(known.find, scan.columns))
    return not pending and all(has_key(s) or _matches_once(s, on) for s, on in rows.left_joins)


def _recoverable(binding: Binding) -> Iterator[Expression]:
    """The values that can be told from the term."""
    if not any(shapes_overlap(a.shape, b.shape) for a, b in combinations(binding.terms, 2)):
        for term in binding.terms:
            if is_injective(term.template):
                yield from term.values


def _matches_once(scan: Scan, condition: Expression) -> bool:
    fixed = set()
    for sides in filter(None, (operands_of("=", part) for part in conjuncts(condition))):
        for own, other in sides, sides[::-1]:
            outside = all(column.alias != scan.alias for column in columns_in(other))
            if isinstance(own, Column) and own.alias == scan.alias and outside:
                fixed.add(own.name)
    return any(key <= fixed for key in scan.table.keys)
