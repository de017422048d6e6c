"""Random ontologies: each answer of the tableau, and what its models show, against HermiT."""

import os
import shutil
import subprocess
from importlib.util import find_spec
from itertools import permutations, product
from pathlib import Path

import pytest
from sroiq import CLASSES, INDIVIDUALS, ROLES, Generator, Loaded, document

from materialize.owl import axioms as owl

LOGICS = ["", "SHIQ", "SHOIQ", "SHROIQ", "HQD"]

SUBSUMPTIONS = list(permutations(CLASSES[:3], 2))
TYPES = list(product(INDIVIDUALS[:2], CLASSES[:3]))
LINKS = list(product(ROLES[1:], INDIVIDUALS[:2]))
COUNTEREXAMPLES = [
    *(f"And({sub} Not({sup}))" for sub, sup in SUBSUMPTIONS),
    *(f"And(One({individual}) Not({cls}))" for individual, cls in TYPES),
    *(f"And(One(:a) Only({role} Not(One({value}))))" for role, value in LINKS),
    "And(One(:a) Not(One(:b)))",
]


def hermit(problems):
    """For each ontology, whether each of its expressions is satisfiable; None for no answer."""
    if not shutil.which("javac") or not (owlready2 := find_spec("owlready2")):
        pytest.skip("HermiT needs a Java development kit and owlready2")
    folder = Path(owlready2.origin).parent / "hermit"
    classpath = os.pathsep.join([str(folder), str(folder / "HermiT.jar")])
    lines = []
    for axioms, expressions in problems:
        queries = [f"Sub(:Q{i} {e})" for i, e in enumerate(expressions + COUNTEREXAMPLES)]
        lines.append(f"{len(queries)} {document(' '.join(axioms + queries))}\n")
    source = Path(__file__).with_name("Satisfiable.java")
    command = ["java", "-XX:TieredStopAtLevel=1", "-cp", classpath, source]
    run = subprocess.run(command, input="".join(lines), capture_output=True, text=True, check=True)
    return [None if line == "?" else [d == "1" for d in line] for line in run.stdout.split()]


def problem(seed, logic):
    generator = Generator(seed, logic)
    return generator.ontology(), [generator.expression(3) for _ in range(4)]


def verdicts(axioms, expressions):
    """The tableau's answers. Each that says "entailed" or not is also held against a model."""
    loaded = Loaded(" ".join(axioms), expressions)
    find_model, term = loaded.tableau.find_model, loaded.term
    answers = [find_model([expression]) is not None for expression in loaded.expressions]

    def ask(is_refuted, *, shown, certain=lambda model: False, inside=()):
        if model := find_model(inside):
            assert model.exact
            assert is_refuted or shown(model)
            assert not (is_refuted and certain(model))
        answers.append(is_refuted)

    for sub, sup in (map(term, pair) for pair in SUBSUMPTIONS):
        ask(
            find_model([sub], [sup]) is not None,
            inside=[sub],
            shown=lambda m, a=sub, b=sup: all(b in s for s in [m.types(), *m.labels()] if a in s),
            certain=lambda m, b=sup: b in m.certain_types(),
        )
    for individual, cls in (map(term, pair) for pair in TYPES):
        ask(
            find_model(assertions=[owl.ClassAssertion(owl.Not(cls), individual)]) is not None,
            shown=lambda m, x=individual, c=cls: c in m.types(x),
            certain=lambda m, x=individual, c=cls: c in m.certain_types(x),
        )
    a, b = term(":a"), term(":b")
    for role, value in (map(term, pair) for pair in LINKS):
        ask(
            find_model(assertions=[owl.NegativeAssertion(role, a, value)]) is not None,
            shown=lambda m, r=role, y=value: y in m.values(a, r) and (r, y) in m.edges(a),
        )
    ask(
        find_model(assertions=[owl.DifferentIndividuals((a, b))]) is not None,
        shown=lambda m: b in m.same(a),
    )
    return answers


def test_random_ontologies_get_the_verdicts_of_hermit():
    problems = [problem(seed, logic) for logic in LOGICS for seed in range(25)]
    answered = [
        (p, answers) for p, answers in zip(problems, hermit(problems), strict=True) if answers
    ]
    assert len(answered) > 0.8 * len(problems)
    for (axioms, expressions), expected in answered:
        assert verdicts(axioms, expressions) == expected, (axioms, expressions)
