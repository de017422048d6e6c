"""Private graphs, bindings, and the places where Oxigraph alone departs from the standard."""

import pyoxigraph
import pytest
from querying import EX, answers, compiled, store_of

from materialize.errors import InputError

STORE = store_of("""
    :a :p :b , :c ; :q :b ; :n 1 . :d :p :e .
    :g { :a :r :b } :h { :a :r :b . :d :r :e . :h :by :me } _:anonymous { :k :s :l }
    <urn:materialize:witnesses> { :a :r :secret }
""")
STORE.load(f"_:x <{EX}s> <{EX}a> .\n_:y <{EX}s> <{EX}d> .", pyoxigraph.RdfFormat.N_TRIPLES)
PRIVATE = "<urn:materialize:witnesses>"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("SELECT * { GRAPH ?g { :a :r ?y } }", ["g b", "h b"]),
        ("SELECT ?y { GRAPH ?g { :k :s ?y } }", ["l"]),
        ("SELECT (COUNT(*) AS ?n) { GRAPH ?g {} }", ["3"]),
        (f"SELECT * {{ GRAPH {PRIVATE} {{ ?s ?p ?o }} }}", []),
        (f"ASK {{ GRAPH {PRIVATE} {{}} }}", False),
        ("PREFIX u: <urn:mat> ASK { GRAPH u:erialize:witnesses { ?s ?p ?o } }", False),
        (f"ASK {{ VALUES ?g {{ {PRIVATE} }} GRAPH ?g {{ ?s ?p ?o }} }}", False),
        ("ASK { FILTER EXISTS { GRAPH ?g { ?s ?p :secret } } }", False),
        ("ASK { GRAPH ?g { SELECT ?s { ?s ?p :secret } } }", False),
        ("ASK { GRAPH :g { GRAPH ?g { GRAPH ?h { ?s ?p :secret } } } }", False),
        ("ASK { GRAPH ?g { VALUES ?s { :a } FILTER EXISTS { ?s ?p :secret } } }", False),
        ("SELECT ?o { GRAPH ?g { SELECT (MAX(?y) AS ?o) { :a :r ?y } } }", ["-", "b", "b"]),
        (f"SELECT * FROM {PRIVATE} {{ ?s ?p ?o }}", []),
        (f"SELECT * FROM {PRIVATE} FROM :g {{ ?s ?p ?o }}", ["a r b"]),
        (f"SELECT * FROM NAMED {PRIVATE} {{ {{ ?s ?p ?o }} UNION {{ GRAPH ?g {{}} }} }}", []),
        (f"DESCRIBE :a FROM {PRIVATE}", []),
    ],
)
def test_private_graphs_never_show(text, expected):
    assert answers(STORE, text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("SELECT ?y { :a :p|:q ?y }", ["b", "b", "c"]),
        ("SELECT ?y { :new :p* ?y }", ["new"]),
        ("SELECT ?x { ?x :p? :b }", ["a", "b"]),
        ("ASK { :new :p* :new }", True),
        ("ASK { :new :p+ :new }", False),
        ("SELECT ?y { ?y :n 1 . :a :p* ?y }", ["a"]),
        ("SELECT ?x ?y FROM :g FROM :h { ?x :r ?y }", ["a b", "d e"]),
        ("SELECT (COUNT(*) AS ?n) FROM :g FROM :h { :a :r :b }", ["1"]),
        ("SELECT * { GRAPH ?g { SELECT ?x { ?x :r :b } LIMIT 1 } }", ["g a", "h a"]),
        (
            "SELECT * { GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?x :r :e } } FILTER(ISIRI(?g)) }",
            ["g 0", "h 1"],
        ),
        ("SELECT * { GRAPH ?g { ?x :r :b MINUS { :d :r ?z } } }", ["g a", "h a"]),
        ("SELECT * { GRAPH ?g { ?g :by ?x } }", ["h me"]),
        ("ASK { GRAPH ?g { ?x :r ?y FILTER(BOUND(?g)) } }", False),
        ("ASK { GRAPH :missing { VALUES ?x { 1 } } }", False),
        ("SELECT (COUNT(DISTINCT *) AS ?n) (COUNT(*) AS ?m) { ?x :p [] }", ["2 3"]),
        ("SELECT * { :a :p [] }", ["", ""]),
        ("SELECT DISTINCT * { :a :p/^:p :a }", [""]),
        ("SELECT * { ?x :n 1 { SELECT * { :a :p [] } } }", ["a", "a"]),
        ("SELECT (GROUP_CONCAT(?y) AS ?all) { VALUES ?y { 1 'a'@en } }", ['"1 a"']),
        (
            "SELECT ?k (COUNT(*) AS ?n) (?n * 2 AS ?m) { ?x :p ?y } GROUP BY (?x AS ?k)",
            ["a 2 4", "d 1 2"],
        ),
        ("ASK { ?x :p ?y } HAVING (COUNT(*) = 3)", True),
        ("ASK { ?x :p ?y } GROUP BY ?x HAVING (COUNT(*) > 2)", False),
        (
            "CONSTRUCT { ?x a :Many } { ?x :p ?y } GROUP BY ?x HAVING (COUNT(*) > 1)",
            ["a <http://www.w3.org/1999/02/22-rdf-syntax-ns#type Many"],
        ),
        ("SELECT ?y { ?x :q ?y LATERAL { SELECT ?x { ?x :n 1 FILTER(!BOUND(?y)) } } }", ["b"]),
        (
            "SELECT (" + "REPLACE(SUBSTR(" * 25 + "'abc'" + ", 1), 'a', 'b')" * 25 + " AS ?x) {}",
            ['"bbc"'],
        ),
    ],
    ids=lambda value: str(value)[:60],
)
def test_the_standard_holds(text, expected):
    assert answers(STORE, text) == expected


def blank_linked_to(name):
    return str(next(STORE.quads_for_pattern(None, None, pyoxigraph.NamedNode(EX + name))).subject)


@pytest.mark.parametrize(
    ("text", "value", "expected"),
    [
        ("SELECT ?y { ?x :p ?y }", f"<{EX}a>", ["b", "c"]),
        ("SELECT * { ?x :p ?y }", f"<{EX}d>", ["d e"]),
        ("SELECT ?x {}", '"text"@en', ["text@en"]),
        ("SELECT * { ?y :n 1 }", f"<{EX}a>", ["a"]),
        ("SELECT ?y { ?z :p ?y FILTER(BOUND(?x) && ?z = ?x) }", f"<{EX}d>", ["e"]),
        ("SELECT ?y { BIND(?x AS ?y) }", f"<{EX}d>", ["d"]),
        ("SELECT ?y { VALUES (?x ?y) { (:a 1) (:d 2) } }", f"<{EX}d>", ["2"]),
        ("SELECT ?y { SELECT ?y { ?x :p ?y } }", f"<{EX}d>", ["e"]),
        ("SELECT ?y { ?x :p ?y MINUS { ?x :n 1 } }", f"<{EX}a>", []),
        ("SELECT ?y ?z { ?x :p ?y OPTIONAL { ?x :q ?z } }", f"<{EX}d>", ["e -"]),
        ("SELECT ?x (COUNT(*) AS ?n) { ?x :p ?y } GROUP BY ?x", f"<{EX}a>", ["a 2"]),
        ("SELECT ?s { ?s ?x :e }", f"<{EX}p>", ["d"]),
        ("SELECT ?s { ?s ?x ?o }", '"text"', []),
        ("SELECT ?s { GRAPH ?x { ?s :r ?o } }", f"<{EX}g>", ["a"]),
        ("SELECT ?s { GRAPH ?x { ?s :r ?o } }", PRIVATE, []),
        ("CONSTRUCT { ?x :k ?y } { ?y :n 1 }", f"<{EX}d>", ["d k a"]),
        ("ASK { ?x :n 1 }", f"<{EX}d>", False),
        ("SELECT ?y { ?x :s ?y }", blank_linked_to("d"), ["d"]),
        ("SELECT ?y { ?z :s ?y FILTER(?z = ?x) }", blank_linked_to("a"), ["a"]),
        ("SELECT (COUNT(*) AS ?n) { ?x :s/:p ?y }", blank_linked_to("a"), ["2"]),
        ("SELECT (OBJECT(?x) AS ?y) {}", f"<<( _:b <{EX}p> <{EX}c> )>>", ["c"]),
    ],
    ids=lambda value: "blank" if str(value).startswith("_:") else None,
)
def test_a_binding_holds_throughout(text, value, expected):
    assert answers(STORE, text, bindings={"x": value}) == expected


@pytest.mark.parametrize("value", ["<urn:a> } UNION { ?s ?p ?o", "<relative>", '"open', "_:a b"])
def test_a_binding_must_be_one_term(value):
    with pytest.raises(InputError, match="not a valid RDF term"):
        compiled("ASK { ?x :p ?y }", bindings={"x": value})


@pytest.mark.parametrize(
    ("pattern", "is_doubted"),
    [
        ("?x a [ owl:onProperty :p ; owl:someValuesFrom :A ]", True),
        ("[ owl:intersectionOf (:A :B) ] rdfs:subClassOf ?c", True),
        ("?x a _:c FILTER(true) _:c owl:complementOf :A", True),
        ("?x a/rdfs:subClassOf* [ owl:unionOf ?list ]", True),
        ("[] owl:onProperty ?p", False),
        ("?c rdfs:subClassOf ?r . ?r owl:onProperty :p", False),
        ("GRAPH ?g { ?x a [ owl:onProperty :p ] }", False),
    ],
)
def test_a_class_expression_is_doubted(pattern, is_doubted):
    assert bool(compiled(f"ASK {{ {pattern} }}").doubts) == is_doubted
