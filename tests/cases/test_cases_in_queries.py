"""Answers that hold only by cases, and class expressions in queries."""

import warnings

import pyoxigraph
import pytest

import materialize

SOME_B = "[ owl:onProperty :r ; owl:someValuesFrom :B ]"
SOME_C = "[ owl:onProperty :r ; owl:someValuesFrom :C ]"
EITHER_CHILD = f"""
:A rdfs:subClassOf [ owl:unionOf ({SOME_B} {SOME_C}) ] .
:B rdfs:subClassOf :D, [ owl:onProperty :s ; owl:hasValue :z ],
    [ owl:onProperty :n ; owl:hasValue 1 ] .
:C rdfs:subClassOf :D, [ owl:onProperty :s ; owl:hasValue :z ],
    [ owl:onProperty :n ; owl:hasValue 1 ] .
:a a :A ; :name "a" . :b :r :c, :d . :c a :B . :d a :C .
"""
OEDIPUS = """
:Patricide owl:equivalentClass [ owl:complementOf :Innocent ] .
:iocaste :child :oedipus, :polyneikes . :oedipus :child :polyneikes ; a :Patricide .
:polyneikes :child :thersandros . :thersandros a :Innocent .
"""
TWO_COLOURS = """
owl:Thing rdfs:subClassOf [ owl:unionOf (:Red :Blue) ] .
:a :e :b . :b :e :c . :c :e :a . :a a :Blue . :Red rdfs:subClassOf :Loud .
[ owl:intersectionOf (:Blue [ owl:onProperty :e ; owl:someValuesFrom :Blue ]) ]
    rdfs:subClassOf :Loud .
"""
HORN = f"""
:A rdfs:subClassOf {SOME_B} . :E rdfs:subClassOf :A . :F a owl:Class .
:a a :A . :b :r :c . :c a :B . :d a :C ; :age 7 . :e :age 30 . :age a owl:DatatypeProperty .
"""


def rows(result):
    if result.type == "ASK":
        return result.askAnswer
    return sorted(" ".join(str(term).rpartition("/")[2] for term in row) for row in result)


def exact(kb, query, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return rows(kb.query(query, **options))


BY_CASES = [
    (EITHER_CHILD, "SELECT ?x { ?x :r [ a :D ] }", ["a", "b", "b"]),
    (EITHER_CHILD, "SELECT ?x { ?x :r [ a :B ] }", ["b"]),
    (EITHER_CHILD, "SELECT ?x ?y { ?x :r ?y }", ["b c", "b d"]),
    (EITHER_CHILD, "SELECT ?x ?z { ?x :r/:s ?z }", ["a z", "b z", "b z"]),
    (EITHER_CHILD, "SELECT DISTINCT ?x ?n { ?x :r/:n ?n }", ["a 1", "b 1"]),
    (EITHER_CHILD, "SELECT ?n { ?x :name ?n ; :r [] }", ["a"]),
    (EITHER_CHILD, "SELECT ?x { ?x a :A FILTER NOT EXISTS { ?x :r [] } }", []),
    (EITHER_CHILD, "SELECT (COUNT(*) AS ?n) { :a :r [] }", ["1"]),
    (EITHER_CHILD, "ASK { :a :r [ a :D ] }", True),
    (EITHER_CHILD, "ASK { :a :r [ a :C ] }", False),
    (EITHER_CHILD, "ASK { ?x :s ?y . ?y :s ?x }", False),
    (EITHER_CHILD, f"SELECT ?x {{ ?x a [ owl:unionOf ({SOME_B} {SOME_C}) ] }}", ["a", "b"]),
    (
        OEDIPUS,
        "SELECT ?x { ?x :child [ a :Patricide ; :child [ a :Innocent ] ] }",
        ["iocaste"],
    ),
    (OEDIPUS, "SELECT ?x { ?x a [ owl:complementOf :Patricide ] }", ["thersandros"]),
    (TWO_COLOURS, "ASK { ?x a :Loud }", True),
    (TWO_COLOURS, "ASK { ?x a :Loud ; :e ?y . ?y :e ?z . ?z :e ?x }", True),
]


@pytest.mark.parametrize(("premises", "query", "expected"), BY_CASES)
def test_queries_get_their_certain_answers(turtle_file, premises, query, expected):
    assert exact(materialize.load(turtle_file(premises), logic="dl"), query) == expected


def test_a_query_without_columns_has_one_row(turtle_file):
    kb = materialize.load(turtle_file(EITHER_CHILD), logic="dl")
    assert kb.query("SELECT * { :a :r [] }").bindings == [{}]


def test_only_named_individuals_match_on_request(turtle_file):
    kb = materialize.load(turtle_file(EITHER_CHILD), logic="dl")
    assert exact(kb, "SELECT DISTINCT ?x { ?x :r [] }", named_only=True) == ["b"]


def test_a_store_answers_alike_and_so_does_the_compiled_text(command, turtle_file, tmp_path):
    query = "SELECT ?x { ?x :r [ a :D ] }"
    assert command("run", turtle_file(EITHER_CHILD), "--logic", "dl", "--store", "kb").status == 0
    with materialize.open(tmp_path / "kb") as kb:
        assert exact(kb, query) == ["a", "b", "b"]
    text = command("query", "kb", "-q", query, "--show-sparql").out
    plain = pyoxigraph.Store.read_only(str(tmp_path / "kb")).query(text)
    assert sorted(row["x"].value[-1] for row in plain) == ["a", "b", "b"]


@pytest.mark.parametrize(
    ("premises", "query", "reason"),
    [
        (TWO_COLOURS, "ASK { ?x a :Red ; :e ?y . ?y :e ?z . ?z :e ?x }", "a cycle"),
        (EITHER_CHILD + "[] a :A .", "SELECT ?x { ?x :r [] }", "a blank node"),
    ],
)
def test_a_query_that_may_miss_answers_warns(turtle_file, premises, query, reason):
    kb = materialize.load(turtle_file(premises), logic="dl")
    with pytest.warns(materialize.IncompleteWarning, match=reason):
        kb.query(query)


@pytest.mark.parametrize("logic", ["horn", "dl"])
@pytest.mark.parametrize(
    ("query", "expected"),
    [
        (f"SELECT ?x {{ ?x a {SOME_B} }}", ["a", "b"]),
        ("SELECT ?x { ?x a [ owl:unionOf (:B :C) ] }", ["c", "d"]),
        ("SELECT ?x { ?x :r [ a [ owl:unionOf (:B :C) ] ] }", ["a", "b"]),
        (f"SELECT ?c {{ ?c rdfs:subClassOf {SOME_B} }}", ["A", "E"]),
        ("SELECT ?c { [ owl:intersectionOf (:E :F) ] rdfs:subClassOf ?c }", ["A", "E", "F"]),
        ("SELECT ?c { ?c owl:equivalentClass [ owl:intersectionOf (:E :A) ] }", ["E"]),
        (
            f"SELECT ?x {{ ?x a :C OPTIONAL {{ ?x a {SOME_B} ; :age ?n }} FILTER(!BOUND(?n)) }}",
            ["d"],
        ),
        (
            "SELECT ?x { ?x a [ owl:onProperty :age ; owl:someValuesFrom [ owl:onDatatype "
            "xsd:integer ; owl:withRestrictions ([ xsd:minInclusive 18 ]) ] ] }",
            ["e"],
        ),
        ("SELECT ?x { ?x a [ owl:onProperty [ owl:inverseOf :r ] ; owl:hasValue :b ] }", ["c"]),
        (f"ASK {{ :a a {SOME_B} }}", True),
        (f"ASK {{ :a a {SOME_C} }}", False),
    ],
)
def test_a_class_expression_is_matched_by_its_meaning(turtle_file, logic, query, expected):
    assert exact(materialize.load(turtle_file(HORN), logic=logic), query) == expected


@pytest.mark.parametrize(
    ("query", "expected", "reason"),
    [
        ("SELECT ?x { ?x a [ owl:onProperty :r ; owl:allValuesFrom :B ] }", [], "by cases"),
        ("SELECT DISTINCT ?p { :A rdfs:subClassOf [ owl:onProperty ?p ] }", ["r"], "as triples"),
        ("SELECT DISTINCT ?c { ?c rdfs:subClassOf [ owl:onProperty :r ] }", ["A"], "as triples"),
        (f"SELECT ?c {{ ?c owl:disjointWith {SOME_B} }}", [], "as triples"),
    ],
)
def test_any_other_class_expression_warns(turtle_file, query, expected, reason):
    with pytest.warns(materialize.IncompleteWarning, match=reason):
        assert rows(materialize.load(turtle_file(HORN)).query(query)) == expected
