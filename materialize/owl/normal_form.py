"""The normal form: the few shapes of axiom that the completion rules know.

Classes and roles are numbered densely. Roles come in pairs, so that `role ^ 1` is the inverse.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from materialize.owl.axioms import Argument, Axiom, BuiltinAtom, DataRange
from materialize.owl.roles import Chain, Role, RoleBox
from materialize.vocabulary import Term

Class: TypeAlias = int

ANY: Class = 0
"""Holds of individuals and of data values."""
THING: Class = 1
NOTHING: Class = 2
LITERAL: Class = 3
VALUE: Class = 4
"""Holds of a data value that is spelled out, as opposed to one that is only promised."""
BUILT_IN_CLASSES = 5


class Membership(NamedTuple):
    cls: Class
    argument: Argument


class Relation(NamedTuple):
    role: Role
    subject: Argument
    object: Argument


class Comparison(NamedTuple):
    """`owl:sameAs` if `same`, or else `owl:differentFrom`."""

    same: bool
    first: Argument
    second: Argument


RuleAtom: TypeAlias = Membership | Relation | Comparison | BuiltinAtom


class SafeRule(NamedTuple):
    body: tuple[RuleAtom, ...]
    head: tuple[RuleAtom, ...]
    origin: Axiom

    def roles(self) -> tuple[Role, ...]:
        """The roles whose edges the rule reads."""
        return tuple(atom.role for atom in self.body if isinstance(atom, Relation))


class AtMostOne(NamedTuple):
    owner: Class
    role: Role
    filler: Class
    origin: Axiom


class Key(NamedTuple):
    cls: Class
    roles: tuple[Role, ...]
    origin: Axiom


class Proviso(NamedTuple):
    """An axiom that is fully used only as long as no witness is joined by one of these roles."""

    roles: set[Role]
    axiom: Axiom
    reason: str


@dataclass
class NormalForm:
    roles: RoleBox = field(default_factory=RoleBox)
    class_count: int = BUILT_IN_CLASSES
    named: dict[Term, Class] = field(default_factory=dict)
    """The class of each class name."""
    asserted_types: dict[Term, Class] = field(default_factory=dict)
    """The class that an `rdf:type` triple with this object asserts."""

    subsumptions: list[tuple[Class, Class]] = field(default_factory=list)
    """A ⊑ B"""
    conjunctions: dict[tuple[Class, Class], Class] = field(default_factory=dict)
    """A₁ ⊓ A₂ ⊑ B, with A₁ < A₂"""
    existentials: list[tuple[Class, Role, Class]] = field(default_factory=list)
    """A ⊑ ∃r.B, at most one for each A"""
    fulfilled_by: dict[Class, Class] = field(default_factory=dict)
    """For the A of an existential, a class whose members have the promised neighbour already."""
    lifts: list[tuple[Role, Class, Class]] = field(default_factory=list)
    """∃r.A ⊑ B, which is also A ⊑ ∀r⁻.B"""
    at_most_one: list[AtMostOne] = field(default_factory=list)
    """A ⊑ ≤1 r.B"""
    disjoint_classes: dict[tuple[Class, ...], Axiom] = field(default_factory=dict)
    disjoint_roles: dict[tuple[Role, ...], Axiom] = field(default_factory=dict)
    selves: dict[Class, Role] = field(default_factory=dict)
    """A ≡ ∃r.Self"""
    nominals: dict[Class, Term] = field(default_factory=dict)
    """A ≡ {a}"""
    promised_nominals: set[Class] = field(default_factory=set)
    """The nominals that occur positively, and so can be the type of a witness."""
    joins: list[tuple[Role, Role, Role]] = field(default_factory=list)
    """r ∘ s ⊑ t, for use between individuals"""
    compositions: list[tuple[Role, Role, Role]] = field(default_factory=list)
    """The joins that witnesses need too, because no automaton stands in for them."""

    data_ranges: dict[Class, DataRange] = field(default_factory=dict)
    tested_ranges: set[Class] = field(default_factory=set)
    """The data ranges that occur negatively, so that membership has consequences."""
    data_markers: dict[Class, int] = field(default_factory=dict)
    """Each marks one of so many distinct values that an at-least restriction promises."""

    keys: list[Key] = field(default_factory=list)
    rules: list[SafeRule] = field(default_factory=list)
    memberships: list[tuple[Term, Class]] = field(default_factory=list)
    relations: list[tuple[Term, Role, Term]] = field(default_factory=list)

    origins: dict[Class, Axiom] = field(default_factory=dict)
    """For messages: the first axiom to use a data range, or to put a class below ⊥."""
    class_counts: list[int] = field(default_factory=list)
    """The `class_count` at first, and after each axiom and asserted type: who made a class."""
    chains: dict[Chain, Axiom] = field(default_factory=dict)
    unused: list[tuple[Axiom, str]] = field(default_factory=list)
    provisos: list[Proviso] = field(default_factory=list)

    def new_class(self) -> Class:
        self.class_count += 1
        return self.class_count - 1

    def examined_roles(self) -> set[Role]:
        """The roles whose edges matter beyond their domains, ranges and super-roles."""
        roles = {role for role, filler, _ in self.lifts if filler != ANY}
        roles.update(role for _, role, _ in self.existentials)
        roles.update(bound.role for bound in self.at_most_one)
        roles.update(self.selves.values(), *self.joins, *self.disjoint_roles)
        roles.update(role for key in self.keys for role in key.roles)
        roles.update(role for rule in self.rules for role in rule.roles())
        return roles | {role ^ 1 for role in roles}

    def classes_in_rules(self) -> set[Class]:
        premises = {a.cls for rule in self.rules for a in rule.body if isinstance(a, Membership)}
        return premises | {key.cls for key in self.keys}

    def conjoin(self, first: Class, second: Class) -> Class:
        """A class that holds wherever both of these do."""
        if first == second:
            return first
        pair = (first, second) if first < second else (second, first)
        if pair not in self.conjunctions:
            self.conjunctions[pair] = self.new_class()
        return self.conjunctions[pair]
