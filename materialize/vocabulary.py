"""The RDF, RDFS, OWL and SWRL vocabulary, as term numbers.

Every term table starts with `SPELLINGS`, so these numbers are the same in each. They are never
stored.
"""

from typing import TypeAlias

Term: TypeAlias = int
"""The number of an IRI, blank node or literal in a term table."""

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
XSD = "http://www.w3.org/2001/XMLSchema#"
SWRL = "http://www.w3.org/2003/11/swrl#"
SWRLB = "http://www.w3.org/2003/11/swrlb#"

NO_TERM: Term = 0
DEFAULT_GRAPH: Term = 0
SPELLINGS = [""]


def _term(namespace: str, name: str) -> Term:
    SPELLINGS.append(f"<{namespace}{name}>")
    return len(SPELLINGS) - 1


RDF_TYPE = _term(RDF, "type")
RDF_FIRST = _term(RDF, "first")
RDF_REST = _term(RDF, "rest")
RDF_NIL = _term(RDF, "nil")
RDF_PROPERTY = _term(RDF, "Property")
RDF_LIST = _term(RDF, "List")
RDF_STATEMENT = _term(RDF, "Statement")
RDF_SUBJECT = _term(RDF, "subject")
RDF_PREDICATE = _term(RDF, "predicate")
RDF_OBJECT = _term(RDF, "object")
RDF_VALUE = _term(RDF, "value")
RDF_LANG_STRING = _term(RDF, "langString")
RDF_PLAIN_LITERAL = _term(RDF, "PlainLiteral")
RDF_XML_LITERAL = _term(RDF, "XMLLiteral")

RDFS_SUB_CLASS_OF = _term(RDFS, "subClassOf")
RDFS_SUB_PROPERTY_OF = _term(RDFS, "subPropertyOf")
RDFS_DOMAIN = _term(RDFS, "domain")
RDFS_RANGE = _term(RDFS, "range")
RDFS_CLASS = _term(RDFS, "Class")
RDFS_RESOURCE = _term(RDFS, "Resource")
RDFS_LITERAL = _term(RDFS, "Literal")
RDFS_DATATYPE = _term(RDFS, "Datatype")
RDFS_LABEL = _term(RDFS, "label")
RDFS_COMMENT = _term(RDFS, "comment")
RDFS_SEE_ALSO = _term(RDFS, "seeAlso")
RDFS_IS_DEFINED_BY = _term(RDFS, "isDefinedBy")
RDFS_MEMBER = _term(RDFS, "member")
RDFS_CONTAINER_MEMBERSHIP_PROPERTY = _term(RDFS, "ContainerMembershipProperty")

OWL_THING = _term(OWL, "Thing")
OWL_NOTHING = _term(OWL, "Nothing")
OWL_CLASS = _term(OWL, "Class")
OWL_RESTRICTION = _term(OWL, "Restriction")
OWL_DATA_RANGE = _term(OWL, "DataRange")
OWL_ONTOLOGY = _term(OWL, "Ontology")
OWL_NAMED_INDIVIDUAL = _term(OWL, "NamedIndividual")
OWL_OBJECT_PROPERTY = _term(OWL, "ObjectProperty")
OWL_DATATYPE_PROPERTY = _term(OWL, "DatatypeProperty")
OWL_ANNOTATION_PROPERTY = _term(OWL, "AnnotationProperty")
OWL_ONTOLOGY_PROPERTY = _term(OWL, "OntologyProperty")
OWL_FUNCTIONAL_PROPERTY = _term(OWL, "FunctionalProperty")
OWL_INVERSE_FUNCTIONAL_PROPERTY = _term(OWL, "InverseFunctionalProperty")
OWL_TRANSITIVE_PROPERTY = _term(OWL, "TransitiveProperty")
OWL_SYMMETRIC_PROPERTY = _term(OWL, "SymmetricProperty")
OWL_ASYMMETRIC_PROPERTY = _term(OWL, "AsymmetricProperty")
OWL_REFLEXIVE_PROPERTY = _term(OWL, "ReflexiveProperty")
OWL_IRREFLEXIVE_PROPERTY = _term(OWL, "IrreflexiveProperty")
OWL_DEPRECATED_CLASS = _term(OWL, "DeprecatedClass")
OWL_DEPRECATED_PROPERTY = _term(OWL, "DeprecatedProperty")
OWL_ALL_DIFFERENT = _term(OWL, "AllDifferent")
OWL_ALL_DISJOINT_CLASSES = _term(OWL, "AllDisjointClasses")
OWL_ALL_DISJOINT_PROPERTIES = _term(OWL, "AllDisjointProperties")
OWL_NEGATIVE_PROPERTY_ASSERTION = _term(OWL, "NegativePropertyAssertion")
OWL_AXIOM = _term(OWL, "Axiom")
OWL_ANNOTATION = _term(OWL, "Annotation")
OWL_TOP_OBJECT_PROPERTY = _term(OWL, "topObjectProperty")
OWL_BOTTOM_OBJECT_PROPERTY = _term(OWL, "bottomObjectProperty")
OWL_TOP_DATA_PROPERTY = _term(OWL, "topDataProperty")
OWL_BOTTOM_DATA_PROPERTY = _term(OWL, "bottomDataProperty")
OWL_EQUIVALENT_CLASS = _term(OWL, "equivalentClass")
OWL_DISJOINT_WITH = _term(OWL, "disjointWith")
OWL_DISJOINT_UNION_OF = _term(OWL, "disjointUnionOf")
OWL_EQUIVALENT_PROPERTY = _term(OWL, "equivalentProperty")
OWL_PROPERTY_DISJOINT_WITH = _term(OWL, "propertyDisjointWith")
OWL_INVERSE_OF = _term(OWL, "inverseOf")
OWL_PROPERTY_CHAIN_AXIOM = _term(OWL, "propertyChainAxiom")
OWL_PROPERTY_CHAIN = _term(OWL, "propertyChain")  # from the 2008 drafts
OWL_HAS_KEY = _term(OWL, "hasKey")
OWL_SAME_AS = _term(OWL, "sameAs")
OWL_DIFFERENT_FROM = _term(OWL, "differentFrom")
OWL_MEMBERS = _term(OWL, "members")
OWL_DISTINCT_MEMBERS = _term(OWL, "distinctMembers")
OWL_INTERSECTION_OF = _term(OWL, "intersectionOf")
OWL_UNION_OF = _term(OWL, "unionOf")
OWL_COMPLEMENT_OF = _term(OWL, "complementOf")
OWL_ONE_OF = _term(OWL, "oneOf")
OWL_ON_PROPERTY = _term(OWL, "onProperty")
OWL_ON_PROPERTIES = _term(OWL, "onProperties")
OWL_ON_CLASS = _term(OWL, "onClass")
OWL_ON_DATA_RANGE = _term(OWL, "onDataRange")
OWL_SOME_VALUES_FROM = _term(OWL, "someValuesFrom")
OWL_ALL_VALUES_FROM = _term(OWL, "allValuesFrom")
OWL_HAS_VALUE = _term(OWL, "hasValue")
OWL_HAS_SELF = _term(OWL, "hasSelf")
OWL_CARDINALITY = _term(OWL, "cardinality")
OWL_MIN_CARDINALITY = _term(OWL, "minCardinality")
OWL_MAX_CARDINALITY = _term(OWL, "maxCardinality")
OWL_QUALIFIED_CARDINALITY = _term(OWL, "qualifiedCardinality")
OWL_MIN_QUALIFIED_CARDINALITY = _term(OWL, "minQualifiedCardinality")
OWL_MAX_QUALIFIED_CARDINALITY = _term(OWL, "maxQualifiedCardinality")
OWL_ON_DATATYPE = _term(OWL, "onDatatype")
OWL_WITH_RESTRICTIONS = _term(OWL, "withRestrictions")
OWL_DATATYPE_COMPLEMENT_OF = _term(OWL, "datatypeComplementOf")
OWL_SOURCE_INDIVIDUAL = _term(OWL, "sourceIndividual")
OWL_ASSERTION_PROPERTY = _term(OWL, "assertionProperty")
OWL_TARGET_INDIVIDUAL = _term(OWL, "targetIndividual")
OWL_TARGET_VALUE = _term(OWL, "targetValue")
OWL_ANNOTATED_SOURCE = _term(OWL, "annotatedSource")
OWL_ANNOTATED_PROPERTY = _term(OWL, "annotatedProperty")
OWL_ANNOTATED_TARGET = _term(OWL, "annotatedTarget")
OWL_IMPORTS = _term(OWL, "imports")
OWL_VERSION_IRI = _term(OWL, "versionIRI")
OWL_VERSION_INFO = _term(OWL, "versionInfo")
OWL_DEPRECATED = _term(OWL, "deprecated")

SWRL_IMP = _term(SWRL, "Imp")
SWRL_VARIABLE = _term(SWRL, "Variable")
SWRL_ATOM_LIST = _term(SWRL, "AtomList")
SWRL_CLASS_ATOM = _term(SWRL, "ClassAtom")
SWRL_DATA_RANGE_ATOM = _term(SWRL, "DataRangeAtom")
SWRL_INDIVIDUAL_PROPERTY_ATOM = _term(SWRL, "IndividualPropertyAtom")
SWRL_DATAVALUED_PROPERTY_ATOM = _term(SWRL, "DatavaluedPropertyAtom")
SWRL_SAME_INDIVIDUAL_ATOM = _term(SWRL, "SameIndividualAtom")
SWRL_DIFFERENT_INDIVIDUALS_ATOM = _term(SWRL, "DifferentIndividualsAtom")
SWRL_BUILTIN_ATOM = _term(SWRL, "BuiltinAtom")
SWRL_BUILTIN_CLASS = _term(SWRL, "Builtin")
SWRL_BODY = _term(SWRL, "body")
SWRL_HEAD = _term(SWRL, "head")
SWRL_CLASS_PREDICATE = _term(SWRL, "classPredicate")
SWRL_PROPERTY_PREDICATE = _term(SWRL, "propertyPredicate")
SWRL_DATA_RANGE = _term(SWRL, "dataRange")
SWRL_BUILTIN = _term(SWRL, "builtin")
SWRL_ARGUMENT1 = _term(SWRL, "argument1")
SWRL_ARGUMENT2 = _term(SWRL, "argument2")
SWRL_ARGUMENTS = _term(SWRL, "arguments")
