"""Large queries run up to the limits, and are refused past them."""

import pytest
from querying import answers, compiled, store_of

from materialize.errors import InputError
from materialize.limits import (
    MAX_QUERY_GRAPH_NESTING,
    MAX_QUERY_LENGTH,
    MAX_QUERY_NESTING,
    MAX_QUERY_PATTERNS,
    MAX_QUERY_STEPS,
)

STORE = store_of(":a :p :a . :g { :a :p :a }")
DEEP = MAX_QUERY_NESTING - 1


def listed(template, separator, size):
    return separator.join(template.replace("#", str(n)) for n in range(size))


def nested(opening, core, closing, depth=DEEP):
    return opening * depth + core + closing * depth


WITHIN = {
    "triples": listed("?x :p ?y#", " . ", 1500),
    "branches": listed("{ ?x :p :a# }", " UNION ", 3000) + " UNION { ?x :p :a }",
    "filters": "?x :p :a " + listed("FILTER(?x != :a#)", " ", 600),
    "disjuncts": f"?x :p :a FILTER({listed('?x = :a#', ' || ', 600)} || ?x = :a)",
    "alternatives": f"?x ({listed(':p#', '|', 1000)}|:p)+ :a",
    "values": f"?x :p :a VALUES ?x {{ {listed(':a#', ' ', 5000)} :a }}",
    "minus": "?x :p :a " + listed("MINUS { ?x :p# :a }", " ", MAX_QUERY_STEPS - 2),
    "sum": f"?x :p :a FILTER({listed('#', ' + ', MAX_QUERY_STEPS - 2)})",
    "optional": nested("?x :p :a OPTIONAL { ", "", "}"),
    "exists": nested("?x :p :a FILTER EXISTS { ", "", "}"),
    "unions": nested("?x :p :a { ?x :q :a } UNION { ", "", "}"),
    "subqueries": nested("{ SELECT * { ?x :p :a ", "", "} }", DEEP // 2),
    "graphs": nested("GRAPH ?g { VALUES ?x { :a } ", "", "}", MAX_QUERY_GRAPH_NESTING),
    "counts": "GRAPH ?g {"
    + nested("{ SELECT (MAX(?y) AS ?x) { BIND(:a AS ?y) ", "", "} }", MAX_QUERY_GRAPH_NESTING - 1)
    + "}",
    "calls": f"?x :p :a FILTER({nested('STR(', '1', ')', DEEP - 1)})",
    "operators": f"?x :p :a FILTER{nested('(true || false && 1 = ', '1', ')')}",
    "blanks": "?x :p " + nested("[ :p ", ":a", "]"),
    "paths": f"?x {nested('^(', ':p', ')')} :a",
}

PAST = {
    "length": (" " * MAX_QUERY_LENGTH, "characters"),
    "triples": ("?x :p " + listed("?y", ",", MAX_QUERY_PATTERNS + 1), "triple patterns"),
    "disjuncts": (f"FILTER({listed('?x', '||', MAX_QUERY_PATTERNS + 1)})", "operands"),
    "groups": ("{" * 100_000, "nested more than"),
    "brackets": ("FILTER" + "(1 || 1 && 1 = 1 + 1 * -" * 1000, "nested more than"),
    "lists": ("?x :p " + "(" * 1000, "nested more than"),
    "negations": (f"FILTER({'!' * 5000}true)", "nested more than"),
    "signs": (f"FILTER(1{' + 1 - 1' * 2000})", "nested more than"),
    "graphs": (nested("GRAPH ?g {", "", "}", MAX_QUERY_GRAPH_NESTING + 1), "nested more than"),
    "optionals": ("OPTIONAL {}" * (MAX_QUERY_STEPS + 1), "steps"),
}


@pytest.mark.parametrize("name", WITHIN)
def test_a_large_query_runs(name):
    assert answers(STORE, f"SELECT ?x {{ {WITHIN[name]} }}") == ["a"]


@pytest.mark.parametrize("name", PAST)
def test_a_query_past_a_limit_is_refused(name):
    pattern, message = PAST[name]
    with pytest.raises(InputError, match=message):
        compiled(f"SELECT ?x {{ {pattern} }}")
