"""Rolls a tree of blank nodes up into a class expression."""

from collections import defaultdict
from typing import NamedTuple

from materialize import vocabulary as v
from materialize.entailment.patterns import Link, Pattern
from materialize.owl import axioms as ax
from materialize.read._terms import STRING, TYPED, Terms
from materialize.vocabulary import Term

_MAX_NESTED = 32
"""A tree with more nodes is rolled up through names, to keep its expressions shallow."""


class Tree(NamedTuple):
    """A pattern as a class: given the definitions, something is in it."""

    cls: ax.ClassExpression
    anchor: Term | None
    """The individual that is in the class, unless the pattern names none."""
    definitions: list[ax.Axiom]
    pattern: Pattern

    def below(self, name: Term) -> list[ax.Axiom]:
        """Axioms that give the named class a member wherever the pattern has a match."""
        cls = ax.And((ax.OneOf((self.anchor,)), self.cls)) if self.anchor else self.cls
        return [*self.definitions, ax.SubClassOf(cls, name)]


def roll_up(pattern: Pattern, terms: Terms, ontology: ax.Ontology) -> Tree | None:
    """The pattern as a class expression, if its blank nodes form a tree.

    Before  :a :r _:x .  _:x a :B ; :s :b
    After   :a a (:r some (:B and (:s value :b)))
    """
    variables = set(pattern.variables)
    inner = [link for link in pattern.links if {link.subject, link.object} <= variables]
    values = [link.object for link in pattern.links if link.property in ontology.data_properties]
    shared = len(values := [x for x in values if x in variables]) > len(set(values))
    if len(inner) >= len(variables) or shared or not all(link.holds for link in inner):
        return None
    conjuncts: dict[Term, list[ax.Filler]] = defaultdict(list)
    for assertion in pattern.types:
        cls = assertion.cls
        datatype = ontology.datatypes.get(cls) if isinstance(cls, int) else None
        conjuncts[assertion.individual].append(datatype or cls)
    leaving = defaultdict(list)
    for link in pattern.links:
        leaving[link.subject].append(link)
        leaving[link.object].append(link.reversed())

    entry = next((k for k in pattern.links if k.holds and k.subject not in variables), None)
    root = entry.object if entry else min(variables - set(values), default=min(variables))
    order, definitions = [entry or Link(v.NO_TERM, v.NO_TERM, root)], []
    for arrival in order:
        for link in leaving[arrival.object]:
            if link.object not in variables and link != arrival.reversed():
                conjuncts[link.subject].append(_restriction(link, terms))
            elif link != arrival.reversed():
                order.append(link)
    for parent, prop, node, _ in reversed(order):
        filler = _conjunction(conjuncts[node])
        if filler is None or (not prop and isinstance(filler, ax.DataRange)):
            return None
        if len(variables) > _MAX_NESTED and not isinstance(filler, ax.DataRange | int):
            definitions.append(ax.SubClassOf(filler, name := terms.hidden()))
            filler = name
        conjuncts[parent].append(ax.Some(prop, filler) if prop else filler)
    (whole,) = conjuncts[order[0].subject]
    assert not isinstance(whole, ax.DataRange)
    return Tree(whole, entry.subject if entry else None, list(definitions), pattern)


def _restriction(link: Link, terms: Terms) -> ax.Filler:
    other = just(link.object, terms)
    if abs(link.property) == v.OWL_SAME_AS:
        return ax.Not(other) if isinstance(other, ax.OneOf) else ax.DataNot(other)
    has_value = ax.Some(link.property, other)
    return has_value if link.holds else ax.Not(has_value)


def _conjunction(fillers: list[ax.Filler]) -> ax.Filler | None:
    """None for a mixture of classes and data ranges."""
    ranges = tuple(filler for filler in fillers if isinstance(filler, ax.DataRange))
    classes = tuple(filler for filler in fillers if not isinstance(filler, ax.DataRange))
    if ranges:
        return None if classes else ax.DataAnd(ranges)
    return ax.And(classes) if classes else v.OWL_THING


def just(term: Term, terms: Terms) -> ax.OneOf | ax.DataOneOf:
    return ax.DataOneOf((term,)) if terms.kind(term) in (STRING, TYPED) else ax.OneOf((term,))
