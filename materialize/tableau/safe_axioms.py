"""Keys and DL-safe rules, which speak of named individuals and known literals only."""

from __future__ import annotations

from typing import NamedTuple

from materialize import vocabulary as names
from materialize.owl import axioms as owl
from materialize.owl.concepts import Concepts
from materialize.owl.normal_form import (
    Class,
    Comparison,
    Membership,
    NormalForm,
    Relation,
    RuleAtom,
    SafeRule,
)
from materialize.owl.roles import Role
from materialize.read._terms import HIDDEN, Terms
from materialize.saturate.rule_plans import plan
from materialize.tableau.absorption import Absorber
from materialize.tableau.values import Values
from materialize.vocabulary import Term


class Key(NamedTuple):
    atom: Class
    roles: tuple[Role, ...]


class SafeAxioms:
    """They are matched against a complete graph, so all that they read must show in it.

    A class shows as an atom that is decided at each individual. For a composite role r and each
    individual a, {a} ⊑ ∀r.B marks the values with a B of their own.
    """

    def __init__(
        self,
        form: NormalForm,
        concepts: Concepts,
        absorber: Absorber,
        values: Values,
        terms: Terms,
    ) -> None:
        self.keys: list[Key] = []
        self.rules: list[SafeRule] = []
        """Their bodies are in the order of matching."""
        self.named: list[Class] = []
        self.marks: dict[Role, dict[Class, Class]] = {}
        self.terms = terms
        self._form, self._concepts, self._absorber, self._values = form, concepts, absorber, values
        self._recognisers: dict[Class, Class] = {}

    def add_key(self, key: owl.HasKey) -> None:
        roles = tuple(map(self._read_role, key.properties))
        self._values.must_tell_apart |= any(map(self._values.is_data_role, roles))
        self.keys.append(Key(self._read_class(key.cls), roles))

    def add_rule(self, rule: owl.Rule) -> None:
        """Raises `UnusableError` if it cannot be evaluated."""
        body = tuple(self._compile(atom, in_body=True) for atom in rule.body)
        head = tuple(self._compile(atom, in_body=False) for atom in rule.head)
        self.rules.append(SafeRule(plan(SafeRule(body, head, rule), self.terms).order, head, rule))

    def add_individual(self, nominal: Class, term: Term) -> None:
        """Call this once all keys and rules are in."""
        if self.terms.kind(term) != HIDDEN:
            self.named.append(nominal)
            for role, marks in self.marks.items():
                marks[nominal] = self._form.new_class()
                self._absorber.add_universal(nominal, role, marks[nominal])

    def nominal(self, term: Term) -> Class:
        is_literal = self._values.is_literal(term)
        return self._values.nominal(term) if is_literal else self._concepts.nominal(term)

    def other_than(self, nominal: Class) -> Class:
        atom = self._absorber.atom(self._concepts.complement(nominal))
        self._absorber.finish()
        return atom

    def _compile(self, atom: owl.Atom, *, in_body: bool) -> RuleAtom:
        compiled: RuleAtom
        match atom:
            case owl.BuiltinAtom():
                return atom
            case owl.ClassAtom(filler, argument) if in_body:
                compiled = Membership(self._read_class(filler), argument)
            case owl.ClassAtom(filler, argument):
                compiled = Membership(self._absorber.atom(self._concepts.of(filler)), argument)
            case owl.PropertyAtom(names.OWL_SAME_AS | names.OWL_DIFFERENT_FROM):
                compiled = Comparison(atom.property == names.OWL_SAME_AS, atom.subject, atom.object)
            case owl.PropertyAtom(prop, subject, object):
                role = self._read_role(prop) if in_body else self._form.roles.role(prop)
                compiled = Relation(role, subject, object)
        for constant in compiled[1:]:
            if isinstance(constant, int):
                self.nominal(constant)
        return compiled

    def _read_class(self, filler: owl.Filler) -> Class:
        concept = self._concepts.of(filler)
        if self._values.is_data(concept):
            return self._absorber.atom(concept)
        if concept not in self._recognisers:
            self._recognisers[concept] = self._form.new_class()
            self._absorber.subsume(concept, self._recognisers[concept], observed=True)
        return self._recognisers[concept]

    def _read_role(self, prop: owl.Property) -> Role:
        role = self._form.roles.role(prop)
        if role in self._form.roles.composite:
            self.marks.setdefault(role, {})
        return role
