"""On random ontologies, each justification entails its goal and no smaller set does.

The judge is a fresh load of the justification's triples, which shares no code with the search.
"""

import io
from contextlib import suppress
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from materialize.closure import MemoryClosure
from materialize.errors import IncompleteError
from materialize.explain import Explainer
from materialize.explain.justifier import Justifier
from materialize.explain.oracles import CONTRADICTION
from materialize.explain.proof import prove
from materialize.reasoning import Options, Reading, Reasoning, Stages, read_sources

HEADER = """Prefix(:=<http://example.org/>) Ontology(
    Declaration(ObjectProperty(:r)) Declaration(ObjectProperty(:s)) Declaration(DataProperty(:d))
"""
LETTERS = {"C": "ABCDE", "r": "rs", "i": "abcd"}
RDFS = [
    *["SubClassOf({C} {C})"] * 3,
    *["SubObjectPropertyOf({r} {r})", "ObjectPropertyDomain({r} {C})"],
    *["ObjectPropertyRange({r} {C})", "ClassAssertion({C} {i})"],
    *["ObjectPropertyAssertion({r} {i} {i})"] * 2,
]
EL = [
    *RDFS,
    *["SubClassOf({C} ObjectSomeValuesFrom({r} {C}))"] * 2,
    "SubClassOf(ObjectSomeValuesFrom({r} {C}) {C})",
    "EquivalentClasses({C} ObjectIntersectionOf({C} ObjectSomeValuesFrom({r} {C})))",
    "SubObjectPropertyOf(ObjectPropertyChain(:r :s) :s)",
    "DisjointClasses({C} {C})",
]
HORN = [
    *EL,
    "SubClassOf({C} ObjectAllValuesFrom({r} {C}))",
    "SubClassOf({C} ObjectMaxCardinality(1 :r {C}))",
    "SubClassOf({C} ObjectHasValue({r} {i}))",
    "SubClassOf({C} ObjectHasSelf(:r))",
    "InverseObjectProperties(:t {r})",
    "InverseFunctionalObjectProperty(:r)",
    "TransitiveObjectProperty(:s)",
    "SameIndividual({i} {i})",
    "DifferentIndividuals(:a :b :c)",
    "HasKey({C} () (:d))",
    *['DataPropertyAssertion(:d {i} "7"^^xsd:integer)'] * 2,
    'DataPropertyAssertion(:d {i} "07"^^xsd:integer)',
    "SubClassOf(DataSomeValuesFrom(:d DatatypeRestriction(xsd:integer "
    'xsd:minInclusive "5"^^xsd:integer)) {C})',
    "DLSafeRule(Body(ClassAtom({C} Variable(:x)) ObjectPropertyAtom({r} Variable(:x) Variable(:y)))"
    " Head(ObjectPropertyAtom({r} Variable(:y) Variable(:x))))",
]
DL = [
    *EL,
    *["SubClassOf({C} ObjectUnionOf({C} {C}))"] * 3,
    "SubClassOf(ObjectComplementOf({C}) {C})",
    "SubClassOf(ObjectAllValuesFrom({r} {C}) {C})",
    "SubClassOf({C} ObjectOneOf({i} {i}))",
    "DisjointUnion({C} :D :E)",
]
FRAGMENTS = {
    "rdfs": (RDFS, Options("rdfs")),
    "trivial rdfs": (RDFS, Options("rdfs", trivial=True)),
    "el": (EL, Options()),
    "horn": (HORN, Options()),
    "trivial horn": (HORN, Options(trivial=True)),
    "dl": (DL, Options("dl")),
}


class Names(dict):
    def __init__(self, random):
        self.random = random

    def __missing__(self, sort):
        return ":" + self.random.choice(LETTERS[sort])


def reason(text, options):
    return Reasoning(read_sources([io.StringIO(text)], Reading(), Stages()), options, Stages())


def random_reasoning(random, fragment):
    shapes, options = FRAGMENTS[fragment]
    axioms = [shape.format_map(Names(random)) for shape in random.choices(shapes, k=14)]
    return reason(HEADER + "\n".join(axioms) + ")", options)


def in_ntriples(triples):
    return "".join(f"{' '.join(triple)} .\n" for triple in triples)


def follows(text, goal, options):
    """With no goal, whether the text is inconsistent."""
    reasoning = reason(text, options)
    if reasoning.model.clashes or goal is None:
        return bool(reasoning.model.clashes)
    terms = tuple(map(reasoning.dataset.terms.find, goal))
    if any(quad[:3] == terms for quad in (*reasoning.asserted, *reasoning.inferred)):
        return True
    with suppress(IncompleteError):
        conclusion = io.StringIO(in_ntriples([goal]))
        return options.logic != "rdfs" and MemoryClosure(reasoning).entails(conclusion)
    return False


def assert_justifies(explanation, goal, reasoning):
    options, terms = reasoning.options, reasoning.dataset.terms
    asserted = {tuple(terms[term] for term in quad[:3]) for quad in reasoning.asserted}
    assert follows(explanation.to_turtle(), goal, options), explanation
    for left_out in explanation.justification:
        assert asserted.issuperset(left_out.triples)
        rest = [s.triples for s in explanation.justification if s is not left_out]
        text = "".join(map(in_ntriples, rest))
        assert not follows(text, goal, options), f"{explanation}\nneeds no {left_out.text}"
    assert "hidden" not in str(explanation)


def some_inferred(random, reasoning):
    terms = reasoning.dataset.terms
    triples = sorted(quad[:3] for quad in reasoning.inferred if "_:" not in terms[quad[0]])
    return random.sample(triples, min(3, len(triples)))


@pytest.mark.parametrize("fragment", FRAGMENTS)
@settings(max_examples=20)
@given(seed=st.integers(0, 10**9))
def test_a_justification_entails_its_goal_and_no_part_of_it_does(fragment, seed):
    reasoning = random_reasoning(random := Random(seed), fragment)
    explainer, terms = Explainer(reasoning), reasoning.dataset.terms
    covered = set()
    for fault in explainer.faults():
        record, goal = fault.to_json(), None
        if fault.kind == "unsatisfiable":
            goal = f"<{record['class']}>", terms[CONTRADICTION[1]], terms[CONTRADICTION[2]]
            covered.update([record["class"], *record["derived"]])
        assert_justifies(fault, goal, reasoning)
    if not reasoning.model.clashes:
        assert covered == set(reasoning.report().unsatisfiable)
        for triple in some_inferred(random, reasoning):
            goal = tuple(terms[term] for term in triple)
            assert_justifies(explainer.triple(goal), goal, reasoning)


@pytest.mark.parametrize("fragment", ["rdfs", "el", "horn", "dl"])
@settings(max_examples=10)
@given(seed=st.integers(0, 10**9))
def test_each_step_of_a_proof_is_valid_and_minimal(fragment, seed):
    reasoning = random_reasoning(random := Random(seed), fragment)
    justifier = Justifier(reasoning)
    for goal in [CONTRADICTION] if reasoning.model.clashes else some_inferred(random, reasoning):
        theory = justifier.theory(justifier.of(goal))
        steps = prove(theory)
        for claim, premises in steps.items():
            assert set(premises) <= {*steps, *theory.statements} - {theory.goal}
            assert theory.follows(premises, claim)
            for left_out in premises:
                assert not theory.follows([p for p in premises if p != left_out], claim)
