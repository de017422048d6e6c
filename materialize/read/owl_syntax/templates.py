"""The mapping of OWL 2 and SWRL to RDF, as a table with a line for each form of a constructor.

    Name(parameters) -> Sort: triples

The first line whose parameters accept the operands applies. In the triples, `$2` is the second
parameter, `_` is a fresh blank node, and `^` is the node of whatever is being annotated. The
constructor's value is `_` if the line has one, and otherwise `$1`. An axiom's annotations go on
`_` too, or else on a reification of its triple.

A parameter with `+` or `*` takes several operands and stands for their RDF list. A closing `...`
repeats the line for each two neighbouring operands.
"""

import re
from functools import cache
from typing import NamedTuple

from materialize import vocabulary
from materialize.read.owl_syntax import _mapper
from materialize.vocabulary import NO_TERM, Term

_TABLE = """
Ontology() -> Header: _ a owl:Ontology
Ontology(iri) -> Header: $1 a owl:Ontology
Ontology(iri iri) -> Header: $1 a owl:Ontology; $1 owl:versionIRI $2
Import(iri) -> Annotation: ^ owl:imports $1
Annotation(annotationProperty value) -> Annotation: ^ $1 $2

Class(iri) -> Class:
Datatype(datatype) -> Datatype:
ObjectProperty(namedProperty) -> ObjectProperty:
DataProperty(dataProperty) -> DataProperty:
AnnotationProperty(annotationProperty) -> AnnotationProperty:
NamedIndividual(iri) -> NamedIndividual:
Declaration(Class) -> Axiom: $1 a owl:Class
Declaration(Datatype) -> Axiom: $1 a rdfs:Datatype
Declaration(ObjectProperty) -> Axiom: $1 a owl:ObjectProperty
Declaration(DataProperty) -> Axiom: $1 a owl:DatatypeProperty
Declaration(AnnotationProperty) -> Axiom: $1 a owl:AnnotationProperty
Declaration(NamedIndividual) -> Axiom: $1 a owl:NamedIndividual

ObjectInverseOf(namedProperty) -> Inverse:
ObjectInverseOf(inverse) -> ObjectProperty:
ObjectPropertyChain(property+) -> Chain:

DataIntersectionOf(range+) -> Range: _ a rdfs:Datatype; _ owl:intersectionOf $1
DataUnionOf(range+) -> Range: _ a rdfs:Datatype; _ owl:unionOf $1
DataComplementOf(range) -> Range: _ a rdfs:Datatype; _ owl:datatypeComplementOf $1
DataOneOf(literal*) -> Range: _ a rdfs:Datatype; _ owl:oneOf $1
DatatypeRestriction(datatype facet+) -> Range:
    _ a rdfs:Datatype; _ owl:onDatatype $1; _ owl:withRestrictions $2
FacetRestriction(iri literal) -> Facet: _ $1 $2

ObjectIntersectionOf(class*) -> Expression: _ a owl:Class; _ owl:intersectionOf $1
ObjectUnionOf(class*) -> Expression: _ a owl:Class; _ owl:unionOf $1
ObjectComplementOf(class) -> Expression: _ a owl:Class; _ owl:complementOf $1
ObjectOneOf(individual*) -> Expression: _ a owl:Class; _ owl:oneOf $1

ObjectSomeValuesFrom(property class) -> Expression:
    _ a owl:Restriction; _ owl:onProperty $1; _ owl:someValuesFrom $2
ObjectAllValuesFrom(property class) -> Expression:
    _ a owl:Restriction; _ owl:onProperty $1; _ owl:allValuesFrom $2
ObjectHasValue(property individual) -> Expression:
    _ a owl:Restriction; _ owl:onProperty $1; _ owl:hasValue $2
ObjectHasSelf(property) -> Expression:
    _ a owl:Restriction; _ owl:onProperty $1; _ owl:hasSelf true
ObjectMinCardinality(number property) -> Expression:
    _ a owl:Restriction; _ owl:onProperty $2; _ owl:minCardinality $1
ObjectMinCardinality(number property class) -> Expression:
    _ a owl:Restriction; _ owl:onProperty $2; _ owl:minQualifiedCardinality $1; _ owl:onClass $3
ObjectMaxCardinality(number property) -> Expression:
    _ a owl:Restriction; _ owl:onProperty $2; _ owl:maxCardinality $1
ObjectMaxCardinality(number property class) -> Expression:
    _ a owl:Restriction; _ owl:onProperty $2; _ owl:maxQualifiedCardinality $1; _ owl:onClass $3
ObjectExactCardinality(number property) -> Expression:
    _ a owl:Restriction; _ owl:onProperty $2; _ owl:cardinality $1
ObjectExactCardinality(number property class) -> Expression:
    _ a owl:Restriction; _ owl:onProperty $2; _ owl:qualifiedCardinality $1; _ owl:onClass $3

DataSomeValuesFrom(dataProperty range) -> Expression:
    _ a owl:Restriction; _ owl:onProperty $1; _ owl:someValuesFrom $2
DataSomeValuesFrom(dataProperty+ range) -> Expression:
    _ a owl:Restriction; _ owl:onProperties $1; _ owl:someValuesFrom $2
DataAllValuesFrom(dataProperty range) -> Expression:
    _ a owl:Restriction; _ owl:onProperty $1; _ owl:allValuesFrom $2
DataAllValuesFrom(dataProperty+ range) -> Expression:
    _ a owl:Restriction; _ owl:onProperties $1; _ owl:allValuesFrom $2
DataHasValue(dataProperty literal) -> Expression:
    _ a owl:Restriction; _ owl:onProperty $1; _ owl:hasValue $2
DataMinCardinality(number dataProperty) -> Expression:
    _ a owl:Restriction; _ owl:onProperty $2; _ owl:minCardinality $1
DataMinCardinality(number dataProperty range) -> Expression:
    _ a owl:Restriction; _ owl:onProperty $2; _ owl:minQualifiedCardinality $1; _ owl:onDataRange $3
DataMaxCardinality(number dataProperty) -> Expression:
    _ a owl:Restriction; _ owl:onProperty $2; _ owl:maxCardinality $1
DataMaxCardinality(number dataProperty range) -> Expression:
    _ a owl:Restriction; _ owl:onProperty $2; _ owl:maxQualifiedCardinality $1; _ owl:onDataRange $3
DataExactCardinality(number dataProperty) -> Expression:
    _ a owl:Restriction; _ owl:onProperty $2; _ owl:cardinality $1
DataExactCardinality(number dataProperty range) -> Expression:
    _ a owl:Restriction; _ owl:onProperty $2; _ owl:qualifiedCardinality $1; _ owl:onDataRange $3

SubClassOf(class class) -> Axiom: $1 rdfs:subClassOf $2
EquivalentClasses(class class ...) -> Axiom: $1 owl:equivalentClass $2
EquivalentClasses(class) -> Axiom: $1 owl:equivalentClass $1
DisjointClasses(class class) -> Axiom: $1 owl:disjointWith $2
DisjointClasses(class+) -> Axiom: _ a owl:AllDisjointClasses; _ owl:members $1
DisjointUnion(class class+) -> Axiom: $1 owl:disjointUnionOf $2
HasKey(class key*) -> Axiom: $1 owl:hasKey $2
DatatypeDefinition(datatype range) -> Axiom: $1 owl:equivalentClass $2

SubObjectPropertyOf(property property) -> Axiom: $1 rdfs:subPropertyOf $2
SubObjectPropertyOf(chain property) -> Axiom: $2 owl:propertyChainAxiom $1
EquivalentObjectProperties(property property ...) -> Axiom: $1 owl:equivalentProperty $2
EquivalentObjectProperties(property) -> Axiom: $1 owl:equivalentProperty $1
DisjointObjectProperties(property property) -> Axiom: $1 owl:propertyDisjointWith $2
DisjointObjectProperties(property+) -> Axiom: _ a owl:AllDisjointProperties; _ owl:members $1
InverseObjectProperties(namedProperty property) -> Axiom: $1 owl:inverseOf $2
InverseObjectProperties(inverse property) -> Axiom: $1 owl:equivalentProperty $2
ObjectPropertyDomain(property class) -> Axiom: $1 rdfs:domain $2
ObjectPropertyRange(property class) -> Axiom: $1 rdfs:range $2
FunctionalObjectProperty(property) -> Axiom: $1 a owl:FunctionalProperty
InverseFunctionalObjectProperty(property) -> Axiom: $1 a owl:InverseFunctionalProperty
ReflexiveObjectProperty(property) -> Axiom: $1 a owl:ReflexiveProperty
IrreflexiveObjectProperty(property) -> Axiom: $1 a owl:IrreflexiveProperty
SymmetricObjectProperty(property) -> Axiom: $1 a owl:SymmetricProperty
AsymmetricObjectProperty(property) -> Axiom: $1 a owl:AsymmetricProperty
TransitiveObjectProperty(property) -> Axiom: $1 a owl:TransitiveProperty

SubDataPropertyOf(dataProperty dataProperty) -> Axiom: $1 rdfs:subPropertyOf $2
EquivalentDataProperties(dataProperty dataProperty ...) -> Axiom: $1 owl:equivalentProperty $2
EquivalentDataProperties(dataProperty) -> Axiom: $1 owl:equivalentProperty $1
DisjointDataProperties(dataProperty dataProperty) -> Axiom: $1 owl:propertyDisjointWith $2
DisjointDataProperties(dataProperty+) -> Axiom: _ a owl:AllDisjointProperties; _ owl:members $1
DataPropertyDomain(dataProperty class) -> Axiom: $1 rdfs:domain $2
DataPropertyRange(dataProperty range) -> Axiom: $1 rdfs:range $2
FunctionalDataProperty(dataProperty) -> Axiom: $1 a owl:FunctionalProperty

SameIndividual(individual individual ...) -> Axiom: $1 owl:sameAs $2
SameIndividual(individual) -> Axiom: $1 owl:sameAs $1
DifferentIndividuals(individual individual) -> Axiom: $1 owl:differentFrom $2
DifferentIndividuals(individual+) -> Axiom: _ a owl:AllDifferent; _ owl:members $1
ClassAssertion(class individual) -> Axiom: $2 a $1
ObjectPropertyAssertion(namedProperty individual individual) -> Axiom: $2 $1 $3
ObjectPropertyAssertion(inverse individual individual) -> Axiom: $3 $1 $2
DataPropertyAssertion(dataProperty individual literal) -> Axiom: $2 $1 $3
NegativeObjectPropertyAssertion(property individual individual) -> Axiom:
    _ a owl:NegativePropertyAssertion;
    _ owl:sourceIndividual $2; _ owl:assertionProperty $1; _ owl:targetIndividual $3
NegativeDataPropertyAssertion(dataProperty individual literal) -> Axiom:
    _ a owl:NegativePropertyAssertion;
    _ owl:sourceIndividual $2; _ owl:assertionProperty $1; _ owl:targetValue $3

AnnotationAssertion(annotationProperty subject value) -> Axiom: $2 $1 $3
SubAnnotationPropertyOf(annotationProperty annotationProperty) -> Axiom: $1 rdfs:subPropertyOf $2
AnnotationPropertyDomain(annotationProperty iri) -> Axiom: $1 rdfs:domain $2
AnnotationPropertyRange(annotationProperty iri) -> Axiom: $1 rdfs:range $2

DLSafeRule(body head) -> Axiom: _ a swrl:Imp; _ swrl:body $1; _ swrl:head $2
Body(atom*) -> Body:
Head(atom*) -> Head:
Variable(iri) -> Variable: $1 a swrl:Variable
ClassAtom(class argument) -> Atom:
    _ a swrl:ClassAtom; _ swrl:classPredicate $1; _ swrl:argument1 $2
DataRangeAtom(range dataArgument) -> Atom:
    _ a swrl:DataRangeAtom; _ swrl:dataRange $1; _ swrl:argument1 $2
ObjectPropertyAtom(namedProperty argument argument) -> Atom: _ a swrl:IndividualPropertyAtom;
    _ swrl:propertyPredicate $1; _ swrl:argument1 $2; _ swrl:argument2 $3
ObjectPropertyAtom(inverse argument argument) -> Atom: _ a swrl:IndividualPropertyAtom;
    _ swrl:propertyPredicate $1; _ swrl:argument1 $3; _ swrl:argument2 $2
DataPropertyAtom(dataProperty argument dataArgument) -> Atom: _ a swrl:DatavaluedPropertyAtom;
    _ swrl:propertyPredicate $1; _ swrl:argument1 $2; _ swrl:argument2 $3
BuiltInAtom(iri dataArgument*) -> Atom:
    _ a swrl:BuiltinAtom; _ swrl:builtin $1; _ swrl:arguments $2
SameIndividualAtom(argument argument) -> Atom:
    _ a swrl:SameIndividualAtom; _ swrl:argument1 $1; _ swrl:argument2 $2
DifferentIndividualsAtom(argument argument) -> Atom:
    _ a swrl:DifferentIndividualsAtom; _ swrl:argument1 $1; _ swrl:argument2 $2
"""

# The sorts of operand that each parameter accepts.
_ACCEPTS = {
    "iri": "IRI",
    "literal": "Literal",
    "number": "Literal",
    "subject": "IRI Anonymous",
    "value": "IRI Anonymous Literal",
    "individual": "IRI Anonymous NamedIndividual",
    "class": "IRI Class Expression",
    "datatype": "IRI Datatype",
    "range": "IRI Datatype Range",
    "facet": "Facet",
    "property": "IRI ObjectProperty Inverse",
    "namedProperty": "IRI ObjectProperty",
    "inverse": "Inverse",
    "chain": "Chain",
    "dataProperty": "IRI DataProperty",
    "annotationProperty": "IRI AnnotationProperty",
    "key": "IRI ObjectProperty Inverse DataProperty",
    "body": "Body",
    "head": "Head",
    "atom": "Atom",
    "argument": "IRI Anonymous NamedIndividual Variable",
    "dataArgument": "IRI NamedIndividual Literal Variable",
}

_ENTITY_OF_PARAMETER = {
    "property": "ObjectProperty",
    "namedProperty": "ObjectProperty",
    "dataProperty": "DataProperty",
    "annotationProperty": "AnnotationProperty",
    "datatype": "Datatype",
    "range": "Datatype",
}

TYPED_ENTITIES = ("ObjectProperty", "DataProperty", "AnnotationProperty", "Datatype")
"""The entities whose triples can be misread without a declaration."""

USED = {entity: 0x01 << index for index, entity in enumerate(TYPED_ENTITIES)}
DECLARED = {entity: 0x10 << index for index, entity in enumerate(TYPED_ENTITIES)}


class Parameter(NamedTuple):
    accepts: int
    """A bit for each sort of operand."""
    mark: int
    """The bit of `USED` or `DECLARED` that an IRI gets in this place."""
    inverts: bool
    """Whether the parameter stands for the property inside an `ObjectInverseOf`."""
    cell_type: Term
    """The `rdf:type` of the cells of its list, if they have one."""


class Template(NamedTuple):
    constructor: str
    signature: str
    parameters: list[Parameter]
    listed: int
    """The position of the parameter that takes several operands, or -1."""
    fewest: int
    pairwise: bool
    sort: int
    cells: list[int | str]
    """Three for each triple: the slot of a variable, or the spelling of a constant."""


@cache
def templates() -> list[Template]:
    sorts = dict(_mapper.SORTS)
    lines = re.findall(r"(\w+)\((.*)\) -> (\w+):(.*(?:\n .*)*)", _TABLE)
    for _, _, sort, _ in lines:
        sorts.setdefault(sort, 1 << len(sorts))
    return [_template(sorts, *line) for line in lines]


def _template(
    sorts: dict[str, int], constructor: str, signature: str, sort: str, triples: str
) -> Template:
    words = signature.removesuffix("...").split()
    return Template(
        constructor,
        f"{constructor}({signature})",
        [_parameter(sorts, word.rstrip("+*")) for word in words],
        listed=next((index for index, word in enumerate(words) if word[-1] in "+*"), -1),
        fewest=len(words) - signature.count("*"),
        pairwise=signature.endswith("..."),
        sort=sorts[sort],
        cells=[_cell(word) for word in triples.replace(";", " ").split()],
    )


def _parameter(sorts: dict[str, int], name: str) -> Parameter:
    return Parameter(
        accepts=sum(sorts[sort] for sort in _ACCEPTS.get(name, name).split()),
        mark=DECLARED.get(name) or USED.get(_ENTITY_OF_PARAMETER.get(name, ""), 0),
        inverts=name == "inverse",
        cell_type=vocabulary.SWRL_ATOM_LIST if name == "atom" else NO_TERM,
    )


def _cell(word: str) -> int | str:
    match word:
        case "_":
            return _mapper.FRESH
        case "^":
            return _mapper.ANNOTATED
        case "$1" | "$2" | "$3":
            return _mapper.OPERANDS + int(word[1]) - 1
        case "a":
            return f"<{vocabulary.RDF}type>"
        case "true":
            return f'"true"^^<{vocabulary.XSD}boolean>'
    prefix, name = word.split(":")
    return f"<{_NAMESPACES[prefix]}{name}>"


_NAMESPACES = {"rdfs": vocabulary.RDFS, "owl": vocabulary.OWL, "swrl": vocabulary.SWRL}
