"""Defines each concept by rules, in just the direction in which it is used."""

from __future__ import annotations

from functools import reduce

from materialize.owl.axioms import Axiom
from materialize.owl.concepts import Concepts, Shape
from materialize.owl.normal_form import ANY, LITERAL, NOTHING, THING, AtMostOne, Class, NormalForm
from materialize.owl.roles import Role


class Definitions:
    """Gives concepts their rules, once for each polarity.

    Rules that recognise a conjunction or an existential, and rules that take one apart, use
    different classes: what was composed is never decomposed again. Other concepts have one class
    for both polarities, so one that is not Horn still matches itself.
    """

    axiom: Axiom
    """The axiom that is being normalised."""

    def __init__(self, form: NormalForm, concepts: Concepts) -> None:
        self._form = form
        self._concepts = concepts
        self._shapes = concepts.shapes
        self.recognised: dict[Class, None] = {}
        """The concepts that occur negatively, each after its parts."""
        self.implying: dict[Class, Class] = {}
        """For each concept that occurs positively, the class that implies it."""
        self.restricted: list[tuple[Role, Axiom]] = []
        """The roles that OWL 2 DL would have simple."""

    def left(self, concept: Class) -> Class:
        """A class B with concept ⊑ B."""
        shape = self._shapes.get(concept)
        if shape is None or concept in self.recognised:
            return concept
        form, kind = self._form, shape[0]
        if kind == "some":
            form.lifts.append((shape[1], self.left_filler(shape[2]), concept))
        elif kind == "and":
            self._recognise_conjunction(concept, shape[1:])
        elif kind == "or":
            form.subsumptions += [(self.left(operand), concept) for operand in shape[1:]]
        elif kind == "data":
            form.tested_ranges.add(concept)
            form.origins.setdefault(concept, self.axiom)
        elif kind == "self":
            self.restricted.append((shape[1], self.axiom))
        self.recognised[concept] = None
        return concept

    def left_filler(self, filler: Class) -> Class:
        return ANY if filler == THING else self.left(filler)

    def _recognise_conjunction(self, concept: Class, operands: tuple[Class, ...]) -> None:
        *others, last = map(self.left, operands)
        rest = reduce(self._form.conjoin, others)
        pair = (rest, last) if rest < last else (last, rest)
        if (known := self._form.conjunctions.setdefault(pair, concept)) != concept:
            self._form.subsumptions.append((known, concept))

    def right(self, concept: Class) -> Class:
        """A class A with A ⊑ concept."""
        shape = self._shapes.get(concept)
        if shape is None:
            return concept
        if (known := self.implying.get(concept)) is not None:
            return known
        if shape[0] == "some":
            cls = self.implying[concept] = self._form.new_class()
            self._form.existentials.append((cls, shape[1], self.right(shape[2])))
        elif shape[0] == "and":
            cls = self.implying[concept] = self._form.new_class()
            self.imply(cls, concept)
        else:
            cls = self.implying[concept] = concept
            self._take_apart(cls, shape)
        return cls

    def _take_apart(self, cls: Class, shape: Shape) -> None:
        form = self._form
        match shape:
            case ("or", *disjuncts):
                self._define_clause(cls, disjuncts)
            case ("not", operand):
                self.imply(form.conjoin(cls, self.left(operand)), NOTHING)
            case ("only", role, filler):
                form.lifts.append((role ^ 1, cls, self.right(filler)))
            case ("min", role, filler, count):
                self._define_at_least(cls, role, filler, count)
            case ("max", role, filler, 1):
                self.at_most_one(cls, role, filler)
            case ("data", _):
                form.origins[cls] = self.axiom
            case ("one", _):
                form.promised_nominals.add(cls)

    def imply(self, cls: Class, concept: Class) -> None:
        """cls ⊑ concept"""
        if concept == NOTHING:
            self._form.origins.setdefault(cls, self.axiom)
        shape = self._shapes.get(concept)
        for conjunct in shape[1:] if shape and shape[0] == "and" else (concept,):
            self._form.subsumptions.append((cls, self.right(conjunct)))

    def at_most_one(self, cls: Class, role: Role, filler: Class) -> None:
        """cls ⊑ ≤1 role.filler"""
        counted = ANY if filler == LITERAL else self.left_filler(filler)
        self._form.at_most_one.append(AtMostOne(cls, role, counted, self.axiom))
        self.restricted.append((role, self.axiom))

    def _define_clause(self, cls: Class, disjuncts: list[Class]) -> None:
        body, heads = self._concepts.as_clause(disjuncts)
        if body:
            premise = reduce(self._form.conjoin, map(self.left, body), cls)
            self.imply(premise, self._concepts.any_of(heads))

    def _define_at_least(self, cls: Class, role: Role, filler: Class, count: int) -> None:
        # Only ≤1 can merge fillers, so two that must differ behave as any greater number does.
        form = self._form
        markers = form.new_class(), form.new_class()
        form.disjoint_classes[markers] = self.axiom
        for marker in markers:
            promise = form.new_class()
            form.subsumptions.append((cls, promise))
            form.existentials.append((promise, role, marker))
            self.imply(marker, filler)
            if filler == LITERAL or filler in form.data_ranges:
                form.data_markers[marker] = count
