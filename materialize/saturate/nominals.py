"""Nominals. A witness with the type {o} is a *copy* of the individual o.

What is known of o holds of every copy. What a copy knows holds of o only if the copy is *live*:
promised, at some depth, by an individual. Otherwise it belongs to a class that may be empty.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import TypeAlias

from materialize.owl.axioms import Axiom
from materialize.owl.normal_form import THING, Class
from materialize.saturate._individuals import Individuals
from materialize.saturate._witnesses import Witnesses
from materialize.saturate.program import Node, Program
from materialize.vocabulary import Term

Fact: TypeAlias = tuple[Term, Class]

CROWDED = "it limits the unnamed neighbours of a named individual, which may make them one"


class Nominals:
    def __init__(self, program: Program, witnesses: Witnesses, individuals: Individuals) -> None:
        self._form = program.form
        self._witnesses = witnesses
        self._individuals = individuals

    def update_copies(self) -> bool:
        """Nominal:  {o}(w),  A(o)  ⟹  A(w)"""
        witnesses, changed = self._witnesses, False
        for copy in self._copies():
            for cls in witnesses.singular_types(copy):
                if original := self._form.nominals.get(cls):
                    seed = witnesses.seed(self._individuals.kind(original))
                    changed |= witnesses.tell(copy, seed)
        return changed

    def update_originals(self) -> bool:
        """Nominal:  {o}(w),  A(w),  w is live  ⟹  A(o)"""
        witnesses, changed = self._witnesses, False
        if copies := self._copies():
            for copy in sorted(self._live().intersection(copies)):
                changed |= self._individuals.tell(witnesses.name(copy), witnesses.seed(copy))
        return changed

    def presupposed(self) -> dict[Node, frozenset[Fact]]:
        """What the mere existence of a witness would tell about individuals, where that is news."""
        witnesses, tellers = self._witnesses, defaultdict(list)
        for copy in self._copies():
            name = witnesses.name(copy)
            for cls in witnesses.seed(copy):
                if not witnesses.has_type(self._individuals.kind(name), cls):
                    tellers[name, cls].append(copy)
        facts = defaultdict(list)
        for fact, copies in tellers.items():
            for node in witnesses.ancestors(copies):
                facts[node].append(fact)
        return {node: frozenset(each) for node, each in facts.items()}

    def entangled(self) -> set[Node]:
        """The witnesses whose existence may equate individuals, or give a rule a new edge."""
        form, counted = self._form, [parent for parent, _ in self._counted_parents()]
        keyed = {role for key in form.keys for role in key.roles}
        reads_paths = form.joins and (form.rules or keyed & form.roles.composite)
        return set(self._witnesses.ancestors(counted + (self._copies() if reads_paths else [])))

    def near_nominals(self) -> set[Node]:
        """The witnesses that are, or lead to, a copy of an individual."""
        return set(self._witnesses.ancestors(self._copies()))

    def doubts(self) -> Iterator[tuple[Axiom, str]]:
        if counted := self._counted_parents():
            live = self._live()
            for parent, bound in counted:
                if parent in live:
                    yield self._form.at_most_one[bound].origin, CROWDED

    def _copies(self) -> list[Node]:
        if not self._form.promised_nominals:
            return []
        return [copy for copy in self._witnesses.copies() if self._witnesses.has_type(copy, THING)]

    def _live(self) -> set[Node]:
        return set(self._witnesses.descendants(self._individuals.kinds()))

    def _counted_parents(self) -> list[tuple[Node, int]]:
        """The unnamed parents that an at-most restriction of a copy counts, each with it."""
        witnesses = self._witnesses
        return [
            (parent, bound)
            for copy in (witnesses.copies() if self._form.at_most_one else ())
            for parent, label in witnesses.parents(copy)
            if not witnesses.name(parent)
            for bound in witnesses.bounds_on_parent(parent, label, copy)
        ]
