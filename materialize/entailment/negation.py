"""The ways in which an axiom can fail, as axioms about new individuals.

An axiom follows exactly if the premises contradict each of its counterexamples. These are chosen
to be Horn wherever that is possible, so that the test needs no reasoning by cases.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from materialize import vocabulary as v
from materialize.entailment.samples import samples
from materialize.owl import axioms as ax
from materialize.owl.concepts import Concepts
from materialize.owl.datatypes import ValueSpace, value_of, value_space
from materialize.owl.datatypes.spaces import meet
from materialize.owl.normal_form import NormalForm
from materialize.read._terms import STRING, TYPED, Terms
from materialize.vocabulary import Term

MAX_CASES = 64
"""Past this many cases an expression is left whole, which may leave its axiom undecided."""

_LITERAL = ax.Datatype(v.RDFS_LITERAL)

Case: TypeAlias = list[ax.Axiom]


class Counterexample(NamedTuple):
    axioms: Case
    exact: bool = True
    """If not, something was left out, so that a model of the rest refutes nothing."""


class Negation:
    """`range_of` gives the values that a data property can have."""

    def __init__(
        self, terms: Terms, data_properties: set[Term], range_of: Callable[[Term], ValueSpace]
    ) -> None:
        self._terms = terms
        self._new = terms.hidden
        self._data_properties = data_properties
        self._range_of = range_of

    def counterexamples(self, axiom: ax.Axiom) -> Iterable[Counterexample]:
        """The axiom is one that `conclusion.parts` leaves whole."""
        # The table knows expressions by identity, so it must not outlive the axiom.
        self._concepts = Concepts(NormalForm(), self._data_properties)
        self._splits = 0
        match axiom:
            case ax.HasKey():
                return self._of_rule(self._as_rule(axiom))
            case ax.Rule():
                return self._of_rule(axiom)
        return map(Counterexample, self._cases(axiom))

    def _cases(self, axiom: ax.Axiom) -> list[Case]:
        x, y, edge = self._new(), self._new(), ax.PropertyAssertion
        match axiom:
            case ax.SubClassOf(sub, sup):
                return self._product([(x, sub, True), (x, sup, False)])
            case ax.ClassAssertion(cls, individual):
                return self._membership(individual, cls, False)
            case ax.SubPropertyOf(sub, sup) if sub in self._data_properties:
                return self._value_without(x, sub, sup)
            case ax.SubPropertyOf(sub, sup):
                return [[edge(sub, x, y), *self._no_edge(sup, x, y)]]
            case ax.PropertyChain(chain, sup):
                steps = pairwise([x, *(self._new() for _ in chain[1:]), y])
                path = (edge(link, *step) for link, step in zip(chain, steps, strict=True))
                return [[*path, *self._no_edge(sup, x, y)]]
            case ax.DisjointProperties(both) if self._data_properties.issuperset(both):
                return [self._some_value(x, self._new(), both)]
            case ax.DisjointProperties(both):
                return [[edge(prop, x, y) for prop in both]]
            case ax.Functional(prop) if prop in self._data_properties:
                return [[ax.ClassAssertion(ax.AtLeast(2, prop, _LITERAL), x)]]
            case ax.Functional(prop):
                return self._successors(x, 2, prop, v.OWL_THING)
            case ax.Irreflexive(prop):
                return [[edge(prop, x, x)]]
            case ax.PropertyAssertion(prop, subject, object):
                return [self._no_edge(prop, subject, object)]
            case ax.NegativeAssertion(prop, subject, object):
                return [[edge(prop, subject, object)]]
            case ax.SameIndividual(first, second):
                return [[ax.DifferentIndividuals((first, second))]]
        assert isinstance(axiom, ax.DifferentIndividuals)
        return [[ax.SameIndividual(*axiom.individuals)]]

    # Edges

    def _no_edge(self, prop: ax.Property, subject: Term, object: Term) -> Case:
        """Nothing else need have the marker, and ¬∃r.A is Horn for a composite r too."""
        if self._is_literal(object):
            return [ax.NegativeAssertion(prop, subject, object)]
        marker = self._new()
        denial = ax.Not(ax.Some(prop, marker))
        return [ax.ClassAssertion(marker, object), ax.ClassAssertion(denial, subject)]

    def _some_value(self, x: Term, marker: Term, properties: Iterable[ax.Property]) -> Case:
        """A data value cannot be in a marker class, so a marker property leads to it."""
        inclusions = (ax.SubPropertyOf(marker, prop) for prop in properties)
        return [ax.ClassAssertion(ax.Some(marker, _LITERAL), x), *inclusions]

    def _value_without(self, x: Term, prop: ax.Property, other: ax.Property) -> list[Case]:
        space, marker = self._range_of(prop), self._new()
        few = space.size() <= MAX_CASES
        cases: list[Case] = [
            [ax.PropertyAssertion(prop, x, value), ax.NegativeAssertion(other, x, value)]
            for value in map(self._terms.intern, samples(space, MAX_CASES if few else 1))
        ]
        general = [*self._some_value(x, marker, [prop]), ax.DisjointProperties((marker, other))]
        return cases if few and space.exact else [general, *cases]

    # Class expressions

    def _membership(self, x: Term, cls: ax.ClassExpression, inside: bool) -> list[Case]:
        """The cases in which x is inside the class, or else outside it."""
        match cls, inside:
            case ax.HasSelf(prop), False:
                return [self._no_edge(prop, x, x)]
            case ax.Not(operand), _:
                return self._membership(x, operand, not inside)
        concept = self._concepts.of(cls)
        concept = concept if inside else self._concepts.complement(concept)
        if self._concepts.is_horn_right(concept) or self._splits > MAX_CASES:
            return [self._whole(x, cls, inside)]
        self._splits += 1
        return self._split(x, cls, inside)

    def _split(self, x: Term, cls: ax.ClassExpression, inside: bool) -> list[Case]:
        match cls, inside:
            case (ax.And(operands), True) | (ax.Or(operands), False):
                return self._product([(x, operand, inside) for operand in operands])
            case (ax.Or(operands), True) | (ax.And(operands), False):
                return [case for part in operands for case in self._membership(x, part, inside)]
            case ax.OneOf(individuals), True:
                return [[ax.SameIndividual(x, individual)] for individual in individuals]
            case (ax.Some(prop, filler), True) | (ax.Only(prop, filler), False):
                assert not isinstance(filler, ax.DataRange)  # which would be Horn
                y = self._new()
                edge = ax.PropertyAssertion(prop, x, y)
                return [[edge, *case] for case in self._membership(y, filler, inside)]
            case ax.AtMost(count, prop, filler), False if count < MAX_CASES:
                assert not isinstance(filler, ax.DataRange)
                return self._successors(x, count + 1, prop, filler)
            case ax.AtLeast(count, prop, filler), False if count > 2:
                # Having one at most is a Horn way to have too few.
                too_few = ax.ClassAssertion(ax.AtMost(1, prop, filler), x)
                return [[too_few], self._whole(x, cls, inside)]
        return [self._whole(x, cls, inside)]

    def _whole(self, x: Term, cls: ax.ClassExpression, inside: bool) -> Case:
        if inside:
            return [ax.ClassAssertion(cls, x)]
        # Said twice: the first has a Horn part to use, and the second meets the class as it is.
        marker = self._new()
        denial = ax.ClassAssertion(ax.And((marker, ax.Not(cls))), x)
        return [denial, ax.SubClassOf(ax.And((marker, cls)), v.OWL_NOTHING)]

    def _product(self, memberships: Iterable[tuple[Term, ax.ClassExpression, bool]]) -> list[Case]:
        cases: list[Case] = [[]]
        for membership in memberships:
            choices = self._membership(*membership)
            if len(cases) > 1 and len(cases) * len(choices) > MAX_CASES:
                choices = [self._whole(*membership)]
            cases = [case + choice for case in cases for choice in choices]
        return cases

    def _successors(
        self, x: Term, count: int, prop: ax.Property, filler: ax.ClassExpression
    ) -> list[Case]:
        others = tuple(self._new() for _ in range(count))
        shared = [ax.DifferentIndividuals(others)]
        edges = [ax.PropertyAssertion(prop, x, y) for y in others]
        cases = self._product((y, filler, True) for y in others)
        return [[*shared, *edges, *case] for case in cases]

    # Keys and rules, which speak of named individuals. A blank node counts as one.

    def _as_rule(self, key: ax.HasKey) -> ax.Rule:
        x, y, *values = (ax.Variable(self._new()) for _ in range(2 + len(key.properties)))
        body: list[ax.Atom] = [ax.ClassAtom(key.cls, x), ax.ClassAtom(key.cls, y)]
        for prop, value in zip(key.properties, values, strict=True):
            body += [ax.PropertyAtom(prop, x, value), ax.PropertyAtom(prop, y, value)]
        return ax.Rule(tuple(body), (ax.PropertyAtom(v.OWL_SAME_AS, x, y),))

    def _of_rule(self, rule: ax.Rule) -> Iterator[Counterexample]:
        """Values that are unknown can confirm the rule, and samples can refute it."""
        spaces = self._data_variables(rule)
        unknown = {x: f'"{x.name}"^^<urn:materialize:unknown>' for x in spaces}
        yield from self._instance(rule, unknown, exact=not spaces)
        chosen = {x: sample for x, space in spaces.items() for sample in samples(space, 1)}
        if spaces and len(chosen) == len(spaces):
            yield from (case for case in self._instance(rule, chosen, exact=True) if case.exact)

    def _data_variables(self, rule: ax.Rule) -> dict[ax.Variable, ValueSpace]:
        spaces: dict[ax.Argument, list[ValueSpace]] = defaultdict(list)
        for atom in rule.body:
            match atom:
                case ax.PropertyAtom(prop, _, value) if prop in self._data_properties:
                    spaces[value].append(self._range_of(prop))
                case ax.ClassAtom(filler, value) if isinstance(filler, ax.DataRange):
                    spaces[value].append(value_space(filler, self._terms))
                case ax.BuiltinAtom(_, arguments):
                    spaces.update({value: spaces[value] for value in arguments})
        return {x: meet(each) for x, each in spaces.items() if isinstance(x, ax.Variable)}

    def _instance(
        self, rule: ax.Rule, literals: dict[ax.Variable, str], *, exact: bool
    ) -> Iterator[Counterexample]:
        """The body and not the head, with these literals and new individuals for the variables."""
        binding: dict[ax.Variable, Term] = defaultdict(self._terms.blank)
        binding.update({x: self._terms.intern(spelling) for x, spelling in literals.items()})

        def ground(argument: ax.Argument) -> Term:
            return binding[argument] if isinstance(argument, ax.Variable) else argument

        facts: Case = []
        memberships: list[tuple[Term, ax.ClassExpression, bool]] = []
        for atom, holds in (*((a, True) for a in rule.body), *((a, False) for a in rule.head)):
            match atom:
                case ax.ClassAtom(filler, x) if isinstance(filler, ax.DataRange):
                    found = self._contains(filler, ground(x))
                    if found is (not holds):
                        return
                    exact &= found is holds
                case ax.ClassAtom(filler, x) if not isinstance(filler, ax.DataRange):
                    memberships.append((ground(x), filler, holds))
                case ax.PropertyAtom(prop, x, y):
                    said = self._relation(prop, ground(x), ground(y), holds)
                    facts += said
                    exact &= bool(said)
                case _:
                    exact = False
        yield from (Counterexample(facts + case, exact) for case in self._product(memberships))

    def _relation(self, prop: ax.Property, x: Term, y: Term, holds: bool) -> Case:
        """Nothing, if no axiom can say it."""
        if prop not in (v.OWL_SAME_AS, v.OWL_DIFFERENT_FROM):
            return [ax.PropertyAssertion(prop, x, y)] if holds else self._no_edge(prop, x, y)
        if self._is_literal(x) or self._is_literal(y):
            return []
        same = holds == (prop == v.OWL_SAME_AS)
        return [ax.SameIndividual(x, y) if same else ax.DifferentIndividuals((x, y))]

    def _contains(self, data_range: ax.DataRange, term: Term) -> bool | None:
        if not self._is_literal(term):
            return None
        return value_space(data_range, self._terms).contains(value_of(self._terms[term]))

    def _is_literal(self, term: Term) -> bool:
        return self._terms.kind(term) in (STRING, TYPED)
