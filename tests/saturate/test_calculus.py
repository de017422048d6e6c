"""The completion rules on small ontologies, first those that break a naive compact model."""

import io
import re
import warnings
from itertools import pairwise

import pytest

import materialize
from materialize.read import read
from materialize.saturate import saturate

_SHORT = {
    "Sub": "SubClassOf",
    "Same": "EquivalentClasses",
    "Some": "ObjectSomeValuesFrom",
    "Only": "ObjectAllValuesFrom",
    "And": "ObjectIntersectionOf",
    "Or": "ObjectUnionOf",
    "Not": "ObjectComplementOf",
    "One": "ObjectOneOf",
    "Value": "ObjectHasValue",
    "Self": "ObjectHasSelf",
    "Min": "ObjectMinCardinality",
    "Max": "ObjectMaxCardinality",
    "Inv": "ObjectInverseOf",
    "Chain": "ObjectPropertyChain",
    "Role": "SubObjectPropertyOf",
    "Functional": "FunctionalObjectProperty",
    "Symmetric": "SymmetricObjectProperty",
    "Transitive": "TransitiveObjectProperty",
    "Is": "ClassAssertion",
    "Edge": "ObjectPropertyAssertion",
    "Data": "DataPropertyAssertion",
    "SomeData": "DataSomeValuesFrom",
    "Var": "Variable",
}


def document(text):
    """Functional syntax, with short constructors and names without a colon."""
    text = re.sub(r"\b\w+(?=\()", lambda word: _SHORT.get(word[0], word[0]), text)
    text = re.sub(r"(?<=[ (])(?=[A-Za-z]\d*[ )])", ":", text)
    swrlb = "Prefix(swrlb:=<http://www.w3.org/2003/11/swrlb#>)"
    return io.StringIO(f"Prefix(:=<urn:x:>) {swrlb} Ontology({text})")


def holds(text, pattern):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return materialize.load(document(text)).query(f"ASK {{ {pattern} }}").askAnswer


EMPTY = ":A rdfs:subClassOf owl:Nothing"
MERGED_UP = (
    "Sub(A Some(r B)) Sub(C Some(s B)) Sub(B Some(Inv(r) D)) Functional(Inv(r)) Is(A a) Is(C c)"
)
NOMINAL = "Sub(A Some(r And(B One(o)))) Sub(A Value(s o)) Sub(Some(s B) C)"
THROUGH = "Sub(A Some(r B)) Sub(B Value(s b)) Role(Chain(r s) t) Is(A a)"
UNIVERSALS = " ".join(f"Sub(A Only(r B{n}))" for n in range(60)) + " Sub(A Some(r B)) Is(A a)"
AGE = "DLSafeRule(Body(DataPropertyAtom(p Var(x) Var(v)) BuiltInAtom(swrlb:{})) Head({}))"


@pytest.mark.parametrize(
    ("ontology", "pattern", "expected"),
    [
        # Forks and cycles
        ("Sub(A Some(r B)) Sub(A Some(s B)) Is(A a)", ":a :r ?y ; :s ?y", False),
        ("Sub(A Some(r B)) Role(r s) Is(A a)", ":a :r ?y ; :s ?y", True),
        ("Sub(A Some(r B)) Is(A a) Is(A b)", ":a :r ?y . :b :r ?y", False),
        ("Sub(A Some(r B)) Is(A a) SameIndividual(a b)", ":a :r ?y . :b :r ?y", True),
        ("Sub(A Some(r A)) Is(A a) IrreflexiveObjectProperty(r)", "?y :r ?y", False),
        ("Sub(A Some(r Self(s))) Is(A a)", ":a :r ?y . ?y :s ?y", True),
        ("Sub(A Some(r B)) Sub(A Some(s B)) DisjointObjectProperties(r s)", EMPTY, False),
        ("Sub(A Value(r o)) Sub(A Value(s o)) DisjointObjectProperties(r s)", EMPTY, True),
        ("Sub(owl:Thing Some(r B))", "?x :r ?y . ?y a :B", True),
        # Paths through witnesses
        (THROUGH, ":a :t :b", True),
        (THROUGH + " ObjectPropertyRange(t C)", ":b a :C", True),
        ("Sub(A Some(r owl:Thing)) Is(A a) Symmetric(r) Transitive(r)", ":a :r :a", True),
        ("Sub(A Some(s B)) Is(A b) Edge(r a b) Edge(u b c) Role(Chain(r s Inv(s) u) t)",
         ":a :t :c", True),
        ("Sub(A Some(r And(Value(s b) Value(u c)))) Is(A a) Role(Chain(Inv(s) u) t)",
         ":b :t :c", True),
        ("Sub(A Some(r Some(r B))) Transitive(r) Is(A b) Edge(r a b)", ":a :r ?y . ?y a :B", True),
        # Forcing and merging
        (UNIVERSALS, ":a :r ?y . ?y a :B0, :B59", True),
        (MERGED_UP, ":a a :D", True),
        (MERGED_UP, ":c :s ?y . :a :r ?y", False),
        ("Symmetric(r) Functional(r) ObjectPropertyRange(r D) Sub(D Some(r C)) Sub(C Some(r B)) "
         "Sub(F Some(r Only(r F)))", ":F rdfs:subClassOf :B", True),
        ("Sub(A Min(2 r B)) Functional(r)", EMPTY, True),
        ("Sub(A Min(2 r B)) Sub(A Max(1 r C))", EMPTY, False),
        ("Sub(A Some(r B)) Role(r f) Role(s f) Functional(f) Is(A a) Edge(s a b)",
         ":a :r :b", True),
        ("Role(r f) Role(s f) Functional(f) ObjectPropertyDomain(r Some(s owl:Thing))",
         ":r rdfs:subPropertyOf :s", True),
        # Nominals
        (NOMINAL, ":A rdfs:subClassOf :C", True),
        (NOMINAL, ":o a :B", False),
        (NOMINAL + " Is(A a)", ":o a :B", True),
        ("Sub(A Value(r o)) Functional(Inv(r)) Edge(r b o) Is(B b)", ":A rdfs:subClassOf :B", True),
        ("Sub(Some(owl:topObjectProperty A) B) Is(A a) Is(C c)", ":c a :B", True),
        ("Sub(Some(owl:topObjectProperty A) B) Is(C c) Sub(A C)", ":c a :B", False),
        ("ObjectPropertyDomain(r One(a)) ObjectPropertyRange(r One(b)) Edge(t a b)",
         ":r rdfs:subPropertyOf :t", True),
        # Horn, though it does not look so
        ("Sub(A Or(Not(B) C)) Is(A a) Is(B a)", ":a a :C", True),
        ("Sub(Not(A) Not(B)) Is(B b)", ":b a :A", True),
        ("Sub(Or(A B) Only(r Not(C))) Sub(A Some(r C))", EMPTY, True),
        # Data
        ("Sub(A SomeData(p xsd:integer)) DataPropertyRange(p xsd:string)", EMPTY, True),
        ("Sub(A DataMinCardinality(3 p xsd:boolean))", EMPTY, True),
        ("Sub(A SomeData(p xsd:nonNegativeInteger)) Is(A a) "
         "DataPropertyRange(p xsd:nonPositiveInteger)", ":a :p 0", True),
        ("Sub(A SomeData(p xsd:int)) Sub(SomeData(p xsd:decimal) B)",
         ":A rdfs:subClassOf :B", True),
        ('HasKey(A () (p)) Is(A a) Is(A b) Data(p a "1"^^xsd:int) Data(p b "01"^^xsd:integer)',
         ":a owl:sameAs :b", True),
        # Rules
        ('Data(p a "20"^^xsd:integer) '
         + AGE.format('greaterThan Var(v) "17"^^xsd:integer', "ClassAtom(A Var(x))"),
         ":a a :A", True),
        ('Data(p a "20"^^xsd:integer) Sub(DataHasValue(q "40"^^xsd:integer) B) '
         + AGE.format("add Var(w) Var(v) Var(v)", "DataPropertyAtom(q Var(x) Var(w))"),
         ":a a :B", True),
        ("Sub(A Some(r B)) Is(A a) "
         "DLSafeRule(Body(ObjectPropertyAtom(r Var(x) Var(y))) Head(ClassAtom(C Var(x))))",
         ":a a :C", False),
    ],
)  # fmt: skip
def test_what_follows(ontology, pattern, expected):
    assert holds(ontology, pattern) is expected


def test_a_fork_compares_individuals_and_not_their_names():
    kb = materialize.load(document("Sub(A Some(r B)) Is(A a) SameIndividual(a b)"))
    assert len(kb.query("SELECT ?x ?z { ?x :r ?y . ?z :r ?y }")) == 4


def test_named_matches_keep_their_multiplicity_and_others_count_once():
    ontology = "Sub(A Some(r B)) Sub(A Some(r C)) Is(A a) Is(A b) Edge(r b c) Edge(r b d)"
    rows = materialize.load(document(ontology)).query("SELECT ?x { ?x :r ?y }")
    assert sorted(str(row.x) for row in rows) == ["urn:x:a", "urn:x:b", "urn:x:b"]


@pytest.mark.parametrize(
    ("ontology", "message"),
    [
        ("Sub(owl:Thing owl:Nothing)", "every individual violates"),
        ("DisjointClasses(A B) Is(A a) Is(B a)", ":a is both :A and :B"),
        ("Sub(A Some(r B)) Sub(B owl:Nothing) Is(A a)", ":a must be related to something that"),
        ("AsymmetricObjectProperty(r) Edge(r a b) Edge(r b a)", ":a is related to :b against"),
        ('FunctionalDataProperty(p) Data(p a "x") Data(p a "y")', ':a has both "x" and "y"'),
        ('DataPropertyRange(p xsd:integer) Data(p a "x")', '"x" is not in xsd:integer'),
    ],
)
def test_a_clash_is_named(ontology, message):
    with pytest.raises(materialize.InconsistentError, match=re.escape(message)):
        materialize.load(document(ontology))


@pytest.mark.parametrize(
    ("ontology", "reason"),
    [
        ("Sub(A Or(B C))", "by cases"),
        ('Sub(A SomeData(p xsd:boolean)) Sub(DataHasValue(p "true"^^xsd:boolean) B) '
         'Sub(DataHasValue(p "false"^^xsd:boolean) B)', "split into cases"),
        ("Role(Chain(r s) s) Role(Chain(s r) r) Sub(A Some(r B))", "not regular"),
        ("Transitive(r) Functional(r) Sub(A Some(r B))", "transitive or chained"),
        ("Is(Some(s Value(r o)) a) Functional(Inv(r))", "unnamed neighbours"),
        (AGE.format("unheardOf Var(v)", "ClassAtom(A Var(x))"), "not supported"),
    ],
)  # fmt: skip
def test_what_is_not_fully_used_is_reported(ontology, reason):
    assert any(reason in unused.reason for unused in saturate(read([document(ontology)])).unused)


def test_irregular_chains_are_composed_all_the_same():
    chains = "Role(Chain(r s) s) Role(Chain(s r) r)"
    ontology = f"{chains} Sub(A Some(r Some(s Some(r Some(s B))))) Sub(Some(s B) C)"
    with pytest.warns(materialize.IncompleteWarning):
        assert materialize.load(document(ontology)).query("ASK { :A rdfs:subClassOf :C }").askAnswer


def test_a_rule_that_never_stops_is_refused(monkeypatch):
    monkeypatch.setattr("materialize.saturate.safe_rules.MAX_COMPUTED_VALUES", 1000)
    rule = AGE.format("add Var(w) Var(v) Var(v)", "DataPropertyAtom(p Var(x) Var(w))")
    with pytest.raises(materialize.InputError, match="keeps computing new values"):
        materialize.load(document(f'Data(p a "1"^^xsd:integer) {rule}'))


@pytest.mark.parametrize(
    ("turtle", "triple"),
    [
        (":kindOf rdfs:subPropertyOf rdfs:subClassOf . :A :kindOf :B . :a a :A .", ":a a :B"),
        (":is rdfs:subPropertyOf owl:sameAs . :a :is :b ; a :A .", ":b a :A"),
        (":Order rdfs:subClassOf owl:TransitiveProperty . :r a :Order . :a :r :b . :b :r :c .",
         ":a :r :c"),
    ],
)  # fmt: skip
def test_derived_axioms_are_used(turtle_file, turtle, triple):
    assert materialize.load(turtle_file(turtle)).query(f"ASK {{ {triple} }}").askAnswer


def test_chains_as_the_drafts_spelled_them(turtle_file):
    path = turtle_file(
        "[ owl:propertyChain (:r :s) ] rdfs:subPropertyOf :t . :a :r :b . :b :s :c ."
    )
    assert materialize.load(path, strict=True).query("ASK { :a :t :c }").askAnswer


def test_a_misspelt_owl_term_is_reported(turtle_file):
    with pytest.raises(materialize.IncompleteError, match="each use of owl:subClassOf"):
        materialize.load(turtle_file(":A owl:subClassOf :B ."), strict=True)


def test_a_long_chain_of_classes_has_a_linear_hierarchy():
    text = " ".join(f"SubClassOf(<urn:{n}> <urn:{n + 1}>)" for n in range(100_000))
    model = saturate(read([io.StringIO(f"Ontology({text} ClassAssertion(<urn:0> <urn:a>))")]))
    assert len(model.hierarchy.direct()) == 100_000


def test_classes_that_presuppose_facts_about_nominals_stay_apart():
    classes = " ".join(f"Same(A{n} Value(r o{n}))" for n in range(300))
    kb = materialize.load(
        document(
            f"{classes} ObjectPropertyRange(r R) Sub(Some(s R) B) Sub(Some(u R) C) "
            "Sub(A7 Value(s o7)) Sub(A8 Value(s o7)) Sub(A9 Value(u o8)) Is(Not(R) o5)"
        )
    )
    rows = kb.query("SELECT ?a ?b { ?a rdfs:subClassOf ?b FILTER(isIRI(?a) && isIRI(?b)) }")
    assert {(a[6:], b[6:]) for a, b in rows if b.startswith("urn")} == {("A7", "B")}
    assert kb.report.unsatisfiable == ["urn:x:A5"]


def test_a_rule_that_walks_a_long_path():
    path = " ".join(f"Edge(r a{n} a{n + 1})" for n in range(3000))
    body = "ClassAtom(A Var(x)) ObjectPropertyAtom(r Var(x) Var(y))"
    rule = f"DLSafeRule(Body({body}) Head(ClassAtom(B Var(y))))"
    assert holds(f"{rule} Sub(B A) Is(A a0) {path}", ":a3000 a :A")


def test_many_foldings_on_a_dense_graph():
    edges = " ".join(f"Edge(r a{i} a{j})" for i in range(6) for j in range(6))
    ontology = f"Transitive(r) Sub(A Some(r A)) Sub(A Some(Inv(r) A)) Is(A b) {edges}"
    zigzag = "?x :r ?a . ?b :r ?a . ?b :r ?c . ?d :r ?c . ?d :r ?e . ?f :r ?e"
    rows = materialize.load(document(ontology)).query(f"SELECT DISTINCT ?x {{ {zigzag} }}")
    assert len(rows) == 7


def test_ten_thousand_disjoint_classes():
    names = " ".join(f"A{n}" for n in range(10_000))
    assert holds(f"DisjointClasses({names}) Sub(A And(A17 A9999))", EMPTY)


@pytest.mark.parametrize("shape", ["chain", "star", "cycle"])
@pytest.mark.parametrize("axioms", ["Symmetric(r)", "Symmetric(r) Transitive(r)"])
def test_twenty_existential_variables(shape, axioms):
    variables = [f"?y{n}" for n in range(20)]
    if shape == "star":
        edges = [("?x", "?y0"), *(("?y0", variable) for variable in variables[1:])]
    else:
        nodes = ["?x", *variables, *["?z"] * (shape == "cycle")]
        edges = list(pairwise(nodes))
    pattern = " . ".join(f"{subject} :r {object}" for subject, object in edges)
    pattern += " . ?z :r ?x" * (shape == "cycle")
    kb = materialize.load(document(f"Sub(A Some(r A)) Is(A a) Is(B b) {axioms}"), strict=True)
    assert [str(row.x) for row in kb.query(f"SELECT ?x {{ {pattern} }}")] == ["urn:x:a"]


@pytest.mark.parametrize(
    "turtle",
    [
        ":q a owl:ObjectProperty ; rdfs:range [ owl:oneOf (:a) ] . :x :q 7 . :y :q :a ."
        ":x a [ owl:onProperty :q ; owl:allValuesFrom [ owl:oneOf (:a) ] ] .",
        ":q a owl:ObjectProperty . :K owl:hasKey ([ owl:inverseOf :q ]) ."
        ":x a [ owl:onProperty :q ; owl:allValuesFrom :K ] ; :q :a , 7 .",
        ":u a owl:DatatypeProperty , owl:FunctionalProperty . :x :u :a ."
        ":x a [ owl:onProperty :u ; owl:hasValue 7 ] .",
    ],
)
def test_an_individual_is_never_merged_with_a_literal(command, turtle_file, turtle):
    status, out, err = command("run", turtle_file(turtle), "--inferred-only")
    assert status == 0 and "sameAs" not in out
    assert "it equates a literal with something of unknown value" in err
