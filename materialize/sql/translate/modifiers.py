"""ORDER BY, projection, DISTINCT, LIMIT and OFFSET."""

from collections import defaultdict
from typing import NamedTuple

from materialize.query import syntax
from materialize.query.scope import is_sliced
from materialize.query.syntax import Variable
from materialize.sql.algebra import Constant, Expression, SortKey, apply, first_of
from materialize.sql.blocks import Binding, Block, bound_to
from materialize.sql.comparison import value_of
from materialize.sql.joins import without_duplicates
from materialize.sql.naturals import NUMERIC, Type
from materialize.sql.subqueries import subquery, union
from materialize.sql.terms import VALUE_TYPES, literal, text_of

_RANK = Variable("rank ")
_KINDS = {"Literal": 2, "IRI": 3, "BlankNode": 4}


class Solutions(NamedTuple):
    """If they are ordered or sliced, there is at most one block."""

    blocks: list[Block]
    order_by: tuple[SortKey, ...] = ()
    limit: int | None = None
    offset: int = 0

    def as_blocks(self) -> list[Block]:
        if self.limit is None and not self.offset:
            return self.blocks
        order_by, limit, offset = self[1:]
        return [subquery(b, order_by=order_by, limit=limit, offset=offset) for b in self.blocks]


def modified(
    blocks: list[Block],
    select: syntax.Select,
    shown: list[Variable],
    order: list[tuple[Variable, bool]],
) -> Solutions:
    """`order` has the variables that hold the keys, and whether each descends."""
    if select.distinct and all(ordering.key in shown for ordering in select.order_by):
        blocks = without_duplicates([block.project(shown) for block in blocks])
        order = [(o.key, o.descending) for o in select.order_by if isinstance(o.key, Variable)]
    elif select.distinct and blocks:
        return _first_occurrences(union(blocks, exact=True), select, shown, order)
    if not blocks or not (order or is_sliced(select)):
        return Solutions([block.project(shown) for block in blocks])
    needed = [*shown, *(variable for variable, _ in order)]
    block = union([block.project(needed) for block in blocks]) if blocks[1:] else blocks[0]
    return Solutions([block.project(shown)], _keys(block, order), select.limit, select.offset)


def _first_occurrences(
    block: Block, select: syntax.Select, shown: list[Variable], order: list[tuple[Variable, bool]]
) -> Solutions:
    """DISTINCT, ordered by what is not shown: each solution goes where it first occurs."""
    rank = bound_to(literal(row_number((), _keys(block, order))))
    ranked = subquery(block.project(shown).bind({_RANK: rank}))
    first = ranked.get(_RANK).map(lambda value: apply("MIN({0})", Type.INTEGER, value))
    keys = tuple(value for variable in shown for value in values_of(ranked.get(variable)))
    grouped = subquery(ranked.bind({_RANK: first}), group_by=keys)
    [rank_column] = values_of(grouped.get(_RANK))
    grouped = grouped.where(apply("present", Type.BOOLEAN, rank_column)).project(shown)
    return Solutions([grouped], (SortKey(rank_column),), select.limit, select.offset)


def _keys(block: Block, order: list[tuple[Variable, bool]]) -> tuple[SortKey, ...]:
    return tuple(key for v, descending in order for key in sort_keys(block.get(v), descending))


def sort_keys(binding: Binding, descending: bool) -> list[SortKey]:
    """One key for each family of comparable terms, the greatest family first.

    NULL is least, so the order is: unbound, blank nodes, IRIs, literals.
    """
    families: dict[tuple[int, str], list[Expression]] = defaultdict(list)
    for term in binding.terms:
        value = value_of(term) if term.sort.datatype in VALUE_TYPES else None
        if value is not None:
            families[_family(value.type)].append(value)
        if value is None or value != term.plain:  # it has no value, or may be ill-typed
            families[_KINDS[term.sort.kind], ""].append(text_of(term))
    keys = [first_of(families[family], families[family][0].type) for family in sorted(families)]
    return [SortKey(comparable(key), descending) for key in keys if not isinstance(key, Constant)]


def _family(type_: Type) -> tuple[int, str]:
    return (0, "") if type_ in NUMERIC else (1, type_.datatype)


def comparable(value: Expression) -> Expression:
    is_text = value.type is Type.TEXT and not isinstance(value, Constant)
    return apply("by code point", Type.TEXT, value) if is_text else value


def values_of(binding: Binding) -> list[Expression]:
    return [value for term in binding.terms for value in term.values]


def row_number(partition: tuple[Expression, ...], order_by: tuple[SortKey, ...]) -> Expression:
    slots = (f"{{{place}}}" for place in range(len(partition) + len(order_by)))
    groups = ", ".join(next(slots) for _ in partition)
    keys = ", ".join(f"{next(slots)} {key.direction}" for key in order_by)
    window = f"{groups and f'PARTITION BY {groups} '}{keys and f'ORDER BY {keys}'}"
    operands = (*partition, *(key.value for key in order_by))
    return apply(f"ROW_NUMBER() OVER ({window})", Type.INTEGER, *operands)
