"""Numbers class expressions by their structure, so that equal ones are normalised once."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import Any, TypeAlias, get_args

from materialize.owl import axioms as owl
from materialize.owl.normal_form import ANY, LITERAL, NOTHING, THING, Class, NormalForm
from materialize.owl.roles import Role
from materialize.vocabulary import RDFS_LITERAL, Term

Shape: TypeAlias = tuple[Any, ...]
"""A constructor and its numbered arguments:

("and", *operands)    ("some", role, filler)     ("min", role, filler, n)    ("self", role)
("or", *operands)     ("only", role, filler)     ("max", role, filler, n)    ("one", term)
("not", operand)      ("data", data range)
"""

_DATA_RANGES = frozenset(get_args(owl.DataRange))


class Concepts:
    """Each concept is simplified on the way in, and its number is a class of the normal form."""

    def __init__(self, form: NormalForm, data_properties: set[Term]) -> None:
        self.shapes: dict[Class, Shape] = {}
        self._form = form
        self._role = cache(form.roles.role)
        self._data_properties = data_properties
        self._numbers: dict[Shape, Class] = {}
        # By identity, as an expression may be a graph whose tree is exponentially larger.
        self._seen: dict[int, Class] = {}
        self._complements = {ANY: NOTHING, THING: NOTHING, LITERAL: NOTHING, NOTHING: THING}
        self._beyond_el: set[Class] = set()
        self._horn_left: dict[Class, bool] = {}
        self._horn_right: dict[Class, bool] = {}

    def of(self, expression: owl.Filler) -> Class:
        """The expression must outlive this table."""
        if type(expression) is int:
            named = self._form.named
            return named.get(expression) or named.setdefault(expression, self._form.new_class())
        if (concept := self._seen.get(key := id(expression))) is None:
            if type(expression) is owl.Some:
                concept = self.some(self._role(expression.property), self.of(expression.filler))
            elif type(expression) is owl.And:
                concept = self.all_of(map(self.of, expression.operands))
            else:
                concept = self._of_rarer(expression)
            self._seen[key] = concept
        return concept

    def _of_rarer(self, expression: Any) -> Class:
        role = self._role
        if type(expression) in _DATA_RANGES:
            return self.data(expression)
        match expression:
            case owl.Or(operands):
                return self.any_of(map(self.of, operands))
            case owl.Not(operand):
                return self.complement(self.of(operand))
            case owl.OneOf(individuals):
                return self.any_of(map(self.nominal, individuals))
            case owl.Only(prop, filler):
                return self.only(role(prop), self.of(filler))
            case owl.AtLeast(count, prop, filler):
                return self.at_least(count, role(prop), self.of(filler))
            case owl.AtMost(count, prop, filler):
                return self.at_most(count, role(prop), self.of(filler))
        return self.has_self(role(expression.property))

    # Constructors

    def all_of(self, operands: Iterable[Class]) -> Class:
        return self._junction("and", operands, neutral=THING, absorbing=NOTHING)

    def any_of(self, operands: Iterable[Class]) -> Class:
        return self._junction("or", operands, neutral=NOTHING, absorbing=THING)

    def some(self, role: Role, filler: Class) -> Class:
        if filler == NOTHING:
            return NOTHING
        if filler == THING and self._form.roles.name(role) in self._data_properties:
            filler = LITERAL
        return self._number(("some", role, filler), filler not in self._beyond_el)

    def only(self, role: Role, filler: Class) -> Class:
        return THING if filler in (THING, LITERAL) else self._number(("only", role, filler))

    def at_least(self, count: int, role: Role, filler: Class) -> Class:
        if count == 0:
            return THING
        if count == 1 or filler == NOTHING:
            return self.some(role, filler)
        return self._number(("min", role, filler, count))

    def at_most(self, count: int, role: Role, filler: Class) -> Class:
        if count == 0 or filler == NOTHING:
            return self.complement(self.some(role, filler))
        return self._number(("max", role, filler, count))

    def has_self(self, role: Role) -> Class:
        concept = self._number(("self", role & ~1), el=True)
        self._form.selves[concept] = role & ~1
        return concept

    def nominal(self, individual: Term) -> Class:
        concept = self._number(("one", individual), el=True)
        self._form.nominals[concept] = individual
        return concept

    def data(self, data_range: owl.DataRange) -> Class:
        if data_range == owl.Datatype(RDFS_LITERAL):
            return LITERAL
        concept = self._number(("data", data_range), el=True)
        self._form.data_ranges[concept] = data_range
        return concept

    def complement(self, concept: Class) -> Class:
        """Negation moves inwards until it stands before a concept that a rule can recognise."""
        if concept not in self._complements:
            self._complements[concept] = self._negate(concept)
        return self._complements[concept]

    def _negate(self, concept: Class) -> Class:
        match self.shapes.get(concept):
            case ("not", operand):
                return int(operand)
            case ("data", data_range):
                return self.data(owl.DataNot(data_range))
            case ("only", role, filler):
                return self.some(role, self.complement(filler))
            case ("min", role, filler, count):
                return self.at_most(count - 1, role, filler)
            case ("max", role, filler, count):
                return self.at_least(count + 1, role, filler)
            case ("and", *operands) if not self.is_horn_left(concept):
                return self.any_of(map(self.complement, operands))
            case ("or", *operands) if not self.is_horn_left(concept):
                return self.all_of(map(self.complement, operands))
            case ("some", role, filler) if not self.is_horn_left(concept):
                return self.only(role, self.complement(filler))
        return self._number(("not", concept))

    def _junction(
        self, kind: str, operands: Iterable[Class], neutral: Class, absorbing: Class
    ) -> Class:
        members: set[Class] = set()
        for operand in operands:
            shape = self.shapes.get(operand)
            if shape and shape[0] == kind:
                members.update(shape[1:])
            elif operand != neutral:
                members.add(operand)
        if absorbing in members:
            return absorbing
        if len(members) < 2:
            return members.pop() if members else neutral
        el = kind == "and" and members.isdisjoint(self._beyond_el)
        return self._number((kind, *sorted(members)), el)

    def _number(self, shape: Shape, el: bool = False) -> Class:
        if (concept := self._numbers.get(shape)) is None:
            concept = self._numbers[shape] = self._form.new_class()
            self.shapes[concept] = shape
            if not el:
                self._beyond_el.add(concept)
        return concept

    # Horn polarity (Krötzsch, Rudolph and Hitzler 2013)

    def is_horn_left(self, concept: Class) -> bool:
        """Whether rules without cases can recognise every member of the concept."""
        if concept not in self._beyond_el:
            return True
        if concept not in self._horn_left:
            match self.shapes[concept]:
                case ("and" | "or", *parts) | ("some", _, *parts):
                    self._horn_left[concept] = all(map(self.is_horn_left, parts))
                case _:
                    self._horn_left[concept] = False
        return self._horn_left[concept]

    def is_horn_right(self, concept: Class) -> bool:
        """Whether rules without cases can draw every consequence of the concept."""
        if concept not in self._beyond_el:
            return True
        if concept not in self._horn_right:
            self._horn_right[concept] = self._decide_horn_right(concept)
        return self._horn_right[concept]

    def _decide_horn_right(self, concept: Class) -> bool:
        match self.shapes[concept]:
            case ("and", *operands):
                return all(map(self.is_horn_right, operands))
            case ("or", *operands):
                return self.is_horn_right_clause(operands)
            case ("some" | "only" | "min", _, filler, *_):
                return self.is_horn_right(filler)
            case ("max", _, filler, count):
                return bool(count == 1) and self.is_horn_left(filler)
        return True

    def is_horn_right_clause(self, disjuncts: Iterable[Class]) -> bool:
        _, heads = self.as_clause(disjuncts)
        return len(heads) <= 1 and all(map(self.is_horn_right, heads))

    def as_clause(self, disjuncts: Iterable[Class]) -> tuple[list[Class], list[Class]]:
        """Split a union into a body and its heads: ¬A ⊔ ∀r.¬B ⊔ C is A ⊓ ∃r.B ⊑ C."""
        body, heads = [], []
        for disjunct in disjuncts:
            if disjunct in self._beyond_el and self.is_horn_left(self.complement(disjunct)):
                body.append(self.complement(disjunct))
            else:
                heads.append(disjunct)
        return body, heads
