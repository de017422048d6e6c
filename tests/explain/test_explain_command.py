"""`materialize explain` and `kb.explain`, as a user meets them."""

import json
import re

import pytest
from rdflib import RDF, BNode, Graph, Literal, Namespace

import materialize
from materialize.explain import by_axioms

EX = Namespace("http://example.org/")
SOME = "[ owl:onProperty {} ; owl:someValuesFrom {} ]".format


def statements(outcome):
    return sorted(statement["text"] for statement in json.loads(outcome.out)["justification"])


def test_the_proof_has_lemmas_labels_and_the_file_of_each_statement(command, turtle_file):
    turtle_file(
        f""":Puppy rdfs:subClassOf :C7 . :C7 rdfs:subClassOf :Animal .
        :C7 rdfs:label "chien"@fr, "dog" .
        :Owner owl:equivalentClass {SOME(":owns", ":Animal")} ; rdfs:label "owner" .""",
        "pets.ttl",
    )
    turtle_file(":ann :owns :rex , :car . :rex a :Puppy .", "data.ttl")
    assert command("explain", "pets.ttl", "data.ttl", "--triple", ":ann a :Owner") == (
        0,
        """entailed, by 5 statements
:ann Type :Owner
├── :ann Type :owns some :Animal
│   ├── :ann :owns :rex  [data.ttl]
│   └── :rex Type :Animal
│       ├── :rex Type :Puppy  [data.ttl]
│       ├── :Puppy SubClassOf :C7 'dog'  [pets.ttl]
│       └── :C7 'dog' SubClassOf :Animal  [pets.ttl]
└── :Owner EquivalentTo :owns some :Animal  [pets.ttl]
""",
        "",
    )


@pytest.mark.parametrize(
    ("text", "triple", "flags", "expected"),
    [
        (":a a :A .", ":a a :A .", [], [":a Type :A"]),
        (":a a :A .", ":A rdfs:subClassOf owl:Thing", [], []),
        (":a a :A .", ":a owl:sameAs :a", [], []),
        (":a :p :b .", ":p a rdf:Property", ["--logic", "rdfs"], [":a :p :b"]),
        (
            ":A owl:disjointWith :B . :C rdfs:subClassOf :B . :D rdfs:subClassOf :B .",
            ":A owl:disjointWith :C",
            [],
            [":A DisjointWith :B", ":C SubClassOf :B"],
        ),
        (
            ":p rdfs:subPropertyOf :q . :q rdfs:range :A .",
            ":p rdfs:range :A",
            [],
            [":p SubPropertyOf :q", ":q Range :A"],
        ),
        (
            ':a owl:sameAs :b ; rdfs:label "x"@en .',
            ':b rdfs:label "x"@EN',
            [],
            [":a 'x' SameAs :b", ":a 'x' rdfs:label \"x\"@en"],
        ),
        (
            ":id a owl:InverseFunctionalProperty . :a :id 7 . :c :id 8 . :b :id 07 .",
            ":a owl:sameAs :b",
            [],
            [':a :id "7"^^xsd:integer', ':b :id "07"^^xsd:integer', "InverseFunctional: :id"],
        ),
        (
            f""":Adult owl:equivalentClass {SOME(":age", ":grown")} . :a :age 40 .
            :grown a rdfs:Datatype ; owl:equivalentClass
                [ owl:onDatatype xsd:integer ;
                  owl:withRestrictions ([ xsd:minInclusive 18 ]) ] .""",
            ":a a :Adult",
            [],
            [
                ':Adult EquivalentTo :age some xsd:integer[>= "18"^^xsd:integer]',
                ':a :age "40"^^xsd:integer',
            ],
        ),
        (
            ":A owl:onProperty :p ; owl:hasValue :b . :a a :A .",
            ":a :p :b",
            [],
            [":A EquivalentTo :p value :b", ":a Type :A"],
        ),
        (
            "[] owl:sourceIndividual :a ; owl:assertionProperty :p ; owl:targetIndividual :b ."
            ":a :p :c .",
            ":b owl:differentFrom :c",
            [],
            [":a :p :c", "not (:a :p :b)"],
        ),
        (
            ":narrower rdfs:subPropertyOf rdfs:subClassOf . :A :narrower :B . :a a :A , :C .",
            ":a a :B",
            [],
            [":A :narrower :B", ":a Type :A", ":narrower SubPropertyOf rdfs:subClassOf"],
        ),
        (
            f":is rdfs:subPropertyOf <{RDF.type}> . :a :is :A . :A owl:intersectionOf (:B :C) .",
            ":a a :B",
            [],
            [":A EquivalentTo :B and :C", ":a :is :A", ":is SubPropertyOf rdf:type"],
        ),
        (
            ":a a :A , owl:Nothing . :A rdfs:subClassOf :B .",
            ":a a :B",
            ["--allow-inconsistent"],
            [":A SubClassOf :B", ":a Type :A"],
        ),
        (
            ":a a [ owl:unionOf (:A :B) ] . :A rdfs:subClassOf :C . :B rdfs:subClassOf :C .",
            ":a a :C",
            ["--logic", "dl"],
            [":A SubClassOf :C", ":B SubClassOf :C", ":a Type :A or :B"],
        ),
        (
            ":g { :a a :A } :h { :A rdfs:subClassOf :B }",
            "<http://example.org/a> a :B",
            [],
            [":A SubClassOf :B", ":a Type :A"],
        ),
    ],
)
def test_each_kind_of_inference_is_justified(command, turtle_file, text, triple, flags, expected):
    source = turtle_file(text, "input.trig")
    outcome = command("explain", source, "--triple", triple, "--to", "json", *flags)
    assert (outcome.status, statements(outcome)) == (0, expected)

    assert command("explain", source, "--triple", triple, "-o", "why.ttl", *flags).status == 0
    again = command(
        "explain", turtle_file(""), "why.ttl", "--triple", triple, "--to", "json", *flags
    )
    assert len(statements(again)) == len(expected)


@pytest.mark.parametrize(
    ("text", "triple", "status", "said"),
    [
        (":a a :A .", ":a a :A", 0, "asserted\n"),
        (":a a :A .", ":a a :B", 1, "not entailed\n"),
        (":a a :A .", ":A a owl:Class", 1, "not entailed\n"),
        (":a :p 1 .", ':a :p "one"^^xsd:integer', 1, "not entailed\n"),
        (":a a [ owl:unionOf (:A :B) ] .", ":a a :A", 3, "cannot decide whether “:a Type :A”"),
        (
            f":is rdfs:subPropertyOf <{RDF.type}> . :a :is :A . :b a [ owl:complementOf :A ] .",
            ":a owl:differentFrom :b",
            3,
            "it rests on a derived triple",
        ),
        (":a a owl:Nothing .", ":a a :B", 1, "`materialize explain` shows why"),
        (":a a :A .", "no:a a :A", 2, "The prefix no: has not been declared"),
        (":a a :A .", ":a a", 2, "Write one subject, predicate and object"),
        (":a a :A .", ":a a :A , :B", 2, "this is 2 triples"),
        (":a a :A .", "", 2, "Write one subject, predicate and object"),
    ],
)
def test_the_exit_status_is_the_verdict(command, turtle_file, text, triple, status, said):
    outcome = command("explain", turtle_file(text), "--triple", triple)
    assert outcome.status == status
    assert said in outcome.out + outcome.err


@pytest.mark.parametrize(
    ("text", "flags", "clash", "count"),
    [
        (":A owl:disjointWith :B . :p rdfs:range :B . :a :p :b . :b a :A .", [], ":b is both", 4),
        (":p a owl:FunctionalProperty . :a :p 1 , 2 .", [], ":a has both", 3),
        (':p rdfs:range xsd:integer . :a :p "x" .', ["--logic", "rdfs"], '"x" is not in', 2),
        (":p a owl:AsymmetricProperty . :a :p :b . :b :p :a .", [], "Asymmetric: :p", 3),
        ("owl:Thing rdfs:subClassOf owl:Nothing .", [], "violates", 1),
        (':a :p "x"^^xsd:integer .', ["--strict"], "is not a value of its datatype", 1),
        (
            ":a a [ owl:unionOf (:A :B) ] , :C . :C owl:disjointWith :A , :B .",
            ["--logic", "dl"],
            "",
            4,
        ),
    ],
)
def test_an_inconsistency_is_explained(command, turtle_file, text, flags, clash, count):
    noise = "".join(f":x{n} :q :x{n + 1} ." for n in range(100))
    outcome = command("explain", turtle_file(noise + text), "--to", "json", *flags)
    (record,) = json.loads(outcome.out)
    assert (outcome.status, record["kind"], len(record["justification"])) == (
        1,
        "inconsistent",
        count,
    )
    assert clash in record["conclusion"]
    command("explain", "input.ttl", "-o", "why.ttl", *flags)
    assert command("check", "why.ttl", *flags).out.startswith("inconsistent")


def test_root_causes_come_first_and_the_rest_are_only_named(command, turtle_file):
    source = turtle_file(f"""
        :Small rdfs:subClassOf :X , :Y . :X owl:disjointWith :Y .
        :Uses rdfs:subClassOf {SOME(":p", ":Child")} . :Child rdfs:subClassOf :Root .
        :ByRange rdfs:subClassOf {SOME(":q", "owl:Thing")} . :q rdfs:range :Root .
        :Root rdfs:subClassOf :X , :Z . :Z owl:disjointWith :X .""")
    outcome = command("explain", source, "--to", "json")
    assert outcome.status == 0
    assert [(record["class"], record["derived"]) for record in json.loads(outcome.out)] == [
        (str(EX.Root), [str(EX.ByRange), str(EX.Child), str(EX.Uses)]),
        (str(EX.Small), []),
    ]
    assert "unsatisfiable as a result: :ByRange, :Child, :Uses\n" in command("explain", source).out


def test_past_the_limit_the_other_root_causes_are_counted(command, turtle_file):
    text = "".join(f":C{n} rdfs:subClassOf owl:Nothing ." for n in range(23))
    outcome = command("explain", turtle_file(text))
    assert outcome.out.count("unsatisfiable, by 1 statement") == 20
    assert "3 unsatisfiable classes have other causes" in outcome.err


def test_a_sound_ontology_has_nothing_to_explain(command, clinic):
    assert command("explain", *clinic).out.startswith("nothing to explain")
    assert command("explain", *clinic, "--to", "json") == (0, "[]\n", "")


def test_a_store_knows_the_file_of_each_statement(command, clinic):
    command("run", *clinic, "--store", "kb")
    question = "--triple", ":patient5 a :CardiacPatient"
    assert command("explain", "kb", *question) == command("explain", *clinic, *question)
    with materialize.open("kb") as kb:
        files = {statement.file for statement in kb.explain(question[1]).justification}
    assert files == set(map(str, clinic))


def test_labels_and_file_names_cannot_act_on_the_terminal(command, turtle_file):
    text = r':A rdfs:label "\u001B[2J\n\u202Ex" ; rdfs:subClassOf :B . :a a :A .'
    turtle_file(text, "\u202ein.ttl")
    out = command("explain", "\u202ein.ttl", "--triple", ":a a :B").out
    assert r":A '\x1b[2J\n\u202ex'" in out
    assert all(line.isprintable() for line in out.split("\n"))


def test_a_distant_fact_is_found_among_many(command, turtle_file):
    hub = "".join(f":hub :has :m{n} . :m{n} a :Member ." for n in range(3000))
    source = turtle_file(f"{hub} :m2900 a :Rare . {SOME(':has', ':Rare')} rdfs:subClassOf :Lucky .")
    outcome = command("explain", source, "--triple", ":hub a :Lucky", "--to", "json")
    assert statements(outcome) == [
        ":has some :Rare SubClassOf :Lucky",
        ":hub :has :m2900",
        ":m2900 Type :Rare",
    ]


def test_a_long_justification_is_one_step_in_order(command, turtle_file):
    source = turtle_file("".join(f":C{n} rdfs:subClassOf :C{n + 1} ." for n in range(120, -1, -1)))
    out = command("explain", source, "--triple", ":C0 rdfs:subClassOf :C121").out
    assert re.findall(r"(?m)^.── :C(\d+)", out) == list(map(str, range(121)))


def test_an_axiom_of_exponential_size_is_refused(command, turtle_file):
    levels = "".join(f"_:e{n} owl:intersectionOf (_:e{n + 1} _:e{n + 1}) ." for n in range(60))
    source = turtle_file(f":A rdfs:subClassOf _:e0 . {levels} _:e60 owl:intersectionOf (:B :C) .")
    outcome = command("explain", source, "--triple", ":A rdfs:subClassOf :B")
    assert outcome.status == 2
    assert "too many to explain" in outcome.err


def test_a_subsumption_in_el_needs_no_module(clinic, monkeypatch):
    monkeypatch.delattr(by_axioms.ByAxioms, "_module")
    explanation = materialize.load(*clinic).explain(":Myocarditis rdfs:subClassOf :HeartDisorder")
    assert len(explanation.justification) == 5


@pytest.mark.parametrize("stored", [False, True])
def test_explain_takes_rdflib_terms(turtle_file, tmp_path, stored):
    graph, node = Graph(), BNode()
    graph.add((node, EX.p, Literal(1)))
    ontology = turtle_file(f":p rdfs:domain :A . :B rdfs:subClassOf {SOME(':q', ':A')} . [] a :B .")
    kb = materialize.load(ontology, graph, store=tmp_path / "kb" if stored else None)
    assert kb.explain((node, EX.p, Literal(1))).kind == "asserted"
    explanation = kb.explain((node, RDF.type, EX.A))
    assert (explanation.kind, len(explanation.justification)) == ("entailed", 2)
    assert kb.explain((node, RDF.type, EX.B)) is None
    with pytest.raises(materialize.InputError, match="Use URIRef, BNode or Literal"):
        kb.explain((node, RDF.type, 5))


@pytest.mark.parametrize("syntax", ["turtle", "xml", "json-ld"])
def test_a_blank_node_from_a_store_can_be_asked_about(turtle_file, tmp_path, syntax):
    text = ":a :p [ :p [ :q (1 [ :p [] ]) ] ] . [] :p [ a :B ] . :p rdfs:range :A ."
    Graph().parse(turtle_file(text)).serialize(tmp_path / "input", format=syntax)
    materialize.load(tmp_path / "input", store=tmp_path / "kb").close()
    kb = materialize.open(tmp_path / "kb")
    for subject, object in kb.graph.subject_objects(EX.p):
        assert kb.explain((subject, EX.p, object)).kind == "asserted"
        assert kb.explain((object, RDF.type, EX.A)).kind == "entailed"


def test_a_question_leaves_the_knowledge_base_as_it_was(clinic):
    expected = len(materialize.load(*clinic).graph)
    kb = materialize.load(*clinic)
    assert kb.explain(":Lung rdfs:subClassOf :Heart") is None
    assert kb.explain(":stranger a :Patient") is None
    assert len(kb.graph) == expected


def test_an_explanation_follows_an_update(turtle_file):
    kb = materialize.load(turtle_file(":a a :A . :A rdfs:subClassOf :C . :B rdfs:subClassOf :C ."))
    assert kb.explain(":a a :C").justification[0].text == ":a Type :A"
    kb.update(add=turtle_file(":a a :B .", "new.ttl"), remove=turtle_file(":a a :A .", "old.ttl"))
    first, second = kb.explain(":a a :C").justification
    assert (first.text, second.text) == (":a Type :B", ":B SubClassOf :C")
    assert first.file.endswith("new.ttl")
    assert second.file.endswith("input.ttl")
