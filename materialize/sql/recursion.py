"""Predicates that depend on each other, as one recursive query.

A row holds a tag, for a predicate and the templates of its arguments, and the values of those.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from itertools import product
from typing import NamedTuple

from materialize.query.syntax import Variable
from materialize.rewrite.datalog import Key, Rule, X, Y
from materialize.sql.algebra import (
    Column,
    Constant,
    Expression,
    Recursion,
    Rows,
    Select,
    Table,
    apply,
    equal,
    integer,
    present,
    scan_of,
)
from materialize.sql.blocks import Block, bound_to
from materialize.sql.naturals import Type
from materialize.sql.terms import Shape, Term


class _State(NamedTuple):
    key: Key
    shapes: tuple[Shape, ...]


class _Row(NamedTuple):
    rows: Rows
    values: dict[int, Expression]


class Fixpoint:
    def __init__(self, step: Callable[[Key, Block], Iterator[tuple[Key, Block]]]) -> None:
        self._step = step
        self._recursion = Recursion([], [])
        self._places: dict[tuple[Type, int], int] = {(Type.INTEGER, -1): 0}
        self._tags: dict[_State, int] = {}
        self._scans: list[tuple[Key, Block]] = []

    def definitions(self, seeds: Mapping[Key, list[Block]]) -> dict[Key, list[Block]]:
        first = [row for key in seeds for block in seeds[key] for row in self._rows(key, block)]
        later: list[_Row] = []
        for key, scanned in self._scans:  # which grows as the steps reach new states
            for head, block in self._step(key, scanned):
                later += self._rows(head, block)
        self._recursion.seeds += map(self._select, first)
        self._recursion.steps += map(self._select, later)
        return {key: [block for own, block in self._scans if own == key] for key in seeds}

    def _rows(self, key: Key, block: Block) -> Iterator[_Row]:
        bindings = [block.bindings[variable] for variable in (X, Y)[: key[1]]]
        for terms in product(*(binding.terms for binding in bindings)):
            state = _State(key, tuple(term.shape for term in terms))
            if state not in self._tags:
                self._tags[state] = len(self._tags)
                self._scans.append((key, self._scan(state)))
            pairs = zip(terms, bindings, strict=True)
            chosen = (present(term.values[0]) for term, binding in pairs if binding.terms[1:])
            values = [integer(self._tags[state]), *(v for term in terms for v in term.values)]
            places = (place for place, _ in self._columns(state))
            yield _Row(block.rows.where(*chosen), dict(zip(places, values, strict=True)))

    def _columns(self, state: _State) -> Iterator[tuple[int, Type]]:
        """States share columns of the same type."""
        yield 0, Type.INTEGER
        used = Counter[Type]()
        for slot in (slot for shape in state.shapes for slot in shape.template.slots):
            yield self._places.setdefault((slot, used[slot]), len(self._places)), slot
            used[slot] += 1

    def _scan(self, state: _State) -> Block:
        columns = tuple(Column("", f"c{n}", type_, False) for n, type_ in self._columns(state))
        scan = scan_of(Table(self._recursion, columns, (frozenset(c.name for c in columns),)))
        unused = iter(scan.columns)
        rows = Rows((scan,)).where(equal(next(unused), integer(self._tags[state])))
        terms = [Term(*s, tuple(next(unused) for _ in s.template.slots)) for s in state.shapes]
        return Block(rows, dict(zip((X, Y), map(bound_to, terms), strict=False)))

    def _select(self, row: _Row) -> Select:
        """Every round must give exactly the same types."""
        columns = (
            apply("cast", type_, row.values.get(place) or Constant(None, type_))
            for (type_, _), place in self._places.items()
        )
        return Select(row.rows, tuple(columns))


def is_transitivity(rule: Rule) -> bool:
    head, body = rule.head, rule.body
    if len(body) != 2 or any(atom.key != (head.predicate, 2) for atom in (head, *body)):
        return False
    x, z = head.arguments
    middle = {term for atom in body for term in atom.arguments} - {x, z}
    return any(
        {atom.arguments for atom in body} == {(x, y), (y, z)}
        and x != z
        and all(isinstance(term, Variable) for term in (x, y, z))
        for y in middle
    )


def nonlinear(rules: list[Rule], cycle: set[Key]) -> list[Rule]:
    """The rules that lose something when all but one atom of the cycle see only the seeds.

    Transitivity loses nothing if the other rules only rename or invert: a path grows by one edge.
    """
    only_paths = all(is_transitivity(rule) or _is_renaming(rule) for rule in rules)
    several = (rule for rule in rules if sum(atom.key in cycle for atom in rule.body) > 1)
    return [] if only_paths else list(several)


def _is_renaming(rule: Rule) -> bool:
    ends = set(rule.head.arguments)
    is_edge = len(ends) == 2 and all(isinstance(term, Variable) for term in ends)
    return is_edge and [set(atom.arguments) for atom in rule.body] == [ends]
