"""SPARQL's semantics on each engine, against the store that the export fills."""

import pytest
from virtual import XSD, Virtual

from materialize.errors import InputError

SCRIPT = """
CREATE TABLE team (code VARCHAR(9) PRIMARY KEY, title TEXT, parent VARCHAR(9));
CREATE TABLE person (id INTEGER PRIMARY KEY, name TEXT NOT NULL, age INTEGER, pay DECIMAL(8, 2),
    height DOUBLE PRECISION, active BOOLEAN, born DATE, seen TIMESTAMP, boss INTEGER,
    team VARCHAR(9) REFERENCES team (code), badge INTEGER UNIQUE);
CREATE TABLE note (person INTEGER REFERENCES person (id), one TEXT, two TEXT, score TEXT);
INSERT INTO team VALUES ('r&d', 'Research', 'all'), ('é', 'Ärzte', 'r&d'), ('all', NULL, NULL);
INSERT INTO person VALUES
    (1, 'alpha', 40, 10.50, 1.75, TRUE, '1980-02-29', '2020-01-02 03:04:05.25', NULL, 'all', NULL),
    (2, 'Beta''s', 2000000000, 3.00, 1e22, FALSE, '2001-12-31', '2019-12-31 23:00:00', 1, 'é', 7),
    (10, 'ça va', NULL, NULL, 0, NULL, NULL, NULL, 2, 'r&d', NULL),
    (3, 'a\\b%', 7, -0.25, -0.00015, TRUE, NULL, NULL, 10, NULL, 8);
INSERT INTO note VALUES (1, 'a', 'bc', '5'), (1, 'ab', 'c', '5'), (1, 'a', 'bc', 'n/a'),
    (2, 'x', NULL, '12'), (NULL, 'y', 'z', '1')
"""
COLUMNS = ("name", "age", "pay", "height", "active", "born", "seen", "badge")
MAPPING = f"""
:Team rr:logicalTable [ rr:tableName "team" ] ;
  rr:subjectMap [ rr:template "http://example.org/team/{{code}}" ; rr:class :Team ] ;
  rr:predicateObjectMap
    [ rr:predicate :name ; rr:objectMap [ rr:column "title" ; rr:language "de-AT" ] ] ,
    [ rr:predicate :partOf ; rr:objectMap [ rr:template "http://example.org/team/{{parent}}" ] ] .
:Person rr:logicalTable [ rr:tableName "person" ] ;
  rr:subjectMap [ rr:template "http://example.org/p{{id}}" ; rr:class :Person ] ;
  rr:predicateObjectMap
    {"".join(f'[ rr:predicate :{c} ; rr:objectMap [ rr:column "{c}" ] ] , ' for c in COLUMNS)}
    [ rr:predicate :boss ; rr:objectMap [ rr:template "http://example.org/p{{boss}}" ] ] ,
    [ rr:predicate :memberOf ; rr:objectMap [ rr:parentTriplesMap :Team ;
        rr:joinCondition [ rr:child "team" ; rr:parent "code" ] ] ] .
:Adult rr:logicalTable [ rr:sqlQuery "SELECT id AS who FROM person WHERE age >= 18 -- years" ] ;
  rr:subjectMap [ rr:template "http://example.org/p{{who}}" ; rr:class :Adult ] .
:Note rr:logicalTable [ rr:tableName "note" ] ;
  rr:subjectMap [ rr:template "http://example.org/p{{person}}" ] ;
  rr:predicateObjectMap
    [ rr:predicate :tag ; rr:objectMap [ rr:template "http://example.org/tag/{{one}}{{two}}" ] ] ,
    [ rr:predicate :score ; rr:objectMap [ rr:column "score" ; rr:datatype xsd:integer ] ] .
"""
ONTOLOGY = """
:partOf a owl:ObjectProperty , owl:TransitiveProperty .
:memberOf a owl:ObjectProperty ; owl:propertyChainAxiom ( :memberOf :partOf ) ; rdfs:range :Team .
:boss a owl:ObjectProperty , owl:FunctionalProperty ; rdfs:subPropertyOf :colleague .
:colleague a owl:ObjectProperty , owl:SymmetricProperty , owl:TransitiveProperty .
:Person rdfs:subClassOf [ owl:onProperty :memberOf ; owl:someValuesFrom :Team ] .
[ owl:onProperty :boss ; owl:someValuesFrom :Senior ] rdfs:subClassOf :Senior .
:p2 a :Senior .
"""


@pytest.fixture(scope="module")
def data(database, tmp_path_factory):
    folder = tmp_path_factory.mktemp("mapping")
    with Virtual.of_texts(folder, database(SCRIPT), MAPPING, ONTOLOGY) as virtual:
        yield virtual


AS_IN_THE_STORE = [
    # The graph is a set, whatever the rows repeat, and a NULL makes no triple.
    ("SELECT * { ?x :tag ?t }", 1),
    ("SELECT ?x { ?x :score ?s }", 3),
    ("SELECT ?x { ?x :tag <http://example.org/tag/abc> }", 1),
    ("SELECT * { :p2 ?p ?o }", 20),
    ("SELECT * { ?s ?p <http://example.org/team/r%26d> }", 3),
    ("SELECT * { <http://example.org/team/r&d> ?p ?o }", 0),
    ("SELECT * { :p01 ?p ?o }", 0),
    ("SELECT ?x { ?x :age '040'^^xsd:int }", 1),
    ("SELECT ?x { ?x :age 40.0 }", 0),
    ("SELECT DISTINCT ?b { ?x a :Person OPTIONAL { ?x :badge ?b } }", 3),
    # Reasoning: recursion, a chain, facts in the ontology, and witnesses.
    ("SELECT * { ?x :partOf ?y }", 3),
    ("SELECT * { ?x :memberOf ?y }", 6),
    ("SELECT * { ?x :colleague ?y }", 16),
    ("SELECT * { ?x a :Senior }", 3),
    ("SELECT ?x { ?x :memberOf [ a :Team ] }", 7),
    ("SELECT ?x ?z { ?x :memberOf ?y . ?z :memberOf ?y }", 15),
    ("SELECT * { :p3 :boss* ?y }", 4),
    ("SELECT * { ?x a :Adult ; (^:boss/^:boss?)+ ?y }", 5),
    # An unbound variable joins with anything, and an error is neither true nor false.
    ("SELECT * { ?x a :Person OPTIONAL { ?x :age ?v } ?y :badge ?v }", 3),
    ("SELECT * { ?x :name ?n OPTIONAL { ?x :age ?v } OPTIONAL { ?x :height ?v } }", 6),
    ("SELECT * { ?x :age ?a OPTIONAL { ?x :boss ?y . ?y :age ?b FILTER(?b < ?a) } }", 3),
    ("SELECT * { ?x :age ?a OPTIONAL { ?y :boss ?x FILTER NOT EXISTS { ?y :age ?a } } }", 3),
    ("SELECT * { ?x :score ?s FILTER(!(?s > 6)) }", 1),
    ("SELECT * { ?x :name ?n FILTER(?n > 3 || ?n = 'alpha') }", 1),
    ("SELECT * { ?x :name ?n FILTER(!(?n > 3 && false)) }", 6),
    ("SELECT * { ?x a :Person MINUS { ?y :age ?a } MINUS { ?x :age 7 } }", 3),
    ("SELECT * { ?x :age ?a FILTER EXISTS { ?y :age ?b FILTER(?b > ?a) } }", 2),
    ("SELECT * { VALUES ?x { " + " ".join(f":p{n}" for n in range(600)) + " } ?x :name ?n }", 4),
    # Values are data.
    ("""SELECT * { ?x :name "Beta's" }""", 1),
    ("""SELECT * { ?x :name "' OR '' = '" }""", 0),
    (r"SELECT * { ?x :name 'a\\b%' BIND('{0}\n  \\\'; -- %s ?' AS ?y) }", 1),
    ("SELECT (CONCAT(STR(?x), '#') AS ?s) { ?x a :Team }", 3),
    ("SELECT * { ?x :name ?n FILTER REGEX(?n, '^[äç]\\\\w', 'i') }", 2),
    ("SELECT * { ?x :name ?n FILTER REGEX(?n, '.', 'q') }", 0),
    ("SELECT (REPLACE(?n, '(a)(.)', '$2-$1') AS ?r) (UCASE(?n) AS ?u) { ?x :name ?n }", 6),
    ("SELECT (SUBSTR(?n, 2, 2) AS ?s) (LANGMATCHES(LANG(?n), 'DE') AS ?l) { ?x :name ?n }", 6),
    ("SELECT * { ?t :partOf ?u BIND(IRI(CONCAT(STR(?u), '')) AS ?v) ?v :name ?n }", 1),
    # Numbers and moments.
    ("SELECT (?a * ?a AS ?b) (?a / 2 AS ?c) (?a / 0 AS ?d) (-?a + 0.5 AS ?e) { ?x :age ?a }", 3),
    ("SELECT (1 / ?h AS ?r) (ROUND(?h) AS ?s) { ?x :height ?h FILTER(?h < 2) }", 3),
    ("SELECT (xsd:integer(?p) AS ?i) (STR(?p) AS ?s) (ROUND(?p) AS ?r) { ?x :pay ?p }", 3),
    ("SELECT * { ?x :born ?d FILTER(?d < '2000-01-01'^^xsd:date && MONTH(?d) = 2) }", 1),
    ("SELECT (STR(?t) AS ?s) (SECONDS(?t) AS ?n) (HOURS(?t) AS ?h) { ?x :seen ?t }", 2),
    ("SELECT * { ?x :seen ?t FILTER(?t > '2020-01-01T02:00:00+01:00'^^xsd:dateTime) }", 1),
    # Aggregates.
    ("SELECT (COUNT(*) AS ?n) (SUM(?v) AS ?s) (AVG(?v) AS ?a) (MAX(?v) AS ?m) { ?x :no ?v }", 1),
    ("SELECT ?x (SUM(?v) AS ?s) (MIN(?v) AS ?m) { ?x :age|:pay ?v } GROUP BY ?x", 3),
    ("SELECT (SUM(?v) AS ?s) (MAX(?v) AS ?m) (COUNT(?v) AS ?n)"
     "{ ?x a :Person OPTIONAL { ?x :age ?v } }", 1),
    ("SELECT (COUNT(DISTINCT *) AS ?n) (COUNT(DISTINCT ?x) AS ?m) { ?x :tag|:tag|:name ?v }", 1),
    ("SELECT ?b (COUNT(*) AS ?n) { ?x :active ?b } GROUP BY ?b HAVING (COUNT(*) > 1)", 1),
    ("SELECT ?x (GROUP_CONCAT(?n; separator='\\'') AS ?s)"
     "{ ?x a :Adult ; :name ?n } GROUP BY ?x", 2),
    ("SELECT ?k (MIN(?n) AS ?m) (MAX(?x) AS ?y) { ?x a :Person ; :name ?n } GROUP BY (1 AS ?k)", 1),
    ("SELECT (SAMPLE(?b) AS ?s) { :p2 :active ?b }", 1),
    ("CONSTRUCT { ?y :leads [ :who ?x ] . ?n :bad ?x } { ?x :boss ?y ; :name ?n }", 6),
    ("ASK { ?x :age 7 }", 1),
    ("SELECT * { :p1 :age 40 }", 1),
]  # fmt: skip


@pytest.mark.parametrize(("query", "size"), AS_IN_THE_STORE, ids=lambda value: str(value)[:70])
def test_answers(data, query, size):
    assert len(data.check(query)) == size
    assert not data.compile(query).unused


@pytest.mark.parametrize(
    "query",
    [
        "SELECT ?x { ?x a :Person } ORDER BY ?x",
        "SELECT ?n { ?x a :Person ; :name ?n } ORDER BY DESC(?n) OFFSET 1",
        "SELECT ?v { ?x a :Person OPTIONAL { ?x :age|:pay|:boss ?v } } ORDER BY ?v LIMIT 8",
        "SELECT ?a { ?x a :Person OPTIONAL { ?x :age ?a } } ORDER BY DESC(?a)",
        "SELECT DISTINCT ?b { ?x :active ?b ; :pay ?p } ORDER BY ?p",
        "SELECT DISTINCT ?t { ?x :memberOf ?t } ORDER BY DESC(?t) LIMIT 2",
        "SELECT ?t { ?x :memberOf ?t } GROUP BY ?t ORDER BY DESC(COUNT(?x))",
        "SELECT ?n { ?x :name ?n { SELECT ?x { ?x :age ?a } ORDER BY ?a LIMIT 2 } } ORDER BY ?n",
    ],
)
def test_order(data, query):
    assert len(data.check(query, ordered=True)) > 1


def test_a_double_has_its_canonical_text_in_sql(data):
    found = data.answers("SELECT (STR(?h) AS ?s) { ?x :height ?h } ORDER BY ?h")
    assert found == [('"-1.5E-4"',), ('"0.0E0"',), ('"1.75E0"',), ('"1.0E22"',)]


@pytest.mark.parametrize(
    ("query", "scans", "absent"),
    [
        ("SELECT * { ?x a :Adult ; :name ?n ; :age ?a OPTIONAL { ?x :pay ?p } }", 1, "DISTINCT"),
        ("SELECT * { ?x :boss ?y . ?y :name ?n }", 2, "||"),
        ("SELECT * { ?x a :Team ; :age ?a }", 0, "FROM"),
        ("SELECT DISTINCT ?x { ?x :name ?n ; :age ?a }", 1, "DISTINCT"),
        ("SELECT * { :p2 :age ?a }", 1, "example.org"),
    ],
)
def test_keys_and_templates_simplify_the_sql(data, query, scans, absent):
    sql = data.compile(query).sql
    assert (sql.count(" AS t"), absent in sql) == (scans, False), sql


def test_a_foreign_key_spares_a_join_where_it_is_enforced(data, engine):
    sql = data.compile("SELECT * { ?x a :Person ; :score ?s }").sql
    assert sql.count(" AS t") == (3 if engine == "sqlite" else 2), sql


@pytest.mark.parametrize(
    ("query", "name"),
    [
        ("SELECT * { GRAPH ?g { ?s ?p ?o } }", "GRAPH"),
        ("SELECT * FROM :g { ?s ?p ?o }", "FROM"),
        ("DESCRIBE :p1", "DESCRIBE"),
        ("SELECT * { ?s !:name ?o }", "a negated property set"),
        ("SELECT (MD5(?n) AS ?m) { ?s :name ?n }", "the function MD5"),
        ("SELECT (RAND() AS ?m) { ?s :name ?n }", "the function RAND"),
        ("SELECT * { ?s :name ?n FILTER REGEX('a', ?n) }", "a regular expression that is not a"),
        ("SELECT * { ?s :born ?d FILTER(?d < '2000-01-01Z'^^xsd:date) }", "the value of"),
        ("SELECT * { ?s :name 'a' FILTER(STR(?s) < '\\u0000') }", "a string with the character"),
    ],
)
def test_what_sql_cannot_say_is_refused_by_name(data, query, name):
    with pytest.raises(InputError, match=f"query: {name}.* cannot be put in SQL"):
        data.compile(query)


@pytest.mark.parametrize(
    ("axioms", "query", "reason"),
    [
        (":memberOf a owl:InverseFunctionalProperty .", "ASK {}", "two names equal"),
        (":p1 owl:sameAs :p2 .", "ASK {}", "two names equal"),
        (
            ":boss rdfs:subPropertyOf :r . :r owl:propertyChainAxiom ( :r :boss :r ) .",
            "SELECT * { ?x :r ?y }",
            "not linear",
        ),
    ],
)
def test_an_axiom_that_sql_cannot_follow_is_named(database, tmp_path, axioms, query, reason):
    with Virtual.of_texts(tmp_path, database(SCRIPT), MAPPING, axioms) as data:
        assert any(reason in entry.reason for entry in data.compile(query).unused)
        assert set(data.answers(query)) <= set(data.stored_answers(query))


def test_an_integer_in_an_axiom_matches_a_decimal_column(database, tmp_path):
    axiom = "[ owl:onProperty :pay ; owl:hasValue 3 ] rdfs:subClassOf :Junior ."
    query = "SELECT * { ?x a :Junior }"
    with Virtual.of_texts(tmp_path, database(SCRIPT), MAPPING, axiom) as data:
        assert data.answers(query) == data.stored_answers(query) != []


TYPES = {
    "postgres": [
        ("TIMESTAMPTZ", "'2020-01-01 01:00:00+02'", '"2019-12-31T23:00:00Z"^^xsd:dateTime'),
        ("CHAR(3)", "'a'", '"a  "'),
        ("INTEGER[]", "'{1,2}'", '"{1,2}"'),
        ("UUID", f"'{'A' * 32}'", '"aaaaaaaa-aaaa-aaaa-aaaa-aaaaaaaaaaaa"'),
        ("BYTEA", r"'\x0aff'", '"0AFF"^^xsd:hexBinary'),
    ],
    "duckdb": [
        ("TIMESTAMPTZ", "'2020-01-01 01:00:00+02'", '"2019-12-31T23:00:00Z"^^xsd:dateTime'),
        ("TEXT COLLATE NOCASE", "'Abc'", '"Abc"'),
        ("UUID", f"'{'A' * 32}'", '"aaaaaaaa-aaaa-aaaa-aaaa-aaaaaaaaaaaa"'),
        ("BLOB", r"'\x0A\xFF'", '"0AFF"^^xsd:hexBinary'),
    ],
    "sqlite": [
        ("TEXT COLLATE NOCASE", "'Abc'", '"Abc"'),
        ("", "12", '"12"^^xsd:integer'),
        ("DATETIME", "'2020-01-01 10:00:00.000'", '"2020-01-01T10:00:00"^^xsd:dateTime'),
        ("BLOB", "X'0aff'", '"0AFF"^^xsd:hexBinary'),
    ],
}
COMMON_TYPES = [
    ("REAL", "70.22", '"7.022E1"^^xsd:double'),
    ("DECIMAL(2, 2)", "0.50", '"0.5"^^xsd:decimal'),
    ("DECIMAL(5, 0)", "100", '"100"^^xsd:decimal'),
    ("TIME", "'09:30:00'", '"09:30:00"^^xsd:time'),
]


def test_natural_literals(database, engine, tmp_path):
    cases = TYPES[engine] + COMMON_TYPES
    columns = ", ".join(f"c{n} {declared}" for n, (declared, _, _) in enumerate(cases))
    url = database(
        f"CREATE TABLE t ({columns}); INSERT INTO t VALUES ({', '.join(c[1] for c in cases)})"
    )
    maps = (
        f'[ rr:predicate :c{n} ; rr:objectMap [ rr:column "c{n}" ] ]' for n in range(len(cases))
    )
    mapping = '[] rr:logicalTable [ rr:tableName "t" ] ; rr:subject :a ; rr:predicateObjectMap '
    mapping += f"{', '.join(maps)} ."
    with Virtual.of_texts(tmp_path, url, mapping) as data:
        for number, (_, _, literal) in enumerate(cases):
            lexical = literal.partition("^^")[0]
            spelled = literal.replace("xsd:", f"<{XSD}") + ">" * ("^^" in literal)
            assert f"/c{number}> {spelled} ." in data.exported()
            query = f"SELECT (STR(?v) AS ?s) {{ :a :c{number} ?v , {literal} }}"
            assert data.answers(query) == [(lexical,)]
            assert data.answers(f"ASK {{ :a :c{number} 'abc' }}") == [False]
