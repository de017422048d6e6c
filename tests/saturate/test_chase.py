"""The closure, the hierarchy and the certain answers, against a naive chase."""

import io
import warnings
from itertools import count
from random import Random

import pytest
from horn import (
    BASE,
    CLASSES,
    FRAGMENTS,
    ROLES,
    Chase,
    TooLargeError,
    functional_syntax,
    random_axioms,
    random_query,
)

import materialize

LEVELS = 9
EVERY_FACT = [(["?x"], [("?x", "a", cls)]) for cls in CLASSES]
EVERY_FACT += [(["?x", "?y"], [("?x", role, "?y")]) for role in ROLES]


def ask(kb, outputs, atoms):
    """The rows, and whether they are said to be all."""
    body = " . ".join(
        " ".join(term if term[0] == "?" or term == "a" else f"<{BASE}{term}>" for term in atom)
        for atom in atoms
    )
    head = f"SELECT DISTINCT {' '.join(outputs)}" if outputs else "ASK"
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = kb.query(f"{head} {{ {body} }}")
    if not outputs:
        return {()} if result.askAnswer else set(), not caught
    return {tuple(term.removeprefix(BASE) for term in row) for row in result}, not caught


def subsumers(kb, cls):
    rows = kb.query(f"SELECT ?c {{ <{BASE}{cls}> rdfs:subClassOf ?c FILTER isIRI(?c) }}")
    return {cls} | {row.c.split("#")[-1].removeprefix(BASE) for row in rows}


def compare(random, fragment):
    """Returns whether the whole of a complete result was compared."""
    axioms = random_axioms(random, fragment)
    chase = Chase(axioms, LEVELS)
    try:
        kb = materialize.load(io.StringIO(f"Ontology({functional_syntax(axioms)})"))
    except materialize.InconsistentError:
        assert chase.clash, axioms
        return True
    if chase.clash:
        assert not kb.report.complete, axioms
        return False
    for outputs, atoms in EVERY_FACT + [random_query(random) for _ in range(6)]:
        (found, is_exact), expected = ask(kb, outputs, atoms), chase.answers(outputs, atoms)
        assert found == expected if is_exact else found <= expected, (axioms, outputs, atoms)
    for cls in CLASSES:
        instance = Chase([*axioms, ("promise", "Start", "u", cls), ("type", "Start", "a")], LEVELS)
        found = subsumers(kb, cls)
        if instance.clash:
            assert "Nothing" in found or not kb.report.complete, (axioms, cls)
        else:
            (node,) = instance.successors(instance.node_of["a"], "u")
            expected = instance.types[node] - {"Start"}
            assert found == expected if kb.report.complete else found <= expected, (axioms, cls)
    return kb.report.complete


@pytest.mark.filterwarnings("ignore::materialize.IncompleteWarning")
@pytest.mark.parametrize(
    ("fragment", "labelled"), [*((fragment, False) for fragment in FRAGMENTS), ("all", True)]
)
def test_results_are_those_of_the_chase(fragment, labelled, monkeypatch):
    if labelled:  # the form that only large queries get otherwise
        monkeypatch.setattr("materialize.query.certain.groups._disjoint_choices", lambda _: count())
    compared = 0
    for seed in range(50):
        try:
            compared += compare(Random(seed), fragment)
        except TooLargeError:
            continue
    assert compared >= 30
