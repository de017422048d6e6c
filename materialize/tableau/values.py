"""Data values: whether each data node can have one, and distinct nodes distinct ones."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING

from materialize.limits import MAX_COMPUTED_VALUES
from materialize.owl import axioms as owl
from materialize.owl.concepts import Concepts
from materialize.owl.datatypes import (
    ALL,
    Opaque,
    Value,
    ValueSpace,
    enumeration,
    spell,
    value_of,
    value_space,
)
from materialize.owl.datatypes.spaces import meet
from materialize.owl.normal_form import LITERAL, Class, NormalForm
from materialize.owl.roles import Role
from materialize.read._terms import STRING, TYPED, Terms
from materialize.tableau._program import Program
from materialize.tableau._view import Node
from materialize.vocabulary import Term

if TYPE_CHECKING:
    from materialize.owl.builtins import Builtin

UNKNOWN_VALUES = "the values of a datatype, a facet or a literal are not exactly known"

Label = tuple[Class, ...]

_LITERALS = 0  # the group of their nominals


class Values:
    """A literal is a nominal, one for each value. Any other data node is a variable."""

    def __init__(
        self,
        form: NormalForm,
        concepts: Concepts,
        program: Program,
        terms: Terms,
        data_properties: Collection[Term],
    ) -> None:
        self.must_tell_apart = False
        """Whether it can matter that two data nodes get the same value."""
        self.may_run_short = False
        """Whether some node has had only finitely many values to choose from, or unknown ones."""
        self.is_exact = True
        self._form, self._shapes, self._program = form, concepts.shapes, program
        self._terms, self._data_properties = terms, data_properties
        self._nominals: dict[Value, Class] = {}
        self._values: dict[Class, Value] = {}
        self._spellings: dict[Value, set[Term]] = defaultdict(set)
        self._spaces: dict[Class, ValueSpace] = {LITERAL: ALL}
        self._meets: dict[frozenset[Class], ValueSpace] = {}
        self._computed = 0
        self._clashes: dict[Label, Sequence[Class]] = {}

    # Compiling

    def is_data_role(self, role: Role) -> bool:
        return self._form.roles.name(role) in self._data_properties

    def is_data(self, concept: Class) -> bool:
        shape = self._shapes.get(concept)
        return shape[0] == "data" if shape else concept == LITERAL or concept in self._values

    def is_literal(self, term: Term) -> bool:
        return self._terms.kind(term) in (STRING, TYPED)

    def nominal(self, literal: Term) -> Class:
        value = value_of(self._terms[literal])
        self._spellings[value].add(literal)
        if value not in self._nominals:
            self._nominals[value] = nominal = self._form.new_class()
            self._values[nominal] = value
            self._program.add_nominal(nominal)
            self._program.add_data_range(nominal)
            if isinstance(value, Opaque):
                self.may_run_short = True
            else:
                self._program.add_to_group(nominal, _LITERALS)
        return self._nominals[value]

    def only_member(self, concept: Class) -> Class | None:
        match self._shapes.get(concept):
            case ("data", owl.DataOneOf((literal,))):
                return self.nominal(literal)
        return None

    def add_range(self, concept: Class) -> None:
        self._program.add_data_range(concept)
        self._spaces[concept] = self.space(concept)

    def space(self, concept: Class) -> ValueSpace:
        if concept in self._values:
            return enumeration([self._values[concept]])
        return self._spaces.get(concept) or value_space(self._shapes[concept][1], self._terms)

    # One node

    def find_clash(self, label: Label) -> Sequence[Class]:
        """A least part of the label that no value satisfies, or nothing if there is none."""
        if label not in self._clashes:
            self._clashes[label] = self._find_clash(self._ranges(label))
        return self._clashes[label]

    def _find_clash(self, ranges: list[Class]) -> Sequence[Class]:
        if nominal := next((concept for concept in ranges if concept in self._values), None):
            return self._test_literal(nominal, ranges)
        space = self._meet(ranges)
        if space.size():
            self.may_run_short |= space.least_size() < math.inf
            self.is_exact &= space.least_size() > 0
            return ()
        for concept in list(ranges):
            if not self._meet([other for other in ranges if other != concept]).size():
                ranges.remove(concept)
        return ranges

    def _test_literal(self, nominal: Class, ranges: list[Class]) -> Sequence[Class]:
        value = self._values[nominal]
        verdicts = {c: self.space(c).contains(value) for c in ranges if c != nominal}
        for concept, verdict in verdicts.items():
            if verdict is False:
                return nominal, concept
        self.is_exact &= all(verdicts.values())
        return ()

    def _ranges(self, label: Label) -> list[Class]:
        return [c for c in label if c != LITERAL and (c in self._spaces or c in self._values)]

    def _meet(self, ranges: Sequence[Class]) -> ValueSpace:
        if (key := frozenset(ranges)) not in self._meets:
            self._meets[key] = meet(map(self.space, ranges))
        return self._meets[key]

    def _candidates(self, label: Label, enough: int) -> list[Value] | None:
        """The values that a node may have, or None if there are at least enough."""
        ranges = self._ranges(label)
        if literals := [self._values[concept] for concept in ranges if concept in self._values]:
            return literals[:1]
        space = self._meet(ranges)
        return list(space.values()) if space.size() < enough else None

    def literals(self, label: Label, siblings: int) -> set[Term]:
        """The literals that a node with this label might be forced to stand for."""
        values = self._candidates(label, siblings + 1) or ()
        return {
            term
            for value in values
            for term in self._spellings.get(value) or [self._terms.intern(spell(value))]
        }

    # For rules, which bind only literals

    def nominals(self) -> list[Class]:
        return list(self._values)

    def literal_of(self, label: Label) -> Class | None:
        """A variable has none, provided that it can keep clear of all the literals."""
        nominal = next((concept for concept in label if concept in self._values), None)
        if nominal is None:
            self.is_exact &= self._meet(self._ranges(label)).least_size() > len(self._values)
        return nominal

    def is_in(self, nominal: Class, concept: Class) -> bool:
        verdict = nominal in self._values and self.space(concept).contains(self._values[nominal])
        self.is_exact &= verdict is not None
        return bool(verdict)

    def apply(self, builtin: Builtin, arguments: Sequence[Class | None]) -> list[Class]:
        """The values of the first argument, which may be unbound, for which the built-in holds."""
        if any(nominal is not None and nominal not in self._values for nominal in arguments):
            return []
        results = list(builtin.solve([None if n is None else self._values[n] for n in arguments]))
        self._computed += sum(value not in self._nominals for value in results)
        if self._computed > MAX_COMPUTED_VALUES:
            self.is_exact = False
            results = [value for value in results if value in self._nominals]
        return [
            self._nominals.get(v) or self.nominal(self._terms.intern(spell(v))) for v in results
        ]

    # Nodes that are to differ

    def find_crowd(self, labels: Mapping[Node, Label]) -> list[Node]:
        """Some of these nodes that have fewer values between them than they are many."""
        choices = {label: self._candidates(label, len(labels)) for label in set(labels.values())}
        for label, values in choices.items():
            if values and isinstance(values[0], Opaque):
                self.is_exact = False
            elif not (space := self._meet(self._ranges(label))).exact:
                self.is_exact &= space.least_size() >= len(labels) or len(values or ()) == 1
        scarce = {node: values for node, label in labels.items() if (values := choices[label])}
        owners: dict[Value, Node] = {}
        for node in scarce:
            if crowd := _augment(node, scarce, owners):
                return crowd
        return []


def _augment(
    start: Node, choices: Mapping[Node, list[Value]], owners: dict[Value, Node]
) -> list[Node]:
    """Extend a matching to one more node, or else return a set that breaks Hall's condition."""
    came_from: dict[Node, tuple[Node, Value] | None] = {start: None}
    queue = [start]
    for node in queue:
        for value in choices[node]:
            if value not in owners:
                step: tuple[Node, Value] | None = node, value
                while step:
                    owners[step[1]] = step[0]
                    step = came_from[step[0]]
                return []
            if owners[value] not in came_from:
                came_from[owners[value]] = node, value
                queue.append(owners[value])
    return queue
