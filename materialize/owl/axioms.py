"""OWL 2 axioms and expressions, over term numbers.

Object and data properties share their constructors: a restriction is a data restriction when its
filler is a data range. A named class is its term. Values are never changed once they are made.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TypeAlias

from materialize.values import value
from materialize.vocabulary import Term

Property: TypeAlias = int
"""A property's term, or its negation for the inverse of that property."""


# Data ranges. A defined datatype is replaced by its definition.


@value
class Datatype:
    iri: Term


@value
class DatatypeRestriction:
    base: DataRange
    facets: tuple[tuple[Term, Term], ...]
    """Pairs of a facet and a literal."""


@value
class DataOneOf:
    literals: tuple[Term, ...]


@value
class DataAnd:
    operands: tuple[DataRange, ...]


@value
class DataOr:
    operands: tuple[DataRange, ...]


@value
class DataNot:
    operand: DataRange


DataRange: TypeAlias = Datatype | DatatypeRestriction | DataOneOf | DataAnd | DataOr | DataNot


# Class expressions. `hasValue` is `Some` of a one-member enumeration, and an exact cardinality
# is `And` of `AtLeast` and `AtMost`. Without a qualifier the filler is owl:Thing, or
# rdfs:Literal for a data property.


@value
class And:
    operands: tuple[ClassExpression, ...]


@value
class Or:
    operands: tuple[ClassExpression, ...]


@value
class Not:
    operand: ClassExpression


@value
class OneOf:
    individuals: tuple[Term, ...]


@value
class Some:
    property: Property
    filler: Filler


@value
class Only:
    property: Property
    filler: Filler


@value
class AtLeast:
    count: int
    property: Property
    filler: Filler


@value
class AtMost:
    count: int
    property: Property
    filler: Filler


@value
class HasSelf:
    property: Property


ClassExpression: TypeAlias = (
    Term | And | Or | Not | OneOf | Some | Only | AtLeast | AtMost | HasSelf
)
Filler: TypeAlias = ClassExpression | DataRange


# Class axioms. A disjoint union is an equivalence and a disjointness.


@value
class SubClassOf:
    sub: ClassExpression
    sup: ClassExpression


@value
class EquivalentClasses:
    first: ClassExpression
    second: ClassExpression


@value
class DisjointClasses:
    operands: tuple[ClassExpression, ...]


@value
class HasKey:
    cls: ClassExpression
    properties: tuple[Property, ...]


# Property axioms. `p owl:inverseOf q` is `EquivalentProperties(p, -q)`, and an inverse-functional
# `p` is `Functional(-p)`.


@value
class SubPropertyOf:
    sub: Property
    sup: Property


@value
class EquivalentProperties:
    first: Property
    second: Property


@value
class PropertyChain:
    chain: tuple[Property, ...]
    sup: Property


@value
class DisjointProperties:
    operands: tuple[Property, ...]


@value
class Domain:
    property: Property
    cls: ClassExpression


@value
class Range:
    property: Property
    filler: Filler


@value
class Functional:
    property: Property


@value
class Transitive:
    property: Property


@value
class Symmetric:
    property: Property


@value
class Asymmetric:
    property: Property


@value
class Reflexive:
    property: Property


@value
class Irreflexive:
    property: Property


# Assertions. The first three stay in the quads of a dataset, where they cost no Python object;
# they are axioms only where few are handled, as in a conclusion.


@value
class ClassAssertion:
    cls: ClassExpression
    individual: Term


@value
class PropertyAssertion:
    property: Property
    subject: Term
    object: Term


@value
class SameIndividual:
    first: Term
    second: Term


@value
class DifferentIndividuals:
    individuals: tuple[Term, ...]


@value
class NegativeAssertion:
    property: Property
    subject: Term
    object: Term


# DL-safe rules. Sameness and difference are property atoms on owl:sameAs and owl:differentFrom.


@value
class Variable:
    name: Term


Argument: TypeAlias = Variable | Term


@value
class ClassAtom:
    filler: Filler
    argument: Argument


@value
class PropertyAtom:
    property: Property
    subject: Argument
    object: Argument


@value
class BuiltinAtom:
    builtin: Term
    arguments: tuple[Argument, ...]


Atom: TypeAlias = ClassAtom | PropertyAtom | BuiltinAtom


@value
class Rule:
    body: tuple[Atom, ...]
    head: tuple[Atom, ...]


ClassAxiom: TypeAlias = SubClassOf | EquivalentClasses | DisjointClasses | HasKey
Characteristic: TypeAlias = (
    Functional | Transitive | Symmetric | Asymmetric | Reflexive | Irreflexive
)
PropertyAxiom: TypeAlias = (
    SubPropertyOf
    | EquivalentProperties
    | PropertyChain
    | DisjointProperties
    | Domain
    | Range
    | Characteristic
)
Assertion: TypeAlias = (
    ClassAssertion | PropertyAssertion | SameIndividual | DifferentIndividuals | NegativeAssertion
)
Axiom: TypeAlias = ClassAxiom | PropertyAxiom | Assertion | Rule


@dataclass(frozen=True)
class Unused:
    """An axiom that was not fully used, in the input's own names, and why."""

    axiom: str
    reason: str


@dataclass
class Ontology:
    """The axioms of a dataset, and what its names are used for."""

    axioms: list[Axiom] = field(default_factory=list)
    asserted_types: dict[Term, ClassExpression] = field(default_factory=dict)
    """The class that each object of `rdf:type` stands for. OWL's own vocabulary is left out."""
    classes: list[Term] = field(default_factory=list)
    """Every named class that is declared or used, but for owl:Thing and owl:Nothing."""
    object_properties: set[Term] = field(default_factory=set)
    data_properties: set[Term] = field(default_factory=set)
    annotation_properties: set[Term] = field(default_factory=set)
    datatypes: dict[Term, DataRange] = field(default_factory=dict)
    """What each datatype stands for: its definition, or else itself."""
    malformed: list[Unused] = field(default_factory=list)
