"""What single updates do, through `kb.update`."""

import io
import logging
import re

import pyoxigraph
import pytest
import rdflib
from random_updates import BASE, observed

import materialize
from materialize.update import revision

EX = rdflib.Namespace(BASE)
HEADER = f"""@prefix : <{BASE}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
SOME = "[ owl:onProperty :r ; owl:someValuesFrom :B ]"
IN_ITALY = ":I owl:equivalentClass [ owl:onProperty :r ; owl:hasValue :italy ] . :r rdfs:range :C ."


def text(turtle):
    return io.StringIO(HEADER + turtle)


@pytest.fixture(params=["memory", "store"])
def load(request, tmp_path):
    def load(source, **options):
        source = text(source) if isinstance(source, str) else source
        if request.param == "memory":
            return materialize.load(source, **options)
        materialize.load(source, store=tmp_path / "kb", **options).close()
        return materialize.open(tmp_path / "kb")

    return load


def ask(kb, pattern):
    return bool(kb.query(f"ASK {{ {pattern} }}"))


@pytest.mark.parametrize(
    ("rest", "fact", "consequence"),
    [
        (":A rdfs:subClassOf :B .", ":a a :A .", ":a a :B"),
        (f":A rdfs:subClassOf {SOME} .", ":a a :A .", "[] a :B"),
        (f":A rdfs:subClassOf {SOME} . :a a :A ; :r :b . :c a :B .", ":b a :B .", ":b a :B"),
        (f"{SOME} rdfs:subClassOf :B . :a :r :b . :b :r :a .", ":b a :B .", ":a a :B"),
        (":a :p :x . :b owl:sameAs :c .", ":a owl:sameAs :b .", ":c :p :x"),
        (":r a owl:FunctionalProperty . :x :r :a . :a :p 1 .", ":x :r :b .", ":b :p 1"),
        (":K owl:hasKey (:id) . :a a :K ; :id 1 . :b a :K .", ":b :id 01 .", ":a owl:sameAs :b"),
        (
            ":K owl:hasKey (:id) . :a a :K ; :id 1 . :b :id 1 . :K a owl:Class .",
            ":b a :K .",
            ":b a :K",
        ),
        (":r a owl:TransitiveProperty . :a :r :b . :c :r :d .", ":b :r :c .", ":a :r :d"),
        (":t owl:propertyChainAxiom (:r :s) . :a :r :b .", ":b :s :c .", ":a :t :c"),
        (f"{IN_ITALY} :a a :I .", ":b a :I .", ":b :r :italy"),
        (f"{IN_ITALY} :italy a :C .", ":b :r :italy .", ":b a :I"),
        ("owl:Thing rdfs:subClassOf :B . :b :p :c .", ":a :p :b .", ":a a :B"),
    ],
)
def test_a_fact_is_followed_without_recomputing(caplog, rest, fact, consequence):
    caplog.set_level(logging.INFO, "materialize")
    kb = materialize.load(text(rest + fact))
    kb.update(remove=text(fact))
    assert not ask(kb, consequence)
    assert observed(kb, []) == observed(materialize.load(text(rest)), [])
    kb.update(add=text(fact))
    assert ask(kb, consequence)
    assert not caplog.messages


@pytest.mark.parametrize(
    ("rest", "change", "consequence"),
    [
        (":a a :A .", f":A rdfs:subClassOf {SOME} .", ":a :r [ a :B ]"),
        (":a a :A , :B .", ":C owl:equivalentClass [ owl:intersectionOf (:A :B) ] .", ":a a :C"),
        ("owl:Thing rdfs:subClassOf :B .", ":a a :New .", ":New rdfs:subClassOf :B"),
        (IN_ITALY, ":a a :I .", ":italy a :C"),
        (
            f"{SOME} rdfs:subClassOf :B . :o a :A . :A rdfs:subClassOf "
            "[ owl:onProperty :r ; owl:hasValue :o ] .",
            ":o a :B .",
            ":A rdfs:subClassOf :B",
        ),
        (
            ":narrower rdfs:subPropertyOf rdfs:subClassOf . :a a :A .",
            ":A :narrower :B .",
            ":a a :B",
        ),
        (":a :p 1 .", ':a :p "n/a"^^xsd:integer .', ':a :p "n/a"^^xsd:integer'),
    ],
)
def test_a_change_that_reaches_the_ontology(load, rest, change, consequence):
    kb = load(rest)
    kb.update(add=text(change))
    assert ask(kb, consequence)
    assert kb.report.warnings == materialize.load(text(rest + change)).report.warnings
    kb.update(remove=text(change))
    assert not ask(kb, consequence)
    assert not kb.report.warnings
    assert observed(kb, []) == observed(materialize.load(text(rest)), [])


def test_the_work_follows_the_change_and_not_the_data(monkeypatch):
    people = "".join(f":s{n} :takes :c{n % 3} ; :in :d . " for n in range(2000))
    kb = materialize.load(
        text(
            "[ owl:onProperty :takes ; owl:someValuesFrom :Course ] rdfs:subClassOf :Student ."
            ":takes rdfs:range :Course . :in a owl:TransitiveProperty . :d :in :u ." + people
        )
    )
    described = []
    describe = revision.LiveModel._describe
    monkeypatch.setattr(
        revision.LiveModel, "_describe", lambda *args: (described.extend(args[1]), describe(*args))
    )
    outcome = kb.update(remove=text(":s7 :takes :c1 ; :in :d ."), add=text(":new :in :d ."))
    assert (outcome.gained, outcome.lost, len(described)) == (2, 4, 2)


@pytest.mark.parametrize(
    ("options", "change", "error", "message"),
    [
        ({}, ":a a :B .", materialize.InconsistentError, ":a is both :. and :., which violates"),
        ({}, ":a :f 2 .", materialize.InconsistentError, ":a has both"),
        ({}, ":A rdfs:subClassOf :B .", materialize.InconsistentError, ":a is both"),
        ({}, ":a :p", materialize.InputError, "unfinished"),
        ({}, "<urn:materialize:witnesses> { :a :p :b }", materialize.InputError, "reserved"),
        (
            {"strict": True},
            ":A rdfs:subClassOf [ owl:unionOf (:C :D) ] .",
            materialize.IncompleteError,
            "1 axiom was not fully used",
        ),
        ({"strict": True}, ':b :p "x"^^xsd:int .', materialize.InconsistentError, "not a value"),
    ],
)
def test_a_refused_update_changes_nothing(load, options, change, error, message):
    data = ":A owl:disjointWith :B . :f a owl:FunctionalProperty . :a a :A ; :f 1 . :x :p :y ."
    kb = load(data, **options)
    before = observed(kb, [])
    with pytest.raises(error, match=message):
        kb.update(remove=text(":x :p :y ."), add=text(change))
    assert observed(kb, []) == before
    kb.update(add=text(":c a :A ."))
    assert observed(kb, []) == observed(materialize.load(text(data + ":c a :A ."), **options), [])


def test_a_clash_that_was_allowed_comes_and_goes(load):
    kb = load(":A owl:disjointWith :B . :a a :A .", allow_inconsistent=True)
    with pytest.warns(materialize.IncompleteWarning, match="1 clash"):
        kb.update(add=text(":a a :B ."))
    assert kb.report.clashes
    kb.update(remove=text(":a a :A ."))
    assert kb.report.complete


@pytest.mark.parametrize(
    ("triple", "note"),
    [
        (":a a :B", ":a rdf:type :B stays: it is only inferred"),
        (":a :p :b", ":a :p :b stays: it is asserted in :g"),
        (":a :q 1", 'stays: it is asserted with the spelling "01"'),
        (":a :p :c", ":a :p :c is not asserted"),
        (":a a :C", ":a rdf:type :C is no longer asserted, but still follows"),
        ("[] :p :b", "no blank node, or more than one"),
    ],
)
def test_a_retraction_without_effect_says_why(caplog, triple, note):
    kb = materialize.load(
        text(":A rdfs:subClassOf :B , :C . :a a :A , :C ; :q 01 . :g { :a :p :b }")
    )
    outcome = kb.update(remove=text(f"{triple} ."))
    assert outcome.lost == 0
    assert outcome.notes == caplog.messages
    assert re.search(re.escape(note), *outcome.notes)


@pytest.mark.parametrize("graph", ["", ":g"])
def test_a_stored_value_stays_while_one_spelling_of_it_does(load, graph):
    kb = load(f'{graph} {{ :a :p "01"^^xsd:int , 1 , 001 }}')
    pattern = f"GRAPH {graph} {{ :a :p 1 }}" if graph else ":a :p 1"
    kb.update(remove=text(f"{graph} {{ :a :p 1 }}"))
    assert ask(kb, pattern)
    assert kb.update(f"DELETE WHERE {{ {pattern.replace('1', '?value')} }}").removed == 2
    assert not ask(kb, f"{{ {pattern} }} UNION {{ GRAPH ?g {{}} }}")


def test_blank_nodes_are_retracted_by_their_description(load):
    kb = load(":a :p [ :q 1 ] , [ :q 1 ; :r 2 ] , [ :q 3 ; :r [ :s (1 2) ] ] .")
    assert kb.update(remove=text(":a :p [ :q 1 ] .")).removed == 2
    assert ask(kb, ":a :p [ :q 1 ; :r 2 ]")
    assert kb.update(remove=text("[] :r [ :s (1 2) ] .")).removed == 6
    assert kb.update(add=text(":a :p [ :q 3 ] .")).added == 2
    assert len(kb.query("SELECT * { ?x :q 3 }")) == 2


def test_blank_nodes_of_rdflib_keep_their_identity(load):
    kb, new, change = (
        load(":p rdfs:domain :A . [] :p 1 . [] :p 1 ."),
        rdflib.BNode(),
        rdflib.Graph(),
    )
    old = min(kb.graph.subjects(EX.p))
    kb.update(add=change.add((old, EX.q, new)))
    assert (old, EX.q, new) in kb.graph
    assert kb.update(remove=change.add((old, EX.p, rdflib.Literal(1)))).lost == 3
    assert old not in set(kb.graph.subjects())


def test_views_explanations_and_entailment_see_the_change(load):
    kb = load(":A rdfs:subClassOf :B . :a a :A .")
    view = kb.graph
    assert len(view) == 3
    assert kb.explain(":a a :B")
    kb.update(remove=text(":a a :A ."), add=[text(":b a :A ."), text(":c a :A .")])
    assert len(view) == 5
    assert set(view.subjects(rdflib.RDF.type, EX.B)) == {EX.b, EX.c}
    assert kb.explain(":a a :B") is None
    assert kb.explain(":b a :B")
    assert kb.entails(text(":c a :B ."))
    assert not kb.entails(text(":a a :B ."))


def test_a_database_in_memory_that_is_filled_late_has_the_changes():
    kb = materialize.load(text(f":A rdfs:subClassOf {SOME} . :a a :A ."))
    source = pyoxigraph.Store()
    source.load(HEADER + ":b a :A .", pyoxigraph.RdfFormat.TURTLE)
    kb.update(remove=text(":a a :A ."), add=source)
    assert [row.x for row in kb.query("SELECT ?x { ?x :r [] }")] == [EX.b]


@pytest.mark.filterwarnings("ignore::materialize.IncompleteWarning")
def test_imports(load, turtle_file):
    ontology = turtle_file(f":o a owl:Ontology . :A rdfs:subClassOf {SOME} .", "o.ttl")
    kb = load(ontology)
    assert kb.update(add=turtle_file(":d owl:imports :o . :a a :A .", "d.ttl")).added == 2
    assert kb.update("INSERT DATA { :d owl:imports :other }").doubt
    kb.update(add=text(":other a owl:Ontology ."))
    assert kb.report.complete
    assert kb.update(add=text(":d owl:imports :third .")).doubt
    kb.update(remove=text(":d owl:imports :third ."))
    assert kb.report.complete


def test_many_updates_are_folded_into_the_asserted_quads(load, monkeypatch):
    monkeypatch.setattr(revision, "_LEAST_WASTE", 5)
    axiom = f":A rdfs:subClassOf :C , {SOME} ."
    kb, queries = load(f"{axiom} :i0 a :A ."), ["SELECT ?x { ?x :r [] }"]
    for number in range(1, 6):
        kb.update(remove=text(f":i{number - 1} a :A ."), add=text(f":i{number} a :A ."))
    assert len(kb._closure.reasoning.ledger.retracted) < 3
    assert observed(kb, queries) == observed(materialize.load(text(f"{axiom} :i5 a :A .")), queries)


def test_a_promise_comes_back_when_the_neighbour_that_kept_it_goes(load):
    kb = load(
        f":A owl:equivalentClass {SOME} ; a owl:Class . :B a owl:Class . :a :r :b . :b a :B ."
    )
    kb.update(add=text(":a a :A ."))
    kb.update(remove=text(":b a :B ."))
    assert ask(kb, ":a :r [ a :B ]") and not ask(kb, ":b a :B")
