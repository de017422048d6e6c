"""Writes each group as an explicit plan, in a form that Oxigraph does not reorder.

`A LATERAL { B }` is a nested loop, and two subqueries side by side are a hash join.
"""

from collections.abc import Set
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from materialize.query.lateral import Correlation, is_compatible, without_filters
from materialize.query.plan.estimates import HASH, SEEK, Domains, Estimate, Estimator, estimate
from materialize.query.plan.search import Left, Operand, best_order
from materialize.query.plan.stages import Barrier, stages
from materialize.query.scope import (
    always_bound,
    columns,
    in_scope,
    is_grouped,
    mentioned,
    variables,
)
from materialize.query.syntax import (
    Basic,
    Element,
    Exists,
    Filter,
    Graph,
    Group,
    Lateral,
    Minus,
    Operation,
    Optional,
    Select,
    Service,
    Union,
    Values,
    Variable,
)
from materialize.query.tree import Names, Tree, map_children, walk
from materialize.store.statistics import Statistics

_MAX_HASH_JOINS = 4
"""In one stage: each nests the plan one subquery deeper."""


class Setting(NamedTuple):
    """How a pattern is evaluated."""

    bound: frozenset[Variable] = frozenset()
    """The variables that a LATERAL or an EXISTS around it has always bound."""
    once: bool = False
    """Whether it runs once, with no bindings from outside, so that it may be put in a subquery."""
    to_the_end: bool = True
    """Whether all its solutions are read."""


class Plan(NamedTuple):
    tree: Tree
    total: Estimate


class _Prefix:
    """The part of a group that is planned so far."""

    def __init__(self, setting: Setting) -> None:
        self.elements: list[Element] = []
        self.total = Estimate(1, 0)
        self.known = dict.fromkeys(setting.bound, 1.0)
        self.scope: set[Variable] = set()

    def repeated(self) -> Setting:
        return Setting(frozenset(self.known))

    def charge(self, cost: float, growth: float = 1) -> None:
        self.total = Estimate(self.total.rows * growth, self.total.cost + cost)


class Planner:
    def __init__(self, statistics: Statistics, fresh: Names) -> None:
        self._estimator = Estimator(statistics)
        self._fresh = fresh
        # Each entry holds its element, which keeps the id from being reused.
        self._plans: dict[tuple[int, Setting], tuple[Element, Plan]] = {}

    def plan(self, element: Element, setting: Setting) -> Plan:
        key = id(element), setting
        if key not in self._plans:
            self._plans[key] = element, self._plan(element, setting)
        return self._plans[key][1]

    def _plan(self, element: Element, setting: Setting) -> Plan:
        match element:
            case Group():
                return self._group(element, setting)
            case Union(branches):
                plans = [self.plan(branch, setting) for branch in branches]
                total = Estimate(sum(p.total.rows for p in plans), sum(p.total.cost for p in plans))
                return Plan(Union(tuple(plan.tree for plan in plans)), total)
            case Graph(name, pattern):
                # Below a variable, a subquery would read every graph.
                once = setting.once and isinstance(name, str)
                inner = self.plan(pattern, setting._replace(once=once))
                return Plan(Graph(name, inner.tree), inner.total)
            case Select():
                return self._select(element, setting)
            case Values():
                return self._values(element, setting.bound)
        return Plan(element, Estimate(1, SEEK))

    def _select(self, select: Select, setting: Setting) -> Plan:
        grouped = is_grouped(select)
        if select.values and not (grouped or select.having):
            select = replace(select, where=Group((select.where, select.values)), values=None)
        bound = setting.bound.intersection(columns(select))
        stops_early = select.limit is not None or not setting.to_the_end
        to_the_end = grouped or bool(select.order_by) or not stops_early
        where = self.plan(select.where, Setting(bound, setting.once, to_the_end))
        after = Setting(frozenset(() if grouped else always_bound(select.where)))
        modifiers = self._expression(replace(select, where=Group()), after).tree
        rows = where.total.rows
        if select.distinct and bound.issuperset(columns(select)):
            rows = min(rows, 1)
        if select.limit is not None or (grouped and not select.group_by):
            rows = min(rows, select.limit or 1)
        return Plan(replace(modifiers, where=where.tree), Estimate(rows, where.total.cost))

    def _values(self, values: Values, bound: Set[Variable]) -> Plan:
        """Oxigraph lets no VALUES below a LATERAL name a bound variable, so that becomes a test."""
        size = len(values.rows)
        if bound.isdisjoint(values.variables):
            return Plan(values, Estimate(size, size))
        cells = {row[0] for row in values.rows}
        iris = sorted(cell for cell in cells if isinstance(cell, str) and cell.startswith("<"))
        if len(values.variables) == 1 and len(iris) == size:
            tests: list[Element] = [Filter(Operation("IN", (*values.variables, *iris)))]
        else:
            names = {v: self._fresh.variable(v.name) if v in bound else v for v in values.variables}
            tests = [Values(tuple(names.values()), values.rows)]
            tests += [Filter(is_compatible(new, old)) for old, new in names.items() if new != old]
        return Plan(Group(tuple(tests)), Estimate(0.5, size / 4))

    def _expression(self, expression: Tree, setting: Setting) -> Plan:
        costs = []

        def visit(node: Tree) -> Tree:
            if not isinstance(node, Exists):
                return node if isinstance(node, Values) else map_children(node, visit)
            inner = self.plan(node.pattern, Setting(setting.bound & mentioned(node)))
            costs.append(inner.total.cost)
            return Exists(inner.tree, node.negated)

        return Plan(visit(expression), Estimate(1, sum(costs)))

    def _group(self, group: Group, setting: Setting) -> Plan:
        prefix = _Prefix(setting)
        for barrier, elements in stages(group):
            if barrier:
                self._apply(barrier, prefix, setting)
            if elements:
                self._join(
                    [self._operand(element, setting) for element in elements], prefix, setting
                )
        for element in group.elements:
            if isinstance(element, Filter):
                test = self._expression(element, prefix.repeated())
                prefix.elements.append(test.tree)
                prefix.charge(prefix.total.rows * test.total.cost)
        return Plan(Group(tuple(prefix.elements)), prefix.total)

    def _apply(self, barrier: Barrier, prefix: _Prefix, setting: Setting) -> None:
        rows = prefix.total.rows
        tree: Element = barrier
        if isinstance(barrier, Optional):
            tree = self._optional(barrier.pattern, prefix, setting)
        elif isinstance(barrier, Minus):
            inner = self.plan(barrier.pattern, setting._replace(to_the_end=True))
            tree = Minus(inner.tree)
            prefix.charge(inner.total.cost + HASH * rows)
        elif isinstance(barrier, Lateral):
            inner = self.plan(barrier.pattern, prefix.repeated())
            tree = Lateral(inner.tree)
            prefix.charge(rows * inner.total.cost, inner.total.rows)
        elif not isinstance(barrier, Service):
            tree = self._expression(barrier, prefix.repeated()).tree
        prefix.elements.append(tree)
        prefix.scope.update(in_scope(barrier))
        prefix.known |= dict.fromkeys(always_bound(barrier), 1.0)

    def _optional(self, pattern: Group, prefix: _Prefix, setting: Setting) -> Element:
        # Its filters are the condition of the join, and see the left side either way.
        rows, shared = prefix.total.rows, mentioned(pattern).intersection(prefix.known)
        if shared and Correlation(without_filters(pattern)).is_join(prefix.scope, prefix.known):
            each = self.plan(pattern, Setting(frozenset(shared)))
            # Oxigraph itself would loop over any pattern without a subquery.
            may_hash = setting.once and any(type(node) is Select for node in walk(pattern))
            if not may_hash or rows * each.total.cost <= self.plan(pattern, setting).total.cost:
                prefix.charge(rows * each.total.cost, max(1, each.total.rows))
                return Lateral(Group((Optional(each.tree),)))
        alone = self.plan(pattern, setting)
        prefix.charge(alone.total.cost + HASH * rows)
        return Optional(alone.tree)

    def _join(self, operands: list[Operand], prefix: _Prefix, setting: Setting) -> None:
        left = Left(prefix.total, prefix.known, prefix.scope, is_empty=not prefix.elements)
        order = best_order(operands, left, may_hash=setting.once and setting.to_the_end)
        hash_joins = 0
        for operand, is_lateral in order.steps:
            tree = operand.element
            if not isinstance(tree, Basic):
                bound = frozenset(mentioned(tree).intersection(prefix.known))
                tree = self.plan(tree, Setting(bound) if is_lateral else setting).tree
            if is_lateral:
                prefix.elements.append(Lateral(tree if isinstance(tree, Group) else Group((tree,))))
            elif setting.once and prefix.scope and operand.scope and hash_joins < _MAX_HASH_JOINS:
                prefix.elements = [_subquery(*prefix.elements), _subquery(tree)]
                hash_joins += 1
            else:
                prefix.elements.append(tree)
            prefix.scope.update(operand.scope)
            prefix.known.update(operand.domains)
        prefix.total = order.total

    def _operand(self, element: Element, setting: Setting) -> Operand:
        if isinstance(element, Basic) and len(element.triples) == 1:
            return self._triple(element, setting)
        scope = frozenset(in_scope(element))
        names = mentioned(element)

        def look_up(known: Domains) -> Estimate:
            bound = frozenset(name for name in names if name in known)
            return self.plan(element, Setting(bound) if bound else setting).total

        def alone() -> Estimate:
            return self.plan(element, setting).total

        domains = dict.fromkeys(always_bound(element), 1.0)
        return Operand(element, domains, scope, alone, look_up, Correlation(element).is_join)

    def _triple(self, element: Basic, setting: Setting) -> Operand:
        scope = frozenset(variables(element))
        (triple,) = element.triples
        counts = self._estimator.counts(triple)
        sizes: dict[object, float] = {
            triple.subject: counts.subjects,
            triple.object: counts.objects,
        }
        domains = {variable: sizes.get(variable, 1.0) for variable in scope}
        look_up = partial(estimate, triple, counts)
        alone = partial(look_up, dict.fromkeys(scope & setting.bound, 1.0))
        return Operand(element, domains, scope, alone, look_up, lambda *_: True)


def _subquery(*elements: Element) -> Select:
    if len(elements) == 1 and isinstance(elements[0], Select):
        return elements[0]
    return Select(tuple(in_scope(*elements)), Group(elements))
