"""Ontologies in an abbreviated functional syntax: how to load them, and random ones."""

import io
import re
from random import Random

from materialize import vocabulary as names
from materialize.owl import axioms as owl
from materialize.owl.mapping import read_ontology
from materialize.read import read
from materialize.tableau import Tableau

CLASSES = [":A", ":B", ":C", ":D", ":E"]
INDIVIDUALS = [":a", ":b", ":c"]
ROLES = [":r", ":s", ":t"]
DATA_PROPERTIES = [":p", ":q"]
LITERALS = ["0", "1", "2"]

_SHORT = {
    "And": "ObjectIntersectionOf",
    "Or": "ObjectUnionOf",
    "Not": "ObjectComplementOf",
    "One": "ObjectOneOf",
    "Some": "ObjectSomeValuesFrom",
    "Only": "ObjectAllValuesFrom",
    "Min": "ObjectMinCardinality",
    "Max": "ObjectMaxCardinality",
    "Self": "ObjectHasSelf",
    "Inverse": "ObjectInverseOf",
    "Chain": "ObjectPropertyChain",
    "Sub": "SubClassOf",
    "Equal": "EquivalentClasses",
    "SubRole": "SubObjectPropertyOf",
    "Is": "ClassAssertion",
    "Link": "ObjectPropertyAssertion",
}


def document(axioms):
    """`#1` is an integer, and `_SHORT` has the other abbreviations."""
    text = re.sub(r"\w+(?=\()", lambda name: _SHORT.get(name[0], name[0]), axioms)
    text = re.sub(r"#(\d+)", r'"\1"^^xsd:integer', text)
    kinds = {"Class": CLASSES, "ObjectProperty": ROLES, "DataProperty": DATA_PROPERTIES}
    declarations = (f"Declaration({kind}({name}))" for kind in kinds for name in kinds[kind])
    return (
        f"Prefix(:=<urn:>) Prefix(owl:=<{names.OWL}>) Prefix(xsd:=<{names.XSD}>) "
        f"Prefix(rdfs:=<{names.RDFS}>) Ontology(<urn:o> {' '.join(declarations)} {text})"
    )


class Loaded:
    """A tableau for some axioms, and some class expressions that it has not been told of."""

    def __init__(self, text, expressions=()):
        asked = " ".join(f"Sub(:Q{i} {e})" for i, e in enumerate(expressions))
        dataset = read([io.StringIO(document(f"{text} {asked}"))])
        ontology = read_ontology(dataset)
        assert not ontology.malformed
        self.terms = dataset.terms
        queries = dict.fromkeys(self.term(f":Q{i}") for i in range(len(expressions)))
        axioms = list(_assertions(dataset, ontology))
        for axiom in ontology.axioms:
            if isinstance(axiom, owl.SubClassOf) and axiom.sub in queries:
                queries[axiom.sub] = axiom.sup
            else:
                axioms.append(axiom)
        self.expressions = [expression or names.OWL_THING for expression in queries.values()]
        self.tableau = Tableau(axioms, self.terms, ontology.data_properties)

    def term(self, name):
        if name.startswith("#"):
            return self.terms.intern(f'"{name[1:]}"^^<{names.XSD}integer>')
        return self.terms.intern(f"<urn:{name[1:]}>")


def tableau_of(dataset):
    ontology = read_ontology(dataset)
    axioms = [*ontology.axioms, *_assertions(dataset, ontology)]
    return Tableau(axioms, dataset.terms, ontology.data_properties)


def _assertions(dataset, ontology):
    properties = ontology.object_properties | ontology.data_properties
    for subject, predicate, object, _ in dataset.quads:
        if predicate == names.RDF_TYPE and object in ontology.asserted_types:
            yield owl.ClassAssertion(ontology.asserted_types[object], subject)
        elif predicate == names.OWL_SAME_AS:
            yield owl.SameIndividual(subject, object)
        elif predicate in properties:
            yield owl.PropertyAssertion(predicate, subject, object)


class Generator:
    """`logic` has a letter for each feature: S, H, O, I, Q, R and D. Only :t can be composite."""

    def __init__(self, seed, logic):
        self._random = Random(f"{logic} {seed}")
        self._logic = logic

    def ontology(self):
        return [self._axiom() for _ in range(self._random.randint(3, 12))]

    def expression(self, depth=2):
        if depth == 0 or self._random.random() < 0.2:
            return self._fill(("", 8, "{A}"), ("", 2, "Not({A})"), ("O", 1, "One({a})"))
        return self._fill(
            ("", 4, "And({C} {C})"),
            ("", 4, "Or({C} {C})"),
            ("", 2, "Not({C})"),
            ("", 6, "Some({R} {C})"),
            ("", 5, "Only({R} {C})"),
            ("Q", 2, "Min({n} {S} {C})"),
            ("Q", 2, "Max({n} {S} {C})"),
            ("Q", 2, "Max({n} {S})"),
            ("O", 1, "One({a} {a})"),
            ("O", 1, "Some({R} One({a}))"),
            ("R", 1, "Self({S})"),
            ("D", 3, "DataSomeValuesFrom({p} {D})"),
            ("D", 3, "DataAllValuesFrom({p} {D})"),
            ("D", 2, "DataMinCardinality({n} {p} {D})"),
            ("D", 2, "DataMaxCardinality({n} {p} {D})"),
            depth=depth - 1,
        )

    def _axiom(self):
        return self._fill(
            ("", 12, "Sub({A} {C})"),
            ("", 5, "Sub({C} {C})"),
            ("", 1, "Sub(owl:Thing {C})"),
            ("", 5, "Equal({A} And({C} Not(owl:Nothing)))"),
            ("", 1, "DisjointClasses({three})"),
            ("", 1, "ObjectPropertyDomain({R} {C})"),
            ("", 1, "ObjectPropertyRange({R} {C})"),
            ("", 3, "Is({C} {a})"),
            ("", 3, "Link({r} {a} {a})"),
            ("S", 2, "TransitiveObjectProperty(:t)"),
            ("H", 2, "SubRole({S} {R})"),
            ("Q", 2, "FunctionalObjectProperty({S})"),
            ("O", 1, "DifferentIndividuals(:a :b)"),
            ("O", 0.3, "SameIndividual(:b :c)"),
            ("O", 0.5, "NegativeObjectPropertyAssertion({s} {a} {a})"),
            ("R", 1, "SubRole(Chain({S} {S}) :t)"),
            ("R", 0.5, "SubRole(Chain({S} :t) :t)"),
            ("R", 0.5, "DisjointObjectProperties(:r :s)"),
            ("R", 0.5, "AsymmetricObjectProperty({s})"),
            ("R", 0.5, "ReflexiveObjectProperty({s})"),
            ("R", 0.5, "IrreflexiveObjectProperty({s})"),
            ("D", 2, "DataPropertyAssertion({p} {a} {v})"),
            ("D", 1, "FunctionalDataProperty({p})"),
            ("D", 1, "SubDataPropertyOf(:p :q)"),
            ("D", 1, "DataPropertyRange({p} {D})"),
            depth=2,
        )

    def _data_range(self):
        return self._fill(
            ("", 1, "xsd:integer"),
            ("", 1, "rdfs:Literal"),
            ("", 2, "DataOneOf({v})"),
            ("", 2, "DataOneOf({v} {v})"),
            ("", 2, "DatatypeRestriction(xsd:integer xsd:minInclusive #0 xsd:maxInclusive {v})"),
            ("", 1, "DataComplementOf(DataOneOf({v}))"),
        )

    def _fill(self, *templates, depth=0):
        random = self._random
        allowed = [(text, weight) for needs, weight, text in templates if needs in self._logic]
        [template] = random.choices(*zip(*allowed, strict=True))
        makers = {
            "A": lambda: random.choice(CLASSES),
            "C": lambda: self.expression(depth),
            "three": lambda: " ".join(random.sample(CLASSES, 3)),
            "R": lambda: self._role(ROLES),
            "S": lambda: self._role(ROLES[:2]),
            "r": lambda: random.choice(ROLES),
            "s": lambda: random.choice(ROLES[:2]),
            "a": lambda: random.choice(INDIVIDUALS),
            "n": lambda: random.choice("11223"),
            "p": lambda: random.choice(DATA_PROPERTIES),
            "v": lambda: "#" + random.choice(LITERALS),
            "D": self._data_range,
        }
        return re.sub(r"{(\w+)}", lambda hole: makers[hole[1]](), template)

    def _role(self, roles):
        role = self._random.choice(roles)
        return f"Inverse({role})" if "I" in self._logic and self._random.random() < 0.35 else role
