"""The operators of SPARQL's algebra, on unions of blocks."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from materialize.query import syntax
from materialize.query.scope import columns, is_grouped, is_sliced, mentioned
from materialize.query.syntax import Basic, Bind, Element, Filter, Group, Variable
from materialize.query.tree import walk
from materialize.sql.algebra import (
    Constant,
    Exists,
    Expression,
    LeftJoin,
    Query,
    Rows,
    Select,
    Unsupported,
    all_of,
    any_of,
    negation,
    size,
)
from materialize.sql.blocks import UNIT, Block, compatible, constant, join, possible
from materialize.sql.graph import VirtualGraph
from materialize.sql.joins import product
from materialize.sql.simplify import merge_self_joins, simplify
from materialize.sql.subqueries import subquery, union
from materialize.sql.translate.aggregates import Grouping
from materialize.sql.translate.basic import BasicPatterns
from materialize.sql.translate.expressions import Expressions
from materialize.sql.translate.modifiers import Solutions, modified

_LARGEST_REPEATED = 100
"""A larger value is computed once, in a subquery."""
_MOST_SEPARATE = 16
_KEYWORDS = {syntax.Graph: "GRAPH", syntax.Service: "SERVICE", syntax.Lateral: "LATERAL"}


class Translator:
    """`outer` holds the variables that an enclosing EXISTS supplies. With `as_set`, how often a
    solution occurs does not matter."""

    def __init__(self, graph: VirtualGraph, base: str | None) -> None:
        self._basic, self._base = BasicPatterns(graph), base

    def select(self, select: syntax.Select, *, as_set: bool) -> Solutions:
        select = replace(select, distinct=select.distinct or select.reduced)
        grouping = Grouping(select) if is_grouped(select) else None
        as_set = select.distinct or (as_set and not is_sliced(select))
        blocks = self._group(
            select.where, UNIT, grouping.ignores_duplicates if grouping else as_set
        )
        if grouping:
            blocks, select = grouping.apply(self._bind(blocks, grouping.inputs)), grouping.rest
        blocks = self._filter(blocks, select.having)
        if select.values:
            blocks = product(blocks, _values(select.values))
        computed = [item for item in select.projection or () if isinstance(item, Bind)]
        keys = [Bind(o.key, Variable(f"order {n}")) for n, o in enumerate(select.order_by)]
        order = [(k.variable, o.descending) for k, o in zip(keys, select.order_by, strict=True)]
        return modified(self._bind(blocks, computed + keys), select, columns(select), order)

    def _group(self, group: Group, outer: Block, as_set: bool) -> list[Block]:
        blocks = [outer]
        for element in _merged(group.elements):
            match element:
                case syntax.Optional(pattern):
                    blocks = self._optional(blocks, pattern, outer, as_set)
                case syntax.Minus(pattern):
                    others = self._group(pattern, UNIT, True)
                    blocks = possible(_minus(block, others) for block in blocks)
                case Bind():
                    blocks = self._bind(blocks, [element])
                case Filter():
                    pass
                case _:
                    blocks = product(blocks, self._element(element, outer, as_set))
        return self._filter(blocks, _conditions(group))

    def _element(self, element: Element, outer: Block, as_set: bool) -> list[Block]:
        match element:
            case Basic(triples):
                return self._basic.match(triples, as_set=as_set)
            case Group():
                return self._group(element, outer, as_set)
            case syntax.Union(branches):
                return [block for each in branches for block in self._group(each, outer, as_set)]
            case syntax.Values():
                return _values(element)
            case syntax.Select():
                return self.select(element, as_set=as_set).as_blocks()
        raise Unsupported(_KEYWORDS[type(element)])

    def _expressions(self, block: Block) -> Expressions:
        return Expressions(block, partial(self._exists, block), self._base)

    def _exists(self, block: Block, pattern: Group) -> Expression:
        outer = Block(Rows(), block.project(sorted(mentioned(pattern))).bindings)
        return exists(self._group(pattern, outer, True))

    def _filter(self, blocks: list[Block], conditions: Iterable[syntax.Expression]) -> list[Block]:
        for condition in conditions:
            blocks = possible(
                _pinned_by(condition, block).where(self._expressions(block).condition(condition))
                for block in _few(blocks)
            )
        return blocks

    def _bind(self, blocks: list[Block], binds: Iterable[Bind]) -> list[Block]:
        for bind in binds:
            blocks = [self._extend(block, bind) for block in _few(blocks)]
        return blocks

    def _extend(self, block: Block, bind: Bind) -> Block:
        value = self._expressions(block).value(bind.expression)
        block = join(_pinned_by(bind.expression, block), Block(Rows(), {bind.variable: value}))
        weight = sum(size(each) for term in value.terms for each in term.values)
        is_large = weight > _LARGEST_REPEATED and not isinstance(bind.expression, Variable)
        return subquery(block) if is_large else block

    def _optional(
        self, blocks: list[Block], group: Group, outer: Block, as_set: bool
    ) -> list[Block]:
        pattern = Group(tuple(e for e in group.elements if not isinstance(e, Filter)))
        is_plain = all(isinstance(element, Basic) for element in pattern.elements)
        options = self._group(pattern, UNIT if is_plain else outer, as_set)
        # A condition on the right side alone goes there, where it can prune.
        conditions = []
        for condition in _conditions(group):
            if all(block.get(v).certain for block in options for v in mentioned(condition)):
                options = self._filter(options, [condition])
            else:
                conditions.append(condition)
        return [self._left_join(block, options, conditions) for block in _few(blocks)]

    def _left_join(
        self, block: Block, options: list[Block], conditions: list[syntax.Expression]
    ) -> Block:
        options = [option for option in options if possible([join(block, option)])]
        if not options:
            return block
        # The same row of the same table needs no join: its other columns are there, or NULL.
        merged = simplify(join(block, options[0]), (merge_self_joins,))
        same_rows = merged.rows._replace(conditions=()) == block.rows._replace(conditions=())
        if same_rows and len(options) == 1:
            found = [c for c in merged.rows.conditions if c not in block.rows.conditions]
            matched = all_of([*found, *map(self._expressions(merged).condition, conditions)])
            added = {v: merged.get(v).only_if(matched) for v in options[0].bindings}
            rows = block.rows
        else:
            right = union(options, like=block)
            tests = map(self._expressions(join(block, right)).condition, conditions)
            on = LeftJoin(right.rows.scans[0], all_of([compatible(block, right), *tests]))
            added = {v: binding._replace(certain=False) for v, binding in right.bindings.items()}
            rows = block.rows._replace(left_joins=(*block.rows.left_joins, on))
        extended = {v: block.get(v).otherwise(binding) for v, binding in added.items()}
        return _pinned_by(Group(tuple(map(Filter, conditions))), Block(rows, block.bindings)).bind(
            extended
        )


def exists(blocks: list[Block]) -> Expression:
    return any_of(
        Exists(Query((Select(block.rows, ()),)))
        if block.rows.scans or block.rows.left_joins or block.rows.conditions
        else all_of(())
        for block in _few(blocks)
    )


def _minus(block: Block, others: list[Block]) -> Block:
    matches = []
    for other in others:
        shared = (all_of([b.is_bound, other.get(v).is_bound]) for v, b in block.bindings.items())
        matches.append(Block(other.rows, {}).where(compatible(block, other), any_of(shared)))
    found = any_of(exists([match]) for match in possible(matches))
    rows = block.rows if isinstance(found, Constant) else block.rows._replace(pinned=True)
    return Block(rows.where(negation(found)), block.bindings)


def _few(blocks: list[Block]) -> list[Block]:
    """Many rows of constants become one table, so that what follows is written once."""
    if len(blocks) > _MOST_SEPARATE and all(block.rows == Rows() for block in blocks):
        return [union(blocks)]
    return blocks


def _pinned_by(tree: syntax.Expression | Group, block: Block) -> Block:
    if any(isinstance(node, syntax.Exists) for node in walk(tree)):
        return Block(block.rows._replace(pinned=True), block.bindings)
    return block


def _conditions(group: Group) -> list[syntax.Expression]:
    return [element.condition for element in group.elements if isinstance(element, Filter)]


def _values(table: syntax.Values) -> list[Block]:
    if any(isinstance(term, syntax.TripleTerm) for row in table.rows for term in row):
        raise Unsupported("a triple term")
    return [
        UNIT.bind({v: constant(str(t)) for v, t in zip(table.variables, row, strict=True) if t})
        for row in table.rows
    ]


def _merged(elements: Iterable[Element]) -> Iterator[Element]:
    """Between two OPTIONAL, MINUS or BIND, all the triple patterns are matched at once."""
    triples: list[syntax.TriplePattern] = []
    others: list[Element] = []
    for element in (*_flattened(elements), None):
        if isinstance(element, Basic):
            triples += element.triples
        elif element is None or isinstance(element, syntax.Optional | syntax.Minus | Bind):
            yield from [Basic(tuple(triples))] if triples else []
            yield from others + ([element] if element else [])
            triples, others = [], []
        else:
            others.append(element)


def _flattened(elements: Iterable[Element]) -> Iterator[Element]:
    for element in elements:
        scoped = Filter | Bind | syntax.Optional | syntax.Minus
        if isinstance(element, Group) and not any(isinstance(e, scoped) for e in element.elements):
            yield from _flattened(element.elements)
        else:
            yield element
