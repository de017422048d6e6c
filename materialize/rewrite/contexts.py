"""Saturates an ontology for any data: what each witness has, and under which conditions.

The calculus is that of Eiter, Ortiz, Šimkus, Tran and Xiao (2012), kept as in an assumption-based
truth maintenance system. Each A ⊑ ∃r.B has one *context*, which describes the witness of any member
of A. A *fact* is a class of that witness or a role on its edge, and holds under *conditions*: sets
of classes of the parent. Only minimal conditions are kept, so n universal restrictions make n
conditions and not 2ⁿ witnesses. What needs no condition is left to the kernel.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache
from heapq import heappop, heappush
from itertools import combinations, count, product
from typing import NamedTuple, TypeAlias

from materialize.limits import MAX_CONDITIONS
from materialize.owl.normal_form import ANY, NOTHING, Class, NormalForm
from materialize.owl.roles import Role, reachable
from materialize.saturate._rules import Rules
from materialize.saturate._witnesses import Witnesses

Fact: TypeAlias = int
"""A class, or `~role`."""
Condition: TypeAlias = frozenset[Class]

ALWAYS: Condition = frozenset()


class _About(Enum):
    WITNESS = auto()
    PARENT = auto()
    COUNTED = auto()
    """The at-most restriction with this number counts the witness."""


class _Step(NamedTuple):
    premises: tuple[Fact, ...]
    assumes: Condition
    about: _About
    conclusion: int


@dataclass(eq=False)
class Context:
    owner: Class
    role: Role
    filler: Class
    given: frozenset[Class]
    """The classes of every parent."""
    certain: frozenset[Fact]
    conditions: dict[Fact, list[Condition]] = field(default_factory=dict)
    """For the other facts."""

    def facts(self) -> set[Fact]:
        """All that the witness may have."""
        return {*self.certain, *self.conditions}


class Contexts:
    def __init__(self, form: NormalForm) -> None:
        self._form = form
        self._kernel = Witnesses(Rules(form))
        supers = defaultdict(list)
        for sub, sup in form.subsumptions:
            supers[sub].append(sup)
        self._above = cache(lambda cls: frozenset(reachable([cls], supers.__getitem__)))
        self._steps: dict[Fact, list[_Step]] = defaultdict(list)
        self._watched: dict[Fact, list[_Step]] = defaultdict(list)
        self._holders: dict[Fact, list[Context]] = defaultdict(list)
        self._agenda: list[tuple[int, int, Context, _About, int, Condition]] = []
        self._serial = count()
        self._budget = MAX_CONDITIONS
        self.implied: dict[tuple[Context, Class], list[Condition]] = defaultdict(list)
        """The classes that a witness gives its parent."""
        self.counted: dict[tuple[Context, int], list[Condition]] = defaultdict(list)
        """When an at-most restriction of the parent counts the witness."""
        self.abandoned: set[Class] = set()
        """The classes in the conditions that were past the limit."""

        for step in self._told_steps():
            self._index(step)
        self.all = list(self._contexts())
        for context in self.all:
            for fact in context.certain:
                if fact < 0:
                    self._holders[fact].append(context)
                for step in self._watched.get(fact, ()):
                    self._apply(context, step)
        while self._agenda:
            self._conclude(*heappop(self._agenda)[2:])

    def types(self, seed: list[Class]) -> frozenset[Class]:
        node = self._kernel.with_seed(seed)
        self._kernel.saturate()
        return frozenset(self._kernel.types(node))

    def entails(self, condition: Condition, others: Iterable[Condition]) -> bool:
        """Whether one of the others follows by the asserted inclusions alone.

        To use more would be circular: a rule could be dropped because of what it derives.
        """
        classes = ALWAYS.union(*map(self._above, condition))
        return any(other <= classes for other in others)

    def _contexts(self) -> Iterator[Context]:
        forcing = defaultdict(list)
        for role, cls, head in self._form.lifts:
            forcing[cls].append((role ^ 1, head))
        for owner, role, filler in self._form.existentials:
            given, roles = self.types([owner]), self._form.roles.above(role)
            forced = [head for cls in given for r, head in forcing.get(cls, ()) if r in roles]
            certain = self.types([filler, *forced]).union(~r for r in roles)
            yield Context(owner, role, filler, given, certain)

    def _told_steps(self) -> Iterator[_Step]:
        form = self._form
        for sub, sup in form.subsumptions:
            yield _Step((sub,), ALWAYS, _About.WITNESS, sup)
        for pair, head in form.conjunctions.items():
            yield _Step(pair, ALWAYS, _About.WITNESS, head)
        yield _Step((NOTHING,), ALWAYS, _About.PARENT, NOTHING)
        for role, cls, head in form.lifts:
            # ∃r.A ⊑ B, along an edge to the witness and along one from it
            yield _Step((~role,) if cls == ANY else (cls, ~role), ALWAYS, _About.PARENT, head)
            yield _Step((~(role ^ 1),), frozenset({cls}), _About.WITNESS, head)
        for group in form.disjoint_roles:
            for (first, second), flip in product(combinations(group, 2), (0, 1)):
                yield _Step((~(first ^ flip), ~(second ^ flip)), ALWAYS, _About.PARENT, NOTHING)
        for number, (owner, role, filler, _) in enumerate(form.at_most_one):
            yield _Step((~role, filler), frozenset({owner}), _About.COUNTED, number)

    def _merging_steps(self, context: Context, bound: int, condition: Condition) -> Iterator[_Step]:
        """M ⊑ ∃s.C ⊓ ≤1 r.B, which counts that C:  M(x), r(x, y), B(y)  ⟹  C(y), s(x, y)"""
        _, role, filler, _ = self._form.at_most_one[bound]
        members, roles = condition | {context.owner}, self._form.roles.above(context.role)
        for fact in context.filler, *(~r for r in roles):  # y is a sibling
            yield _Step((~role, filler), members, _About.WITNESS, fact)
        premises, counts = (~(role ^ 1), *members), frozenset({filler})  # y is the parent of x
        yield _Step(premises, counts, _About.PARENT, context.filler)
        for r in roles:
            yield _Step(premises, counts, _About.WITNESS, ~(r ^ 1))

    def _index(self, step: _Step) -> None:
        for premise in dict.fromkeys(step.premises):
            self._steps[premise].append(step)
        # The kernel has closed the certain facts under the steps between classes of the witness.
        if step.about != _About.WITNESS or step.premises[0] < 0:
            self._watched[step.premises[0]].append(step)

    def _learn(self, step: _Step) -> None:
        self._index(step)
        triggers = step.premises[:1] if step.premises[0] < 0 else step.premises
        for context in dict.fromkeys(c for fact in triggers for c in self._holders.get(fact, ())):
            self._apply(context, step)

    def _apply(
        self, context: Context, step: _Step, news: tuple[Fact, Condition] | None = None
    ) -> None:
        if step.about == _About.WITNESS and step.conclusion in context.certain:
            return
        choices = []
        for premise in step.premises:
            if news and premise == news[0]:
                choices.append([news[1]])
            elif premise not in context.certain:
                if premise not in context.conditions:
                    return
                choices.append(context.conditions[premise])
        for parts in product(*choices):
            condition = step.assumes.union(*parts) - context.given
            self._budget -= bool(condition)
            if condition and self._budget < 0:
                self.abandoned |= condition | {context.owner}
                return
            conclusion = context, step.about, step.conclusion, condition
            heappush(self._agenda, (len(condition), next(self._serial), *conclusion))

    def _conclude(self, context: Context, about: _About, what: int, condition: Condition) -> None:
        condition = self._reduced(condition)
        if what != NOTHING and self.entails(condition, context.conditions.get(NOTHING, ())):
            return
        members = condition | {context.owner}
        if about == _About.WITNESS:
            if what not in context.conditions:
                self._holders[what].append(context)
            if self._add(context.conditions.setdefault(what, []), condition):
                for step in self._steps.get(what, ()):
                    self._apply(context, step, (what, condition))
        elif about == _About.PARENT:
            is_told = self.entails(members, [frozenset({what})])
            if not is_told and self._add(self.implied[context, what], condition):
                self._learn(_Step(tuple(sorted(members)), ALWAYS, _About.WITNESS, what))
        elif self._add(self.counted[context, what], condition):
            for step in self._merging_steps(context, what, condition):
                self._learn(step)

    def _reduced(self, condition: Condition) -> Condition:
        for cls in sorted(condition) if len(condition) > 1 else ():
            if self.entails(condition - {cls}, [frozenset({cls})]):
                condition -= {cls}
        return condition

    def _add(self, minimal: list[Condition], condition: Condition) -> bool:
        if self.entails(condition, minimal):
            return False
        minimal[:] = [other for other in minimal if not self.entails(other, [condition])]
        minimal.append(condition)
        return True
