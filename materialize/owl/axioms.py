"""OWL 2 axioms and expressions, over term numbers.

Object and data properties share their constructors: a restriction is a data restriction when its
filler is a data range. A named class is its term. Values are never changed once they are made.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TypeAlias, TypeVar, dataclass_transform

from materialize.vocabulary import Term

Property: TypeAlias = int
"""A property's term, or its negation for the inverse of that property."""

_T = TypeVar("_T")


@dataclass_transform(frozen_default=True)
def _value(cls: type[_T]) -> type[_T]:
    # Frozen for the type checker alone: a frozen dataclass takes twice as long to build.
    return dataclass(slots=True, unsafe_hash=True)(cls)


# Data ranges. A defined datatype is replaced by its definition.


@_value
class Datatype:
    iri: Term


@_value
class DatatypeRestriction:
    base: DataRange
    facets: tuple[tuple[Term, Term], ...]
    """Pairs of a facet and a literal."""


@_value
class DataOneOf:
    literals: tuple[Term, ...]


@_value
class DataAnd:
    operands: tuple[DataRange, ...]


@_value
class DataOr:
    operands: tuple[DataRange, ...]


@_value
class DataNot:
    operand: DataRange


DataRange: TypeAlias = Datatype | DatatypeRestriction | DataOneOf | DataAnd | DataOr | DataNot


# Class expressions. `hasValue` is `Some` of a one-member enumeration, and an exact cardinality
# is `And` of `AtLeast` and `AtMost`. Without a qualifier the filler is owl:Thing, or
# rdfs:Literal for a data property.


@_value
class And:
    operands: tuple[ClassExpression, ...]


@_value
class Or:
    operands: tuple[ClassExpression, ...]


@_value
class Not:
    operand: ClassExpression


@_value
class OneOf:
    individuals: tuple[Term, ...]


@_value
class Some:
    property: Property
    filler: Filler


@_value
class Only:
    property: Property
    filler: Filler


@_value
class AtLeast:
    count: int
    property: Property
    filler: Filler


@_value
class AtMost:
    count: int
    property: Property
    filler: Filler


@_value
class HasSelf:
    property: Property


ClassExpression: TypeAlias = (
    Term | And | Or | Not | OneOf | Some | Only | AtLeast | AtMost | HasSelf
)
Filler: TypeAlias = ClassExpression | DataRange


# Class axioms. A disjoint union is an equivalence and a disjointness.


@_value
class SubClassOf:
    sub: ClassExpression
    sup: ClassExpression


@_value
class EquivalentClasses:
    first: ClassExpression
    second: ClassExpression


@_value
class DisjointClasses:
    operands: tuple[ClassExpression, ...]


@_value
class HasKey:
    cls: ClassExpression
    properties: tuple[Property, ...]


# Property axioms. `p owl:inverseOf q` is `EquivalentProperties(p, -q)`, and an inverse-functional
# `p` is `Functional(-p)`.


@_value
class SubPropertyOf:
    sub: Property
    sup: Property


@_value
class EquivalentProperties:
    first: Property
    second: Property


@_value
class PropertyChain:
    chain: tuple[Property, ...]
    sup: Property


@_value
class DisjointProperties:
    operands: tuple[Property, ...]


@_value
class Domain:
    property: Property
    cls: ClassExpression


@_value
class Range:
    property: Property
    filler: Filler


@_value
class Functional:
    property: Property


@_value
class Transitive:
    property: Property


@_value
class Symmetric:
    property: Property


@_value
class Asymmetric:
    property: Property


@_value
class Reflexive:
    property: Property


@_value
class Irreflexive:
    property: Property


# Assertions. The first three stay in the quads of a dataset, where they cost no Python object;
# they are axioms only where few are handled, as in a conclusion.


@_value
class ClassAssertion:
    cls: ClassExpression
    individual: Term


@_value
class PropertyAssertion:
    property: Property
    subject: Term
    object: Term


@_value
class SameIndividual:
    first: Term
    second: Term


@_value
class DifferentIndividuals:
    individuals: tuple[Term, ...]


@_value
class NegativeAssertion:
    property: Property
    subject: Term
    object: Term


# DL-safe rules. Sameness and difference are property atoms on owl:sameAs and owl:differentFrom.


@_value
class Variable:
    name: Term


Argument: TypeAlias = Variable | Term


@_value
class ClassAtom:
    filler: Filler
    argument: Argument


@_value
class PropertyAtom:
    property: Property
    subject: Argument
    object: Argument


@_value
class BuiltinAtom:
    builtin: Term
    arguments: tuple[Argument, ...]


Atom: TypeAlias = ClassAtom | PropertyAtom | BuiltinAtom


@_value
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
