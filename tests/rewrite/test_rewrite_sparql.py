"""SPARQL rewritings give, on the raw data, the rows that the reasoner gives on its closure."""

import pytest
from engines import PREFIX, certain_rows, functional, raw_store, rows, theory_of
from hypothesis import given, settings
from hypothesis import strategies as st

from materialize.errors import InputError
from materialize.rewrite.sparql import to_sparql
from materialize.rewrite.theory import Theory
from materialize.rewrite.violations import violations

SCHOOL = """
sub(:Phd :Student) sub(:Student :Person) sub(:Phd some(:advisor :Prof)) sub(:Prof :Person)
sub(:Prof some(:teaches :Course)) below(:advisor :knows) below(:teaches inv(:taughtBy))
domain(:takes :Student) range(:takes :Course) range(:advisor :Prof)
DataPropertyDomain(:name :Person) sub(:Person DataSomeValuesFrom(:name rdfs:Literal))
type(:Phd :ann) type(:Phd :bob) type(:Student :bob) edge(:advisor :bob :eve) edge(:knows :bob :eve)
edge(:advisor :bob :fay) edge(:takes :cat :logic) edge(:takes :cat :maths) edge(:takes :ann :logic)
edge(:teaches :eve :logic) DataPropertyAssertion(:name :dan "Dan")
"""


def rewritten_rows(theory, query, **options):
    rewriting = to_sparql(theory, query, **options)
    assert (rewriting.unused, rewriting.doubts) == ([], [])
    assert "LATERAL" not in rewriting.text
    assert "urn:materialize" not in rewriting.text
    return rows(raw_store(theory).query(rewriting.text))


@pytest.mark.parametrize("ucq", [False, True])
@pytest.mark.parametrize(
    "query",
    [
        "SELECT ?x { ?x a :Person }",
        "SELECT * { ?x :knows ?y }",
        "SELECT ?x { ?x :knows [] }",
        "SELECT ?x { ?x :name [] }",
        "SELECT ?x { ?x :knows/^:taughtBy [ a :Course ] }",
        "SELECT ?x ?z { ?x :advisor ?y . ?z :knows ?y }",
        "SELECT ?z { :ann :advisor ?y . ?z :knows ?y }",
        "SELECT (COUNT(*) AS ?n) { ?x a :Student }",
        "SELECT ?x (COUNT(?y) AS ?n) { ?x :knows ?y } GROUP BY ?x",
        "SELECT ?x ?c { ?x a :Person OPTIONAL { ?c :taughtBy ?x } }",
        "SELECT ?x { ?x a :Person MINUS { ?x :teaches [] } }",
        "SELECT ?x { ?x a :Person FILTER NOT EXISTS { ?x :knows [ a :Prof ] } }",
        "SELECT ?x { { ?x a :Prof } UNION { ?x :teaches ?y } }",
        "SELECT ?x { { SELECT ?x { ?x a :Person } ORDER BY ?x LIMIT 2 } ?x :takes ?c }",
        "SELECT ?c { :bob a ?c FILTER(?c != owl:NamedIndividual) }",
        "SELECT ?p ?o { :logic ?p ?o }",
        "SELECT ?p { :bob ?p :eve }",
        "SELECT ?o { :logic !rdf:type ?o }",
        "SELECT ?s { :eve !^:advisor ?s }",
        "SELECT ?x ?y { ?x :knows|:advisor ?y }",
        "SELECT ?y { :logic (:taughtBy|^:knows)+ ?y }",
        "SELECT ?c { :Phd rdfs:subClassOf ?c FILTER isIRI(?c) }",
        "SELECT * { :bob a :Person }",
        "SELECT DISTINCT * { :bob a :Person }",
        "SELECT * { :ann :knows [] }",
        "ASK { [] :taughtBy [ :name [] ] }",
        "ASK { ?x :advisor ?x }",
    ],
)
def test_the_whole_of_sparql_keeps_its_multiplicities(query, ucq):
    reasoning = functional(SCHOOL)
    expected = certain_rows(reasoning, PREFIX + query)
    assert rewritten_rows(Theory(reasoning), PREFIX + query, ucq=ucq) == expected


@pytest.mark.parametrize(
    ("axioms", "query", "count"),
    [
        ("sub(owl:Thing some(:r :A))", "ASK { ?x a :A }", 1),
        ("sub(:B some(:r :A))", "ASK { ?x a :A }", 0),
        ("sub(:B some(:r some(:s :A))) type(:B :b)", "ASK { ?x a :A }", 1),
        ("sub(:A some(:r :B)) sub(:A some(:s :B)) type(:A :a)", "ASK { :a :r ?y ; :s ?y }", 0),
        ("sub(owl:Thing :A) edge(:r :a :b)", "SELECT ?x { ?x a :A }", 2),
        ("ReflexiveObjectProperty(:r) below(:r :s) type(:A :a)", "SELECT * { ?x :s ?y }", 1),
        ("type(some(:r :B) :a)", "SELECT ?x { ?x :r [ a :B ] }", 1),
        ('range(:r :C) AnnotationAssertion(:r :a "text")', "SELECT ?x { ?x a :C }", 0),
        # Beyond OWL 2 QL, but within SPARQL
        (
            "sub(and(:A some(:r :B)) :C) type(:A :a) edge(:r :a :b) type(:B :b)",
            "ASK { :a a :C }",
            1,
        ),
        ("transitive(:t) below(:s :t) edge(:s :a :b) edge(:t :b :c)", "SELECT * { ?x :t ?y }", 3),
        ("below(chain(:r :s) :r) edge(:r :a :b) edge(:s :b :c)", "SELECT * { ?x :r ?y }", 2),
        ("sub(:A ObjectHasValue(:r :o)) type(:A :a)", "SELECT * { ?x :r ?y }", 1),
    ],
)
@pytest.mark.parametrize("ucq", [False, True])
def test_corners(axioms, query, count, ucq):
    assert rewritten_rows(theory_of(axioms), PREFIX + query, ucq=ucq).total() == count


def test_named_only_matches_no_witness():
    query = PREFIX + "SELECT DISTINCT ?x { ?x :advisor [] }"
    assert rewritten_rows(theory_of(SCHOOL), query, named_only=True).total() == 1


@pytest.mark.parametrize(
    ("axioms", "named"),
    [
        ("sub(some(:r :A) :A)", ":r some :A SubClassOf :A"),
        ("sub(:B ObjectUnionOf(:A :C))", ":B SubClassOf :A or :C"),
        ("functional(:r)", ":r"),
        ("SameIndividual(:a :b)", "owl:sameAs"),
    ],
)
def test_what_sparql_cannot_say_is_named(axioms, named):
    theory = theory_of(axioms + "type(:A :a) edge(:r :b :a) edge(:r :c :b)")
    rewriting = to_sparql(theory, PREFIX + "SELECT ?x { ?x a :A }")
    assert [named in entry.axiom for entry in rewriting.unused] == [True]
    assert ("<http://example.org/a>",) in rows(raw_store(theory).query(rewriting.text))


@pytest.mark.parametrize(
    ("query", "size"),
    [
        ("SELECT DISTINCT ?x { ?x a :Student }", 3),
        ("SELECT DISTINCT ?x { ?x a :Person ; :takes ?c . ?c a :Course }", 1),
        ("SELECT DISTINCT ?x { ?x :knows ?y , ?z }", 3),
        ("SELECT DISTINCT ?x { ?x :advisor ?y . ?y :teaches ?c }", 2),
    ],
)
def test_the_union_is_minimal(query, size):
    assert to_sparql(theory_of(SCHOOL), PREFIX + query, ucq=True).text.count("UNION") == size - 1


def test_the_factored_form_is_small_where_the_union_is_refused():
    theory = theory_of(" ".join(f"sub(:B{n} :A)" for n in range(200)))
    query = PREFIX + "SELECT DISTINCT * { ?x a :A . ?y a :A . ?z a :A }"
    assert len(to_sparql(theory, query).text) < 12_000
    with pytest.raises(InputError, match="Leave out --ucq"):
        to_sparql(theory, query, ucq=True)


@pytest.mark.parametrize(
    ("axioms", "culprits"),
    [
        ("DisjointClasses(:A :B :C) range(:r :C) type(:A :a) edge(:r :b :a) type(:B :b)", "a"),
        ("DisjointClasses(:B :C) range(:r :C) sub(:A some(:r :B)) type(:A :a)", "a"),
        ("DisjointObjectProperties(:r :s) below(:q inv(:s)) edge(:r :a :b) edge(:q :b :a)", "a"),
        ("IrreflexiveObjectProperty(:r) edge(:r :a :a) edge(:r :b :a)", "a"),
        ("functional(:r) edge(:r :a :b) edge(:r :a :c) edge(:r :b :c)", "a"),
        ("functional(inv(:r)) edge(:r :a :b) edge(:r :a :c) edge(:r :b :c)", "c"),
        (
            'FunctionalDataProperty(:p) DataPropertyAssertion(:p :a "1"^^xsd:integer)'
            'DataPropertyAssertion(:p :a "1.0"^^xsd:decimal) DataPropertyAssertion(:p :b "x")'
            'DataPropertyAssertion(:p :b "1"^^xsd:integer)',
            "b",
        ),
        (SCHOOL + "DisjointClasses(:Person :Course)", ""),
    ],
)
def test_violations(axioms, culprits):
    theory = theory_of(axioms)
    found = rows(raw_store(theory).query(violations(theory).text))
    assert {row[1] for row in found} == {f"<http://example.org/{name}>" for name in culprits}


classes = st.sampled_from([":A", ":B", ":C"])
properties = st.sampled_from([":r", ":s"])
roles = properties | properties.map("inv({})".format)
individuals = st.sampled_from([":a", ":b", ":c"])
terms = st.sampled_from(["?x", "?y", "?z", "?w", ":a"])
ql_axioms = st.one_of(
    st.builds("sub({} {})".format, classes, classes),
    st.builds("sub({} some({} {}))".format, classes, roles, classes),
    st.builds("domain({} {})".format, roles, classes),
    st.builds("below({} {})".format, roles, roles),
    st.builds("type({} {})".format, classes, individuals),
    st.builds("edge({} {} {})".format, properties, individuals, individuals),
)
triples = st.builds("{} a {}".format, terms, classes) | st.builds(
    "{} {} {}".format, terms, properties, terms
)


@settings(max_examples=100)
@given(st.lists(ql_axioms, min_size=6, max_size=12), st.lists(triples, max_size=3), st.booleans())
def test_random_ql(axioms, pattern, ucq):
    reasoning = functional(" ".join(axioms))
    query = PREFIX + f"SELECT ?x {{ ?x :r ?y . {' . '.join(pattern)} }}"
    assert rewritten_rows(Theory(reasoning), query, ucq=ucq) == certain_rows(reasoning, query)
