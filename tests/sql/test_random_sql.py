"""Seeded random databases, ontologies and queries: in place and exported, the answers agree."""

import os
from collections import Counter
from random import Random

import pytest
from virtual import Virtual

from materialize.errors import InputError

SEEDS = range(int(os.environ.get("SQL_SEEDS", 2)))

SCHEMA = """
CREATE TABLE team (code VARCHAR(9) PRIMARY KEY, title TEXT, parent VARCHAR(9), since DATE);
CREATE TABLE person (id INTEGER PRIMARY KEY, name TEXT NOT NULL, age INTEGER, pay DECIMAL(6, 2),
    height DOUBLE PRECISION, active BOOLEAN, boss INTEGER, team VARCHAR(9) REFERENCES team (code),
    badge INTEGER UNIQUE);
CREATE TABLE knows (one INTEGER NOT NULL REFERENCES person (id), other INTEGER);
CREATE TABLE note (about TEXT, body TEXT, score TEXT, kind TEXT, seen TIMESTAMP);
"""
MAPPING = """
:Team rr:logicalTable [ rr:tableName "team" ] ;
  rr:subjectMap [ rr:template "http://example.org/t/{code}" ; rr:class :A ] ;
  rr:predicateObjectMap
    [ rr:predicate :name ; rr:objectMap [ rr:column "title" ; rr:language "en" ] ] ,
    [ rr:predicate :r ; rr:objectMap [ rr:template "http://example.org/t/{parent}" ] ] ,
    [ rr:predicate :when ; rr:objectMap [ rr:column "since" ] ] .
:Person rr:logicalTable [ rr:tableName "person" ] ;
  rr:subjectMap [ rr:template "http://example.org/p/{id}" ; rr:class :B ] ;
  rr:predicateObjectMap
    [ rr:predicate :name ; rr:objectMap [ rr:column "name" ] ] ,
    [ rr:predicate :age , :size ; rr:objectMap [ rr:column "age" ] ] ,
    [ rr:predicate :size ; rr:objectMap [ rr:column "pay" ] ] ,
    [ rr:predicate :height ; rr:objectMap [ rr:column "height" ] ] ,
    [ rr:predicate :active ; rr:objectMap [ rr:column "active" ] ] ,
    [ rr:predicate :badge ; rr:objectMap [ rr:column "badge" ] ] ,
    [ rr:predicate :s ; rr:objectMap [ rr:template "http://example.org/p/{boss}" ] ] ,
    [ rr:predicate :t ; rr:objectMap [ rr:parentTriplesMap :Team ;
        rr:joinCondition [ rr:child "team" ; rr:parent "code" ] ] ] .
:Senior rr:logicalTable [ rr:sqlQuery "SELECT p.id AS n FROM person p WHERE age > 1" ] ;
  rr:subjectMap [ rr:template "http://example.org/p/{n}" ; rr:class :C ] .
:Knows rr:logicalTable [ rr:tableName "knows" ] ;
  rr:subjectMap [ rr:template "http://example.org/p/{one}" ] ;
  rr:predicateObjectMap
    [ rr:predicate :r ; rr:objectMap [ rr:template "http://example.org/p/{other}" ] ] .
:Note rr:logicalTable [ rr:tableName "note" ] ;
  rr:subjectMap [ rr:template "http://example.org/p/{about}" ] ;
  rr:predicateObjectMap
    [ rr:predicate :name ; rr:objectMap [ rr:template "{body}{kind}" ; rr:termType rr:Literal ] ] ,
    [ rr:predicate :size ; rr:objectMap [ rr:column "score" ; rr:datatype xsd:integer ] ] ,
    [ rr:predicate :when ; rr:objectMap [ rr:column "seen" ] ] ,
    [ rr:predicate rdf:type ; rr:objectMap [ rr:template "http://example.org/{kind}" ] ] .
:Link rr:logicalTable [ rr:sqlQuery
    "SELECT 'http://example.org/t/' || lower(kind) AS page, score FROM note" ] ;
  rr:subjectMap [ rr:column "page" ] ;
  rr:predicateObjectMap
    [ rr:predicate :u ; rr:objectMap [ rr:template "http://example.org/p/{score}" ] ] .
"""
CLASSES, ROLES = [":A", ":B", ":C", ":D", ":E"], [":r", ":s", ":t", ":u"]
ATTRIBUTES = [":name", ":age", ":size", ":size", ":height", ":active", ":when", ":badge"]
INDIVIDUALS = [f"<http://example.org/{n}>" for n in ("p/1", "p/2", "t/a", "t/a%20b", "p/01")]
LITERALS = ["1", "2", "2.5", "0", "1.5e0", '"ab"', '"a"', '"ab"@en', "true", '""']
LITERALS += ['"2020-01-02"^^xsd:date', '"2020-01-02T03:04:05"^^xsd:dateTime']
AXIOMS = [
    "{A} rdfs:subClassOf {B}",
    "{r} rdfs:domain {A}",
    "{r} rdfs:range {A}",
    "{r} rdfs:subPropertyOf {s}",
    "{r} owl:inverseOf {s}",
    "{r} a owl:TransitiveProperty",
    "{r} owl:propertyChainAxiom ( {r} {s} )",
    "{A} rdfs:subClassOf [ owl:onProperty {r} ; owl:someValuesFrom {B} ]",
    "[ owl:onProperty {r} ; owl:someValuesFrom {A} ] rdfs:subClassOf {B}",
    "[ owl:intersectionOf ( {A} {B} ) ] rdfs:subClassOf :E",
    "{A} rdfs:subClassOf [ owl:onProperty {r} ; owl:hasValue {a} ]",
    "{a} a {A} ; {r} :elsewhere",
]
DECLARATIONS = "".join(f"{role} a owl:ObjectProperty .\n" for role in ROLES)


def random_rows(random):
    def maybe(*values):
        return random.choice([*values, *values, "NULL"])

    codes, words = ["'a'", "'b'", "'a b'", "'é/'"], ["'a'", "'ab'", "'B'", "''", "'é''%'"]
    rows = [
        ("team", code, maybe(*words), maybe(*codes), maybe("'2020-01-02'", "'1999-12-31'"))
        for code in codes
    ]
    for number in range(1, 6):
        measures = maybe(1, 2, -3), maybe(2, 2.5, -0.25), maybe(1.5, 2, 0), maybe("TRUE", "FALSE")
        links = maybe(1, 2, 3, 7), maybe(*codes), random.choice([number, "NULL"])
        rows.append(("person", number, random.choice(words), *measures, *links))
    rows += [("knows", random.randint(1, 5), maybe(1, 2, 3, 6)) for _ in range(6)]
    for _ in range(5):
        about, kind = maybe("'1'", "'2'", "'01'", "'x y'"), maybe("'A'", "'B'", "'D'")
        seen = maybe("'2020-01-02 03:04:05'", "'2021-01-01 00:00:00.5'")
        rows.append(("note", about, maybe("'a'", "''"), maybe("'1'", "'2'", "'10'"), kind, seen))
    return "".join(
        f"INSERT INTO {row[0]} VALUES ({', '.join(map(str, row[1:]))});\n" for row in rows
    )


def random_ontology(random):
    def axiom():
        (a, b), (r, s) = random.sample(CLASSES, 2), random.sample(ROLES, 2)
        return random.choice(AXIOMS).format(A=a, B=b, r=r, s=s, a=random.choice(INDIVIDUALS))

    return DECLARATIONS + "".join(f"{axiom()} .\n" for _ in range(random.randint(2, 6)))


class Queries:
    def __init__(self, random):
        self.random, self.pick = random, random.choice

    def node(self):
        return self.pick(["?x", "?x", "?x", "?y", "?y", "?z", self.pick(INDIVIDUALS)])

    def triple(self):
        pick, value = self.pick, self.pick(["?v", "?v", "?w", "?w", self.pick(LITERALS)])
        path = pick(["{}+", "{}|^{}", "{}/{}", "({}/{})+"]).format(pick(ROLES), pick(ROLES))
        return pick(
            [f"{self.node()} a {pick([*CLASSES, '?c'])}"] * 3
            + [f"{self.node()} {pick(ROLES)} {pick([self.node(), self.node(), '[]'])}"] * 4
            + [f"{pick(['?x', '?x', '?y'])} {pick(ATTRIBUTES)} {value}"] * 8
            + [f"{self.node()} {path} {self.node()}"]
        )

    def expression(self, depth=2):
        pick = self.pick
        if depth == 0 or self.random.random() < 0.2:
            return pick(["?v", "?v", "?w", "?x", pick(LITERALS), pick(LITERALS + INDIVIDUALS)])
        form = pick(
            [
                f"({{}} {operator} {{}})"
                for operator in ["=", "=", "!=", "<", "<", ">=", "&&", "||", "+", "-", "*", "/"]
            ]
            + [f"{name}({{}})" for name in UNARY]
            + [f"{name}({{}}, {{}})" for name in BINARY]
            + ["IF({}, {}, {})", "(!{})", "({} IN ({}, 2))", "BOUND(?w)", "REGEX({}, '^A.?$', 'i')"]
        )
        return form.format(*(self.expression(depth - 1) for _ in range(3)))

    def group(self, depth=2):
        parts = [f"{self.triple()} ." for _ in range(self.pick([1, 1, 2, 2, 3]))]
        for _ in range(self.random.randint(0, depth)):
            inner = self.group(depth - 1)
            options = [
                *[f"OPTIONAL {inner}"] * 3,
                *[f"FILTER({self.expression()})"] * 3,
                f"{inner} UNION {self.group(depth - 1)}",
                f"MINUS {inner}",
                f"FILTER {self.pick(['', 'NOT'])} EXISTS {self.group(0)}",
                f"{{ SELECT DISTINCT ?x ?v {inner} }}",
                f"VALUES (?x ?w) {{ ({self.pick(INDIVIDUALS)} UNDEF) (UNDEF 2) }}",
                f"{self.triple()} .",
            ]
            parts.append(self.pick(options))
        return f"{{ {' '.join(parts)} }}"

    def query(self):
        pick, where = self.pick, self.group()
        shown = " ".join(self.random.sample(["?x", "?y", "?v", "?w"], 2))
        function = pick(["COUNT", "COUNT", "SUM", "AVG"])
        total = pick([f"{function}({pick(['', 'DISTINCT '])}?v)", "COUNT(*)", "MIN(?x)", "MAX(?x)"])
        return pick(
            [
                f"SELECT * {where}",
                f"SELECT {shown} {where}",
                f"SELECT DISTINCT {shown} {where}",
                *[f"SELECT ?v ?w ({self.expression()} AS ?e) {{ {VALUED} }}"] * 3,
                f"SELECT ?y ({total} AS ?n) {where} GROUP BY ?y",
                f"SELECT ({total} AS ?n) {where}",
                f"SELECT ?x {where} ORDER BY {pick(['?x', 'DESC(?x)'])} LIMIT 3 OFFSET 1",
                f"ASK {where}",
            ]
        )


UNARY = [
    "ISIRI",
    "ISLITERAL",
    "ISNUMERIC",
    "LANG",
    "DATATYPE",
    "STRLEN",
    "UCASE",
    "ABS",
    "FLOOR",
    "CEIL",
    "ROUND",
    "YEAR",
]
UNARY += ["xsd:integer", "xsd:double", "ENCODE_FOR_URI"]
BINARY = [
    "COALESCE",
    "SAMETERM",
    "CONTAINS",
    "STRSTARTS",
    "STRENDS",
    "STRBEFORE",
    "STRAFTER",
    "CONCAT",
]
VALUED = "?x :name|:size|:height|:active|:when ?v OPTIONAL { ?x :size|:name ?w }"


@pytest.mark.parametrize("seed", SEEDS)
def test_answers_are_those_of_the_export(database, tmp_path, seed):
    random = Random(seed)
    url = database(SCHEMA + random_rows(random))
    queries, answered = Queries(random), 0
    for _ in range(3):
        with Virtual.of_texts(tmp_path, url, MAPPING, ontology := random_ontology(random)) as data:
            for query in [queries.query() for _ in range(15)]:
                try:
                    compiled = data.compile(query)
                except InputError as error:
                    assert "cannot be put in SQL" in str(error)
                    continue
                cut_short = any("not linear" in entry.reason for entry in compiled.unused)
                if not cut_short:
                    found, wanted = data.answers(query), data.stored_answers(query)
                    assert Counter(found) == Counter(wanted), f"{ontology}\n{query}"
                    answered += bool(found)
    assert answered >= 5
