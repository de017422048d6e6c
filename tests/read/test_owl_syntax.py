"""OWL's own syntaxes: functional syntax against Turtle, and the others against functional."""

import contextlib
import gzip
import io
import json
import random
import re
from importlib import import_module
from pathlib import Path

import pyoxigraph
import pytest

from materialize import limits
from materialize.errors import InputError
from materialize.read.dataset import Dataset
from materialize.read.owl_syntax import functional
from materialize.read.owl_syntax.context import STANDARD_PREFIXES
from materialize.vocabulary import OWL

SHARED = Path(__file__).parents[3] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")

DAMAGES = 300
BASE = "http://example.org/dir/doc"
PREFIXES = {
    **STANDARD_PREFIXES,
    "": "urn:x:",
    "T": "http://purl.obolibrary.org/obo/T_",
    "R": "http://purl.obolibrary.org/obo/R_",
    "obo": "http://purl.obolibrary.org/obo/",
    "oio": "http://www.geneontology.org/formats/oboInOwl#",
}
KINDS = ("ObjectProperty", "DatatypeProperty", "AnnotationProperty", "NamedIndividual", "Ontology")
DECLARATIONS = {f"<{OWL}{kind}>" for kind in (*KINDS, "Class")} | {f"<{PREFIXES['rdfs']}Datatype>"}


def parse(syntax, text):
    dataset = Dataset()
    stream = io.BytesIO(text.encode() if isinstance(text, str) else text)
    import_module(f"materialize.read.owl_syntax.{syntax}").parse(stream, "doc", BASE, dataset)
    return dataset


def spelled(dataset):
    return [tuple(dataset.terms[term] for term in quad[:3]) for quad in dataset.quads]


def turtle(text):
    prefixes = "".join(f"@prefix {name}: <{iri}> ." for name, iri in PREFIXES.items())
    quads = pyoxigraph.parse(prefixes + text, pyoxigraph.RdfFormat.TURTLE, lenient=True)
    return [(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads]


def canonical(triples, *, without=()):
    """The graph up to blank node labels, less named declarations and the predicates `without`."""
    text = "".join(
        f"{s} {p} {o} .\n"
        for s, p, o in triples
        if not (s[0] == "<" and p.endswith("#type>") and o in DECLARATIONS)
        and not p.endswith(without)
    )
    graph = pyoxigraph.Dataset(pyoxigraph.parse(text, pyoxigraph.RdfFormat.N_TRIPLES, lenient=True))
    graph.canonicalize(pyoxigraph.CanonicalizationAlgorithm.UNSTABLE)
    return sorted(map(str, graph))


def ofn(axioms):
    prefixes = " ".join(f"Prefix({name}:=<{iri}>)" for name, iri in PREFIXES.items())
    return f"{prefixes} Ontology(<urn:x:o> {axioms})"


def owx(elements, attributes='ontologyIRI="urn:x:o"'):
    prefix = '<Prefix name="" IRI="urn:x:"/>'
    return f'<Ontology xmlns="{OWL}" {attributes}>{prefix}{elements}</Ontology>'


def omn(frames):
    return f"Prefix: : <urn:x:> Ontology: <urn:x:o> {frames}"


def graph_of(syntax, text, **options):
    return canonical(spelled(parse(syntax, text)), **options)


def restriction(rest):
    return f"[ a owl:Restriction ; owl:onProperty :p ; {rest} ]"


TWO = '"2"^^xsd:nonNegativeInteger'

EXPRESSIONS = [
    ("ObjectIntersectionOf(:A :B)", "A and B", "[ a owl:Class ; owl:intersectionOf (:A :B) ]"),
    (
        "ObjectUnionOf(:A ObjectIntersectionOf(:B :C))",
        "A or B that C",
        "[ a owl:Class ; owl:unionOf (:A [ a owl:Class ; owl:intersectionOf (:B :C) ]) ]",
    ),
    ("ObjectComplementOf(:A)", "not (A)", "[ a owl:Class ; owl:complementOf :A ]"),
    ("ObjectOneOf(:a _:b)", "{a, _:b}", "[ a owl:Class ; owl:oneOf (:a []) ]"),
    ("ObjectSomeValuesFrom(:p :A)", "p some A", restriction("owl:someValuesFrom :A")),
    (
        "ObjectAllValuesFrom(ObjectInverseOf(:p) :A)",
        "inverse (p) only A",
        "[ a owl:Restriction ; owl:onProperty [ owl:inverseOf :p ] ; owl:allValuesFrom :A ]",
    ),
    ("ObjectHasValue(:p :a)", "p value a", restriction("owl:hasValue :a")),
    ("ObjectHasSelf(:p)", "p Self", restriction("owl:hasSelf true")),
    ('DataHasValue(:p "1.5"^^xsd:decimal)', "p value 1.5", restriction("owl:hasValue 1.5")),
    (
        'DataSomeValuesFrom(:p DatatypeRestriction(xsd:integer xsd:minInclusive "1"^^xsd:integer'
        ' xsd:maxExclusive "9"^^xsd:integer))',
        "p some integer[>=1,<9]",
        restriction(
            "owl:someValuesFrom [ a rdfs:Datatype ; owl:onDatatype xsd:integer ;"
            " owl:withRestrictions ([ xsd:minInclusive 1 ] [ xsd:maxExclusive 9 ]) ]"
        ),
    ),
    (
        'DataAllValuesFrom(:p DataUnionOf(DataOneOf("a") DataComplementOf(xsd:int)))',
        'p only ({"a"} or not xsd:int)',
        restriction(
            'owl:allValuesFrom [ a rdfs:Datatype ; owl:unionOf ([ a rdfs:Datatype ; owl:oneOf ("a")'
            " ] [ a rdfs:Datatype ; owl:datatypeComplementOf xsd:int ]) ]"
        ),
    ),
    *(
        row
        for bound, keyword, plain, qualified in [
            ("Min", "min", "minCardinality", "minQualifiedCardinality"),
            ("Max", "max", "maxCardinality", "maxQualifiedCardinality"),
            ("Exact", "exactly", "cardinality", "qualifiedCardinality"),
        ]
        for kind, filler, link in [("Object", ":A", "onClass"), ("Data", "xsd:int", "onDataRange")]
        for row in [
            (
                f"{kind}{bound}Cardinality(2 :p)",
                f"p {keyword} 2",
                restriction(f"owl:{plain} {TWO}"),
            ),
            (
                f"{kind}{bound}Cardinality(2 :p {filler})",
                f"p {keyword} 2 {filler}",
                restriction(f"owl:{qualified} {TWO} ; owl:{link} {filler}"),
            ),
        ]
    ),
]


@pytest.mark.parametrize(("expression", "manchester", "node"), EXPRESSIONS)
def test_class_expressions(expression, manchester, node):
    expected = canonical(turtle(f":X rdfs:subClassOf {node} ."))
    assert graph_of("functional", ofn(f"SubClassOf(:X {expression})")) == expected
    assert graph_of("manchester", omn(f"Class: X SubClassOf: {manchester}")) == expected


def reified(s, p, o, kind="Axiom"):
    parts = f"owl:annotatedSource {s} ; owl:annotatedProperty {p} ; owl:annotatedTarget {o}"
    return f"a owl:{kind} ; {parts}"


AXIOMS = [
    ("EquivalentClasses(:A :B :C)", ":A owl:equivalentClass :B . :B owl:equivalentClass :C ."),
    ("EquivalentClasses(:A)", ":A owl:equivalentClass :A ."),
    ("DisjointClasses(:A :A)", ":A owl:disjointWith :A ."),
    ("DisjointClasses(:A :B :A)", "[] a owl:AllDisjointClasses ; owl:members (:A :B :A) ."),
    ("DisjointUnion(:A :B :C)", ":A owl:disjointUnionOf (:B :C) ."),
    (
        "HasKey(:A (:p ObjectInverseOf(:q)) (:d)) HasKey(:B()(:d))",
        ":A owl:hasKey (:p [ owl:inverseOf :q ] :d) . :B owl:hasKey (:d) .",
    ),
    ("SubObjectPropertyOf(ObjectPropertyChain(:p :q) :r)", ":r owl:propertyChainAxiom (:p :q) ."),
    ("InverseObjectProperties(:p :q)", ":p owl:inverseOf :q ."),
    ("InverseObjectProperties(ObjectInverseOf(:p) :q)", ":p owl:equivalentProperty :q ."),
    ("DisjointDataProperties(:p :q :r)", "[] a owl:AllDisjointProperties; owl:members (:p :q :r)."),
    ("ObjectPropertyAssertion(ObjectInverseOf(:p) :a :b)", ":b :p :a ."),
    ("ObjectPropertyAssertion(ObjectInverseOf(ObjectInverseOf(:p)) :a :b)", ":a :p :b ."),
    ("ClassAssertion(:A _:x) ObjectPropertyAssertion(:p _:x _:y)", "[] a :A ; :p [] ."),
    ("SameIndividual(:a :b :c)", ":a owl:sameAs :b . :b owl:sameAs :c ."),
    ("DifferentIndividuals(:a :b :c)", "[] a owl:AllDifferent ; owl:members (:a :b :c) ."),
    (
        'NegativeDataPropertyAssertion(Annotation(:n "1") :p :a "v")',
        '[] a owl:NegativePropertyAssertion ; :n "1" ; owl:sourceIndividual :a ;'
        ' owl:assertionProperty :p ; owl:targetValue "v" .',
    ),
    (
        "Import(<urn:x:i>) Annotation(Annotation(:m :u) :n :v)",
        f":o owl:imports :i ; :n :v . [] :m :u ; {reified(':o', ':n', ':v', 'Annotation')} .",
    ),
    (
        "SameIndividual(Annotation(Annotation(:m :u) :n _:v) :a :b :c)",
        ":a owl:sameAs :b . :b owl:sameAs :c ."
        f"_:x :n _:v ; {reified(':a', 'owl:sameAs', ':b')} ."
        f"_:y :n _:v ; {reified(':b', 'owl:sameAs', ':c')} ."
        f"[] :m :u ; {reified('_:x', ':n', '_:v', 'Annotation')} ."
        f"[] :m :u ; {reified('_:y', ':n', '_:v', 'Annotation')} .",
    ),
    (
        "DLSafeRule(Body(ObjectPropertyAtom(ObjectInverseOf(:p) Variable(:x) :a)"
        ' BuiltInAtom(swrlb:equal Variable(:x) "1")) Head())',
        ":x a swrl:Variable . [] a swrl:Imp ; swrl:head () ; swrl:body [ a swrl:AtomList ;"
        " rdf:first [ a swrl:IndividualPropertyAtom ; swrl:propertyPredicate :p ;"
        " swrl:argument1 :a ; swrl:argument2 :x ] ; rdf:rest [ a swrl:AtomList ; rdf:rest () ;"
        ' rdf:first [ a swrl:BuiltinAtom ; swrl:builtin swrlb:equal ; swrl:arguments (:x "1") ]]].',
    ),
    (
        "# a comment )\r\nSubClassOf # another\n ( :A#1 <#B> )",
        f"<urn:x:A#1> rdfs:subClassOf <{BASE}#B>.",
    ),
    (r"SubClassOf(:a\(1\) <../é>)", "<urn:x:a(1)> rdfs:subClassOf <http://example.org/é> ."),
]


@pytest.mark.parametrize(("axioms", "triples"), AXIOMS)
def test_axioms(axioms, triples):
    assert graph_of("functional", ofn(axioms)) == canonical(turtle(triples))


@pytest.mark.parametrize(
    ("literal", "spelling"),
    [
        ('"a"^^xsd:string', '"a"'),
        ('"a"@en-GB', '"a"@en-gb'),
        ('"a@en"^^rdf:PlainLiteral', '"a"@en'),
        ('"a@"^^rdf:PlainLiteral', '"a"'),
        ('"a@b.org"^^rdf:PlainLiteral', '"a@b.org"'),
        ('"01" ^^ <urn:t>', '"01"^^<urn:t>'),
        (r'"\"\\"', r'"\"\\"'),
        ('"a)\n# b\t\\"\\n"', r'"a)\n# b\t\"\\n"'),
        ('"\0\uffff\ufb01"', '"\\u0000\\uFFFF\ufb01"'),
    ],
)
def test_literals_get_their_canonical_spelling(literal, spelling):
    for syntax, text in [
        ("functional", ofn(f"DataPropertyAssertion(:p :a {literal})")),
        ("manchester", omn(f"Individual: a Facts: p {literal}")),
    ]:
        assert ("<urn:x:a>", "<urn:x:p>", spelling) in spelled(parse(syntax, text))


def test_the_header_is_kept_and_undeclared_properties_get_their_kind():
    dataset = Dataset(prefixes={"": "urn:first:"})
    text = """Prefix(:=<urn:x:>) Prefix(y:=<urn:y:>) Ontology(:o <urn:x:v>
        Declaration(ObjectProperty(:p)) HasKey(:A (:p :q) (:d)) DataPropertyRange(:d :t)
        AnnotationAssertion(:n :A :B) AnnotationAssertion(rdfs:seeAlso :A :B))"""
    functional.parse(io.BytesIO(text.encode()), "doc", BASE, dataset)
    assert dataset.prefixes == {"": "urn:first:", "y": "urn:y:"}
    assert sorted(t for t in spelled(dataset) if t[1].endswith(("#type>", "IRI>"))) == sorted(
        turtle(""":o a owl:Ontology ; owl:versionIRI :v . :p a owl:ObjectProperty .
            :q a owl:ObjectProperty . :d a owl:DatatypeProperty . :t a rdfs:Datatype .
            :n a owl:AnnotationProperty .""")
    )


def test_the_size_of_a_chunk_changes_nothing(monkeypatch):
    axioms = "\n".join(axioms for axioms, _ in AXIOMS) + '\nAnnotationAssertion(:n :A "a)\nb)\n")\n'
    text = ofn(axioms).replace(") Prefix", ")\nPrefix")
    whole = graph_of("functional", text)
    for size in (1, 7, 100):
        monkeypatch.setattr(functional, "_CHUNK_BYTES", size)
        assert graph_of("functional", text) == whole
        with pytest.raises(InputError, match=f"^doc:{text.count(chr(10)) + 1}: text follows"):
            parse("functional", text + ")")


def entity(kind, name):
    return f'<{kind} abbreviatedIRI=":{name}"/>'


A, B, P = entity("Class", "A"), entity("Class", "B"), entity("ObjectProperty", "p")


OWLXML = [
    ("<Import> urn:x:i </Import>", "Import(:i)"),
    (
        "<SubClassOf><Annotation><AnnotationProperty IRI='urn:x:n'/>"
        f"<Literal xml:lang='en'> a&amp;b </Literal></Annotation>{A}"
        f"<ObjectMinCardinality cardinality='2'>{P}{B}</ObjectMinCardinality></SubClassOf>",
        'SubClassOf(Annotation(:n " a&b "@en) :A ObjectMinCardinality(2 :p :B))',
    ),
    (f"<HasKey>{A}{P}{entity('DataProperty', 'd')}</HasKey>", "HasKey(:A (:p) (:d))"),
    (
        f"<AnnotationAssertion>{entity('AnnotationProperty', 'n')}"
        "<AbbreviatedIRI>owl:Thing</AbbreviatedIRI><AnonymousIndividual nodeID='x'/>"
        "</AnnotationAssertion>",
        "AnnotationAssertion(:n owl:Thing _:x)",
    ),
    (
        f"<DatatypeDefinition>{entity('Datatype', 't')}<DatatypeRestriction>"
        f"{entity('Datatype', 'u')}<FacetRestriction facet='urn:x:f'>"
        "<Literal datatypeIRI='urn:x:u'>1</Literal></FacetRestriction>"
        "</DatatypeRestriction></DatatypeDefinition>",
        'DatatypeDefinition(:t DatatypeRestriction(:u :f "1"^^:u))',
    ),
    (
        f"<DLSafeRule><Body><BuiltInAtom IRI='urn:x:f'>{entity('Variable', 'x')}</BuiltInAtom>"
        f"</Body><Head><ClassAtom>{A}{entity('NamedIndividual', 'a')}</ClassAtom></Head>"
        "</DLSafeRule>",
        "DLSafeRule(Body(BuiltInAtom(:f Variable(:x))) Head(ClassAtom(:A :a)))",
    ),
]


@pytest.mark.parametrize(("elements", "axioms"), OWLXML)
def test_owlxml(elements, axioms):
    assert graph_of("owlxml", owx(elements)) == graph_of("functional", ofn(axioms))


@pytest.mark.parametrize(
    ("attributes", "reference", "iri"),
    [
        ("", "#A", BASE + "#A"),
        ("xml:base='http://e.org/a/b'", "C", "http://e.org/a/C"),
        ("xml:base='http://e.org/a' ontologyIRI='http://e.org/a'", "/C", "http://e.org/a/C"),
        ("xml:base='http://e.org/a#' ontologyIRI='http://e.org/a#'", "C", "http://e.org/a#C"),
        ("xml:base='http://e.org/a#' ontologyIRI='http://e.org/a#'", "#C", "http://e.org/a#C"),
    ],
)
def test_owlxml_references(attributes, reference, iri):
    text = owx(f"<Declaration><Class IRI='{reference}'/></Declaration>", attributes)
    assert spelled(parse("owlxml", text))[-1][0] == f"<{iri}>"


MANCHESTER = [
    (
        'Import: <urn:x:i> Annotations: n "1", m a',
        'Import(:i) Annotation(:n "1") Annotation(:m :a)',
    ),
    (
        "Class: A SubClassOf: p some B and not q only not C, Thing DisjointUnionOf: B, C",
        "SubClassOf(:A ObjectIntersectionOf(ObjectSomeValuesFrom(:p :B) ObjectComplementOf("
        "ObjectAllValuesFrom(:q ObjectComplementOf(:C))))) SubClassOf(:A owl:Thing)"
        " DisjointUnion(:A :B :C)",
    ),
    (
        "Class: A SubClassOf: d min 1 (t or u) DataProperty: d",
        "SubClassOf(:A DataMinCardinality(1 :d DataUnionOf(:t :u)))",
    ),
    (
        "Class: A SubClassOf: d some (not t) Datatype: t",
        "SubClassOf(:A DataSomeValuesFrom(:d DataComplementOf(:t)))",
    ),
    (
        "Class: A SubClassOf: p max 1 owl:Thing and p min 1 and p some string Class: string",
        "SubClassOf(:A ObjectIntersectionOf(ObjectMaxCardinality(1 :p)"
        " ObjectMinCardinality(1 :p) ObjectSomeValuesFrom(:p :string)))",
    ),
    ("Class: p some A SubClassOf: B", "SubClassOf(ObjectSomeValuesFrom(:p :A) :B)"),
    (
        "Class: A SubClassOf: Annotations: Annotations: m u n v, k w B, C HasKey: p, q",
        "SubClassOf(Annotation(Annotation(:m :u) :n :v) Annotation(:k :w) :A :B)"
        " SubClassOf(:A :C) HasKey(:A (:p :q) ())",
    ),
    ("Class: Annotations: n v A", "Declaration(Annotation(:n :v) Class(:A))"),
    (
        "ObjectProperty: p Characteristics: Functional, Transitive InverseOf: q"
        " SubPropertyChain: q o inverse r Domain: A",
        "FunctionalObjectProperty(:p) TransitiveObjectProperty(:p) ObjectPropertyDomain(:p :A)"
        " InverseObjectProperties(:p :q)"
        " SubObjectPropertyOf(ObjectPropertyChain(:q ObjectInverseOf(:r)) :p)",
    ),
    (
        "Individual: _:a Types: A Facts: p b, not d -1, d 1e3f, d true DifferentFrom: b",
        "ClassAssertion(:A _:a) ObjectPropertyAssertion(:p _:a :b) DifferentIndividuals(_:a :b)"
        ' NegativeDataPropertyAssertion(:d _:a "-1"^^xsd:integer)'
        ' DataPropertyAssertion(:d _:a "1e3"^^xsd:float)'
        ' DataPropertyAssertion(:d _:a "true"^^xsd:boolean)',
    ),
    (
        "DisjointClasses: A, B, A EquivalentProperties: p, q SameIndividual: a, b",
        "DisjointClasses(:A :B :A) EquivalentObjectProperties(:p :q) SameIndividual(:a :b)",
    ),
    (
        "Rule: (p Self)(?:x), d(?:x, ?v), lessThan(?v, 3), xsd:int(?v) -> SameAs(?:x, a)"
        " DataProperty: d",
        "DLSafeRule(Body(ClassAtom(ObjectHasSelf(:p) Variable(:x))"
        " DataPropertyAtom(:d Variable(:x) Variable(<urn:swrl:var#v>))"
        ' BuiltInAtom(swrlb:lessThan Variable(<urn:swrl:var#v>) "3"^^xsd:integer)'
        " DataRangeAtom(xsd:int Variable(<urn:swrl:var#v>)))"
        " Head(SameIndividualAtom(Variable(:x) :a)))",
    ),
]


@pytest.mark.parametrize(("frames", "axioms"), MANCHESTER)
def test_manchester(frames, axioms):
    assert graph_of("manchester", omn(frames)) == graph_of("functional", ofn(axioms))


TERM, TYPEDEF = "[Term]\nid: T:1\n", "[Typedef]\nid: R:1\n"


OBO = [
    (
        TERM + "is_a: T:2 ! two\ndisjoint_from: T:a_b\nequivalent_to: http://e.org/C",
        "SubClassOf(T:1 T:2) DisjointClasses(T:1 obo:T_#a_b)"
        " EquivalentClasses(T:1 <http://e.org/C>)",
    ),
    ("idspace: T urn:x:\n" + TERM + "is_a: plain", "SubClassOf(:1 obo:t#plain)"),
    (
        TERM + "intersection_of: T:2\n" + TERM + "intersection_of: R:1 T:3\n"
        "union_of: T:4\nunion_of: T:5",
        "EquivalentClasses(T:1 ObjectIntersectionOf(T:2 ObjectSomeValuesFrom(R:1 T:3)))"
        " EquivalentClasses(T:1 ObjectUnionOf(T:4 T:5))",
    ),
    *(
        (f"{TERM}relationship: R:1 T:2 {{{qualifiers}}}", f"SubClassOf({operands})")
        for qualifiers, operands in [
            ('cardinality="2"', "T:1 ObjectExactCardinality(2 R:1 T:2)"),
            ("maxCardinality=0", "T:1 ObjectAllValuesFrom(R:1 ObjectComplementOf(T:2))"),
            (
                'minCardinality="1", maxCardinality="3"',
                "T:1 ObjectIntersectionOf(ObjectMinCardinality(1 R:1 T:2)"
                " ObjectMaxCardinality(3 R:1 T:2))",
            ),
            (
                'all_only="true", source="a, b}"',
                'Annotation(oio:source "a, b}") T:1 ObjectAllValuesFrom(R:1 T:2)',
            ),
            (
                'gci_relation="R:2", gci_filler="T:3"',
                "ObjectIntersectionOf(T:1 ObjectSomeValuesFrom(R:2 T:3))"
                " ObjectSomeValuesFrom(R:1 T:2)",
            ),
        ]
    ),
    (
        TERM + "relationship: part T:2\n[Typedef]\nid: part\nxref: X:1\nxref: BFO:5",
        "SubClassOf(T:1 ObjectSomeValuesFrom(obo:BFO_5 T:2))"
        ' AnnotationAssertion(oio:shorthand obo:BFO_5 "part")'
        ' AnnotationAssertion(oio:hasDbXref obo:BFO_5 "X:1")'
        ' AnnotationAssertion(oio:hasDbXref obo:BFO_5 "BFO:5")',
    ),
    (
        TERM + "relationship: R:1 T:2\n" + TYPEDEF + "is_metadata_tag: true",
        "AnnotationAssertion(R:1 T:1 T:2)"
        ' AnnotationAssertion(oio:is_metadata_tag R:1 "true"^^xsd:boolean)',
    ),
    (
        TYPEDEF + "is_transitive: true\nis_symmetric: false\ntransitive_over: R:2\n"
        "holds_over_chain: R:2 R:3\ninverse_of: R:4\nrange: T:1",
        "TransitiveObjectProperty(R:1) InverseObjectProperties(R:1 R:4)"
        ' AnnotationAssertion(oio:is_symmetric R:1 "false"^^xsd:boolean)'
        " SubObjectPropertyOf(ObjectPropertyChain(R:1 R:2) R:1) ObjectPropertyRange(R:1 T:1)"
        " SubObjectPropertyOf(ObjectPropertyChain(R:2 R:3) R:1)",
    ),
    (
        '[Instance]\nid: T:1\ninstance_of: T:2\nrelationship: R:1 T:3\nproperty_value: R:2 "5"'
        " xsd:int",
        "ClassAssertion(T:2 T:1) ObjectPropertyAssertion(R:1 T:1 T:3)"
        ' AnnotationAssertion(R:2 T:1 "5"^^xsd:int)',
    ),
    (
        TERM + 'name: a {b} c! d ! e\r\ndef: "x \\"y\\" ! z" [A:1 "one", http://e.org/a\\,b]\n'
        'synonym: "s" EXACT T:9 []\nxref: B:a b "two" {q="r"}',
        'AnnotationAssertion(rdfs:label T:1 "a {b} c! d") AnnotationAssertion('
        'Annotation(Annotation(rdfs:label "one") oio:hasDbXref "A:1")'
        ' Annotation(oio:hasDbXref "http://e.org/a,b") obo:IAO_0000115 T:1 "x \\"y\\" ! z")'
        ' AnnotationAssertion(Annotation(oio:hasSynonymType T:9) oio:hasExactSynonym T:1 "s")'
        ' AnnotationAssertion(Annotation(rdfs:label "two") Annotation(oio:q "r")'
        ' oio:hasDbXref T:1 "B:a b")',
    ),
    (
        "owl-axioms: Prefix(:=<urn:x:>)\\nOntology(\\nSubClassOf(:A :B)\\n)",
        "SubClassOf(:A :B)",
    ),
]


@pytest.mark.parametrize(("stanzas", "axioms"), OBO)
def test_obo(stanzas, axioms):
    graph = graph_of("obo", "ontology: t\n" + stanzas, without="oboInOwl#id>")
    assert graph == graph_of("functional", ofn(axioms))


def test_obo_header():
    text = "data-version: v1\nontology: t\nimport: go\nimport: other.obo\nremark: hello\n"
    assert graph_of("obo", text) == canonical(
        turtle("""obo:t.owl owl:versionIRI obo:t\\/v1\\/t.owl ; rdfs:comment "hello" ;
            owl:imports obo:go.owl , <http://example.org/dir/other.obo> .""")
    )


@pytest.mark.parametrize(
    ("syntax", "text", "message"),
    [
        ("functional", "\nSubClassOf(:A :B)", "2: expected Prefix"),
        ("functional", ofn("\nSubClassOf(ex:A :B)"), "2: the prefix 'ex:' is not declared"),
        ("functional", ofn("\n\nSubclassOf(:A :B)"), "3: 'SubclassOf' .* Write SubClassOf"),
        ("functional", ofn('\nSubClassOf(:A "x")\n'), "2: SubClassOf cannot take these operands"),
        ("functional", ofn("SubClassOf(:A :B\nSubClassOf(:A :C)\n"), "2: SubClassOf stands inside"),
        ("functional", ofn("\nObjectComplementOf(:A)"), "2: 'ObjectComplementOf' stands outside"),
        ("functional", ofn("SubClassOf(:A :B))\nSubClassOf(:A :C)"), "2: text follows the end"),
        ("functional", ofn('\nAnnotation(:n "a\n\n'), "2: a string is never closed"),
        ("functional", ofn("\nImport(<urn:a\n)"), "2: expected the > that closes an IRI"),
        ("functional", ofn("Ontology(:p)"), "1: 'Ontology' stands outside"),
        ("functional", ofn("\x1b[2J"), r"1: expected .* '\\x1b\[2J"),
        ("owlxml", owx(f"\n<SubClassOf>{A}{P}</SubClassOf>"), "2: SubClassOf cannot take"),
        ("owlxml", owx("\n\n<Declaration><Class/></Declaration>"), "3: Class has no IRI"),
        ("owlxml", owx("\n<Subclass/>"), "2: 'Subclass' is not a constructor"),
        ("owlxml", owx("<Declaration>A</Declaration>"), "1: expected an element"),
        ("manchester", omn("Class: A\nSubclassOf: B"), "2: expected a frame"),
        ("manchester", omn("Class: A\nSubClassOf: p some\nClass: B"), "3: expected a name"),
        ("manchester", omn("Class: A\nSubClassOf: (B and C\n"), "2: the text ends"),
        ("manchester", omn("Class: A SubClassOf:\np min many"), "2: expected a cardinality"),
        ("manchester", omn('\nAnnotations: n "open'), "2: a string is never closed"),
        ("manchester", omn("\n\nClass: ex:A"), "3: the prefix 'ex:' is not declared"),
        ("obo", TERM + "is_a T:2", "3: expected tag: value"),
        ("obo", TERM + "relationship: R:1", "3: an identifier is missing"),
        ("obo", TERM + 'def: "cut sho', '3: the " in this line is not closed'),
        ("obo", TERM + "\n[Term]\nname: x", "4: this stanza has no id"),
        ("obo", TERM + "id: T:2", "3: the stanza of 'T:1' has a second id"),
        ("obo", TYPEDEF + "is_transitive: tru", "3: expected true or false"),
    ],
)
def test_a_fault_says_where_and_why(syntax, text, message):
    with pytest.raises(InputError, match=f"^doc:{message}"):
        parse(syntax, text)


@pytest.mark.parametrize(
    ("syntax", "text"),
    [
        ("functional", ofn('HasKey(:A (:p) ())\nAnnotation(:n "a"@en) Annotation(:n "1"^^<u:t>)')),
        ("owlxml", owx(f"<SubClassOf>{A}{B}</SubClassOf>")),
    ],
)
def test_every_truncation_is_an_error(syntax, text):
    for size in range(len(text)):
        with pytest.raises(InputError):
            parse(syntax, text[:size])


@pytest.mark.parametrize(
    ("syntax", "text"),
    [
        ("functional", ofn(" ".join(row[0] for row in AXIOMS))),
        ("owlxml", owx("".join(row[0] for row in OWLXML))),
        ("manchester", omn(" ".join(row[0] for row in MANCHESTER))),
        ("obo", "\n".join(row[0] for row in OBO)),
    ],
    ids=["functional", "owlxml", "manchester", "obo"],
)
def test_a_damaged_document_gives_valid_triples_or_an_input_error(syntax, text):
    tokens, chance, read = re.findall(r"(?s)\w+|.", text), random.Random(1), 0
    for _ in range(DAMAGES):
        damaged, at = tokens.copy(), chance.randrange(len(tokens))
        damaged[at : at + chance.choice([1, 1, 3, len(tokens)])] = chance.choices(tokens, k=at % 2)
        with contextlib.suppress(InputError):
            triples = spelled(parse(syntax, "".join(damaged)))
            assert all(s[0] in "<_" and p[0] == "<" and o for s, p, o in triples)
            read += 1
    assert 0 < read < DAMAGES


def nested(syntax, depth):
    if syntax == "functional":
        return ofn(f"SubClassOf(:A {'ObjectComplementOf(' * depth}:B{')' * depth})")
    if syntax == "manchester":
        return omn(f"Class: A SubClassOf: {'not (' * depth}B{')' * depth}")
    inner = "<ObjectComplementOf>" * depth + B + "</ObjectComplementOf>" * depth
    return owx(f"<SubClassOf>{A}{inner}</SubClassOf>")


@pytest.mark.parametrize("syntax", ["functional", "owlxml", "manchester"])
def test_depth_is_limited(syntax):
    depth = limits.MAX_EXPRESSION_DEPTH
    triples = spelled(parse(syntax, nested(syntax, depth)))
    assert sum(p == f"<{OWL}complementOf>" for _, p, _ in triples) == depth
    with pytest.raises(InputError, match="nested more than"):
        parse(syntax, nested(syntax, 100_000))


def test_long_lists():
    names = [f":C{number}" for number in range(100_000)]
    for syntax, text in [
        ("functional", ofn(f"DisjointClasses({' '.join(names)})")),
        ("manchester", omn(f"DisjointClasses: {', '.join(names)}")),
    ]:
        assert len(parse(syntax, text).quads) == 2 * len(names) + 3


@needs_shared
def test_the_documents_of_the_cases_are_read():
    read = 0
    for name in ("elk", "clipper", "w3c-owl2"):
        with gzip.open(SHARED / "cases" / f"{name}.jsonl.gz", "rt", encoding="utf-8") as cases:
            for case in map(json.loads, cases):
                for file, text in case["inputs"].items():
                    if syntax := {".ofn": "functional", ".owx": "owlxml"}.get(Path(file).suffix):
                        read += len(parse(syntax, text).quads) > 0
    assert read > 100


@needs_shared
@pytest.mark.parametrize(
    "file", ["cl/general_cell_types_upper_slim.obo", "go-slim/goslim_generic.obo"]
)
def test_published_obo_files_keep_every_link(file):
    text = (SHARED / "corpus" / "everyday" / file).read_text(encoding="utf-8")
    links = sum(
        p.endswith(("subClassOf>", "subPropertyOf>")) for _, p, _ in spelled(parse("obo", text))
    )
    tags = ("is_a:", "relationship:", "subsetdef:", "synonymtypedef:")
    assert links == sum(line.startswith(tags) for line in text.splitlines())
