"""Solutions as rows of tables. A list of blocks is their union, with duplicates."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from materialize.query.syntax import Variable
from materialize.sql.algebra import (
    FALSE,
    TRUE,
    Change,
    Expression,
    LeftJoin,
    Rows,
    all_of,
    any_of,
    is_null,
    negation,
    present,
    renaming,
    scan_of,
    substitute,
)
from materialize.sql.comparison import may_be_same, same_term
from materialize.sql.terms import Term, by_value, constant_term


class Binding(NamedTuple):
    """The value of a variable or an expression. Each row has at most one of these terms."""

    terms: tuple[Term, ...] = ()
    certain: bool = False
    """Each row has one."""

    @property
    def is_bound(self) -> Expression:
        return TRUE if self.certain else any_of(present(term.values[0]) for term in self.terms)

    def map(self, change: Callable[[Expression], Expression]) -> Binding:
        return Binding(tuple(term.map(change) for term in self.terms), self.certain)

    def only_if(self, condition: Expression) -> Binding:
        if condition == TRUE:
            return self
        terms = (term.only_if(condition) for term in self.terms)
        return Binding(tuple(term for term in terms if not is_null(term.values[0])))

    def otherwise(self, other: Binding) -> Binding:
        if self.certain or not other.terms:
            return self
        return Binding(self.terms + other.only_if(negation(self.is_bound)).terms, other.certain)


UNBOUND = Binding()


def bound_to(term: Term) -> Binding:
    return Binding((term,), True)


def constant(spelling: str) -> Binding:
    return bound_to(by_value(constant_term(spelling)))


class Block(NamedTuple):
    rows: Rows
    bindings: Mapping[Variable, Binding]

    def get(self, variable: Variable) -> Binding:
        return self.bindings.get(variable, UNBOUND)

    def where(self, *conditions: Expression) -> Block:
        return Block(self.rows.where(*conditions), self.bindings)

    def bind(self, bindings: Mapping[Variable, Binding]) -> Block:
        return Block(self.rows, {**self.bindings, **bindings})

    def project(self, variables: Iterable[Variable]) -> Block:
        return Block(self.rows, {v: self.bindings[v] for v in variables if self.get(v).terms})

    def substitute(self, change: Change) -> Block:
        def changed(expression: Expression) -> Expression:
            return substitute(expression, change)

        rows = self.rows._replace(
            conditions=tuple(map(changed, self.rows.conditions)),
            left_joins=tuple(LeftJoin(scan, changed(on)) for scan, on in self.rows.left_joins),
        )
        return Block(rows, {variable: b.map(changed) for variable, b in self.bindings.items()})

    def copy(self) -> Block:
        """With new aliases, so that it can be joined with itself."""
        scans = tuple(scan_of(scan.table) for scan in self.rows.scans)
        aliases = {old.alias: new.alias for old, new in zip(self.rows.scans, scans, strict=True)}
        return Block(self.rows._replace(scans=scans), self.bindings).substitute(renaming(aliases))


UNIT = Block(Rows(), {})


def possible(blocks: Iterable[Block]) -> list[Block]:
    return [block for block in blocks if not block.rows.is_empty]


def are_same(one: Binding, other: Binding) -> Expression:
    return any_of(same_term(a, b) for a in one.terms for b in other.terms)


def compatible(left: Block, right: Block) -> Expression:
    """Each variable that both bind has the same term in both."""
    conditions = []
    for variable, one in left.bindings.items():
        if (other := right.get(variable)).terms and one != other:
            free = negation(one.is_bound), negation(other.is_bound)
            conditions.append(any_of([*free, are_same(one, other)]))
            if conditions[-1] == FALSE:
                break
    return all_of(conditions)


def join(left: Block, right: Block) -> Block:
    rows = left.rows.times(right.rows).where(compatible(left, right))
    merged = {v: _merged(left.get(v), binding) for v, binding in right.bindings.items()}
    return Block(rows, {**left.bindings, **merged})


def _merged(one: Binding, other: Binding) -> Binding:
    if one == other or not (one.certain or other.certain):
        return one if one == other else one.otherwise(other)
    if not (one.certain and other.certain):
        return one if one.certain else other
    # Columns under a template join better than a string does.
    kept, other = sorted((one, other), key=lambda b: any(term.plain for term in b.terms))
    terms = tuple(a for a in kept.terms if any(may_be_same(a, b) for b in other.terms))
    return Binding(terms, True)
