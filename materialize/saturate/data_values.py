"""Literals and data witnesses, by value.

A literal is an individual whose types are the data ranges that hold it. A data witness stands for
some value in the intersection of its ranges.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from materialize.owl.axioms import Axiom, DataOneOf, SameIndividual
from materialize.owl.datatypes import Opaque, Value, ValueSpace, spell, value_of, value_space
from materialize.owl.datatypes.spaces import join, meet
from materialize.owl.normal_form import LITERAL, NOTHING, THING, VALUE, Class
from materialize.owl.roles import Role
from materialize.read._terms import STRING, TYPED
from materialize.saturate._individuals import Individuals
from materialize.saturate._witnesses import Witnesses
from materialize.saturate.program import Node, Program
from materialize.vocabulary import Term

BY_CASES = "an unknown data value would have to be split into cases"
UNDECIDED = "its data range cannot be compared exactly"
UNKNOWN_VALUES = "it equates a literal with something of unknown value"


class DataValues:
    def __init__(self, program: Program, witnesses: Witnesses, individuals: Individuals) -> None:
        self._program = program
        self._form = form = program.form
        self._terms = terms = program.dataset.terms
        self._witnesses = witnesses
        self._individuals = individuals
        self.spaces = {cls: value_space(r, terms) for cls, r in form.data_ranges.items()}
        self._literals: dict[Value, Term] = {}
        self._values: dict[Term, Value] = {}
        self._refined: dict[Node, int] = {}
        self._listing: dict[Value, list[Class]] = defaultdict(list)
        self._open_ranges: list[Class] = []
        for cls in sorted(form.tested_ranges):
            if isinstance(data_range := form.data_ranges[cls], DataOneOf):
                for literal in data_range.literals:
                    self._listing[value_of(terms[literal])].append(cls)
            else:
                self._open_ranges.append(cls)
        for literal in individuals.examined_literals():
            self.value(literal)

    def is_literal(self, term: Term) -> bool:
        return self._terms.kind(term) in (STRING, TYPED)

    def value(self, literal: Term) -> Value:
        """The value of a literal, which from now on takes part in the saturation."""
        if literal not in self._values:
            value = self._values[literal] = value_of(self._terms[literal])
            if (first := self._literals.setdefault(value, literal)) != literal:
                self._individuals.merge(first, literal)
            else:
                self._individuals.tell(literal, self._tested_ranges_with(value))
        return self._values[literal]

    def peek(self, literal: Term) -> Value:
        """The value of a literal, with no effect on the saturation."""
        known = self._values.get(literal)
        return value_of(self._terms[literal]) if known is None else known

    def literal(self, value: Value) -> Term:
        """A literal with this value: one from the input, if there is one."""
        if value not in self._literals:
            literal = self._terms.intern(spell(value))
            self.value(literal)
            self._literals.setdefault(value, literal)
        return self._literals[value]

    def forget(self, terms: Iterable[Term]) -> None:
        """The saturation has dropped these, each with all the literals of its value."""
        for literal in self._values.keys() & terms:
            self._literals.pop(self._values.pop(literal), None)

    def ranges_holding(self, literal: Term, kind: Node) -> list[Class]:
        """The data ranges among its types that its value is surely in."""
        ranges = [cls for cls in self._witnesses.types(kind) if cls in self.spaces]
        value = value_of(self._terms[literal])
        return [cls for cls in ranges if self.spaces[cls].contains(value)]

    def __len__(self) -> int:
        return len(self._literals)

    def _tested_ranges_with(self, value: Value) -> list[Class]:
        inside = [cls for cls in self._open_ranges if self.spaces[cls].contains(value)]
        return inside + self._listing.get(value, [])

    def refine_witnesses(self) -> bool:
        """Value:  D₁(w), …, Dₙ(w),  D₁ ∩ … ∩ Dₙ ⊆ D  ⟹  D(w), where D may be ⊥ or one literal"""
        witnesses, changed = self._witnesses, False
        for node in self._data_witnesses():
            types = witnesses.types(node)
            if self._refined.get(node) == len(types):
                continue
            self._refined[node] = len(types)
            space = self.space_of(node)
            if space.size() < max(self._form.data_markers.get(cls, 1) for cls in types):
                implied = [NOTHING]
            elif space.size() == 1:
                (value,) = space.values()
                changed |= witnesses.give_name(node, self.literal(value))
                implied = self._tested_ranges_with(value)
            elif len(listed := self._listed_values(types)) == 1:  # a literal of unknown value
                changed |= witnesses.give_name(node, self.literal(*listed))
                implied = self._tested_ranges_with(*listed)
            else:
                finite = space.size() < math.inf
                candidates = self._form.tested_ranges if finite else self._open_ranges
                implied = [cls for cls in candidates if space.surely_within(self.spaces[cls])]
            changed |= witnesses.tell(node, implied)
        return changed

    def _listed_values(self, types: list[Class]) -> set[Value]:
        ranges = map(self._form.data_ranges.get, types)
        single = (r for r in ranges if isinstance(r, DataOneOf) and len(r.literals) == 1)
        return {value_of(self._terms[r.literals[0]]) for r in single}

    def space_of(self, node: Node) -> ValueSpace:
        return meet(self.spaces[cls] for cls in self._witnesses.types(node) if cls in self.spaces)

    def _data_witnesses(self) -> list[Node]:
        has = self._witnesses.has_type
        return [
            node
            for node in (self._witnesses.with_type(LITERAL) if self.spaces else ())
            if not (has(node, THING) or has(node, VALUE) or has(node, NOTHING))
        ]

    def outside_ranges(self) -> Iterator[tuple[Term, Class]]:
        """The literals that are not in a data range that they must be in, each with that range."""
        ranges = {
            kind: required
            for kind in (self._witnesses.with_type(VALUE) if self.spaces else ())
            if (required := [cls for cls in self._witnesses.types(kind) if cls in self.spaces])
        }
        for literal in self._individuals.of_kinds(ranges):
            value = self.peek(literal)
            for cls in ranges[self._individuals.kind(literal)]:
                if self.spaces[cls].contains(value) is False:
                    yield literal, cls

    def are_distinct(self, first: Term, second: Term) -> bool:
        """Whether these are literals whose values are known to differ."""
        if not (self.is_literal(first) and self.is_literal(second)):
            return False
        one, other = self.value(first), self.value(second)
        return one != other and not isinstance(one, Opaque) and not isinstance(other, Opaque)

    def doubts(self) -> Iterator[tuple[Axiom, str]]:
        for _, bound, first, second in sorted(self._individuals.conflicts):
            if bound >= len(self._form.at_most_one):
                yield SameIndividual(first, second), UNKNOWN_VALUES
            elif not self.are_distinct(first, second):
                yield self._form.at_most_one[bound].origin, UNKNOWN_VALUES
        for node in self._data_witnesses():
            if not self._witnesses.name(node):
                yield from self._doubts_about(node)

    def _doubts_about(self, node: Node) -> Iterator[tuple[Axiom, str]]:
        """The witness is faithful if it can be a value that nothing tests for or compares with."""
        form, witnesses, space = self._form, self._witnesses, self.space_of(node)
        labels = {label for _, label in witnesses.parents(node)}
        roles = {role for label in labels for role in self._program.roles_of(label)}
        own = [cls for cls in witnesses.types(node) if cls in self.spaces]
        tested = sorted({cls for role in roles for cls in self._tested_by[role]}.difference(own))
        free = space & ~join(self.spaces[cls] for cls in tested)
        needed = max(form.data_markers.get(cls, 1) for cls in witnesses.types(node))
        if not roles or (surely_free := free.least_size()) == math.inf:
            return
        if surely_free < needed:
            reason = BY_CASES if free.exact else UNDECIDED
            blamed = [cls for cls in tested if (space & self.spaces[cls]).size()] or own
            yield from ((form.origins[cls], reason) for cls in blamed)
        comparing = [(key.roles, key.origin) for key in form.keys]
        comparing += form.disjoint_roles.items()
        comparing += [((bound.role ^ 1,), bound.origin) for bound in form.at_most_one]
        comparing += [(rule.roles(), rule.origin) for rule in form.rules]
        yield from ((axiom, BY_CASES) for used, axiom in comparing if not roles.isdisjoint(used))

    @cached_property
    def _tested_by(self) -> dict[Role, set[Class]]:
        tested = defaultdict(set)
        counted = [(bound.role, bound.filler) for bound in self._form.at_most_one]
        for role, filler, *_ in (*self._form.lifts, *counted):
            if filler in self.spaces:
                tested[role].add(filler)
        return tested
