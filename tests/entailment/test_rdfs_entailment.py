"""Entailment under RDFS, with and without the trivial triples in the closure."""

import pytest

import materialize

RDF = "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . "
TRIANGLE = "_:x :r _:y . _:y :r _:z . _:z :r _:x ."


@pytest.mark.parametrize("trivial", [False, True])
@pytest.mark.parametrize(
    ("premises", "conclusion", "expected"),
    [
        (":a a :A . :A rdfs:subClassOf :B .", ":a a :B . [] a :A, :B .", True),
        (":a a :A . :b a :B .", "[] a :A, :B .", False),
        (":a :r :b .", ":r a rdf:Property ; rdfs:subPropertyOf :r .", True),
        ("", ":new a rdfs:Resource . rdf:type rdfs:range rdfs:Class .", True),
        ("", ":new a rdfs:Class .", False),
        ("", ':a rdfs:label "a" .', False),
        ("", "rdf:_7 rdfs:subPropertyOf rdfs:member .", True),
        ("", "[] a rdfs:ContainerMembershipProperty .", True),
        (":a rdf:_2 :b .", ":a rdfs:member :b .", True),
        (":a :p 1 .", ":a :p 1.0 .", True),
        (":a :p 1 .", ":a :p 1e0 .", False),
        (":a :p 1 . :b :p 01 .", ":a :p _:v . :b :p _:v .", True),
        (":a :p 1 .", ":a :p [ a xsd:byte, rdfs:Literal ] .", True),
        (":a :p 1000 .", ":a :p [ a xsd:byte ] .", False),
        (":a :p 1 . :p rdfs:range :A .", ":a :p [ a :A ] .", True),
        (":a :p :b . :p rdfs:range xsd:integer .", ":b a xsd:integer, rdfs:Literal .", True),
        (":r rdfs:subPropertyOf [ rdfs:domain :A ] . :a :r :b .", ":a a :A .", True),
        (":A rdfs:subClassOf [ :r :b ] . :a a :A .", ":a a [ :r :b ] .", True),
        (":A rdfs:subClassOf owl:Thing . :a a :A .", ":a a owl:Thing .", True),
        (":a a :A .", ":a a owl:Thing .", False),
        (":r rdfs:domain :A . :A rdfs:subClassOf :B .", ":r rdfs:domain :B .", False),
        (":a :r :b . :b :r :c . :c :r :a .", TRIANGLE, True),
        (":a :r :a .", TRIANGLE, True),
        (":a :r :b . :b :r :a .", TRIANGLE, False),
        (":a :r :b . :b :r :a .", "_:x :r _:x .", False),
    ],
)
def test_rdfs(turtle_file, trivial, premises, conclusion, expected):
    kb = materialize.load(turtle_file(RDF + premises), logic="rdfs", trivial=trivial)
    assert kb.entails(turtle_file(RDF + conclusion, "conclusion.ttl")) is expected
