"""From triples to axioms, and from axioms to text."""

import pytest

from materialize import vocabulary as v
from materialize.errors import InputError
from materialize.limits import MAX_EXPRESSION_DEPTH
from materialize.owl import axioms as ax
from materialize.owl.mapping import read_ontology
from materialize.owl.render import Renderer
from materialize.read import read

PREFIXES = {"": "urn:x:", "rdf": v.RDF, "rdfs": v.RDFS, "owl": v.OWL, "xsd": v.XSD}
PREFIXES |= {"swrl": v.SWRL, "swrlb": v.SWRLB}


class Mapped:
    def __init__(self, path, text, **options):
        path.write_text("".join(f"@prefix {p}: <{iri}> .\n" for p, iri in PREFIXES.items()) + text)
        self.dataset = read([path])
        self.ontology = read_ontology(self.dataset, **options)
        self.render = Renderer(self.dataset)

    @property
    def axioms(self):
        return list(map(self.render.axiom, self.ontology.axioms))

    def names(self, terms):
        return " ".join(sorted(map(self.render.term, terms)))


@pytest.fixture
def mapped(tmp_path):
    return lambda text, **options: Mapped(tmp_path / "zoo.ttl", text, **options)


def on(rest, prop=":p"):
    return f"[owl:onProperty {prop}; {rest}]"


@pytest.mark.parametrize(
    ("node", "text"),
    [
        ("rdfs:Resource", "owl:Thing"),
        ("[owl:intersectionOf (:B [owl:complementOf :C])]", ":B and (not :C)"),
        ("[owl:intersectionOf (:B rdfs:Resource :C)]", ":B and owl:Thing and :C"),
        ("[owl:intersectionOf (:B)]", ":B"),
        ("[owl:intersectionOf ()]", "owl:Thing"),
        ("[owl:unionOf (:B :C)]", ":B or :C"),
        ("[owl:unionOf ()]", "owl:Nothing"),
        ("[owl:oneOf (:a :b)]", "{:a, :b}"),
        ("[owl:oneOf ()]", "owl:Nothing"),
        (on("owl:someValuesFrom :B"), ":p some :B"),
        (on("owl:someValuesFrom :B", "[owl:inverseOf :p]"), "inverse :p some :B"),
        (on("owl:allValuesFrom " + on("owl:hasSelf true")), ":p only (:p Self)"),
        (on("owl:hasValue :a"), ":p value :a"),
        (on("owl:hasValue 1"), ':p value "1"^^xsd:integer'),
        (on('owl:minCardinality "+02"^^xsd:int'), ":p min 2 owl:Thing"),
        (on('owl:maxCardinality "1"', ":d"), ":d max 1 rdfs:Literal"),
        (on("owl:cardinality 1.0"), "(:p min 1 owl:Thing) and (:p max 1 owl:Thing)"),
        (
            on("owl:maxQualifiedCardinality 0; owl:onClass [owl:complementOf :B]"),
            ":p max 0 (not :B)",
        ),
        (on("owl:minQualifiedCardinality 2; owl:onDataRange xsd:int"), ":p min 2 xsd:int"),
        (on("owl:someValuesFrom owl:Thing", ":d"), ":d some rdfs:Literal"),
        (on("owl:someValuesFrom [a owl:DataRange; owl:oneOf ('a' 'b')]"), ':p some {"a", "b"}'),
        (on("owl:someValuesFrom [owl:datatypeComplementOf xsd:int]"), ":p some (not xsd:int)"),
        (
            on(
                "owl:allValuesFrom [owl:onDatatype xsd:string;"
                " owl:withRestrictions ([xsd:length 1])]"
            ),
            ':p only xsd:string[xsd:length "1"^^xsd:integer]',
        ),
    ],
)
def test_expressions(mapped, node, text):
    result = mapped(f":d a owl:DatatypeProperty . :A rdfs:subClassOf {node} .")
    assert (result.axioms, result.ontology.malformed) == ([f":A SubClassOf {text}"], [])


@pytest.mark.parametrize(
    ("turtle", "axioms"),
    [
        (":A owl:equivalentClass :B, :B", [":A EquivalentTo :B"]),
        (":A owl:disjointWith :A", [":A DisjointWith :A"]),
        ("[] a owl:AllDisjointClasses; owl:members (:A :B :C)", ["DisjointClasses: :A, :B, :C"]),
        ("[] a owl:AllDisjointClasses; owl:members (:A)", []),
        (":A owl:disjointUnionOf (:B :C)", [":A EquivalentTo :B or :C", ":B DisjointWith :C"]),
        (":A owl:hasKey (:p [owl:inverseOf :q])", [":A HasKey :p, inverse :q"]),
        (":A owl:unionOf (:B), (:C :D)", [":A EquivalentTo :B", ":A EquivalentTo :C or :D"]),
        (
            ":A owl:oneOf (:a); owl:complementOf :B",
            [":A EquivalentTo not :B", ":A EquivalentTo {:a}"],
        ),
        (":A owl:onProperty :p; owl:someValuesFrom :A", [":A EquivalentTo :p some :A"]),
        (":p rdfs:subPropertyOf [owl:inverseOf :q]", [":p SubPropertyOf inverse :q"]),
        (":p owl:equivalentProperty :q", [":p EquivalentTo :q"]),
        (":p owl:inverseOf :q", [":p InverseOf :q"]),
        ("[] owl:inverseOf :p, :q", ["inverse :p InverseOf :q"]),
        (
            ":p owl:propertyChainAxiom (:q :r), (:s)",
            [":q o :r SubPropertyOf :p", ":s SubPropertyOf :p"],
        ),
        (":p owl:propertyDisjointWith :q", [":p DisjointWith :q"]),
        ("[] a owl:AllDisjointProperties; owl:members (:p :q)", [":p DisjointWith :q"]),
        (":p rdfs:domain :A; rdfs:range xsd:date", [":p Domain :A", ":p Range xsd:date"]),
        (":p a owl:AnnotationProperty; rdfs:range xsd:int, :A", [":p Range :A"]),
        ("rdfs:label rdfs:range xsd:string", []),
        (":p a owl:InverseFunctionalProperty", ["InverseFunctional: :p"]),
        (
            ":p a owl:TransitiveProperty, owl:FunctionalProperty",
            ["Functional: :p", "Transitive: :p"],
        ),
        (":a owl:differentFrom :b; owl:sameAs :c; :p :d; a :A", [":a DifferentFrom :b"]),
        ("[] owl:distinctMembers (:a :b :c)", ["DifferentIndividuals: :a, :b, :c"]),
        ("[] a owl:AllDifferent; owl:members (:a :b)", [":a DifferentFrom :b"]),
        (
            "[] owl:sourceIndividual :a; owl:assertionProperty :p; owl:targetValue 'x'",
            ['not (:a :p "x")'],
        ),
        (
            ":A rdfs:subClassOf :B . [] a owl:Axiom; owl:annotatedSource :A;"
            "owl:annotatedProperty rdfs:subClassOf; owl:annotatedTarget :B",
            [":A SubClassOf :B"],
        ),
        (
            ":p rdfs:range :E . :E owl:equivalentClass :D ."
            "[owl:oneOf ('a')] owl:equivalentClass :D",
            [':p Range {"a"}'],
        ),
        (":p rdfs:range :D . :D owl:unionOf (xsd:int xsd:date)", [":p Range xsd:int or xsd:date"]),
        (
            ":p a owl:DatatypeProperty; rdfs:range [owl:unionOf (:A :B)] . :A a rdfs:Class",
            [":p Range :A or :B"],
        ),
        (":A rdfs:subClassOf xsd:string", [":A SubClassOf xsd:string"]),
        (
            """:x a swrl:Variable . [] swrl:body (
                [swrl:classPredicate [owl:complementOf :A]; swrl:argument1 :x]
                [swrl:propertyPredicate :p; swrl:argument1 :x; swrl:argument2 <urn:swrl#y>]
                [swrl:dataRange xsd:int; swrl:argument1 <urn:swrl#y>]
                [swrl:builtin swrlb:contains; swrl:arguments (<urn:swrl#y> 'a')]
            ); swrl:head ([a swrl:SameIndividualAtom; swrl:argument1 :x; swrl:argument2 :a])""",
            [
                'Rule: (not :A)(?x), :p(?x, ?y), xsd:int(?y), swrlb:contains(?y, "a")'
                " -> owl:sameAs(?x, :a)"
            ],
        ),
    ],
)
def test_axioms(mapped, turtle, axioms):
    result = mapped(turtle + " .")
    assert (result.axioms, result.ontology.malformed) == (axioms, [])


@pytest.mark.parametrize(
    ("node", "reason"),
    [
        ("'B'", '"B" cannot be a class'),
        ("[owl:intersectionOf (:B 'C')]", '"C" cannot be a class'),
        ("[a owl:Restriction]", "a restriction is incomplete"),
        ("[owl:onProperty :p]", "a restriction is incomplete"),
        ("[owl:someValuesFrom :B]", "owl:onProperty is missing"),
        (on("owl:someValuesFrom 'B'"), '"B" cannot be a class'),
        (on("owl:someValuesFrom :B", "'p'"), '"p" cannot be a property'),
        (on("owl:someValuesFrom :B", ":p, :q"), "owl:onProperty is given more than once"),
        (on("owl:someValuesFrom :B, :C"), "owl:someValuesFrom is given more than once"),
        (on("owl:someValuesFrom [owl:onProperty :p]"), "a restriction is incomplete"),
        (on("owl:someValuesFrom :B; owl:allValuesFrom :B"), "several constructors"),
        (on("owl:hasSelf false"), "only the value true"),
        (on("owl:cardinality -1"), "not a non-negative integer"),
        (on("owl:cardinality true"), "not a non-negative integer"),
        (on("owl:qualifiedCardinality 1"), "takes one owl:onClass"),
        ("[owl:onProperties (:p :q); owl:someValuesFrom xsd:int]", "not supported"),
        ("[owl:oneOf (1 2)]", "a data range stands where a class must"),
        (on("owl:allValuesFrom [owl:oneOf (1 :a)]"), "holds an individual"),
        (on("owl:allValuesFrom [owl:onDatatype xsd:int; owl:withRestrictions ([:f 1])]"), "facet"),
        ("[owl:unionOf [rdf:first :B]]", "a list cell has no rdf:rest"),
        ("[owl:unionOf [rdf:first :B, :C; rdf:rest ()]]", "more than one rdf:first"),
        ("[owl:unionOf _:l] . _:l rdf:first :B; rdf:rest _:l", "a list runs in a cycle"),
        ("_:x . _:x owl:complementOf [owl:complementOf _:x]", "an expression contains itself"),
    ],
)
def test_a_malformed_expression_skips_just_its_axiom(mapped, node, reason):
    result = mapped(f":A rdfs:subClassOf :Z, {node} .")
    (skipped,) = result.ontology.malformed
    assert result.axioms == [":A SubClassOf :Z"]
    assert skipped.axiom.startswith(":A rdfs:subClassOf ")
    assert reason in skipped.reason


@pytest.mark.parametrize(
    ("turtle", "named"),
    [
        (":a a [owl:onProperty :p]", ":a rdf:type [owl:onProperty :p]"),
        (":A owl:onProperty :p", ":A [owl:onProperty :p]"),
        (":A owl:unionOf :B", ":A owl:unionOf :B"),
        ("[] owl:oneOf (:a), (:b)", "[owl:oneOf …, …]"),
        (":p owl:propertyChainAxiom ()", ":p owl:propertyChainAxiom rdf:nil"),
        ("[] a owl:AllDifferent", "[] rdf:type owl:AllDifferent"),
        (":g owl:members (:A :B)", ":g owl:members (:A :B)"),
        ("[] owl:sourceIndividual :a", "[owl:sourceIndividual :a]"),
        ("[] swrl:head ()", "[swrl:head rdf:nil]"),
        (":D owl:equivalentClass xsd:int, xsd:long", ":D owl:equivalentClass xsd:long"),
        (":D owl:datatypeComplementOf :D", ":D owl:datatypeComplementOf :D"),
        ("xsd:int owl:equivalentClass xsd:long", "xsd:int owl:equivalentClass xsd:long"),
    ],
)
def test_nothing_logical_is_dropped_silently(mapped, turtle, named):
    ontology = mapped(turtle + " .").ontology
    assert (ontology.axioms, [unused.axiom for unused in ontology.malformed]) == ([], [named])


def test_asserted_types_and_classes(mapped):
    result = mapped("""
        :a a :A, owl:NamedIndividual, owl:Nothing, rdfs:Resource, [owl:complementOf :B] .
        :C a owl:Class . :p a owl:ObjectProperty; rdfs:range xsd:int . :D a rdfs:Datatype .
        :Meta rdfs:subClassOf owl:Class . :E owl:oneOf () .
    """)
    types = sorted(map(result.render.expression, result.ontology.asserted_types.values()))
    assert types == [":A", "not :B", "owl:Class", "owl:Nothing", "owl:Thing", "owl:Thing"]
    assert result.names(result.ontology.classes) == ":A :B :C :E :Meta owl:Class"


def test_a_blank_node_without_a_constructor_is_an_atomic_class(mapped):
    ontology = mapped(":A rdfs:subClassOf _:b . _:b rdfs:subClassOf :C . :a a _:b .").ontology
    first, second = ontology.axioms
    assert ontology.asserted_types == {first.sup: second.sub}
    assert first.sup not in ontology.classes


def test_the_kind_of_an_undeclared_property_follows_from_its_use(mapped):
    result = mapped(f"""
        :d1 rdfs:range xsd:int . :d2 rdfs:subPropertyOf :d1 .
        :d3 a owl:DatatypeProperty, owl:InverseFunctionalProperty; rdfs:range :Unknown .
        :o1 a owl:SymmetricProperty; owl:equivalentProperty :o2 .
        :A rdfs:subClassOf {on("owl:hasValue 1", ":d4")}, {on("owl:someValuesFrom :B", ":o3")} .
        :note rdfs:subPropertyOf rdfs:comment . :either a owl:FunctionalProperty .
    """)
    ontology = result.ontology
    assert result.names(ontology.data_properties) == ":d1 :d2 :d3 :d4"
    assert result.names(ontology.object_properties) == ":o1 :o2 :o3"
    assert ":note" in result.names(ontology.annotation_properties)
    assert result.names(ontology.classes) == ":A :B"


def test_a_name_with_instances_is_not_taken_for_a_datatype(mapped):
    result = mapped(":a a :A . :p rdfs:range :A . :q rdfs:range [owl:unionOf (:A xsd:int)] .")
    assert result.names(axiom.filler for axiom in result.ontology.axioms) == ":A"
    assert len(result.ontology.malformed) == 1


def test_datatype_definitions_can_be_found(mapped):
    result = mapped(":D a rdfs:Datatype; owl:equivalentClass xsd:int .")
    term, expression = result.render.term, result.render.expression
    meanings = {term(name): expression(each) for name, each in result.ontology.datatypes.items()}
    assert (meanings[":D"], meanings["xsd:int"]) == ("xsd:int", "xsd:int")


def test_rdfs_alone(mapped):
    result = mapped(
        """:A rdfs:subClassOf rdfs:Resource, [owl:complementOf :B]; owl:disjointWith :C .
        :p a owl:TransitiveProperty; rdfs:range xsd:int, :B; rdfs:domain xsd:int .""",
        rdfs_only=True,
    )
    resource, blank, domain, datatype, cls = result.ontology.axioms
    assert resource.sup == v.RDFS_RESOURCE
    assert isinstance(blank.sup, int) and isinstance(cls.filler, int)
    assert datatype.filler == ax.Datatype(domain.cls)
    assert list(result.ontology.asserted_types.values()) == [v.OWL_TRANSITIVE_PROPERTY]


def doubling(depth):
    levels = (f"_:n{i} owl:unionOf (_:n{i + 1} _:n{i + 1}) ." for i in range(depth))
    return ":A rdfs:subClassOf _:n0 ." + "".join(levels)


def test_shared_nodes_are_built_once_and_shown_briefly(mapped):
    result = mapped(doubling(MAX_EXPRESSION_DEPTH))
    first, second = result.ontology.axioms[0].sup.operands
    assert id(first) == id(second)
    assert len(result.axioms[0]) < 2000


def test_nesting_past_the_limit_is_refused(mapped):
    with pytest.raises(InputError, match=r"zoo\.ttl: an expression is nested more than 200 deep"):
        mapped(doubling(MAX_EXPRESSION_DEPTH + 1))


def test_a_long_list(mapped):
    result = mapped(f":A owl:oneOf ({' '.join(f':i{i}' for i in range(100_000))}) .")
    assert len(result.ontology.axioms[0].second.individuals) == 100_000
    assert result.axioms[0].endswith(":i11, … (99,988 more)}")


@pytest.mark.parametrize(
    ("spelling", "text"),
    [
        ("<urn:x:a/b>", "<urn:x:a/b>"),
        (f'"1"^^<{v.XSD}int>', '"1"^^xsd:int'),
        ('"\x9b\u202e\u2028"@en', r'"\u009B\u202E\u2028"@en'),
        (f'"{"a" * 999}"', f'"{"a" * 199}…"'),
    ],
    ids=["iri", "typed", "controls", "long"],
)
def test_terms(mapped, spelling, text):
    result = mapped("")
    assert result.render.term(result.dataset.terms.intern(spelling)) == text
