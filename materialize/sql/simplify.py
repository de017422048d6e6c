"""The passes that take scans out of a block. Each gives a smaller block, or nothing."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from itertools import combinations, permutations
from typing import TypeAlias

from materialize.sql.algebra import (
    FALSE,
    Change,
    Column,
    Expression,
    Rows,
    Scan,
    Table,
    all_of,
    any_of,
    columns_in,
    operands_of,
    present,
    renaming,
    scan_of,
)
from materialize.sql.blocks import Block
from materialize.sql.containment import is_homomorphism
from materialize.sql.knowledge import Knowledge, equated, identity

Pass: TypeAlias = Callable[[Block, Knowledge], Block | None]


def merge_self_joins(block: Block, known: Knowledge) -> Block | None:
    """Two rows with the same key are one row.

    Before  SELECT a.name, b.age FROM person a, person b WHERE a.id = b.id
    After   SELECT a.name, a.age FROM person a
    """
    for kept, other in combinations(block.rows.scans, 2):
        if kept.table is other.table and any(
            key and all(known.find(kept.column(n)) == known.find(other.column(n)) for n in key)
            for key in kept.table.keys
        ):
            return _without(block, other, renaming({other.alias: kept.alias}))
    return None


def drop_referenced_tables(block: Block, known: Knowledge) -> Block | None:
    """A foreign key finds exactly one row, so a join that reads nothing else does nothing.

    Before  SELECT p.id FROM takes t, person p WHERE t.student = p.id
    After   SELECT t.student FROM takes t WHERE t.student IS NOT NULL
    """
    for child, parent in permutations(block.rows.scans, 2):
        for names, table, referenced in child.table.foreign_keys:
            if table != identity(parent.table):
                continue
            pairs = zip(referenced, names, strict=True)
            images = {parent.column(key): child.column(own) for key, own in pairs}
            if all(a.type is b.type and known.find(a) == known.find(b) for a, b in images.items()):
                by_name = {column.name: image for column, image in images.items()}
                if all(c.name in by_name for c in _columns(block) if c.alias == parent.alias):
                    return _without(block, parent, _replacing(parent.alias, by_name))
    return None


def drop_redundant_scans(block: Block, known: Knowledge) -> Block | None:
    """Where duplicates do not count, one row can play two parts.

    Before  SELECT a.student, a.course FROM takes a, takes b WHERE a.student = b.student
    After   SELECT a.student, a.course FROM takes a WHERE a.student IS NOT NULL
    """
    if block.rows.left_joins:
        return None
    for kept, other in permutations(block.rows.scans, 2):
        change = renaming({other.alias: kept.alias})
        if kept.table is other.table and is_homomorphism(change, block, block, known):
            return _without(block, other, change)
    return None


FOR_BAGS: tuple[Pass, ...] = (merge_self_joins, drop_referenced_tables)
FOR_SETS: tuple[Pass, ...] = (*FOR_BAGS, drop_redundant_scans)


def simplify(block: Block, passes: tuple[Pass, ...]) -> Block:
    while not block.rows.is_empty:
        known = Knowledge(block.rows)
        if known.contradictory:
            return block.where(FALSE)
        results = (each(block, known) for each in passes if not block.rows.pinned)
        if (smaller := next(filter(None, results), None)) is None:
            return _tidied(block)
        block = smaller
    return block


def merge_alternatives(blocks: list[Block]) -> list[Block]:
    """Where duplicates do not count, one scan can serve several members of a union.

    Before  SELECT id FROM person WHERE age < 18 UNION SELECT id FROM person WHERE retired
    After   SELECT id FROM person WHERE age < 18 OR retired
    """
    groups: dict[Hashable, list[Block]] = defaultdict(list)
    scans: dict[Table, Scan] = {}
    for place, block in enumerate(blocks):
        if len(block.rows.scans) != 1 or block.rows.left_joins or block.rows.pinned:
            groups[place].append(block)
            continue
        [own] = block.rows.scans
        scan = scans.setdefault(own.table, scan_of(own.table))
        block = Block(Rows((scan,), block.rows.conditions), block.bindings)
        block = block.substitute(renaming({own.alias: scan.alias}))
        groups[scan, frozenset(block.bindings.items())].append(block)
    return [_either(group) for group in groups.values()]


def _either(blocks: list[Block]) -> Block:
    if len(blocks) == 1:
        return blocks[0]
    each = [_tidied(block).rows.conditions for block in blocks]
    common = [c for c in each[0] if all(c in conditions for conditions in each)]
    options = any_of(all_of(c for c in conditions if c not in common) for conditions in each)
    return Block(Rows(blocks[0].rows.scans).where(*common, options), blocks[0].bindings)


def _without(block: Block, scan: Scan, change: Change) -> Block:
    scans = tuple(each for each in block.rows.scans if each is not scan)
    return _tidied(Block(block.rows._replace(scans=scans), block.bindings).substitute(change))


def _replacing(alias: str, images: dict[str, Column]) -> Change:
    return lambda column: images[column.name] if column.alias == alias else column


def _columns(block: Block) -> Iterator[Column]:
    values = (v for binding in block.bindings.values() for t in binding.terms for v in t.values)
    conditions = (*block.rows.conditions, *(on for _, on in block.rows.left_joins))
    return (column for each in (*values, *conditions) for column in columns_in(each))


def _tidied(block: Block) -> Block:
    """Without conditions that say again what another says."""
    scans = {scan.alias: scan for scan in block.rows.scans}
    conditions: dict[object, Expression] = {}
    compared: set[Expression] = set()
    for condition in block.rows.conditions:
        sides = equated(condition)
        if sides and isinstance(column := sides[0], Column) and column == sides[1]:
            scan = scans.get(column.alias)
            declared = scan.table.columns if scan else ()
            required = any(c.name == column.name and not c.nullable for c in declared)
            condition, sides = present(column._replace(nullable=not required)), ()
        conditions.setdefault(frozenset(sides) or condition, condition)
        compared.update(sides)
    kept = (c for c in conditions.values() if compared.isdisjoint(operands_of("present", c)))
    return Block(block.rows._replace(conditions=()).where(*kept), block.bindings)
