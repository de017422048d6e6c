"""Small ontologies, each of which needs one rule or one optimisation to be right."""

import gzip
import json
import time
from pathlib import Path

import pytest
from sroiq import Loaded, tableau_of

from materialize.owl import axioms as owl
from materialize.read import read
from materialize.tableau.absorption import IRREGULAR, NOT_SIMPLE
from materialize.tableau.model import TOO_MANY
from materialize.tableau.values import UNKNOWN_VALUES

W3C = Path(__file__).parents[3] / "shared/cases/w3c-owl2.jsonl.gz"

TOP = "owl:topObjectProperty"
BIT = "DataOneOf(#0 #1)"
DIFFERENT = "DifferentIndividuals(:a :b :c)"
SPY = "Sub(owl:Thing Some(:r One(:a))) Is(Max(2 Inverse(:r)) :a)"
KEY = "HasKey(:A () (:p)) Is(:A :a) Is(:A :b)"
A_OR_B = "Is(Or(:A :B) :a)"


def rule(body, head):
    text = f"DLSafeRule(Body({body}) Head({head}))"
    return text.replace("?x", "Variable(:x)").replace("?y", "Variable(:y)")


def pigeons(count, holes):
    classes = [f":P{i}" for i in range(count)]
    somes = " ".join(f"Some(:r {cls})" for cls in classes)
    return f"DisjointClasses({' '.join(classes)}) Is(And({somes} Max({holes} :r)) :a)"


# Some axioms that are consistent, and one more with which they are not.
CLASHES = {
    "cases": (f"{A_OR_B} Sub(:A :C) Is(Not(:C) :a)", "Sub(:B :C)"),
    "no individuals": ("Sub(owl:Thing Some(:r :A))", "Sub(:A Only(Inverse(:r) owl:Nothing))"),
    "cyclic definition": (
        "Equal(:A Only(:r Not(:A))) Is(Some(:r :A) :a)",
        "Link(:r :b :b) Is(:A :b)",
    ),
    "paradox": ("Equal(:A Not(:B))", "Equal(:B And(:A Not(owl:Nothing)))"),
    "lazy class on the left": (
        "Equal(:A Only(:r :B)) Sub(Some(:s :A) owl:Nothing) Link(:s :a :b)",
        "ObjectPropertyRange(:r :B)",
    ),
    "only infinite models": (
        "TransitiveObjectProperty(:t) SubRole(:r :t) FunctionalObjectProperty(Inverse(:r)) "
        "Is(And(Not(:A) Some(:r :A) Only(:t Some(:r :A))) :a)",
        "Sub(:A Only(Inverse(:t) :A))",
    ),
    "new roots": (f"{SPY} Is(Min(2 :s) :b) Sub(owl:Thing Some(:s :A))", "Sub(:A Min(3 :s))"),
    "closed domain": (f"Sub(owl:Thing One(:a :b :c)) {DIFFERENT}", "Is(Min(4 :r) :a)"),
    "self by a merge": (
        "IrreflexiveObjectProperty(:r) Is(Some(:r :A) :a)",
        "Sub(:A One(:a))",
    ),
    "disjoint roles by a merge": (
        "DisjointObjectProperties(:r :s) SubRole(:r :t) SubRole(:s :t) "
        "Is(And(Some(:r :A) Some(:s :B)) :a)",
        "FunctionalObjectProperty(:t)",
    ),
    "chain": (
        "SubRole(Chain(:r :s) :t) NegativeObjectPropertyAssertion(:t :a :b) Is(Some(:r :A) :a)",
        "Sub(:A Some(:s One(:b)))",
    ),
    "top property": (f"Is(Only({TOP} :A) :a) Is(Some(:r :B) :b)", "DisjointClasses(:A :B)"),
    "bottom property": ("Link(:r :a :b)", "SubRole(:r owl:bottomObjectProperty)"),
    "a large number": ("Is(Min(3000 :r :A) :a)", "Is(Max(2999 :r :B) :a) Sub(:A :B)"),
    "a sum": (
        "Is(And(Min(200 :r :A) Min(200 :r :B) Max(399 :r)) :a)",
        "DisjointClasses(:A :B)",
    ),
    "pigeons": (pigeons(40, 40), "Is(Max(39 :r) :a)"),
    "too few values": (
        f"DataPropertyRange(:p {BIT}) DataPropertyRange(:q {BIT}) DisjointDataProperties(:p :q) "
        "Is(And(DataMinCardinality(1 :p) DataMinCardinality(1 :q)) :a)",
        "Is(DataMinCardinality(2 :p) :a)",
    ),
    "bytes": (
        "DataPropertyRange(:p xsd:byte) Is(DataMinCardinality(256 :p) :a)",
        "NegativeDataPropertyAssertion(:p :a #7)",
    ),
    "one value, two spellings": (
        'FunctionalDataProperty(:p) DataPropertyAssertion(:p :a "1.0"^^xsd:decimal) '
        "DataPropertyAssertion(:p :a #1)",
        'DataPropertyAssertion(:p :a "1"^^xsd:double)',
    ),
    "key by a shortage": (
        f"{KEY} {DIFFERENT} Sub(:A DataSomeValuesFrom(:p {BIT}))",
        "Is(:A :c)",
    ),
    "key along a path": (
        f"HasKey(:A (:t) ()) Is(:A :a) Is(:A :b) {DIFFERENT} TransitiveObjectProperty(:t) "
        "Link(:t :a :c) Is(Some(:t :B) :b)",
        "Sub(:B Some(:t One(:c)))",
    ),
    "rule by cases": (
        f"{A_OR_B} Link(:r :a :b) Is(Not(:C) :b) "
        + rule("ClassAtom(:A ?x) ObjectPropertyAtom(:r ?x ?y)", "ClassAtom(:C ?y)"),
        rule("ClassAtom(Not(:A) ?x) ObjectPropertyAtom(:r ?x :b)", "SameIndividualAtom(?x :b)")
        + " Sub(:B :C)",
    ),
    "rule about difference": (
        "Link(:r :a :b) Is(:A :a) "
        + rule("DifferentIndividualsAtom(?x ?y)", "ClassAtom(owl:Nothing ?x)"),
        "Is(Not(:A) :b)",
    ),
    "rule that computes": (
        f"{A_OR_B} DataPropertyAssertion(:p :a #1) NegativeDataPropertyAssertion(:q :a #2) "
        + rule(
            "ClassAtom(:A ?x) DataPropertyAtom(:p ?x ?y) "
            "BuiltInAtom(<http://www.w3.org/2003/11/swrlb#add> Variable(:z) ?y ?y)",
            "DataPropertyAtom(:q ?x Variable(:z))",
        ),
        "Is(Not(:B) :a)",
    ),
    "rule on named individuals only": (
        "Is(Some(:r :A) :a) " + rule("ClassAtom(:A ?x)", "ClassAtom(owl:Nothing ?x)"),
        "Sub(:A One(:b :c))",
    ),
}


@pytest.mark.parametrize(("consistent", "last_straw"), CLASHES.values(), ids=CLASHES)
def test_one_more_axiom_makes_a_clash(consistent, last_straw):
    assert Loaded(consistent).tableau.find_model().exact
    assert Loaded(f"{consistent} {last_straw}").tableau.find_model() is None


@pytest.mark.parametrize(
    ("axioms", "reason"),
    [
        ("SubRole(Chain(:r :s :r) :s)", IRREGULAR),
        ("TransitiveObjectProperty(:t) FunctionalObjectProperty(:t)", NOT_SIMPLE),
        ("TransitiveObjectProperty(:t) IrreflexiveObjectProperty(:t)", NOT_SIMPLE),
        (
            rule("BuiltInAtom(:odd #1)", "ClassAtom(:A :a)"),
            "the built-in <urn:odd> is not supported",
        ),
        ("Is(Min(1000000000000 :r) :a)", TOO_MANY),
        (
            'Is(DataSomeValuesFrom(:p DatatypeRestriction(xsd:string xsd:pattern "a+")) :a)',
            UNKNOWN_VALUES,
        ),
    ],
)
def test_what_is_not_exact_says_why(axioms, reason):
    tableau = Loaded(axioms).tableau
    model = tableau.find_model()
    assert not model.exact
    assert [why for _, why in tableau.unused] + model.doubts == [reason]


def test_a_huge_number_is_refuted_by_counting():
    axioms = "Is(And(Min(2000000001 :r :A) Max(2000000000 :r)) :a)"
    assert Loaded(axioms).tableau.find_model() is None


def test_a_model_tells_certain_types_from_chosen_ones():
    loaded = Loaded("Sub(:A :B) Sub(:A Or(:C :D)) Equal(:E Only(:r :A)) Sub(:B Only(:r :A))")
    a, b, c, d, e = map(loaded.term, [":A", ":B", ":C", ":D", ":E"])
    model = loaded.tableau.find_model([a])
    assert model.types() in ({a, b, c, e}, {a, b, d, e})
    assert {a, b} <= model.certain_types() <= {a, b, e}


def test_a_model_shows_paths_equalities_and_forced_values():
    loaded = Loaded(
        "TransitiveObjectProperty(:t) Is(Some(:t Some(:t One(:b))) :a) SameIndividual(:b :c) "
        f"Is(DataMinCardinality(2 :p {BIT}) :a)"
    )
    a, b, c, t, p, zero, one = map(loaded.term, [":a", ":b", ":c", ":t", ":p", "#0", "#1"])
    model = loaded.tableau.find_model()
    assert model.same(b) == {b, c}
    assert model.values(b, -t) == {a}
    assert model.edges(a) == {(t, b), (t, c), (p, zero), (p, one)}


def test_assumptions_leave_no_trace():
    loaded = Loaded(f"{A_OR_B} Link(:r :a :b) Sub(:A Only(:r :C))", [f"Only({TOP} Not(:C))"])
    a, b, cls = map(loaded.term, [":a", ":new", ":B"])
    not_b = [owl.ClassAssertion(owl.Not(cls), b), owl.SameIndividual(a, b)]
    for _ in range(2):
        assert loaded.tableau.find_model(assertions=not_b)
        assert loaded.tableau.find_model(loaded.expressions, assertions=not_b) is None
        assert cls in loaded.tableau.find_model(loaded.expressions).types(a)


def test_a_test_that_runs_out_of_time_does_no_harm():
    loaded = Loaded(f"{A_OR_B} DisjointClasses(:C :D)", ["And(:C :D)"])
    with pytest.raises(TimeoutError):
        loaded.tableau.find_model(deadline=time.monotonic() - 1)
    assert loaded.tableau.find_model(loaded.expressions) is None
    assert loaded.tableau.find_model()


def test_long_chains_of_definitions_need_no_recursion():
    chain = " ".join(f"Equal(:A{i} Not(:A{i + 1}))" for i in range(1500))
    axioms = f"{chain} Equal(:A1500 Only(:s :B)) Is(:A0 :a) Sub(owl:Thing Some(:s Not(:B)))"
    assert Loaded(axioms).tableau.find_model() is None


@pytest.mark.skipif(not W3C.exists(), reason="the W3C cases are not beside the project")
def test_the_w3c_verdicts_on_consistency(tmp_path):
    with gzip.open(W3C, "rt", encoding="utf-8") as lines:
        cases = list(map(json.loads, lines))
    for case in cases:
        for name, text in case["inputs"].items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        model = tableau_of(read([tmp_path / name for name in case["inputs"]])).find_model()
        assert {"consistent": model is not None} in case["checks"], case["id"]
        assert model is None or model.exact, case["id"]
