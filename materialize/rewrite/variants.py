"""A witness graph for any data: the variants of each witness that one query can tell apart."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from materialize.limits import MAX_WITNESS_VARIANTS
from materialize.owl.normal_form import THING, Class
from materialize.owl.roles import Role, reachable
from materialize.rewrite.contexts import Context, Contexts, Fact
from materialize.rewrite.datalog import Atom, Rule, X
from materialize.rewrite.signature import Signature
from materialize.saturate.witness_graph import StoredWitness

ANYONE = 0
"""No domain is empty, so this variant exists whatever the data."""


class _Variant(NamedTuple):
    context: Context | None
    facts: frozenset[Fact]
    """Beyond the certain ones."""


class Variants:
    """With `detached`, also the witnesses that only other roles than these lead to."""

    def __init__(
        self,
        signature: Signature,
        contexts: Contexts,
        roles: set[Role],
        classes: set[Class],
        *,
        detached: bool = False,
    ) -> None:
        self._signature = signature
        self._contexts = contexts
        edges = {~(role ^ flip) for role in roles for flip in (0, 1)}
        self._loops = {cls: r for cls, r in signature.form.selves.items() if ~r in edges}
        visible = {*edges, *classes, *self._loops}
        self._followed = self._leading_to(visible) if detached else self._having(edges)
        self._wanted = reachable([*visible, *self._followed], self._assumed_for)
        self._variants = [_Variant(None, contexts.types([THING]) if detached else frozenset())]
        self._numbers: dict[_Variant, int] = {}
        self._causes: dict[int, tuple[Fact, ...]] = {}
        """For each variant that an individual can promise, the facts that imply its others."""
        self.complete = self._enumerate()
        self.witnesses = [self._witness(n, variant) for n, variant in enumerate(self._variants)]

    def promising(self, numbers: Iterable[int]) -> set[int]:
        """The variants that an individual can promise, and that are or lead to one of these."""
        found = reachable(numbers, self._parents.__getitem__)
        return found & {ANYONE, *self._causes}

    def rules(self, head: Atom, numbers: Iterable[int], fresh: Callable[[], str]) -> Iterator[Rule]:
        """The head holds of each x that promises one of these variants."""
        signature, least = self._signature, defaultdict[Context, list[frozenset[Fact]]](list)
        for number in sorted(numbers, key=lambda number: len(self._variants[number].facts)):
            context, facts = self._variants[number]
            if context is None or any(other <= facts for other in least[context]):
                continue
            least[context].append(facts)
            body, classes = [signature.member(context.owner)], [context.owner]
            for fact in self._causes[number]:
                either = Atom(fresh(), (X,))
                for condition in map(sorted, context.conditions[fact]):
                    classes += condition
                    origin = signature.origin(*condition, context.owner)
                    yield signature.rule(either, map(signature.member, condition), origin)
                body.append(either)
            yield signature.rule(head, body, signature.origin(*reversed(classes)))

    def _having(self, facts: set[Fact]) -> dict[Class, Context]:
        return {
            context.owner: context
            for context in self._contexts.all
            if not (facts.isdisjoint(context.certain) and facts.isdisjoint(context.conditions))
        }

    def _leading_to(self, facts: set[Fact]) -> dict[Class, Context]:
        found: dict[Class, Context] = {}
        while facts:
            news = self._having(facts)
            facts = news.keys() - found.keys()
            found |= news
        return found

    def _assumed_for(self, fact: Fact) -> Iterator[Class]:
        for context in self._conditional.get(fact, ()):
            for condition in context.conditions[fact]:
                yield from condition

    @cached_property
    def _conditional(self) -> dict[Fact, list[Context]]:
        holders = defaultdict(list)
        for context in self._followed.values():
            for fact in context.conditions:
                holders[fact].append(context)
        return holders

    @cached_property
    def _parents(self) -> dict[int, list[int]]:
        parents = defaultdict(list)
        for number, witness in enumerate(self.witnesses):
            for child in witness.children:
                parents[child].append(number)
        return parents

    def _enumerate(self) -> bool:
        """Breadth first, so that the limit cuts off the variants with the most conditions."""
        for context in self._followed.values():
            self._causes[self._number(self._under(context, frozenset()))] = ()
        limit = len(self._variants) + MAX_WITNESS_VARIANTS
        for number, (owner, facts) in enumerate(self._variants):
            if len(self._variants) > limit:
                return False
            for fact in (
                sorted(self._wanted.intersection(owner.conditions) - facts) if owner else ()
            ):
                assert owner
                larger = self._number(_Variant(owner, facts | self._implied(owner, fact)))
                self._causes.setdefault(larger, (*self._causes[number], fact))
        return True

    def _implied(self, context: Context, fact: Fact) -> set[Fact]:
        entails, conditions = self._contexts.entails, context.conditions
        return {
            other
            for other in self._wanted.intersection(conditions)
            if all(entails(condition, conditions[other]) for condition in conditions[fact])
        }

    def _under(self, context: Context, parent: frozenset[Fact]) -> _Variant:
        conditions = context.conditions
        wanted = self._wanted.intersection(conditions)
        return _Variant(
            context, frozenset(f for f in wanted if any(map(parent.issuperset, conditions[f])))
        )

    def _number(self, variant: _Variant) -> int:
        if variant not in self._numbers:
            self._numbers[variant] = len(self._variants)
            self._variants.append(variant)
        return self._numbers[variant]

    def _witness(self, number: int, variant: _Variant) -> StoredWitness:
        context, facts = variant
        facts = (facts | context.certain if context else facts) & self._wanted
        children = (self._followed[cls] for cls in sorted(facts) if cls in self._followed)
        loops = (self._loops[cls] for cls in facts if cls in self._loops)
        return StoredWitness(
            roles=frozenset(~fact for fact in facts if fact < 0),
            types=frozenset(fact for fact in facts if fact >= 0),
            loops=frozenset(role ^ flip for role in loops for flip in (0, 1)),
            exits=(),
            children=tuple(self._number(self._under(child, facts)) for child in children),
            promised=number in self._causes,
            finite=False,
        )
