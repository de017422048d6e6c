import json

import pytest
from querying import EX, compiled

from materialize.read._quads import Quads
from materialize.read._terms import Terms
from materialize.store.statistics import PredicateCounts, Statistics
from materialize.vocabulary import RDF_TYPE

STATISTICS = Statistics(
    {
        f"<{EX}in>": PredicateCounts(100_000, 100_000, 200),
        f"<{EX}name>": PredicateCounts(100_000, 100_000, 90_000),
        f"<{EX}heads>": PredicateCounts(20, 20, 20),
    },
    {f"<{EX}Student>": 80_000, f"<{EX}Lab>": 2},
)


@pytest.mark.parametrize(
    ("pattern", "plan"),
    [
        (
            "?x a :Student ; :in ?y . ?y a :Lab",
            "?y a :Lab . LATERAL { ?x :in ?y . } LATERAL { ?x a :Student . }",
        ),
        (
            "{ ?x :in ?y } UNION { ?x :name ?y } ?x :heads ?z",
            "?x :heads ?z . LATERAL { { ?x :in ?y . } UNION { ?x :name ?y . } }",
        ),
        (
            "?x :heads ?y { SELECT DISTINCT ?x { ?x :in ?z } }",
            "?x :heads ?y . LATERAL { SELECT DISTINCT ?x WHERE { ?x :in ?z . } }",
        ),
        (
            "?x :in ?y OPTIONAL { ?x :name ?z } VALUES ?x { :a }",
            "VALUES ?x { :a } LATERAL { ?x :in ?y . } LATERAL { OPTIONAL { ?x :name ?z . } }",
        ),
        (
            "?x :in ?y FILTER EXISTS { ?z a :Student . ?x :name ?z }",
            "?x :in ?y . FILTER EXISTS { ?x :name ?z . LATERAL { ?z a :Student . } }",
        ),
        (
            "?x :name ?y . ?x a :Student",
            "{ SELECT ?x WHERE { ?x a :Student . } } { SELECT ?x ?y WHERE { ?x :name ?y . } }",
        ),
    ],
)
def test_the_counts_decide_the_plan(pattern, plan):
    text = compiled(f"SELECT ?x {{ {pattern} }}", statistics=STATISTICS).text
    assert " ".join(text.split()).endswith(f"SELECT ?x WHERE {{ {plan} }}")


@pytest.mark.parametrize("form", ["ASK {}", "SELECT ?x {} LIMIT 1"])
def test_a_query_that_stops_early_has_no_hash_join(form):
    text = form.replace("{}", "{ ?x :name ?y . ?x a :Student }")
    assert "LATERAL" in compiled(text, statistics=STATISTICS).text


def test_statistics_count_across_parts_and_survive_json():
    terms, first, second = Terms(), Quads(), Quads()
    a, b, p, q = (terms.intern(f"<urn:{name}>") for name in "abpq")
    for triple in [(a, p, a), (a, q, b), (a, RDF_TYPE, b)]:
        first.add(*triple)
    for triple in [(a, p, b), (b, q, b), (b, RDF_TYPE, b), (p, q, b)]:
        second.add(*triple)
    statistics = Statistics.of(iter([first, Quads(), second]), terms)
    assert statistics == Statistics(
        {"<urn:p>": (2, 1, 2), "<urn:q>": (3, 3, 1), terms[RDF_TYPE]: (2, 2, 1)}, {"<urn:b>": 2}
    )
    assert Statistics.from_json(json.loads(json.dumps(statistics.to_json()))) == statistics
