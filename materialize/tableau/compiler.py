"""From axioms, and from the assumptions of a test, to the kernel's program."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice, permutations
from typing import TypeAlias

from materialize import vocabulary as names
from materialize.limits import MAX_WITNESSES
from materialize.owl import axioms as owl
from materialize.owl.concepts import Concepts
from materialize.owl.normal_form import NOTHING, THING, Class, NormalForm
from materialize.owl.normalise import TOP_DATA
from materialize.owl.roles import Role
from materialize.read._terms import Terms
from materialize.saturate.rule_plans import UnusableError
from materialize.tableau._program import Program
from materialize.tableau.absorption import IRREGULAR, MIXES_SORTS, Absorber
from materialize.tableau.guards import Guards
from materialize.tableau.safe_axioms import SafeAxioms
from materialize.tableau.values import Values
from materialize.vocabulary import Term

Assumption: TypeAlias = tuple[Class, Class]
"""A nominal, and an atom that holds of it."""

_TOPS = (names.OWL_TOP_OBJECT_PROPERTY, names.OWL_TOP_DATA_PROPERTY)


class Compiler:
    def __init__(
        self, axioms: Sequence[owl.Axiom], terms: Terms, data_properties: Collection[Term]
    ) -> None:
        self.program = Program(MAX_WITNESSES)
        self.form = form = NormalForm()
        form.named = {names.OWL_THING: THING, names.OWL_NOTHING: NOTHING}
        self.unused: dict[owl.Axiom, str] = {}
        self.doubts: dict[str, None] = {}
        """Why an assumption was not treated exactly."""
        self.individuals: dict[Term, Class] = {}
        self.root, self.anybody = form.new_class(), form.new_class()

        data = {*data_properties, names.OWL_TOP_DATA_PROPERTY, names.OWL_BOTTOM_DATA_PROPERTY}
        self._concepts = Concepts(form, data)
        self.values = Values(form, self._concepts, self.program, terms, data)
        self._axiom: owl.Axiom | None = None
        self._expressions: list[object] = [axioms]  # Concepts knows them by identity
        self._markers: dict[Role, tuple[Class, Class]] = {}
        self._names_done, self._roles_done = len(form.named), 0
        self._hub: Class | None = None

        # u ∘ u⁻ is the universal property, once everything has a u-edge to one hub.
        self._spoke = form.roles.new_role()
        for axiom in axioms:
            self._add_role_inclusions(axiom)
        top = form.roles.role(names.OWL_TOP_OBJECT_PROPERTY)
        form.roles.include((self._spoke, self._spoke ^ 1), top)

        self.guards = Guards(self._concepts, axioms)
        self._absorber = Absorber(
            form, self._concepts, self.guards, self.values, self.program, self._report
        )
        self.observed = self._absorber.observed
        self.safe = SafeAxioms(form, self._concepts, self._absorber, self.values, terms)
        self._add_all(axioms)

    def _add_all(self, axioms: Sequence[owl.Axiom]) -> None:
        for nominal in self.root, self.anybody:
            self._add_nominal(nominal)
        self.program.add_individual(self.anybody)
        for self._axiom in axioms:
            self._add(self._axiom)
            self._absorber.finish()
        self._axiom = None
        for bottom in names.OWL_BOTTOM_OBJECT_PROPERTY, names.OWL_BOTTOM_DATA_PROPERTY:
            self.program.add_universal(THING, self.form.roles.role(bottom), NOTHING)
        self.finish()
        self._absorber.is_frozen = True

    def _report(self, reason: str) -> None:
        if self._axiom is None:
            self.doubts[reason] = None
        else:
            self.unused.setdefault(self._axiom, reason)

    @property
    def epoch(self) -> object:
        """This changes with the rules that facts which are already there should have set off."""
        return self.program.has_nominals, self._hub, self._absorber.self_count

    # Before any clause

    def _add_role_inclusions(self, axiom: owl.Axiom) -> None:
        role = self.form.roles.role
        for body, head in _role_inclusions(axiom):
            if body and abs(head) not in _TOPS:
                self.form.roles.include(tuple(map(role, body)), role(head))

    # Axioms

    def _add(self, axiom: owl.Axiom) -> None:
        of, role, absorber = self._concepts.of, self.form.roles.role, self._absorber
        match axiom:
            case owl.SubClassOf(sub, sup):
                absorber.subsume(of(sub), of(sup))
            case owl.EquivalentClasses(first, second):
                self._equate(of(first), of(second))
            case owl.DisjointClasses(operands):
                absorber.separate(list(map(of, operands)))
            case owl.Domain(prop, cls):
                absorber.add_universal(THING, role(-prop), absorber.atom(of(cls)))
            case owl.Range(prop, filler):
                absorber.include([], self._concepts.only(role(prop), of(filler)))
            case owl.Functional(prop):
                bound = self._concepts.at_most(1, role(prop), THING)
                absorber.add_universal(THING, role(-prop), absorber.atom(bound))
            case owl.Reflexive(prop):
                absorber.include([], self._concepts.has_self(role(prop)))
            case owl.Irreflexive(prop):
                absorber.subsume(self._concepts.has_self(role(prop)), NOTHING)
            case owl.DisjointProperties(operands):
                self._separate_roles(list(map(role, operands)))
            case owl.Asymmetric(prop):
                self._separate_roles([role(prop), role(-prop)])
            case owl.HasKey():
                self.safe.add_key(axiom)
            case owl.Rule():
                try:
                    self.safe.add_rule(axiom)
                except UnusableError as error:
                    self._report(str(error))
            case _:
                self._add_assertion(axiom)
        self._check_role_inclusions(axiom)

    def _equate(self, first: Class, second: Class) -> None:
        for cls, definition in (first, second), (second, first):
            if self.guards.lazy.get(cls) == definition:
                self._absorber.include([cls], definition)
                self._absorber.subsume(definition, cls, observed=True)
                return
        self._absorber.subsume(first, second)
        self._absorber.subsume(second, first)

    def _separate_roles(self, roles: list[Role]) -> None:
        for role in roles:
            self._absorber.require_simple(role)
            self.values.must_tell_apart |= self.values.is_data_role(role)
        for first, second in permutations(roles, 2):
            self.program.add_disjoint_roles(first, second)
            self.program.add_disjoint_roles(first ^ 1, second ^ 1)

    def _check_role_inclusions(self, axiom: owl.Axiom) -> None:
        role, is_data = self.form.roles.role, self.values.is_data_role
        for body, head in _role_inclusions(axiom):
            if abs(head) in _TOPS:
                continue
            roles = [role(prop) for prop in (*body, head)]
            if any(is_data(r & ~1) for r in roles) and (body[1:] or not all(map(is_data, roles))):
                self._report(MIXES_SORTS)
            if role(head) in self.form.roles.composite and self._absorber.automata.gave_up(
                role(head)
            ):
                self._report(IRREGULAR)

    def _add_assertion(self, axiom: owl.Axiom) -> None:
        match axiom:
            case owl.PropertyAssertion(prop, subject, object):
                self._add_value(self.individual(subject), prop, object)
            case owl.DifferentIndividuals(individuals) if len(set(individuals)) == len(individuals):
                self._absorber.add_group(map(self.individual, individuals))
            case owl.SameIndividual(first, second):
                self.program.add_clause([self.individual(first)], [self.individual(second)])
            case owl.ClassAssertion() | owl.NegativeAssertion() | owl.DifferentIndividuals():
                for nominal, atom in self.assumptions(axiom):
                    self.program.add_clause([nominal], [atom])

    def _add_value(self, atom: Class, prop: owl.Property, object: Term) -> None:
        role = self.form.roles.role(prop)
        if self.values.is_literal(object) != self.values.is_data_role(role):
            self._report(MIXES_SORTS)
        self.program.add_value(atom, role, self.safe.nominal(object))

    # Assumptions

    def atom(self, expression: owl.ClassExpression, *, negated: bool = False) -> Class:
        if not isinstance(expression, int):
            self._expressions.append(expression)
        concept = self._concepts.of(expression)
        return self._absorber.atom(self._concepts.complement(concept) if negated else concept)

    def assumptions(self, assertion: owl.Assertion) -> list[Assumption]:
        individual = self.individual
        match assertion:
            case owl.ClassAssertion(cls, subject):
                return [(individual(subject), self.atom(cls))]
            case owl.SameIndividual(first, second):
                return [(individual(first), individual(second))]
            case owl.PropertyAssertion(prop, subject, object):
                self._add_value(atom := self.form.new_class(), prop, object)
                return [(individual(subject), atom)]
            case owl.NegativeAssertion(prop, subject, object):
                value = (owl.DataOneOf if self.values.is_literal(object) else owl.OneOf)((object,))
                return [(individual(subject), self.atom(owl.Some(prop, value), negated=True))]
        marks = [self.form.new_class() for _ in assertion.individuals]
        self._absorber.add_group(marks)
        return list(zip(map(individual, assertion.individuals), marks, strict=True))

    def individual(self, term: Term) -> Class:
        return self._concepts.nominal(term)

    def markers(self, role: Role) -> tuple[Class, Class]:
        """Two atoms A and B with A ⊑ ∀r.B, and no other rules."""
        if role not in self._markers:
            self._markers[role] = source, target = self.form.new_class(), self.form.new_class()
            self._absorber.add_universal(source, role, target)
        return self._markers[role]

    # After any of them

    def finish(self) -> None:
        """Tell the program of the atoms, individuals and roles that have come up."""
        form, program = self.form, self.program
        self._absorber.finish()
        if names.OWL_TOP_DATA_PROPERTY in form.roles.named:
            self.doubts[TOP_DATA] = None
        for term, cls in _since(form.named, self._names_done):
            program.add_name(cls, term)
        for nominal, term in _since(form.nominals, len(self.individuals)):
            self.individuals[term] = nominal
            self._add_nominal(nominal)
            program.add_individual(nominal)
            self.safe.add_individual(nominal, term)
        if self._hub is None and self._spoke in self._absorber.followed:
            self._add_hub()
        for role in range(self._roles_done, len(form.roles)):
            program.add_role(role, form.roles.above(role))
        self._names_done, self._roles_done = len(form.named), len(form.roles)
        program.reserve(form.class_count)

    def _add_nominal(self, nominal: Class) -> None:
        self.program.add_nominal(nominal)
        self.program.add_clause([nominal], [self.observed])

    def _add_hub(self) -> None:
        self._hub = self.form.new_class()
        self.program.add_nominal(self._hub)
        self.program.add_value(THING, self._spoke, self._hub)
        self.program.has_nominals = True


def _since(table: dict[int, int], known: int) -> Iterable[tuple[int, int]]:
    """The items after the first so many."""
    return reversed(list(islice(reversed(table.items()), len(table) - known)))


def _role_inclusions(axiom: owl.Axiom) -> Iterator[tuple[tuple[owl.Property, ...], owl.Property]]:
    match axiom:
        case owl.SubPropertyOf(sub, sup):
            yield (sub,), sup
        case owl.EquivalentProperties(first, second):
            yield (first,), second
            yield (second,), first
        case owl.PropertyChain(chain, sup):
            yield chain, sup
        case owl.Transitive(prop):
            yield (prop, prop), prop
        case owl.Symmetric(prop):
            yield (-prop,), prop
