"""Entailment under the direct semantics, for each kind of axiom."""

import io
import re

import pytest
import rdflib

import materialize

pytestmark = pytest.mark.filterwarnings("ignore::materialize.IncompleteWarning")

SHORT = {
    "Sub": "SubClassOf",
    "And": "ObjectIntersectionOf",
    "Or": "ObjectUnionOf",
    "Not": "ObjectComplementOf",
    "One": "ObjectOneOf",
    "Some": "ObjectSomeValuesFrom",
    "Only": "ObjectAllValuesFrom",
    "Min": "ObjectMinCardinality",
    "Max": "ObjectMaxCardinality",
    "Self": "ObjectHasSelf",
    "Inv": "ObjectInverseOf",
    "Chain": "ObjectPropertyChain",
    "SubP": "SubObjectPropertyOf",
    "SubD": "SubDataPropertyOf",
    "Is": "ClassAssertion",
    "Edge": "ObjectPropertyAssertion",
    "NoEdge": "NegativeObjectPropertyAssertion",
    "Value": "DataPropertyAssertion",
    "Var": "Variable",
}
UNDECIDED = None


def document(axioms):
    """Functional syntax, with short keywords. Names have one letter, and p and q are data."""
    axioms = re.sub(r"\b(\w+)\(", lambda m: SHORT.get(m[1], m[1]) + "(", axioms)
    axioms = re.sub(r"(?<=[( ])([A-Za-z]\d*)(?=[ )])", r":\1", axioms)
    axioms = re.sub(r"#([\d.]+)", r'"\1"^^xsd:decimal', axioms)
    return io.StringIO(f"Prefix(:=<http://example.org/>) Ontology({axioms})")


def verdict(kb, source):
    try:
        return kb.entails(source)
    except materialize.IncompleteError:
        return UNDECIDED


def rule(body, head):
    atoms = f"DLSafeRule(Body({body}) Head({head}))".replace("Edge(", "ObjectPropertyAtom(")
    atoms = atoms.replace("Is(", "ClassAtom(").replace("Value(", "DataPropertyAtom(")
    return re.sub(r"\?(\w)", r"Var(\1)", atoms)


ADULT = 'DatatypeRestriction(xsd:integer xsd:minInclusive "18"^^xsd:integer)'
OVER_17 = 'DatatypeRestriction(xsd:integer xsd:minExclusive "17"^^xsd:integer)'
DEFINED = f"Declaration(Datatype(T)) DatatypeDefinition(T {ADULT})"
TRANSITIVE = "TransitiveObjectProperty(r) "
LOOP = "Is(A a) Sub(A Some(r B)) SubP(r s) "
COMPARING = rule(
    "Value(p ?x ?v) BuiltInAtom(<http://www.w3.org/2003/11/swrlb#lessThan> ?v #3)", "Is(A ?x)"
)
CYCLE = "Edge(r a b) Edge(r b a) Value(p a #1)"
BOOLEAN = "DataPropertyRange(p xsd:boolean) "
HAS_BOTH = " ".join(f'Sub(owl:Thing DataHasValue(q "{b}"^^xsd:boolean))' for b in ("true", "false"))

CASES = [
    # Classes
    ("Sub(A B) Sub(B C)", "Sub(A C)", True),
    ("Sub(A B)", "Sub(B A)", False),
    ("", "Sub(A A) Sub(owl:Nothing A) Sub(A owl:Thing) Is(owl:Thing a)", True),
    ("Sub(A owl:Nothing)", "Sub(A B) DisjointClasses(A A)", True),
    ("Sub(A B) Sub(B A)", "EquivalentClasses(Some(r A) Some(r B))", True),
    ("Sub(A C) Sub(B C)", "Sub(Or(A B) C)", True),
    ("Sub(A C)", "Sub(Or(A B) C)", False),
    ("Sub(A C)", "Sub(Some(r Or(A B)) Or(Some(r C) Some(r B)))", True),
    ("Sub(A C)", "Sub(Some(r Or(A B)) Some(r C))", False),
    ("Sub(A Only(r B)) Sub(A Only(s C))", "Sub(A And(Only(r B) Only(s C)))", True),
    ("Sub(A Only(r B))", "Sub(A And(Only(r B) Only(s C)))", False),
    ("Sub(A B)", "Sub(Not(B) Not(A)) Sub(Only(r A) Only(r B))", True),
    ("Is(A a) Is(A b)", "Sub(One(a b) A)", True),
    ("Is(A a)", "Sub(One(a b) A)", False),
    ("DisjointClasses(A B C) Sub(D A)", "DisjointClasses(D B C)", True),
    ("DisjointClasses(A B)", "DisjointClasses(A B C)", False),
    ("Sub(A Some(r B)) Sub(A Some(r C)) DisjointClasses(B C)", "Sub(A Min(2 r))", True),
    ("Sub(A Some(r B)) Sub(A Some(r C))", "Sub(A Min(2 r))", False),
    ("Sub(A Some(r B))", "Sub(A Min(3 r B))", False),
    ("Sub(A B) Sub(B Min(3 r C))", "Sub(A Min(3 r C))", True),
    ("Sub(A Min(2 r B))", "Sub(A Min(3 r B))", UNDECIDED),
    ("FunctionalObjectProperty(r)", "Sub(A Max(3 r Or(B C)))", True),
    ("Sub(A Max(1 r B))", "Sub(A Max(1 r))", False),
    ("Sub(A Or(B C))", "Sub(A Or(C B))", True),
    ("Sub(A Or(B C))", "Sub(A B)", UNDECIDED),
    ("Sub(A Some(r And(B One(o)))) Sub(A Some(s One(o)))", "Sub(A Some(s B)) Sub(A A)", True),
    ("Sub(A Some(r And(B One(o))))", "Sub(A Some(r B)) Is(B o)", False),
    # Properties
    ("SubP(r s) SubP(s Inv(t))", "SubP(Inv(r) t)", True),
    ("SubP(r s)", "EquivalentObjectProperties(r s)", False),
    ("ObjectPropertyDomain(r owl:Nothing)", "SubP(r s) TransitiveObjectProperty(r)", True),
    ("SubP(Chain(r s) t) SubP(Chain(t u) v)", "SubP(Chain(r s u) v)", True),
    ("SubP(Chain(r s) t)", "SubP(Chain(s r) t)", False),
    ("SubP(Chain(r s) t) ReflexiveObjectProperty(s)", "SubP(r t)", True),
    (TRANSITIVE + "InverseObjectProperties(r s)", "TransitiveObjectProperty(s)", True),
    (TRANSITIVE + "SubP(s r)", "TransitiveObjectProperty(s)", False),
    (TRANSITIVE + "SubP(r Inv(r)) Sub(owl:Thing Some(r A))", "ReflexiveObjectProperty(r)", True),
    (TRANSITIVE + "Sub(owl:Thing Some(r A))", "ReflexiveObjectProperty(r)", False),
    ("AsymmetricObjectProperty(r) SubP(s r)", "IrreflexiveObjectProperty(s)", True),
    ("IrreflexiveObjectProperty(r)", "AsymmetricObjectProperty(r)", False),
    ("InverseObjectProperties(r r)", "SymmetricObjectProperty(r)", True),
    ("FunctionalObjectProperty(r) SubP(s Inv(r))", "InverseFunctionalObjectProperty(s)", True),
    ("FunctionalObjectProperty(r)", "InverseFunctionalObjectProperty(r)", False),
    ("ObjectPropertyRange(r One(a))", "FunctionalObjectProperty(r)", True),
    ("ObjectPropertyRange(r A) ObjectPropertyRange(s Not(A))",
     "DisjointObjectProperties(r s)", True),
    ("ObjectPropertyRange(r A) Sub(A B)", "ObjectPropertyDomain(Inv(r) B)", True),
    ("ObjectPropertyRange(r A)", "ObjectPropertyDomain(r A)", False),
    ("", "SubP(r owl:topObjectProperty) SubP(owl:bottomObjectProperty r)", True),
    # Data
    ("SubD(p p1) SubD(p1 q)", "SubD(p q) SubD(p owl:topDataProperty)", True),
    ("SubD(p q)", "SubD(q p)", False),
    ("DataPropertyRange(p xsd:int)", "SubD(p q)", False),
    (BOOLEAN + HAS_BOTH, "SubD(p q)", True),
    (BOOLEAN, "SubD(p q)", False),
    ("DataPropertyRange(p xsd:byte)", "DataPropertyRange(p xsd:integer)", True),
    ("DataPropertyRange(p xsd:integer)", "DataPropertyRange(p xsd:byte)", False),
    ("DataPropertyRange(p DataOneOf(#1))", "FunctionalDataProperty(p)", True),
    (BOOLEAN, "FunctionalDataProperty(p)", False),
    (BOOLEAN + "DataPropertyRange(q xsd:string)", "DisjointDataProperties(p q)", True),
    (BOOLEAN, "DisjointDataProperties(p q)", False),
    ('Value(p a "01"^^xsd:int)', "Value(p a #1.0)", True),
    ("Value(p a #1)", "Value(p a #2)", False),
    ("Value(p a #1) FunctionalDataProperty(p)", "NegativeDataPropertyAssertion(p a #2)", True),
    (DEFINED, f"Declaration(Datatype(T)) DatatypeDefinition(T {OVER_17})", True),
    (DEFINED, "Declaration(Datatype(T)) DatatypeDefinition(T xsd:integer)", False),
    ("", DEFINED, False),
    (DEFINED + "Value(p a #20)", "Is(DataSomeValuesFrom(p T) a)", True),
    (DEFINED + "Value(p a #17)", "Is(DataSomeValuesFrom(p T) a)", False),
    # Keys and rules
    ("HasKey(A (r) (p)) Sub(B A) SubD(q p)", "HasKey(B (r s) (q))", True),
    ("HasKey(A (r) (p))", "HasKey(A () (p))", False),
    ("HasKey(A (r s) ())", "HasKey(A (r) ())", False),
    ("InverseFunctionalObjectProperty(r)", "HasKey(A (r) ())", True),
    ("Sub(Some(r A) B)", rule("Edge(r ?x ?y) Is(A ?y)", "Is(B ?x) Is(A ?y)"), True),
    ("Sub(Some(r A) B)", rule("Edge(r ?x ?y)", "Is(B ?x)"), False),
    (rule("Is(A ?x)", "Is(B ?x)"), "Sub(A B)", False),
    ("SubD(p q)", rule("Value(p ?x ?v)", "Value(q ?x ?v)"), True),
    ("SubD(p q)", rule("Value(q ?x ?v)", "Value(p ?x ?v)"), False),
    (COMPARING, COMPARING.replace("Var(v)", "Var(w)"), True),
    ("DataPropertyDomain(p A)", COMPARING, True),
    ("", COMPARING, UNDECIDED),
    # Individuals
    ("FunctionalObjectProperty(r) Edge(r a b) Edge(r a c)", "SameIndividual(b c)", True),
    ("Edge(r a b) Edge(r a c)", "SameIndividual(b c)", False),
    ("Is(A a) Is(Not(A) b)", "DifferentIndividuals(a b)", True),
    ("Is(A a) Is(Not(A) b)", "DifferentIndividuals(a b c)", False),
    ("AsymmetricObjectProperty(r) Edge(r a b)", "NoEdge(r b a)", True),
    ("Edge(r a b)", "NoEdge(r b a)", False),
    ("Edge(r a b)", "Edge(r b a)", False),
    ("Sub(owl:Thing A) ReflexiveObjectProperty(r)", "Is(A z) Edge(r z z)", True),
    # Blank nodes
    (LOOP, "Edge(s a _:x) Is(B _:x)", True),
    (LOOP, "Edge(s _:y _:x) Is(B _:x) Is(A _:y)", True),
    (LOOP, "Edge(s _:y _:x) Is(A _:x)", False),
    ("Sub(A Some(r B))", "Is(B _:x)", False),
    ("Sub(C Some(r B)) " + LOOP, "Is(B _:x) Is(C _:y)", False),
    ("", "Is(owl:Thing _:x)", True),
    (LOOP, "SameIndividual(_:x a) Is(Some(r B) _:x)", True),
    (LOOP + "DisjointClasses(A B)", "Edge(r a _:x) DifferentIndividuals(_:x a)", True),
    (LOOP, "Edge(r a _:x) DifferentIndividuals(_:x a)", False),
    (LOOP, "Edge(r _:y _:x) Edge(s _:y _:x)", True),
    (LOOP + "Sub(A Some(t B))", "Edge(r _:y _:x) Edge(t _:y _:x)", False),
    ("Sub(owl:Thing Some(r A)) SubP(r s)",
     "Edge(r z _:x) Edge(r _:x _:y) Edge(s _:x _:y)", UNDECIDED),
    ("Is(A a) Sub(A Some(r A)) SubP(r s)", "Edge(r a _:x) Edge(r _:x _:y) Edge(s _:x _:y)", True),
    ("Is(A a) Sub(A Some(r A))", "Edge(r _:x _:x)", False),
    ("Is(A a) Sub(A Some(r A))", "Edge(r _:x _:y) Edge(r _:y _:x)", False),
    ("Is(Some(s Self(r)) a)", "Edge(r _:x _:x)", True),
    (CYCLE, "Edge(r _:x _:y) Edge(r _:y _:x) Value(p _:x #1.0)", True),
    (CYCLE, "Edge(r _:x _:y) Edge(r _:y _:x) Value(p _:x #2)", False),
]  # fmt: skip


@pytest.mark.parametrize(("premises", "conclusion", "expected"), CASES)
def test_axioms(premises, conclusion, expected):
    assert verdict(materialize.load(document(premises)), document(conclusion)) is expected


@pytest.mark.parametrize("premises", dict.fromkeys(case[0] for case in CASES))
def test_premises_follow_from_themselves(premises):
    assert materialize.load(document(premises)).entails(document(premises))


DATA = ":p a owl:DatatypeProperty . "


@pytest.mark.parametrize(
    ("premises", "conclusion", "expected"),
    [
        ("", ':A a owl:Class ; rdfs:label "A" . [] a owl:Ontology ; :by :me .', True),
        (":note a owl:AnnotationProperty .", ":a :note :b . :note rdfs:domain :A .", True),
        ("", "[] owl:onProperty :r ; owl:someValuesFrom :A .", True),
        (":A a owl:Class .", ":A :eats :B .", False),
        (":a :p 1 .", ":a :p [] .", True),
        (DATA + ":a :p 1 .", ":a :p [ a xsd:decimal ] .", True),
        (DATA + ":a :p 1 .", ":a :p [ a xsd:string ] .", False),
        (DATA + ":a :p 1 . :b :p 1.0 .", ":a :p _:v . :b :p _:v .", True),
        (DATA + ":a :p 1 . :b :p 2 .", ":a :p _:v . :b :p _:v .", False),
        (":a :p 1 . :b :p 1.0 .", ":a :p _:v . :b :p _:v .", True),
        (":a :r (:b :c) .", ":a :r (:b :c) .", True),
        (":a :r (:b :c) .", ":a :r (:c :b) .", False),
        (":is rdfs:subPropertyOf rdfs:subClassOf . :A :is :B .", ":A rdfs:subClassOf :B .", True),
        (":a a :A .", ":A rdfs:subClassOf [ owl:onProperty :r ] .", UNDECIDED),
        ("<urn:o> owl:imports <urn:missing> .", ":a a :A .", UNDECIDED),
    ],
)
def test_triples(turtle_file, premises, conclusion, expected):
    kb = materialize.load(turtle_file(premises))
    assert verdict(kb, turtle_file(conclusion, "conclusion.ttl")) is expected


def test_a_doubt_names_the_axiom_and_the_cause():
    kb = materialize.load(document("Sub(A Or(B C))"))
    with pytest.raises(materialize.IncompleteError, match=r":A SubClassOf :B” .* by cases"):
        kb.entails(document("Sub(A B)"))


def test_everything_follows_from_a_contradiction():
    kb = materialize.load(document("Is(owl:Nothing a)"), allow_inconsistent=True)
    assert kb.entails(document("Sub(A B)"))


def test_a_question_leaves_no_trace(turtle_file):
    kb = materialize.load(turtle_file(":a a :A . :A rdfs:subClassOf :B ."))
    triples, terms = set(kb.graph), kb._closure.reasoning.dataset.terms
    count = len(terms)
    assert not kb.entails(turtle_file(':z :p "n/a"^^xsd:integer ; :r [] .', "conclusion.ttl"))
    assert (set(kb.graph), len(terms), kb.report.warnings) == (triples, count, [])


def test_a_blank_node_of_the_premises_is_existential_in_a_conclusion():
    node, a, b = rdflib.BNode(), rdflib.URIRef("urn:A"), rdflib.URIRef("urn:B")
    premises = rdflib.Graph().add((node, rdflib.RDF.type, a)).add((a, rdflib.RDF.type, b))
    assert materialize.load(premises).entails(rdflib.Graph().add((node, rdflib.RDF.type, b)))


def test_many_axioms_share_their_runs(monkeypatch):
    from materialize.entailment.premises import Premises

    kb = materialize.load(document(" ".join(f"Sub(A{i} A{i + 1}) Is(A0 a)" for i in range(300))))
    monkeypatch.delattr(Premises, "contradict")
    claims = (f"Sub(A{i} A300) Sub(Some(r A{i}) Some(r A300)) Is(A{i} _:x{i})" for i in range(300))
    assert kb.entails(document(" ".join(claims)))


@pytest.mark.parametrize(("last", "expected"), [("A", True), ("B", False)])
def test_a_long_path_of_blank_nodes(last, expected):
    kb = materialize.load(document("Is(A a) Sub(A Some(r A))"))
    path = " ".join(f"Edge(r _:x{i} _:x{i + 1})" for i in range(2000))
    assert kb.entails(document(f"Edge(r a _:x0) {path} Is({last} _:x2000)")) is expected
