"""GROUP BY and the aggregates. But for COUNT and SAMPLE, one unbound value leaves them unbound."""

from dataclasses import replace

from materialize.query import syntax
from materialize.query.scope import aggregates, in_scope
from materialize.query.syntax import Aggregate, Bind, Variable
from materialize.query.tree import Tree, map_children
from materialize.read.spelling import split_literal
from materialize.sql.algebra import (
    FALSE,
    TRUE,
    Expression,
    Unsupported,
    all_of,
    apply,
    equal,
    first_of,
    integer,
    test,
    text,
    when,
)
from materialize.sql.blocks import UNIT, Binding, Block, bound_to
from materialize.sql.comparison import value_of
from materialize.sql.naturals import NUMERIC, Type
from materialize.sql.subqueries import subquery, union
from materialize.sql.terms import literal, text_of
from materialize.sql.translate import numbers
from materialize.sql.translate.expressions import combined
from materialize.sql.translate.functions import is_string
from materialize.sql.translate.modifiers import comparable, row_number, sort_keys, values_of
from materialize.sql.translate.numbers import Number, number

_CHOOSING = ("MIN", "MAX", "SAMPLE")
_ORDERED = (*NUMERIC, Type.TEXT, Type.DATE, Type.TIME, Type.TIMESTAMP, Type.INSTANT)
_ROWS = apply("COUNT(*)", Type.INTEGER)


class Grouping:
    def __init__(self, select: syntax.Select) -> None:
        self._results = {
            aggregate: Variable(f"aggregate {place}")
            for place, aggregate in enumerate(dict.fromkeys(aggregates(select)))
        }
        keys = [_named(key, place) for place, key in enumerate(select.group_by)]
        self._keys = [key.variable for key in keys]
        self._scope = in_scope(select.where)
        self.inputs = [key for key in keys if key.expression != key.variable] + [
            Bind(aggregate.argument, variable)
            for aggregate, variable in self._results.items()
            if aggregate.argument is not None
        ]
        """What to compute for each solution, before `apply`."""
        self.ignores_duplicates = all(a.distinct or a.function in _CHOOSING for a in self._results)
        self.rest = replace(
            select,
            projection=tuple(map(self._replaced, select.projection or ())),
            having=tuple(map(self._replaced, select.having)),
            order_by=tuple(map(self._replaced, select.order_by)),
        )
        """The query, with a variable for each aggregate."""

    def _replaced(self, tree: Tree) -> Tree:
        if isinstance(tree, Aggregate | syntax.Exists):
            return self._results.get(tree, tree)  # type: ignore[arg-type]
        return map_children(tree, self._replaced)

    def apply(self, blocks: list[Block]) -> list[Block]:
        whole_rows = any(a.argument is None and a.distinct for a in self._results)
        needed = [*self._keys, *self._results.values(), *(self._scope if whole_rows else ())]
        block = union([b.project(needed) for b in blocks] or [UNIT.where(FALSE)], exact=True)
        marks = {_mark(v): self._numbering(a, block) for a, v in self._results.items()}
        if numbered := {v: bound_to(literal(mark)) for v, mark in marks.items() if mark}:
            block = subquery(block.bind(numbered))
        results = {
            v: _aggregate(a, block.get(v), _is_first(block, v)) for a, v in self._results.items()
        }
        count = Variable("size ")
        results[count] = bound_to(literal(_ROWS))
        keys = self._key_columns(block)
        grouped = subquery(block.project(self._keys).bind(results), group_by=keys)
        if self._keys and not keys:  # keys that are never bound make one group, or none
            grouped = grouped.where(test("({0} > 0)", *values_of(grouped.get(count))))
        return [grouped]

    def _key_columns(self, block: Block) -> tuple[Expression, ...]:
        return tuple(dict.fromkeys(v for key in self._keys for v in values_of(block.get(key))))

    def _numbering(self, aggregate: Aggregate, block: Block) -> Expression | None:
        """Where SQL's own aggregate will not do: numbers the rows, so that those to use get 1."""
        keys, binding = self._key_columns(block), block.get(self._results[aggregate])
        if aggregate.function in _CHOOSING:
            order = sort_keys(binding, descending=aggregate.function != "MIN")
            return None if _is_ordered(binding) else row_number(keys, tuple(order))
        counted = [binding] if aggregate.argument else map(block.get, self._scope)
        values = [value for each in counted for value in values_of(each)]
        is_simple = aggregate.function == "COUNT" and aggregate.argument and len(values) == 1
        return row_number((*keys, *values), ()) if aggregate.distinct and not is_simple else None


def _named(key: syntax.Expression | Bind, place: int) -> Bind:
    if isinstance(key, Bind):
        return key
    return Bind(key, key if isinstance(key, Variable) else Variable(f"key {place}"))


def _mark(variable: Variable) -> Variable:
    return Variable(f"{variable.name} mark")


def _is_first(block: Block, variable: Variable) -> Expression:
    return all_of(equal(value, integer(1)) for value in values_of(block.get(_mark(variable))))


def _is_ordered(binding: Binding) -> bool:
    """Whether SQL's MIN and MAX agree with SPARQL's."""
    term, *others = binding.terms or [None]
    if term is None or others or term.plain is None or term.plain.type not in _ORDERED:
        return False
    return value_of(term) in (None, term.plain)


def _count(value: Expression) -> Expression:
    return apply("COUNT({0})", Type.INTEGER, value)


def _count_if(condition: Expression) -> Expression:
    return _ROWS if condition == TRUE else _count(when(condition, integer(1)))


def _aggregate(aggregate: Aggregate, binding: Binding, chosen: Expression) -> Binding:
    """`chosen` marks the rows that count."""
    function = aggregate.function
    if function == "COUNT":
        if aggregate.distinct and chosen == TRUE:
            return bound_to(
                literal(apply("COUNT(DISTINCT {0})", Type.INTEGER, *values_of(binding)))
            )
        return bound_to(
            literal(_count_if(all_of([chosen, binding.is_bound if aggregate.argument else TRUE])))
        )
    if function in _CHOOSING:
        result = _choose(function, binding, chosen)
        complete = binding.certain or function == "SAMPLE"
        return result if complete else result.only_if(equal(_count_if(binding.is_bound), _ROWS))
    if function in ("SUM", "AVG"):
        return _total(binding, chosen, average=function == "AVG")
    if function != "GROUP_CONCAT":
        raise Unsupported(f"the aggregate {function}")
    value = first_of((text_of(term) for term in binding.terms if is_string(term)), Type.TEXT)
    separator = text(split_literal(aggregate.separator).lexical if aggregate.separator else " ")
    joined = first_of(
        [apply("join", Type.TEXT, when(chosen, value), separator), text("")], Type.TEXT
    )
    return combined([literal(when(equal(_count(value), _ROWS), joined))])


def _choose(function: str, binding: Binding, chosen: Expression) -> Binding:
    if chosen == TRUE:
        form = "MIN({0})" if function == "MIN" else "MAX({0})"
        picked = binding.map(lambda value: apply(form, value.type, comparable(value)))
    else:
        picked = binding.map(lambda value: apply("any", value.type, when(chosen, value)))
    return picked._replace(certain=False)


def _total(binding: Binding, chosen: Expression, *, average: bool) -> Binding:
    """It has the widest type that occurs in the group."""
    operands = [operand for operand in map(number, binding.terms) if operand]
    terms = [literal(when(equal(_ROWS, integer(0)), integer(0)))]
    for rank in sorted({operand.rank for operand in operands}):
        values = [operand.promoted(rank) for operand in operands if operand.rank <= rank]
        own = first_of((o.value for o in operands if o.rank == rank), values[0].type)
        value = first_of(values, values[0].type)
        total = Number(rank, apply("SUM({0})", value.type, when(chosen, value)))
        if average:
            total = numbers.calculate("/", total, Number(numbers.INTEGER, _count_if(chosen)))
        applies = all_of([equal(_count(value), _ROWS), test("({0} > 0)", _count(own))])
        terms.append(total.term.only_if(applies))
    return combined(terms)
