"""Chooses the order and the method of the joins among some operands."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence, Set
from heapq import heapify, heappop, heappush
from math import inf
from typing import NamedTuple

from materialize.query.plan.estimates import HASH, Domains, Estimate
from materialize.query.syntax import Element, Variable

_HUGE = 1e30
_SEARCH = 64
"""How many operands are placed in all, over the orders that are tried."""
_NEGLIGIBLE = 1_000
"""A plan this cheap is done before a better one is found."""
_WORTH_HASHING = 20_000
"""A hash join must save this much: it is harder to read, and holds its rows in memory."""


class Operand(NamedTuple):
    element: Element
    domains: Domains
    """The variables that it always binds."""
    scope: Set[Variable]
    alone: Callable[[], Estimate]
    look_up: Callable[[Domains], Estimate]
    """The estimate for one evaluation with these variables bound."""
    follows: Callable[[Set[Variable], Domains], bool]
    """Whether LATERAL is a join, after these variables are in scope and these are bound."""


class Step(NamedTuple):
    operand: Operand
    is_lateral: bool


class Order(NamedTuple):
    steps: list[Step]
    total: Estimate


class Left(NamedTuple):
    """What the operands are joined to."""

    total: Estimate
    known: Domains
    scope: Set[Variable]
    is_empty: bool


def best_order(operands: Sequence[Operand], left: Left, *, may_hash: bool) -> Order:
    """The cheapest of the greedy orders that start from the most promising operands."""
    if len(operands) == 1:
        return _priced(operands, left, may_hash)
    users: dict[Variable, list[int]] = defaultdict(list)
    for number, operand in enumerate(operands):
        for variable in operand.scope:
            users[variable].append(number)
    ranks = [_rank(operand, number, left.known) for number, operand in enumerate(operands)]
    best = Order([], Estimate(0, inf))
    for rows, _, _, start in sorted(ranks)[: max(1, _SEARCH // len(operands))]:
        # Each row of the start costs at least a place in a hash table.
        if best.total.cost < max(_NEGLIGIBLE, left.total.cost + HASH * rows):
            break
        order = _priced(_greedy(operands, users, ranks, start, left.known), left, may_hash)
        if not best.steps or order.total.cost < best.total.cost:
            best = order
    return best


_Rank = tuple[float, int, float, int]


def _rank(operand: Operand, number: int, known: Domains) -> _Rank:
    rows, cost = operand.look_up(known)
    return rows, sum(variable not in known for variable in operand.scope), cost, number


def _greedy(
    operands: Sequence[Operand],
    users: Mapping[Variable, Sequence[int]],
    ranks: Sequence[_Rank],
    start: int,
    bound: Domains,
) -> list[Operand]:
    """After the start, always the operand that multiplies the rows least."""
    known = dict(bound)
    current = dict(enumerate(ranks))
    queue = list(ranks)
    heapify(queue)
    order = []
    number = start
    while True:
        order.append(operands[number])
        del current[number]
        if not current:
            return order
        new = [variable for variable in operands[number].domains if variable not in known]
        _learn(known, operands[number])
        for other in {user for variable in new for user in users[variable] if user in current}:
            current[other] = _rank(operands[other], other, known)
            heappush(queue, current[other])
        while current.get((rank := heappop(queue))[-1]) != rank:
            pass
        number = rank[-1]


def _learn(known: dict[Variable, float], operand: Operand) -> None:
    for variable, domain in operand.domains.items():
        known[variable] = min(domain, known.get(variable, domain))


def _priced(order: Sequence[Operand], left: Left, may_hash: bool) -> Order:
    (rows, cost), known, scope = left.total, dict(left.known), set(left.scope)
    steps: list[Step] = []
    for operand in order:
        each = operand.look_up(known)
        is_lateral = bool(steps or not left.is_empty) and operand.follows(scope, known)
        price = rows * each.cost
        if not is_lateral or (may_hash and price > _WORTH_HASHING):
            alone = operand.alone()
            hashed = alone.cost + HASH * (alone.rows + rows) * bool(steps or not left.is_empty)
            if not is_lateral or hashed + _WORTH_HASHING < price:
                is_lateral, price = False, hashed
        steps.append(Step(operand, is_lateral))
        rows, cost = min(max(rows * each.rows, 1 / _HUGE), _HUGE), cost + price
        _learn(known, operand)
        scope.update(operand.scope)
    return Order(steps, Estimate(rows, cost))
