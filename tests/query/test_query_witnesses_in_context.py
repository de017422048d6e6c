"""A basic graph pattern has the same certain answers wherever it stands."""

from collections import Counter
from contextlib import suppress
from random import Random

import pytest
from querying import EX, PREFIXES, store_of
from random_queries import RandomQuery, Reference, TooManyRowsError

import materialize
from materialize.query.compilation import Compilation
from materialize.query.parse import parse_query
from materialize.query.passes.blank_nodes import expand_stars, name_blank_nodes
from materialize.query.passes.existentials import replace_patterns
from materialize.query.passes.paths import unfold_paths
from materialize.query.printer import print_query
from materialize.query.scope import in_scope, variables
from materialize.query.syntax import Group, Query, Select, Values, Variable
from materialize.query.tree import Names
from materialize.saturate.witness_graph import WitnessGraph
from materialize.store.statistics import Statistics

ONTOLOGY = f"""
    PREFIX : <{EX}>
    PREFIX owl: <http://www.w3.org/2002/07/owl#>
    PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
    :A rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom :B ] .
    :B rdfs:subClassOf [ owl:onProperty :q ; owl:someValuesFrom :A ] ,
        [ owl:onProperty [ owl:inverseOf :r ] ; owl:someValuesFrom :B ] .
    :a a :A . :b a :B . :c a :A . :a :p :b , :c . :c :q :a . :b :r :b .
"""


@pytest.fixture(scope="module")
def kb(tmp_path_factory):
    path = tmp_path_factory.mktemp("context") / "ontology.ttl"
    path.write_text(ONTOLOGY)
    with materialize.load(path) as loaded:
        yield loaded


def table(kb, text, **options):
    result = kb.query(text, initNs=PREFIXES, **options)
    return [
        tuple(row[v].n3() if v in row else None for v in result.vars) for row in result.bindings
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("SELECT ?x { ?x a :B OPTIONAL { ?x :q ?y . ?y :p ?z } }", "b"),
        ("SELECT ?x { VALUES ?x { :a :b } FILTER EXISTS { ?x :q [ a :A ] } }", "b"),
        ("SELECT ?x { VALUES ?x { :a :b :c } MINUS { ?x :q ?y } }", "a"),
        ("SELECT ?x { VALUES ?x { :a :c } LATERAL { ?x :p ?y } }", "aac"),
        ("SELECT ?x { { ?x :p ?y } UNION { ?x :q ?y } }", "aabcc"),
        ("SELECT ?x { ?x :p ?y FILTER(BOUND(?y)) }", "aa"),
        ("SELECT * { ?x :p [] }", "aac"),
    ],
)
def test_operators_work_on_certain_answers(kb, text, expected):
    assert sorted(table(kb, text)) == [(f"<{EX}{name}>",) for name in expected]


@pytest.mark.parametrize(("subject", "count"), [(":a", 2), (":b", 0), (":c", 1)])
def test_a_query_with_no_columns_counts_its_matches(kb, subject, count):
    assert table(kb, f"SELECT * {{ {subject} :p [] }}") == [()] * count


class QueryWithExistentials(RandomQuery):
    def triples(self):
        y, z = f"?y{self.made}", f"?z{self.made}"
        x, other = self.pick("?x", "?x", "?y", ":b"), self.pick("?x", "?y", "?z")
        return self.pick(
            f"{x} :p {y} .",
            f"{x} :q {y} . {y} a :A .",
            f"{x} :p {y} . {y} :q {z} .",
            f"{x} :p {y} . {other} :p {y} .",
            f"{x} :p/^:r {y} . {other} :q {z} .",
            f"{x} :p|:q {other} .",
        )


def with_patterns_answered_alone(kb, text):
    """The query, with each basic graph pattern replaced by a table of its answers."""

    def answered(pattern, existential, _):
        shown = tuple(v for v in in_scope(pattern) if v not in existential) or (Variable("none"),)
        alone = Query("select", Select(shown, Group((pattern,))))
        return Values(shown, tuple(table(kb, print_query(alone))))

    query = parse_query(text)
    compilation = Compilation("q", WitnessGraph(), Statistics(), {}, Names(variables(query)))
    for compiler_pass in (expand_stars, unfold_paths, name_blank_nodes):
        query = compiler_pass(query, compilation)
    return replace_patterns(query, answered)


def test_random_queries_combine_the_answers_of_their_patterns(kb):
    reference = Reference(store_of(""))
    needed_witnesses = 0
    for random in map(Random, range(50)):
        text = QueryWithExistentials(random, plain=False).text().replace("*", "?x ?y", 1)
        body = with_patterns_answered_alone(kb, text).body
        with suppress(TooManyRowsError):
            rows = reference.evaluate(body, [], {})
            expected = Counter(tuple(map(row.get, body.projection)) for row in rows)
            assert Counter(table(kb, text)) == expected, text
            needed_witnesses += Counter(table(kb, text, named_only=True)) != expected
    assert needed_witnesses > 10
