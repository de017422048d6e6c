"""Splits an ontology into flat Horn axioms, which take every case of a disjunction at once.

Each nested expression gets a name. What is only one of several cases is guarded by the class
`every_case`, so the same axioms give the lower bound as they stand, and the upper bound once that
holds of everything. A contradiction derives the class `clash`, after which the rules go on.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from materialize.cases.expressions import Expressions
from materialize.owl import axioms as ax
from materialize.owl.normal_form import NOTHING, THING, Class
from materialize.owl.roles import Role
from materialize.read._terms import Terms
from materialize.vocabulary import OWL_SAME_AS, OWL_THING, Term


class Choice(NamedTuple):
    """A member of the trigger has to be in one of the cases."""

    trigger: Term
    cases: list[Term]
    limit: tuple[int, ax.Property] | None = None
    """Unless it has at most so many edges of this property."""


class Split:
    def __init__(self, ontology: ax.Ontology, terms: Terms) -> None:
        self.every_case, self.clash = terms.hidden(), terms.hidden()
        self.guess = terms.hidden()
        """Guards what the Horn reasoner leaves unused, so that it knows all of the lower bound."""
        self.axioms: list[ax.Axiom] = [ax.SubClassOf(self.clash, self.clash)]
        self.choices: list[Choice] = []
        self.crowds: list[Term] = []
        """The classes whose members have more neighbours than the two that stand for them."""
        self.lifts: list[tuple[ax.Property, Term, Term]] = []
        """Each ∃r.A ⊑ B: the ways in which a type crosses an edge."""
        self.restrictions: list[tuple[Term, ax.Property]] = []
        """Each class with a property whose edges its members count, compare or check."""
        self.nominals: set[Term] = set()
        """The individuals that something can be forced to be."""
        self.rules: dict[ax.Axiom, tuple[set[Term], set[ax.Property]]] = {}
        """The rules and keys, each with the classes and properties that it reads."""

        self._new = terms.hidden
        self._concepts = Expressions(ontology, terms)
        self._shapes, self._property = self._concepts.shapes, self._concepts.roles.name
        self._meanings: dict[Term, Class] = {}
        self._left, self._right = cache(self._name_left), cache(self._name_right)
        self._class = self._concepts.class_expression
        self._choose(OWL_THING, [self.guess])
        for axiom in ontology.axioms:
            self._add(axiom)
        self.asserted_types: dict[Term, ax.ClassExpression] = {
            term: self._right(self._concepts.of(cls))
            for term, cls in ontology.asserted_types.items()
        }

    def is_new(self, name: Term) -> bool:
        return name >= self.every_case

    def meaning(self, name: Term) -> ax.ClassExpression | None:
        """The expression that holds wherever the lower bound has this new name."""
        concept = self._meanings.get(name)
        return None if concept is None else self._class(concept)

    def _add(self, axiom: ax.Axiom) -> None:
        concepts, of, role = self._concepts, self._concepts.of, self._concepts.roles.role
        match axiom:
            case ax.SubClassOf(sub, sup):
                self._include(of(sub), of(sup))
            case ax.EquivalentClasses(first, second):
                self._include(of(first), of(second))
                self._include(of(second), of(first))
            case ax.DisjointClasses(operands):
                self._separate([of(operand) for operand in operands])
            case ax.Domain(prop, cls):
                self.axioms.append(ax.Domain(prop, self._right(of(cls))))
            case ax.Range(prop, filler):
                self.axioms.append(ax.Range(prop, self._right_filler(of(filler))))
            case ax.ClassAssertion(cls, individual):
                self.axioms.append(ax.ClassAssertion(self._right(of(cls)), individual))
            case ax.Irreflexive(prop):
                self._include(concepts.has_self(role(prop)), NOTHING)
            case ax.NegativeAssertion(prop, subject, object):
                denied = concepts.nominal(subject), concepts.some(role(prop), concepts.just(object))
                self._include(concepts.all_of(denied), NOTHING)
            case ax.DifferentIndividuals(individuals):  # every merge is left to the tableau
                self.axioms += [ax.ClassAssertion(OWL_THING, each) for each in individuals]
            case ax.HasKey() | ax.Rule():
                self._add_rule(axiom)
            case ax.Functional(prop) | ax.Asymmetric(prop):
                self._keep(axiom, prop)
            case ax.DisjointProperties(properties):
                self._keep(axiom, *properties)
            case _:
                self._keep(axiom)

    def _keep(self, axiom: ax.Axiom, *restricted: ax.Property) -> None:
        self.axioms.append(axiom)
        self.restrictions += [(OWL_THING, prop) for prop in restricted]

    def _add_rule(self, axiom: ax.HasKey | ax.Rule) -> None:
        classes: set[Term] = set()

        def premise(cls: ax.ClassExpression) -> Term:
            classes.add(name := self._recognised(self._concepts.of(cls)))
            return name

        def flat(atom: ax.Atom, in_body: bool) -> ax.Atom:
            if not isinstance(atom, ax.ClassAtom) or isinstance(atom.filler, ax.DataRange):
                return atom
            name = premise(atom.filler) if in_body else self._right(self._concepts.of(atom.filler))
            return ax.ClassAtom(name, atom.argument)

        if isinstance(axiom, ax.HasKey):
            properties = set(axiom.properties)
            self.axioms.append(ax.HasKey(premise(axiom.cls), axiom.properties))
        else:
            properties = {atom.property for atom in axiom.body if isinstance(atom, ax.PropertyAtom)}
            if _compares_individuals(axiom):
                properties.add(OWL_SAME_AS)
            body, head = (flat(a, True) for a in axiom.body), (flat(a, False) for a in axiom.head)
            self.axioms.append(ax.Rule(tuple(body), tuple(head)))
        self.rules[axiom] = classes, properties

    def _separate(self, concepts: list[Class]) -> None:
        """Disjointness in linear size: no member meets the union of those before it."""
        if len(concepts) < 3:
            if len(concepts) == 2:
                self._include(self._concepts.all_of(concepts), NOTHING)
            return
        earlier = self._recognised(concepts[0])
        for position, name in enumerate(map(self._recognised, concepts[1:]), 2):
            self._derive([earlier, name], self.clash)
            if position < len(concepts):
                union = self._new()
                self.axioms += [ax.SubClassOf(earlier, union), ax.SubClassOf(name, union)]
                earlier = union

    def _include(self, sub: Class, sup: Class, whole: bool = True) -> None:
        concepts = self._concepts
        if concepts.is_horn_left(sub):
            self._imply([self._left(sub)], sup)
        elif self._shapes[sub][0] == "or":
            for operand in self._shapes[sub][1:]:
                self._include(operand, sup, whole=False)
        else:
            clause = concepts.any_of((concepts.complement(sub), sup))
            self._imply([] if whole and concepts.is_horn_right(clause) else [self.guess], clause)

    def _recognised(self, concept: Class) -> Term:
        """A class that holds of every member of any concept, if need be by cases."""
        if self._concepts.is_horn_left(concept):
            return self._left(concept)
        name = self._name(concept)
        self._choose(OWL_THING, [self._right(self._concepts.complement(concept)), name])
        return name

    def _derive(self, body: list[Term], head: ax.ClassExpression) -> None:
        premise = ax.And(tuple(body)) if len(body) > 1 else body[0] if body else OWL_THING
        self.axioms.append(ax.SubClassOf(premise, head))

    def _choose(
        self, trigger: Term, cases: list[Term], limit: tuple[int, ax.Property] | None = None
    ) -> None:
        self.choices.append(Choice(trigger, cases, limit))
        for case in cases:
            self._derive([trigger, self.every_case], case)

    def _imply(self, body: list[Term], concept: Class) -> None:
        """The conjunction of the body ⊑ the concept"""
        match self._shapes.get(concept):
            case None:
                self._derive(body, self._right(concept))
            case ("and", *operands):
                for operand in operands:
                    self._imply(body, operand)
            case ("or", *disjuncts):
                premises, heads = self._concepts.as_clause(disjuncts)
                cases = list(map(self._right, heads or [NOTHING]))
                trigger = self._new() if len(cases) > 1 else cases[0]
                self._derive([*body, *map(self._left, premises)], trigger)
                if len(cases) > 1:
                    self._choose(trigger, cases)
            case ("not", operand):
                self._derive([*body, self._left(operand)], self.clash)
            case ("some", role, filler):
                self._derive(body, ax.Some(self._property(role), self._right_filler(filler)))
            case _:
                self._derive(body, self._right(concept))

    def _name_right(self, concept: Class) -> Term:
        """A class A with A ⊑ concept."""
        if concept not in self._shapes:
            return self.clash if concept == NOTHING else self._concepts.name(concept)
        name = self._name(concept)
        match self._shapes[concept]:
            case ("only", role, filler):
                self._define_only(name, role, filler)
            case ("min", role, filler, count):
                self._define_at_least(name, self._property(role), filler, count)
            case ("max", role, filler, count):
                self._define_at_most(name, role, filler, count)
            case ("one", individual):
                self.nominals.add(individual)
                self._derive([name], self._class(concept))
            case ("self", _):
                self._derive([name], self._class(concept))
            case _:
                self._imply([name], concept)
        return name

    def _define_only(self, name: Term, role: Role, filler: Class) -> None:
        prop = self._property(role)
        if filler == NOTHING:
            self._derive([name, self._left(self._concepts.some(role, THING))], self.clash)
            return
        head = self._right_filler(filler)
        self._derive([name], ax.Only(prop, head))
        if isinstance(head, int):
            self.lifts.append((-prop, name, head))
        else:
            self.restrictions.append((name, prop))

    def _define_at_least(self, name: Term, prop: ax.Property, filler: Class, count: int) -> None:
        head = self._right_filler(filler)
        self.crowds += [name] * (count > 2)
        if not isinstance(head, int):
            self._derive([name], ax.AtLeast(count, prop, head))
            return
        markers = [self._new(), self._new()]
        self._derive(markers, self.clash)
        for marker in markers:
            self._derive([marker], head)
            self._derive([name], ax.Some(prop, marker))

    def _define_at_most(self, name: Term, role: Role, filler: Class, count: int) -> None:
        """Any two of the counted neighbours may be the pair that has to be merged."""
        prop, concepts = self._property(role), self._concepts
        self.restrictions.append((name, prop))
        is_horn, squeezed = concepts.is_horn_left(filler), name
        if count > 1 or not is_horn:
            self._choose(name, [squeezed := self._new()], (count, prop))
        counted = self._left_filler(filler) if is_horn else OWL_THING
        self._derive([squeezed], ax.AtMost(1, prop, counted))
        if not is_horn:
            self._imply([name, self.every_case], concepts.only(role, concepts.complement(filler)))

    def _name_left(self, concept: Class) -> Term:
        """A class B with concept ⊑ B, for a concept that Horn rules can recognise."""
        if concept not in self._shapes:
            return self._concepts.name(concept)
        name = self._name(concept)
        match self._shapes[concept]:
            case ("and", *operands):
                self._derive(list(map(self._left, operands)), name)
            case ("or", *operands):
                self.axioms += [ax.SubClassOf(self._left(operand), name) for operand in operands]
            case ("some", role, filler):
                prop, premise = self._property(role), self._left_filler(filler)
                self.axioms.append(ax.SubClassOf(ax.Some(prop, premise), name))
                if isinstance(premise, int) and filler != THING:
                    self.lifts.append((prop, premise, name))
            case ("self", role):
                self._keep(ax.SubClassOf(self._class(concept), name), self._property(role))
            case _:
                self.axioms.append(ax.SubClassOf(self._class(concept), name))
        return name

    def _name(self, concept: Class) -> Term:
        self._meanings[name := self._new()] = concept
        return name

    def _left_filler(self, filler: Class) -> ax.Filler:
        return self._concepts.data_range(filler) or self._left(filler)

    def _right_filler(self, filler: Class) -> ax.Filler:
        return self._concepts.data_range(filler) or self._right(filler)


def _compares_individuals(rule: ax.Rule) -> bool:
    """Whether individuals can match the body by being merged, without any edge."""
    members = [atom.argument for atom in rule.body if isinstance(atom, ax.ClassAtom)]
    return not all(isinstance(member, ax.Variable) for member in members)
