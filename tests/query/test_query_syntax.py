import re

import pyoxigraph
import pytest
from querying import EX, answers, compiled, store_of

from materialize.errors import InputError
from materialize.query.parse import parse_query

STORE = store_of(':a :p :b , ( 1 2 ) ; :n -1 ; :a.b-c "é" . :b :q :c ~ :why {| :by :me |} .')


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("\ufeffselect $x # a comment\nwhere { ?x :q :c. }", ["b"]),
        ("SELECT ?x { :a :p ( 1 ?x ) }", ["2"]),
        ("SELECT ?x { [ :p [ :q ?x ] ] }", ["c"]),
        ("SELECT ?x { ?x :n -1;; :p :b; }", ["a"]),
        ("SELECT ?x { ?x :a.b-c '\\u00e9' }", ["a"]),
        ("SELECT ?é { ?é :a\\.b\\-c '''é''' }", ["a"]),
        (f"BASE <{EX}x/y> SELECT ?x (IRI('../b') AS ?y) {{ <../a> <../n> ?x }}", ["-1 b"]),
        ("SELECT ?x { _:b :q ?x FILTER(true) :a :p _:b }", ["c"]),
        ("SELECT ?x { :a !(:p|:a.b-c|^:n) ?x }", ["-1"]),
        ("SELECT ?x { ?x !() :c }", ["b"]),
        ("SELECT (1-2-3 AS ?a) (8/4/2 AS ?b) (1 -2*3+4 AS ?c) (-(1+2)*2 AS ?d) {}", ["-4 1 -1 -6"]),
        ("SELECT (1-(2-3) AS ?a) (- -1 AS ?b) (2*-3 -1 AS ?c) {}", ["2 1 -7"]),
        (
            "SELECT (true || true && false AS ?a) (!(1 = 2) && 2 NOT IN (1+2) AS ?b) {}",
            ["true true"],
        ),
        ('SELECT (STRLEN(\'a\\"\\n\\\\u0022\') AS ?n) (STRLEN("""a\n"b""") AS ?m) {}', ["9 4"]),
        ("SELECT (xsd:integer('07') AS ?n) (1.50 AS ?d) (1e1 AS ?f) {}", ["7 1.5 10"]),
        ("VERSION '1.2' SELECT ?r ?o { ?r rdf:reifies <<( :b :q ?o )>> }", ["why c"]),
        ("SELECT ?o ?who { << :b :q ?o >> :by ?who }", ["c me"]),
        ("SELECT ?r ?who { :b :q [] ~ ?r {| :by ?who |} }", ["why me"]),
        (
            "SELECT (OBJECT(?t) AS ?o) { VALUES ?t { <<(:a a 1)>> } FILTER(?t = <<(:a a 1)>>) }",
            ["1"],
        ),
        ("SELECT (LANGDIR('a'@EN--rtl) AS ?d) {}", ['"rtl"']),
        ("SELECT ?x ?y { ?x :q [] LATERAL { SELECT ?x ?y { ?y :p ?x } LIMIT 1 } }", ["b a"]),
        ("SELECT ?x { ?x :q [] } OFFSET 0 LIMIT " + "9" * 5000, ["b"]),
        ("CONSTRUCT WHERE { ?x :q ?y }", ["b q c"]),
        ("DESCRIBE :b", ["b q c"]),
        ("DESCRIBE * { ?x :q [] }", ["b q c"]),
        ("DESCRIBE * { [] :q [] }", []),
    ],
    ids=lambda value: str(value)[:60],
)
def test_what_a_query_says(text, expected):
    assert answers(STORE, text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "q.rq:1:1: the query ends too early. Add SELECT, ASK, CONSTRUCT or DESCRIBE."),
        (
            "ASK {\n  ?x ex:p 1 }",
            "q.rq:2:6: the prefix ex: is not declared. Add a PREFIX line for it.",
        ),
        ("ASK { ?x :p ?y", "1:5: this '{' is never closed. Add a '}'."),
        ("ASK { ?x :p ?y ?y :p ?z }", "1:16: '?y' is not expected here. Write '.' between two"),
        ("ASK { ?x :p 'abc }", "1:13: this string is never closed."),
        ("ASK { ?x :p 'a\\d' }", "1:13: \\d is not a valid escape."),
        ("ASK { ?x :p '\\uD800' }", "1:13: \\uD800 is not a valid escape."),
        ("ASK { ?x :p '\ud800' }", "q.rq:1: the text is not Unicode."),
        ("ASK { ?x :p 'a'@abcdefghijk }", "is not a valid language tag."),
        ("ASK { ?x <urn:a b> 1 }", "1:10: this '<' starts no valid IRI."),
        ("ASK { ?x <urn:\\u003E> 1 }", "is not a valid IRI"),
        ("ASK { ?x <p> 1 }", "1:10: the IRI 'p' is relative."),
        ("ASK { \x1b[31m }", "1:7: the character '\\x1b' is not expected here."),
        ("ASK { _:b :p 1 OPTIONAL { _:b :q 2 } }", "1:27: the blank node '_:b' is used in two"),
        ("ASK { ?x :p 1 BIND(2 AS ?x) }", "1:15: ?x is assigned where it is already in use."),
        ("ASK { ?x :p 1 LATERAL { BIND(2 AS ?x) } }", "?x is assigned where it is already in use."),
        ("ASK { FILTER(COUNT(*) > 1) }", "1:14: COUNT cannot stand here."),
        ("ASK { FILTER(1 < 2 < 3) }", "comparisons cannot be chained."),
        ("ASK { FILTER(STRLEN(1, 2)) }", "1:14: STRLEN is given 2 argument(s). Give it 1."),
        ("ASK { FILTER(:f(1)) }", f"1:14: there is no function <{EX}f> with 1 argument(s)."),
        ("ASK { VALUES (?x ?y) { (1) } }", "1:24: this row has 1 value(s) for 2 variable(s)."),
        ("ASK { ?x :p 1 . SELECT * {} }", "a subquery must be alone in its group."),
        ("ASK {} LIMIT -1", "Write a whole number."),
        ("ASK {} ASK {}", "1:8: 'ASK' is not expected here."),
        ("SELECT ?x ?x {}", "1:11: ?x is selected twice."),
        ("SELECT ?x (SUM(?y) AS ?n) { ?x :p ?y }", "1:8: ?x is selected, but neither grouped nor"),
        ("SELECT * { ?x :p ?y } GROUP BY ?x", "1:1: * cannot be used with groups."),
        ("CONSTRUCT { ?x :p* ?y } {}", "1:11: this template has a path."),
        ("PREFIX a: <urn:>\nINSERT DATA { a:a a:b a:c }", "2:1: INSERT starts an update"),
        ("LOAD <urn:x>", "1:1: LOAD starts an update"),
        ("ASK { FILTER EXISTS { service silent :s {} } }", "1:23: SERVICE would reach the network"),
    ],
    ids=ascii,
)
def test_a_bad_query_says_where_why_and_what_to_do(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        compiled(text, name="q.rq")


def test_a_declared_prefix_comes_before_a_given_one_and_that_before_a_standard_one():
    given = {"rdf": "urn:given:", "rdfs": "urn:given:"}
    query = parse_query("PREFIX rdf: <urn:own:> DESCRIBE rdf:a rdfs:b owl:c", prefixes=given)
    assert query.described == ("<urn:own:a>", "<urn:given:b>", "<http://www.w3.org/2002/07/owl#c>")


def test_an_allowed_service_keeps_its_pattern():
    text = compiled("ASK { SERVICE :s { ?x :p/:q [] FILTER(:f(?x)) } }", allow_service=True).text
    assert "SERVICE :s { ?x :p/:q _:b1 . FILTER(:f(?x)) }" in " ".join(text.split())


def test_columns_come_in_the_order_of_first_appearance():
    text = compiled("SELECT * { ?z ^:p [ :q ?m ], ?b BIND(1 AS ?a) } VALUES ?c { 1 }").text
    assert [variable.value for variable in pyoxigraph.Store().query(text).variables] == [*"zmbac"]
