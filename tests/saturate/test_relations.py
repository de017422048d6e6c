"""The relation graph, on examples and against entailment."""

import io
import random
from itertools import product

import pytest

from materialize.entailment import entails
from materialize.errors import IncompleteError
from materialize.read import read
from materialize.saturate import saturate


def document(axioms):
    return io.StringIO(f"Prefix(:=<urn:x:>) Ontology({' '.join(axioms)})")


def edges(model, *, direct):
    terms = model.classification.program.dataset.terms
    found = ["".join(terms[t][7:-1] for t in quad[:3]) for quad in model.relations(direct)]
    assert len(found) == len(set(found))
    return set(found)


def some(edge):
    cls, prop, filler = edge
    target = f":{filler}" if filler.isupper() else f"ObjectOneOf(:{filler})"
    return f"SubClassOf(:{cls} ObjectSomeValuesFrom(:{prop} {target}))"


def sub(first, second):
    return f"{'SubClassOf' if first.isupper() else 'SubObjectPropertyOf'}(:{first} :{second})"


def chain(first, second, result):
    return f"SubObjectPropertyOf(ObjectPropertyChain(:{first} :{second}) :{result})"


TRANSITIVE = "TransitiveObjectProperty(:r)"
IRREGULAR = [chain("r", "s", "s"), chain("s", "r", "r")]


@pytest.mark.parametrize(
    ("axioms", "direct", "others"),
    [
        ([some("ArB"), sub("C", "A"), sub("B", "D"), sub("r", "s")], "ArB",
         "ArD AsB AsD CrB CrD CsB CsD"),
        ([some("ArB"), "EquivalentClasses(:B :C)"], "ArB ArC", ""),
        ([some("ArB"), some("BrC"), TRANSITIVE], "ArB BrC", "ArC"),
        ([some("ArB"), some("BrA"), TRANSITIVE], "ArB BrA ArA BrB", ""),
        ([some("ArB"), some("BsC"), chain("r", "s", "t")], "ArB BsC AtC", ""),
        ([some("ArB"), some("BsC"), *IRREGULAR], "ArB BsC AsC", ""),
        ([some("ArB"), "InverseObjectProperties(:r :s)", chain("r", "s", "t")], "ArB AtA", ""),
        (["SubClassOf(:A ObjectHasSelf(:r))", sub("B", "A")], "ArA BrB", "BrA"),
        ([some("Ara"), "ObjectPropertyAssertion(:r :a :b) ClassAssertion(:B :b)", TRANSITIVE],
         "ArB", ""),
        ([some("Ara"), some("Asa"), "SubClassOf(:A ObjectAllValuesFrom(:r :B))", some("Csa")],
         "ArB AsB", ""),
        (["SubClassOf(:A ObjectOneOf(:a)) ObjectPropertyAssertion(:r :a :b) ClassAssertion(:B :b)"],
         "ArB", ""),
        ([some("ArB"), "SubClassOf(:A owl:Nothing)"], "", ""),
        (["SubClassOf(:A DataSomeValuesFrom(:p xsd:int)) SubClassOf(owl:Thing :B)"], "", ""),
    ],
)  # fmt: skip
def test_examples(axioms, direct, others):
    model = saturate(read([document(axioms)]))
    assert edges(model, direct=True) == set(direct.split())
    assert edges(model, direct=False) == {*direct.split(), *others.split()}


def random_axiom(rng):
    a, b, c = (rng.choice("ABCD") for _ in range(3))
    (r, s), x, y = rng.sample("rst", 2), rng.choice("ab"), rng.choice("ab")
    role = rng.choice([f":{r}", f"ObjectInverseOf(:{r})"])
    return rng.choice(
        [
            *[some(a + r + b)] * 4,
            sub(a, b),
            sub(r, s),
            some(a + r + x),
            chain(*sorted(rng.choices("rst", k=3))),
            f"SubObjectPropertyOf({role} :{s})",
            f"SubClassOf(:{a} ObjectSomeValuesFrom({role} ObjectIntersectionOf(:{b} :{c})))",
            f"SubClassOf(:{a} ObjectAllValuesFrom({role} :{b}))",
            f"SubClassOf(:{a} ObjectHasSelf(:{r}))",
            f"SubClassOf(:{a} ObjectOneOf(:{x}))",
            f"TransitiveObjectProperty(:{r})",
            f"FunctionalObjectProperty({role})",
            f"ObjectPropertyAssertion(:{r} :{x} :{y}) ClassAssertion(:{a} :{y})",
        ]
    )


@pytest.mark.parametrize("seed", range(60))
def test_the_edges_are_those_that_are_entailed(seed):
    rng = random.Random(seed)
    axioms = [random_axiom(rng) for _ in range(rng.randint(4, 10))]
    model = saturate(read([document(axioms)]))
    found = edges(model, direct=False)
    assert edges(model, direct=True) <= found
    for edge in map("".join, product("ABCD", "rst", "ABCD")):
        try:
            expected = entails(model, document([some(edge)]), ask=None)
        except IncompleteError:
            continue
        assert (edge in found) == expected or (expected and model.unused), (edge, axioms)
