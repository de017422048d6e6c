"""Puts blocks in a subquery: decides which columns carry each variable."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from materialize.owl.roles import reachable
from materialize.query.syntax import Variable
from materialize.sql.algebra import (
    Column,
    Expression,
    Query,
    Rows,
    Select,
    SortKey,
    Table,
    first_of,
    scan_of,
)
from materialize.sql.blocks import UNIT, Binding, Block
from materialize.sql.comparison import common_template, values_as
from materialize.sql.naturals import Type
from materialize.sql.templates import is_injective, may_overlap, values_for, whole
from materialize.sql.terms import VALUE_TYPES, Shape, Term


class Layout(NamedTuple):
    """A variable's columns: those of each shape in turn."""

    shapes: list[Shape]
    certain: bool
    values: list[list[Expression]]
    """What each block selects."""


def lay_out(bindings: Sequence[Binding], *, exact: bool, like: Sequence[Term] = ()) -> Layout:
    """If `exact`, a term has one way to be put in the columns, so that rows can be compared.

    A constant takes the shape of another term, or of one that it is to be joined with, if it can.
    """
    terms = dict.fromkeys(term for binding in bindings for term in binding.terms)
    varying = list(dict.fromkeys(term.shape for term in terms if not _is_named(term)))
    targets = _merge_overlapping(varying) if exact else {shape: shape for shape in varying}
    hosts = [*targets.values(), *(term.shape for term in like if not (exact and varying))]
    target_of = {t: _host(t, hosts) if _is_named(t) else targets[t.shape] for t in terms}
    shapes = list(dict.fromkeys(target_of.values()))
    values = []
    for binding in bindings:
        given = defaultdict(list)
        for term in binding.terms:
            given[target_of[term]].append(values_as(term, target_of[term].template))
        values.append(
            [
                first_of((each[place] for each in given.get(shape, ())), slot)
                for shape in shapes
                for place, slot in enumerate(shape.template.slots)
            ]
        )
    return Layout(shapes, all(binding.certain for binding in bindings), values)


def _is_named(term: Term) -> bool:
    return term.sort.kind != "Literal" and term.known is not None


def _host(constant: Term, shapes: Iterable[Shape]) -> Shape:
    for shape in shapes:
        fits = shape.sort == constant.sort and is_injective(shape.template)
        if fits and values_for(shape.template, constant.known or "") is not None:
            return shape
    return Shape(constant.sort, whole(Type.TEXT))


def shapes_overlap(one: Shape, other: Shape) -> bool:
    if one.sort != other.sort:
        return False
    if {*one.template.slots, *other.template.slots} == {Type.TIMESTAMP, Type.INSTANT}:
        return False
    return one.sort.datatype in VALUE_TYPES or may_overlap(one.template, other.template)


def _merge_overlapping(shapes: list[Shape]) -> dict[Shape, Shape]:
    """Shapes that could make the same term share one, at worst the finished string."""
    neighbours = defaultdict(list)
    for one, other in combinations(shapes, 2):
        if shapes_overlap(one, other):
            neighbours[one].append(other)
            neighbours[other].append(one)
    targets: dict[Shape, Shape] = {}
    for shape in shapes:
        if shape not in targets:
            group = reachable([shape], neighbours.__getitem__)
            template = shape.template
            for other in group:
                template = common_template(template, other.template) or whole(Type.TEXT)
            template = template if is_injective(template) else whole(Type.TEXT)
            targets.update(dict.fromkeys(group, Shape(shape.sort, template)))
    return {shape: targets[shape] for shape in shapes}


def union(
    blocks: Sequence[Block], *, distinct: bool = False, exact: bool = False, like: Block = UNIT
) -> Block:
    """One block for the union of one or more."""
    variables = dict.fromkeys(variable for block in blocks for variable in block.bindings)
    layouts = {
        v: lay_out([b.get(v) for b in blocks], exact=exact or distinct, like=like.get(v).terms)
        for v in variables
    }
    selects = (
        Select(block.rows, tuple(v for layout in layouts.values() for v in layout.values[place]))
        for place, block in enumerate(blocks)
    )
    query = Query(tuple(selects), distinct)
    shapes = {variable: (layout.shapes, layout.certain) for variable, layout in layouts.items()}
    return _scan(query, shapes, query.selects[0].columns if distinct else None)


def subquery(
    block: Block,
    *,
    group_by: tuple[Expression, ...] | None = None,
    order_by: tuple[SortKey, ...] = (),
    limit: int | None = None,
    offset: int = 0,
) -> Block:
    """The same bindings, each value now a column."""
    columns = tuple(v for b in block.bindings.values() for term in b.terms for v in term.values)
    select = Select(block.rows, columns, group_by or (), order_by, limit, offset)
    shapes = {v: ([term.shape for term in b.terms], b.certain) for v, b in block.bindings.items()}
    return _scan(Query((select,)), shapes, group_by)


def _scan(
    query: Query,
    shapes: dict[Variable, tuple[list[Shape], bool]],
    key: tuple[Expression, ...] | None,
) -> Block:
    """`key` is among what the first select gives."""
    given = query.selects[0].columns
    columns = tuple(Column("", f"c{place}", value.type) for place, value in enumerate(given))
    names = frozenset(
        c.name for c, value in zip(columns, given, strict=True) if value in (key or ())
    )
    keys = (names,) if key is not None and set(key) <= set(given) else ()
    scan = scan_of(Table(query, columns, keys))
    unused = iter(scan.columns)
    bindings = {
        variable: Binding(
            tuple(Term(*s, tuple(next(unused) for _ in s.template.slots)) for s in own), certain
        )
        for variable, (own, certain) in shapes.items()
    }
    return Block(Rows((scan,)), bindings)
