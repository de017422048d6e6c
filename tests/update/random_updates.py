"""Random ontologies of each fragment, random facts, and what a knowledge base shows of them."""

import io
from collections import Counter

import pyoxigraph

BASE = "http://example.org/"
CLASSES, ROLES, INDIVIDUALS = "ABCDE", "pqr", "abcdefg"
VALUES = ['"1"^^xsd:integer', '"01"^^xsd:integer', '"7"^^xsd:integer', '"x"']
PREFIXES = {
    "": BASE,
    "owl": "http://www.w3.org/2002/07/owl#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}

# C is a class, R a role, N a named role, I an individual and V a value.
AXIOMS = {
    "sub": "SubClassOf(%C %C)",
    "everything": "SubClassOf(owl:Thing %C)",
    "and": "SubClassOf(ObjectIntersectionOf(%C %C) %C)",
    "disjoint": "SubClassOf(ObjectIntersectionOf(%C %C) owl:Nothing)",
    "domain": "ObjectPropertyDomain(%N %C)",
    "range": "ObjectPropertyRange(%N %C)",
    "promise": "SubClassOf(%C ObjectSomeValuesFrom(%R %C))",
    "lift": "SubClassOf(ObjectSomeValuesFrom(%R %C) %C)",
    "defined": "EquivalentClasses(%C ObjectSomeValuesFrom(%R %C))",
    "only": "SubClassOf(%C ObjectAllValuesFrom(%R %C))",
    "max": "SubClassOf(%C ObjectMaxCardinality(1 %R %C))",
    "functional": "FunctionalObjectProperty(%R)",
    "self": "SubClassOf(%C ObjectHasSelf(%R))",
    "is self": "SubClassOf(ObjectHasSelf(%R) %C)",
    "one": "SubClassOf(%C ObjectOneOf(%I))",
    "value": "SubClassOf(%C ObjectHasValue(%R %I))",
    "has value": "SubClassOf(ObjectHasValue(%R %I) %C)",
    "by value": "EquivalentClasses(%C ObjectHasValue(%R %I))",
    "role": "SubObjectPropertyOf(%R %R)",
    "apart": "DisjointObjectProperties(:p :q)",
    "transitive": "TransitiveObjectProperty(%N)",
    "chain": "SubObjectPropertyOf(ObjectPropertyChain(%R %R) %R)",
    "key": "HasKey(%C (%R) ())",
    "data key": "HasKey(%C () (:u))",
    "wide key": "HasKey(%C (%R) (:u))",
    "different": "DifferentIndividuals(:a :b)",
    "data domain": "DataPropertyDomain(:u %C)",
    "data only": "SubClassOf(%C DataAllValuesFrom(:u xsd:integer))",
    "data functional": "FunctionalDataProperty(:u)",
    "data role": "SubDataPropertyOf(:u :v)",
    "data promise": "SubClassOf(%C DataSomeValuesFrom(:u xsd:integer))",
    "data value": "SubClassOf(%C DataHasValue(:u %V))",
    "data test": "SubClassOf(DataSomeValuesFrom(:u DatatypeRestriction("
    'xsd:integer xsd:maxInclusive "5"^^xsd:integer)) %C)',
    "rule": "DLSafeRule(Body(ClassAtom(%C Variable(:x)) ObjectPropertyAtom(%N Variable(:x) "
    "Variable(:y))) Head(ObjectPropertyAtom(%N Variable(:y) Variable(:x))))",
    "or": "SubClassOf(%C ObjectUnionOf(%C %C))",
}
_RDFS = ["sub", "domain", "range", "role"]
_EL = [*_RDFS, "and", "promise", "promise", "lift", "lift", "defined"]
_DATA = [kind for kind in AXIOMS if kind.startswith("data")]

# The chance that a role is an inverse, and the kinds of axiom.
FRAGMENTS = {
    "rdfs": (0, _RDFS),
    "el": (0, [*_EL, "disjoint", "transitive", "chain", "self", "is self", "everything"]),
    "ql": (0.4, [*_RDFS, "promise", "promise", "disjoint", "apart"]),
    "chains": (0.3, [*_RDFS, "lift", "only", *["chain", "transitive"] * 2, "is self"]),
    "equality": (0.3, [*_RDFS, "lift", "only", "functional", "max", "key", "wide key", "chain"]),
    "horn-shiq": (0.3, [*_EL, "only", "only", "max", "max", "functional", "transitive"]),
    "nominals": (0.2, [*_EL, "only", "one", "transitive", *["value", "has value", "by value"] * 2]),
    "data": (0.2, ["sub", "lift", "only", "range", *_DATA]),
    "all": (0.3, [*_EL, *AXIOMS]),
}


def random_ontology(random, fragment):
    inverses, kinds = FRAGMENTS[fragment]

    def name(sort):
        if sort == "V":
            return random.choice(VALUES)
        chosen = ":" + random.choice({"C": CLASSES, "I": INDIVIDUALS[:2]}.get(sort, ROLES))
        return (
            f"ObjectInverseOf({chosen})" if sort == "R" and random.random() < inverses else chosen
        )

    def axiom(kind):
        first, *rest = AXIOMS[kind].split("%")
        return first + "".join(name(part[0]) + part[1:] for part in rest)

    return "\n".join(
        [
            *(f"Prefix({prefix}:=<{iri}>)" for prefix, iri in PREFIXES.items()),
            "Ontology(Declaration(DataProperty(:u)) Declaration(DataProperty(:v))",
            *(f"Declaration(Class(:{cls}))" for cls in CLASSES),
            *(f"Declaration(ObjectProperty(:{role}))" for role in ROLES),
            *map(axiom, random.choices(kinds, k=random.randint(3, 9))),
            ")",
        ]
    )


ODD_FACTS = [
    "{0} :undeclared {1} .",
    "{0} :undeclared :A .",
    ":A :undeclared {0} .",
    ":A a :B .",
    ":B :p {0} .",
    "{0} owl:sameAs :A .",
    "{0} a owl:NamedIndividual .",
    "{0} a owl:Thing .",
    "{0} a :Undeclared .",
    "{0} owl:versionInfo {1} .",
    "{0} :q 7 .",
    "{0} :u {1} .",
    "{0} :r <<( :a :p :b )>> .",
    "{0} owl:differentFrom :g .",
    ":D owl:equivalentClass :E .",
]


def random_fact(random):
    subject, object = (":" + random.choice(INDIVIDUALS) for _ in range(2))
    (triple,) = random.choices(
        [
            f"{subject} a :{random.choice(CLASSES)} .",
            f"{subject} :{random.choice(ROLES)} {object} .",
            f"{subject} :u {random.choice(VALUES)} .",
            f"{subject} owl:sameAs {object} .",
            random.choice(ODD_FACTS).format(subject, object),
        ],
        weights=[6, 9, 3, 1, 2],
    )
    return f":g {{ {triple} }}" if random.random() < 0.1 else triple


def document(facts):
    header = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in PREFIXES.items())
    return io.StringIO(header + "\n".join(sorted(facts)))


def random_query(random):
    variables, atoms = ["?v0"], []
    for _ in range(random.randint(1, 3)):
        ends = [random.choice(variables), f"?v{len(variables) - (random.random() < 0.25)}"]
        variables = sorted({*variables, *ends})
        random.shuffle(ends)
        atoms.append(f"{ends[0]} :{random.choice(ROLES)} {ends[1]} .")
        if random.random() < 0.4:
            atoms.append(f"{variables[-1]} a :{random.choice(CLASSES)} .")
    return f"SELECT {random.choice(['?v0', '?v0', '?none'])} {{ {' '.join(atoms)} }}"


SMALL_QUERIES = [
    *(f"SELECT ?none {{ ?x a :{cls} }}" for cls in CLASSES),
    *(f"SELECT ?x {{ ?x :{role} ?y }}" for role in ROLES + "u"),
]


def public_quads(database):
    return {str(quad) for quad in database if "<urn:materialize:" not in str(quad.graph_name)}


def observed(kb, queries):
    """All that has to be as after a fresh load."""
    closure, report = kb._closure, kb.report
    graphs = {str(name) for name in closure.database.named_graphs() if BASE in str(name)}
    found = {"quads": public_quads(closure.database), "graphs": graphs}
    found |= {"complete": report.complete, "unsatisfiable": report.unsatisfiable}
    found |= {"counts": report.counts}
    for text in queries:
        rows = closure.run(closure.compile(text))
        assert isinstance(rows, pyoxigraph.QuerySolutions)
        found[text] = Counter(str(row[0]) for row in rows)
    return found
