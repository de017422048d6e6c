"""Under clingo, the Datalog rewriting gives the reasoner's closure and its answers."""

import pytest
from engines import PREFIX, certain_rows, closure_of, functional, reason, shown, theory_of
from hypothesis import given, settings
from hypothesis import strategies as st

from materialize.errors import InputError
from materialize.rewrite import contexts
from materialize.rewrite.clingo import to_datalog
from materialize.rewrite.theory import Theory


def check(reasoning, query=None):
    rewriting = to_datalog(Theory(reasoning), query)
    assert (rewriting.unused, rewriting.doubts) == ([], [])
    is_closure = query is None or reasoning.model.clashes
    expected = closure_of(reasoning) if is_closure else set(certain_rows(reasoning, query))
    assert shown(rewriting.text) == expected
    return expected


@pytest.mark.parametrize(
    ("axioms", "query"),
    [
        (  # a rule through a witness needs three classes of the parent
            "sub(:A some(:r :B)) sub(:C only(:r :D)) sub(:E only(:r :F))"
            "sub(some(:r and(:D :F)) :G) type(and(:A :C :E) :a) type(and(:A :C) :b)",
            "SELECT ?x { ?x a :G }",
        ),
        (  # two witnesses merge
            "sub(:A some(:r :B)) sub(:C some(:r :D)) functional(:r) type(:A :a) type(:C :a)"
            "type(:A :b)",
            "SELECT ?x { ?x :r [ a :B , :D ] }",
        ),
        (  # a witness merges with a named neighbour
            "sub(:A some(:s :B)) below(:s :r) functional(:r) type(:A :a) edge(:r :a :b)",
            "SELECT ?x ?y { ?x :s ?y . ?y a :B }",
        ),
        (  # and with its grandparent
            "sub(:A some(:r :B)) sub(:C some(:s :B)) sub(:B some(inv(:r) :D)) functional(inv(:r))"
            "type(:A :a) type(:C :c)",
            "SELECT ?x { ?x a :D }",
        ),
        (
            "sub(:A some(:r owl:Thing)) transitive(:r) below(:r inv(:r)) type(:A :a)",
            "SELECT ?x ?y { ?x :r ?y }",
        ),
        (
            "sub(:A some(:t some(:t :B))) transitive(:t) type(:A :a) edge(:t :b :a)",
            "SELECT ?x { ?x :t [ a :B ] }",
        ),
        (
            "sub(:A some(:r :B)) type(:A :a) SameIndividual(:a :b)",
            "SELECT ?x ?z { ?x :r ?y . ?z :r ?y }",
        ),
        (  # a detached match, two levels down, and only under a condition
            "sub(:A some(:r some(:s :B))) sub(:C only(:r only(:s :D))) type(:A :a) type(:C :a)",
            "ASK { ?x a :B , :D }",
        ),
        (
            "functional(:r) edge(:r :a :b) edge(:r :a :c) edge(:s :b :d)",
            "SELECT ?x ?y { { ?x owl:sameAs ?y } UNION { ?x :r/:s* ?y } }",
        ),
        (
            "DLSafeRule(Body(ObjectPropertyAtom(:r Variable(:x) Variable(:y))"
            " ObjectPropertyAtom(:r Variable(:y) :c)) Head(ClassAtom(:A Variable(:x))))"
            "edge(:r :a :b) edge(:r :b :d) SameIndividual(:c :d)",
            "SELECT ?x ?c { ?x a ?c VALUES ?c { :A } }",
        ),
        (
            r'SubDataPropertyOf(:not :answer) DataPropertyAssertion(:not :a "\"). p. % \\n é")',
            "SELECT ?v { ?x :answer ?v }",
        ),
    ],
)
def test_closure_and_answers(axioms, query):
    reasoning = functional(axioms)
    check(reasoning)
    assert check(reasoning, PREFIX + query)


def test_the_example_clinic(clinic):
    assert check(reason(*clinic))


def test_an_inconsistent_input_has_no_model():
    axioms = "sub(:A some(:r :B)) sub(:C only(:r :D)) DisjointClasses(:B :D) type(and(:A :C) :a)"
    assert check(functional(axioms)) is None
    program = to_datalog(theory_of(axioms), PREFIX + "ASK { :a a :B }", allow_inconsistent=True)
    assert shown(program.text) == {("<http://example.org/a>",)}


def test_data_can_be_given_apart_from_the_program():
    program = to_datalog(theory_of("domain(:r :A)"), PREFIX + "SELECT ?x { ?x a :A }").text
    data = r'triple("<urn:a>", "<http://example.org/r>", literal("\"text\"@en")).'
    assert shown(f"{program}\n{data}") == {("<urn:a>",)}


def universals(count):
    each = "sub(:C{0} only(:r :D{0})) sub(some(:r :D{0}) :E{0})".format
    return "sub(:A some(:r :B))" + " ".join(map(each, range(count)))


def test_universals_make_a_linear_number_of_rules():
    theory = theory_of(universals(60))
    assert not theory.unused
    assert len(theory.rules) < 6 * 60
    rewriting = to_datalog(theory, PREFIX + "SELECT ?x { ?x :r [ a :D1 , :D2 ] }")
    assert not rewriting.doubts


def test_past_the_limit_the_axioms_are_named(monkeypatch):
    monkeypatch.setattr(contexts, "MAX_CONDITIONS", 3)
    assert ":A SubClassOf :r some :B" in [each.axiom for each in theory_of(universals(5)).unused]


@pytest.mark.parametrize(
    "axioms",
    [
        "sub(:A ObjectUnionOf(:B :C))",
        "sub(:A some(:r ObjectHasValue(:s :o)))",
        "sub(:B ObjectOneOf(:o)) type(some(:r :B) :a)",
        "sub(DataSomeValuesFrom(:p xsd:integer) :A)",
        "sub(:A some(:r :B)) below(chain(:s :r inv(:r)) :t)",
        "below(:narrower rdfs:subClassOf)",
    ],
)
def test_what_datalog_cannot_say_is_named(axioms):
    assert theory_of(axioms).unused


@pytest.mark.parametrize(
    ("query", "feature"),
    [
        ("SELECT ?x { ?x a :A OPTIONAL { ?x :r ?y } }", "OPTIONAL"),
        ("SELECT ?x { ?x :p ?v FILTER(?v > 1) }", "FILTER"),
        ("SELECT (COUNT(*) AS ?n) { ?x a :A }", "aggregates"),
        ("SELECT ?x { ?x a :A } LIMIT 1", "LIMIT"),
        ("SELECT * { { ?x a :A } UNION { ?y a :A } }", "unbound"),
        ("CONSTRUCT WHERE { ?x a :A }", "CONSTRUCT"),
    ],
)
def test_other_sparql_is_refused_by_name(query, feature):
    with pytest.raises(InputError, match=f"cannot express .*{feature}"):
        to_datalog(theory_of(""), PREFIX + query)


classes = st.sampled_from([":A", ":B", ":C", ":D"])
properties = st.sampled_from([":r", ":s"])
roles = properties | properties.map("inv({})".format)
individuals = st.sampled_from([":a", ":b", ":c"])
terms = st.sampled_from(["?x", "?y", "?z"])
horn_axioms = st.one_of(
    st.builds("sub(and({} {}) {})".format, classes, classes, classes),
    st.builds("sub({} some({} {}))".format, classes, roles, classes),
    st.builds("sub({} only({} {}))".format, classes, roles, classes),
    st.builds("sub({} max(1 {} {}))".format, classes, roles, classes),
    st.builds("below({} {})".format, roles, roles),
)
facts = st.builds("type({} {})".format, classes, individuals) | st.builds(
    "edge({} {} {})".format, properties, individuals, individuals
)
triples = st.builds("{} a {}".format, terms, classes) | st.builds(
    "{} {} {}".format, terms, properties, terms
)


@settings(max_examples=100)
@given(
    st.lists(horn_axioms, min_size=6, max_size=14),
    st.lists(facts, min_size=3, max_size=6),
    st.lists(triples, max_size=3),
)
def test_random_horn_shiq(axioms, data, pattern):
    reasoning = functional(" ".join(axioms + data))
    check(reasoning)
    check(reasoning, PREFIX + f"SELECT ?x {{ ?x :r ?y . {' . '.join(pattern)} }}")
