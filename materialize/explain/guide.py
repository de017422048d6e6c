"""Guesses the axioms behind a subsumption, by searching backwards through the saturated model.

In a large terminology the module of one class can hold thousands of axioms. This search follows
only intersections, existentials, role chains and disjointness, and what it finds is a proposal:
the oracle has the last word, and the module is used if it says no.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from heapq import heappop, heappush
from itertools import combinations
from typing import NamedTuple, TypeAlias

from materialize import vocabulary as v
from materialize.owl import axioms as ax
from materialize.owl.locality import Modules
from materialize.owl.normal_form import NOTHING
from materialize.owl.roles import Role, reachable
from materialize.owl.traversal import conjuncts, names
from materialize.saturate.program import Node
from materialize.saturate.saturation import Saturation
from materialize.vocabulary import Term

_MAX_GOALS = 50_000
_MAX_PATH = 3


class _Goal(NamedTuple):
    """Whatever is `given` has a path with these roles to a `wanted`. The node has its types."""

    node: Node
    given: ax.Filler
    path: tuple[Role, ...]
    wanted: ax.Filler

    def cost(self) -> int:
        """A climb through the hierarchy is cheap, a path is dear, and a clash elsewhere dearer."""
        return 64 if self.wanted == v.OWL_NOTHING else 1 + 8 * len(self.path)

    def key(self) -> _Key:
        node, given, path, wanted = self
        return node, path, _identity(given), _identity(wanted)


_Key: TypeAlias = tuple[object, ...]
_Inference: TypeAlias = tuple[ax.Axiom | None, list[_Goal]]


class _Reasons(NamedTuple):
    """For one node: each axiom that may apply there, with its left side."""

    types: dict[Term, list[tuple[ax.Axiom, ax.Filler]]]
    promises: list[tuple[ax.Axiom | None, ax.Filler, ax.Some]]


class Guide:
    def __init__(self, axioms: list[ax.Axiom], saturation: Saturation) -> None:
        self._witnesses = saturation.witnesses
        self._program = program = saturation.program
        self._roles = program.form.roles
        self._by_name: dict[Term, list[ax.Axiom]] = defaultdict(list)
        """Each class axiom, under a name that holds wherever the axiom applies."""
        self._role_axioms: list[ax.Axiom] = []
        self._ranges: set[ax.Filler] = set()
        for axiom in axioms:
            self._index(axiom)
        self._role_modules = Modules(self._role_axioms)
        self._types, self._reasons = cache(self._find_types), cache(self._find_reasons)
        self._chains = cache(self._find_chains)

    def axioms_for(self, sub: Term, sup: Term) -> list[ax.Axiom]:
        """Nothing, if the search fails."""
        if (cls := self._program.form.named.get(sub)) is None:
            return []
        node = self._witnesses.with_seed([cls])
        self._witnesses.saturate()
        if sup not in self._types(node):
            return []
        found = _Search(self._inferences).axioms_for(_Goal(node, sub, (), sup))
        return found + [self._role_axioms[n] for n in self._role_modules.of(names(found))]

    def _index(self, axiom: ax.Axiom) -> None:
        match axiom:
            case ax.SubClassOf() if isinstance(axiom.sub, int):
                self._by_name[axiom.sub].append(axiom)
            case ax.EquivalentClasses(int() as name, ax.And() | ax.Some()):
                self._by_name[name].append(axiom)
            case ax.SubClassOf() | ax.EquivalentClasses() | ax.Domain():
                for name in {_trigger(*sides) for sides in _inclusions(axiom)}:
                    self._by_name[name].append(axiom)
            case ax.DisjointClasses(operands):
                for name in set(map(_trigger, operands)):
                    self._by_name[name].append(axiom)
            case ax.Range(_, filler):
                self._ranges.update(_named(filler))
                self._role_axioms.append(axiom)
            case ax.SubPropertyOf() | ax.EquivalentProperties() | ax.PropertyChain():
                self._role_axioms.append(axiom)
            case ax.Transitive() | ax.Symmetric():
                self._role_axioms.append(axiom)

    def _inferences(self, goal: _Goal) -> Iterator[_Inference]:
        node, given, path, wanted = goal
        if path:
            yield from self._along_links(goal, path[0])
            for chain in self._chains(path[0]):
                if len(longer := chain + path[1:]) <= _MAX_PATH:
                    yield None, [goal._replace(path=longer)]
        elif isinstance(wanted, ax.And):
            yield None, [_Goal(node, given, (), operand) for operand in wanted.operands]
        elif isinstance(wanted, ax.Some):
            yield None, [_Goal(node, given, (self._roles.role(wanted.property),), wanted.filler)]
        elif isinstance(wanted, int):
            if wanted == v.OWL_THING or wanted in _named(given) or self._is_range(node, wanted):
                yield None, []
                return
            for axiom, left in self._reasons(node).types.get(wanted, ()):
                if self._may_hold(node, left):
                    yield axiom, [_Goal(node, given, (), left)]
            if wanted == v.OWL_NOTHING:
                yield from self._along_links(goal, None)

    def _along_links(self, goal: _Goal, role: Role | None) -> Iterator[_Inference]:
        node, given, path, wanted = goal
        own = [(None, v.OWL_THING, c) for c in conjuncts(given) if isinstance(c, ax.Some)]
        for axiom, left, promise in (*own, *self._reasons(node).promises):
            promised = self._roles.role(promise.property)
            if (role is None or role in self._roles.above(promised)) and self._may_hold(node, left):
                for label, child in self._witnesses.links(node):
                    if (
                        promised in self._program.roles_of(label)
                        and self._may_hold(child, promise.filler)
                        and (len(path) > 1 or self._may_hold(child, wanted))
                    ):
                        below = _Goal(child, promise.filler, path[1:], wanted)
                        yield axiom, [_Goal(node, given, (), left), below]

    def _may_hold(self, node: Node, expression: ax.Filler) -> bool:
        return self._types(node).issuperset(_named(expression))

    def _is_range(self, node: Node, name: Term) -> bool:
        return name in self._ranges and self._program.form.named[name] in self._witnesses.seed(node)

    def _find_types(self, node: Node) -> frozenset[Term]:
        types, named = self._witnesses.types(node), self._program.named_classes
        built_in = (v.OWL_THING, v.OWL_NOTHING) if NOTHING in types else (v.OWL_THING,)
        return frozenset((*built_in, *(named[cls] for cls in types if cls in named)))

    def _find_reasons(self, node: Node) -> _Reasons:
        reasons = _Reasons(defaultdict(list), [])
        applicable = {id(a): a for t in sorted(self._types(node)) for a in self._by_name.get(t, ())}
        for axiom in applicable.values():
            if isinstance(axiom, ax.DisjointClasses):
                held = [operand for operand in axiom.operands if self._may_hold(node, operand)]
                reasons.types[v.OWL_NOTHING] += [(axiom, ax.And(p)) for p in combinations(held, 2)]
            for left, right in _inclusions(axiom):
                for part in conjuncts(right):
                    if isinstance(part, int):
                        reasons.types[part].append((axiom, left))
                    elif isinstance(part, ax.Some):
                        reasons.promises.append((axiom, left, part))
        return reasons

    def _find_chains(self, role: Role) -> list[tuple[Role, ...]]:
        return [body for body, head in self._roles.chains if role in self._roles.above(head)]


class _Attempt(NamedTuple):
    goal: _Key
    cost: int
    axiom: ax.Axiom | None
    premises: list[_Goal]


class _Search:
    """Opens the cheapest goal next, and the premises of an inference only one after the other."""

    def __init__(self, inferences: Callable[[_Goal], Iterator[_Inference]]) -> None:
        self._inferences = inferences
        self._queue: list[tuple[int, int, _Goal]] = []
        self._waiting: dict[_Key, list[_Attempt]] = {}
        self._solved: dict[_Key, _Attempt] = {}

    def axioms_for(self, root: _Goal) -> list[ax.Axiom]:
        self._open(root, 0)
        key, solved = root.key(), self._solved
        while self._queue and key not in solved and len(self._waiting) < _MAX_GOALS:
            cost, _, goal = heappop(self._queue)
            for axiom, premises in self._inferences(goal):
                self._advance(_Attempt(goal.key(), cost, axiom, premises))
                if goal.key() in solved:
                    break
        if key not in solved:
            return []
        used = reachable([key], lambda key: map(_Goal.key, solved[key].premises))
        axioms = (attempt.axiom for key, attempt in solved.items() if key in used)
        return list({id(axiom): axiom for axiom in axioms if axiom}.values())

    def _open(self, goal: _Goal, cost: int) -> list[_Attempt]:
        """Returns the attempts that wait for it."""
        if (key := goal.key()) not in self._waiting:
            self._waiting[key] = []
            heappush(self._queue, (cost + goal.cost(), len(self._waiting), goal))
        return self._waiting[key]

    def _advance(self, first: _Attempt) -> None:
        ready = [first]
        for attempt in ready:
            if attempt.goal in self._solved:
                continue
            if missing := next((p for p in attempt.premises if p.key() not in self._solved), None):
                self._open(missing, attempt.cost).append(attempt)
            else:
                self._solved[attempt.goal] = attempt
                ready += self._waiting[attempt.goal]


def _inclusions(axiom: ax.Axiom) -> list[tuple[ax.ClassExpression, ax.ClassExpression]]:
    match axiom:
        case ax.SubClassOf(sub, sup):
            return [(sub, sup)]
        case ax.EquivalentClasses(first, second):
            return [(first, second), (second, first)]
        case ax.Domain(prop, cls):
            return [(ax.Some(prop, v.OWL_THING), cls)]
    return []


def _identity(expression: ax.Filler) -> int:
    return expression if isinstance(expression, int) else -id(expression)


def _named(expression: ax.Filler) -> list[Term]:
    return [part for part in conjuncts(expression) if isinstance(part, int)]


def _trigger(*sides: ax.Filler) -> Term:
    return next((name for side in reversed(sides) for name in _named(side)), v.OWL_THING)
