"""Numbered concepts that can be turned back into class expressions."""

from __future__ import annotations

from itertools import islice

from materialize import vocabulary as names
from materialize.owl import axioms as ax
from materialize.owl.concepts import Concepts
from materialize.owl.normal_form import LITERAL, NOTHING, THING, Class, NormalForm
from materialize.read._terms import STRING, TYPED, Terms
from materialize.vocabulary import Term

ANY_VALUE = ax.Datatype(names.RDFS_LITERAL)


def is_literal(term: Term, terms: Terms) -> bool:
    return terms.kind(term) in (STRING, TYPED)


class Expressions(Concepts):
    def __init__(self, ontology: ax.Ontology, terms: Terms) -> None:
        form = NormalForm(named={names.OWL_THING: THING, names.OWL_NOTHING: NOTHING})
        super().__init__(form, ontology.data_properties)
        self.roles = form.roles
        self._terms = terms
        self._names: dict[Class, Term] = {}
        self._expressions: dict[Class, ax.ClassExpression] = {}

    def just(self, term: Term) -> Class:
        """The concept that holds of this individual or literal alone."""
        literal = is_literal(term, self._terms)
        return self.data(ax.DataOneOf((term,))) if literal else self.nominal(term)

    def name(self, concept: Class) -> Term:
        if concept not in self._names:
            newest = reversed(self._form.named.items())
            for term, cls in islice(newest, len(self._form.named) - len(self._names)):
                self._names[cls] = term
        return self._names[concept]

    def data_range(self, concept: Class) -> ax.DataRange | None:
        return ANY_VALUE if concept == LITERAL else self._form.data_ranges.get(concept)

    def class_expression(self, concept: Class) -> ax.ClassExpression:
        if concept not in self._expressions:
            self._expressions[concept] = self._spell(concept)
        return self._expressions[concept]

    def _filler(self, concept: Class) -> ax.Filler:
        return self.data_range(concept) or self.class_expression(concept)

    def _spell(self, concept: Class) -> ax.ClassExpression:
        spell, filler_of, prop = self.class_expression, self._filler, self.roles.name
        match self.shapes.get(concept):
            case ("and", *operands):
                return ax.And(tuple(map(spell, operands)))
            case ("or", *operands):
                return ax.Or(tuple(map(spell, operands)))
            case ("not", operand):
                return ax.Not(spell(operand))
            case ("some", role, filler):
                return ax.Some(prop(role), filler_of(filler))
            case ("only", role, filler) if filler == NOTHING:  # which may stand for no data value
                return ax.Not(spell(self.some(role, THING)))
            case ("only", role, filler):
                return ax.Only(prop(role), filler_of(filler))
            case ("min", role, filler, count):
                return ax.AtLeast(count, prop(role), filler_of(filler))
            case ("max", role, filler, count):
                return ax.AtMost(count, prop(role), filler_of(filler))
            case ("self", role):
                return ax.HasSelf(prop(role))
            case ("one", individual):
                return ax.OneOf((individual,))
        return self.name(concept)
