"""Which variables may match a witness, and where duplicates do not matter."""

import pytest
from querying import EX, PREFIXES

from materialize.query.compilation import Compilation
from materialize.query.compiler import PASSES
from materialize.query.parse import parse_query
from materialize.query.passes.existentials import match_witnesses, replace_patterns
from materialize.query.scope import variables
from materialize.query.tree import Names
from materialize.saturate.witness_graph import WitnessGraph
from materialize.store.statistics import Statistics


def patterns(text, **bindings):
    """Each basic graph pattern's existential variables (`_` for a new one), and `distinct`."""
    query = parse_query(text, prefixes=PREFIXES, allow_service=True)
    compilation = Compilation("q", WitnessGraph(), Statistics(), bindings, Names(variables(query)))
    for compiler_pass in PASSES[: PASSES.index(match_witnesses)]:
        query = compiler_pass(query, compilation)
    found = []

    def record(pattern, existential, distinct):
        found.append(("".join(sorted(variable.name[0] for variable in existential)), distinct))
        return pattern

    replace_patterns(query, record)
    return found


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("SELECT ?x { ?x :r ?y . ?y :s [] }", ["_y"]),
        ("SELECT * { ?x :r ?y . ?y :s [] }", ["_"]),
        ("SELECT (COUNT(*) AS ?n) { ?x :r ?y , [] }", ["_"]),
        ("SELECT (COUNT(?x) AS ?n) { ?x :r ?y }", ["y"]),
        ("SELECT ?x { ?x :r ?y FILTER(?x != :a) ?y :s ?z }", ["yz"]),
        ("SELECT ?x { ?x :r ?y FILTER(BOUND(?y)) }", [""]),
        ("SELECT ?x { ?x :r ?y BIND(1 AS ?n) ?y :s ?z }", ["", "z"]),
        ("SELECT ?x { { ?x :r ?y } { ?x :s ?y } }", ["", ""]),
        ("SELECT ?x { { ?x :r ?y } UNION { ?x :s ?y } }", ["y", "y"]),
        ("SELECT ?x { { ?x :r ?y } UNION { ?x :s ?y } ?y a :A }", ["", "", ""]),
        ("SELECT ?x { { ?x :r ?y } UNION { ?x :s ?y FILTER(?y) } }", ["y", ""]),
        ("SELECT ?x { ?x :r ?y OPTIONAL { ?y :s ?z } }", ["", "z"]),
        ("SELECT ?x { ?x :r ?y MINUS { ?x :s ?z } }", ["y", "z"]),
        ("SELECT * { ?x :r ?y FILTER NOT EXISTS { ?y :s ?z } }", ["", "z"]),
        ("ASK { FILTER(EXISTS { ?x :r ?y } || EXISTS { ?x :s ?z }) }", ["y", "z"]),
        ("SELECT (EXISTS { ?x :r ?y } AS ?e) { ?x a :A }", ["y", ""]),
        ("SELECT ?x { ?x :r ?y { SELECT ?x { ?x :s ?y } } }", ["y", "y"]),
        ("SELECT ?x { ?x :r ?y { SELECT ?y { ?x :s ?y } } }", ["", "x"]),
        ("SELECT ?x { SELECT * { ?x :r ?y } }", [""]),
        ("SELECT ?x { ?x :r ?y , ?z } ORDER BY ?y", ["z"]),
        ("SELECT (1 AS ?n) { ?x :r ?y , ?z } GROUP BY ?x HAVING (MAX(?y))", ["z"]),
        ("SELECT ?x { ?x :r ?y , ?z } VALUES ?y { :a }", ["z"]),
        ("SELECT ?x { ?x :r ?y , ?z GRAPH ?y { ?x :s ?w } }", ["z"]),
        ("SELECT ?x { ?x :r ?y , ?z SERVICE :s { ?y :s ?w } }", ["z"]),
        ("SELECT ?x FROM :g { ?x :r ?y }", []),
        ("CONSTRUCT { ?x :t ?y } { ?x :r ?y , ?z }", ["z"]),
        ("DESCRIBE ?x { ?x :r ?y }", ["y"]),
        ("DESCRIBE * { ?x :r ?y }", [""]),
        ("SELECT ?x { ?x :r/^:s ?y }", ["_y"]),
        ("SELECT ?x { ?x :r/:s+ ?y . ?x :r ?z }", ["z"]),
        ("ASK { ?x :r ?y . ?y ?p ?z }", ["x"]),
        ("ASK { ?x a ?c }", ["x"]),
        ("ASK { ?x :r <<( ?y :s ?z )>> }", ["x"]),
    ],
)
def test_existential_variables(text, expected):
    assert [names for names, _ in patterns(text)] == expected


@pytest.mark.parametrize("value", [f"<{EX}a>", "_:b"])
def test_a_bound_variable_is_not_existential(value):
    assert patterns("ASK { ?x :r ?y }", y=value)[0][0] == "x"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("SELECT ?x { ?x :r ?y }", [False]),
        ("SELECT DISTINCT ?x { ?x :r ?y } LIMIT 2", [True]),
        ("SELECT DISTINCT (RAND() AS ?n) { ?x :r ?y }", [False]),
        ("SELECT DISTINCT (COUNT(?x) AS ?n) { ?x :r ?y }", [False]),
        ("SELECT (COUNT(DISTINCT ?x) AS ?n) (MAX(?x) AS ?m) { ?x :r ?y }", [True]),
        ("SELECT DISTINCT ?x { SELECT ?x { ?x :r ?y } }", [True]),
        ("SELECT DISTINCT ?x { SELECT ?x { ?x :r ?y } LIMIT 2 }", [False]),
        (
            "SELECT ?x { ?x :r ?y MINUS { ?x :s ?z } FILTER EXISTS { ?x :t ?w } }",
            [False, True, True],
        ),
        ("ASK { ?x :r ?y }", [True]),
        ("ASK { ?x :r ?y } OFFSET 1", [False]),
        ("CONSTRUCT { ?x a :A } { ?x :r ?y }", [True]),
        ("CONSTRUCT { ?x :s [] } { ?x :r ?y }", [False]),
    ],
)
def test_where_duplicates_are_ignored(text, expected):
    assert [distinct for _, distinct in patterns(text)] == expected
