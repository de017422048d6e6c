"""Random ontologies: the whole pipeline against one tableau test for each possible consequence.

The tableau itself is held against HermiT in tests/tableau.
"""

import io
import warnings
from itertools import permutations, product
from random import Random

import pytest
from sroiq import CLASSES, INDIVIDUALS, ROLES, Generator, Loaded, document

import materialize
from materialize import vocabulary as v
from materialize.owl import axioms as ax

LOGICS = ["", "SHIQ", "SHOIQ", "SHROIQ", "HQD"]
NAMES = [*INDIVIDUALS, ":d", ":e"]
BODIES = {
    "?x :r ?y . ?y a :A": "Some(:r :A)",
    "?y :s ?x . ?y :t ?z . ?z a :B": "Some(Inverse(:s) Some(:t :B))",
    "?x :t ?y . ?y :r :a": "Some(:t Some(:r One(:a)))",
}
PAIRS = [f"Some(:r Some(:s One({name})))" for name in NAMES]


def ontology(seed, logic):
    """Few axioms, so that the bounds have something to decide, and more data than usual."""
    random = Random(seed)
    axioms = Generator(seed, logic).ontology()[: random.randint(2, 9)]
    for _ in range(random.randint(0, 5)):
        axioms.append(f"Link({random.choice(ROLES)} {random.choice(NAMES)} {random.choice(NAMES)})")
    axioms += [f"Is({random.choice([*CLASSES, 'owl:Thing'])} {name})" for name in NAMES]
    axioms += [f"SubRole({role} {role})" for role in ROLES if "O" in logic]
    return " ".join(axioms)


def consequences(loaded):
    """The closure by definition, as triples of short names."""
    find, term = loaded.tableau.find_model, loaded.term

    def follows(*denial):
        return find(assertions=denial) is None

    for sub in CLASSES:
        if find([term(sub)]) is None:
            yield sub, "subClassOf", "Nothing"
        else:
            above = (sup for sup in CLASSES if sup != sub and not find([term(sub)], [term(sup)]))
            yield from ((sub, "subClassOf", sup) for sup in above)
    x, y = loaded.terms.hidden(), loaded.terms.hidden()
    for sub, sup in permutations(ROLES, 2):
        edge = ax.PropertyAssertion(term(sub), x, y)
        if not follows(edge) and follows(edge, ax.NegativeAssertion(term(sup), x, y)):
            yield sub, "subPropertyOf", sup
    for name, cls in product(NAMES, CLASSES):
        if follows(ax.ClassAssertion(ax.Not(term(cls)), term(name))):
            yield name, "type", cls
    for one, role, other in product(NAMES, ROLES, NAMES):
        if follows(ax.NegativeAssertion(term(role), term(one), term(other))):
            yield one, role, other
    for one, other in permutations(NAMES, 2):
        if follows(ax.DifferentIndividuals((term(one), term(other)))):
            yield one, "sameAs", other


def short(node):
    return str(node).removeprefix("urn").rpartition("#")[2]


def closure(kb):
    triples = {tuple(map(short, triple)) for triple in kb.graph}
    empty = {s for s, _, o in triples if o == "bottomObjectProperty"}
    subjects = {*CLASSES, *ROLES, *NAMES} - empty
    predicates = {*ROLES, "subClassOf", "subPropertyOf", "type", "sameAs"}
    unsatisfiable = {s for s, p, o in triples if (p, o) == ("subClassOf", "Nothing")}
    return {
        (s, p, o)
        for s, p, o in triples
        if s in subjects and p in predicates and (s != o or p in ROLES)
        if o == "Nothing" or (o.startswith(":") and s not in unsatisfiable)
    }


def members(loaded, expression):
    find = loaded.tableau.find_model
    denials = {name: ax.ClassAssertion(ax.Not(expression), loaded.term(name)) for name in NAMES}
    return {name for name, denial in denials.items() if find(assertions=[denial]) is None}


def answers(kb, query):
    with warnings.catch_warnings():
        warnings.simplefilter("error", materialize.IncompleteWarning)
        return {tuple(map(short, row)) for row in kb.query(f"PREFIX : <urn:> {query}")}


def check(seed, logic):
    """Returns whether cases were needed."""
    text = ontology(seed, logic)
    loaded = Loaded(text, [*BODIES.values(), *PAIRS])
    if loaded.tableau.find_model([v.OWL_THING]) is None:
        with pytest.raises(materialize.InconsistentError):
            materialize.load(io.StringIO(document(text)), logic="dl")
        return False
    kb = materialize.load(io.StringIO(document(text)), logic="dl", strict=True)
    assert closure(kb) == set(consequences(loaded)), text
    expected = [members(loaded, expression) for expression in loaded.expressions]
    for body, names in zip(BODIES, expected, strict=False):
        assert answers(kb, f"SELECT ?x {{ {body} }}") == {(name,) for name in names}, (body, text)
    pairs = {(x, z) for z, names in zip(NAMES, expected[len(BODIES) :], strict=True) for x in names}
    assert answers(kb, "SELECT ?x ?z { ?x :r ?y . ?y :s ?z }") == pairs, text
    return "tableau tests" in kb.report.counts


@pytest.mark.parametrize("logic", LOGICS)
def test_closure_and_answers_are_those_of_the_plain_tableau(logic, monkeypatch):
    monkeypatch.setattr("materialize.cases.islands._LEAST_ISLAND", 1)
    monkeypatch.setattr("materialize.cases.facts._LARGE_ISLAND", 3)
    assert sum(check(seed, logic) for seed in range(30)) >= 8
