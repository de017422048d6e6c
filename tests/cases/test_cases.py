"""What `dl` adds to the closure, to entailment and to the commands."""

import json
import lzma

import pytest
from rdflib import Graph

import materialize

EITHER = ":A rdfs:subClassOf [ owl:unionOf (:B :C) ] . "
BOTH_ARE_D = EITHER + ":B rdfs:subClassOf :D . :C rdfs:subClassOf :D . "


def restriction(prop, kind, filler):
    return f"[ owl:onProperty {prop} ; owl:{kind} {filler} ]"


def pigeons(count):
    """A class that puts more pigeons than holes into holes of their own."""
    holes = range(count - 1)
    places = (" ".join(f":p{p}h{h}" for h in holes) for p in range(count))
    text = "".join(f":Loft rdfs:subClassOf [ owl:unionOf ({place}) ] . " for place in places)
    rivals = (" ".join(f":p{p}h{h}" for p in range(count)) for h in holes)
    return text + "".join(f"[] a owl:AllDisjointClasses ; owl:members ({r}) . " for r in rivals)


@pytest.mark.parametrize(
    ("premises", "consequence"),
    [
        (BOTH_ARE_D, ":A rdfs:subClassOf :D"),
        (BOTH_ARE_D + ":a a :A . :b a :A .", ":a a :D . :b a :D"),
        (EITHER + ":A owl:disjointWith :B, :C .", ":A rdfs:subClassOf owl:Nothing"),
        (
            f":A rdfs:subClassOf [ owl:unionOf ({restriction(':r', 'allValuesFrom', ':B')} "
            f"{restriction(':r', 'allValuesFrom', ':C')}) ] . :B rdfs:subClassOf :D . "
            ":C rdfs:subClassOf :D . :a a :A ; :r :b .",
            ":b a :D",
        ),
        (
            f":a a {restriction(':r', 'maxCardinality', 2)} ; :r :b, :c, :d . "
            ":b owl:differentFrom :c, :d .",
            ":c owl:sameAs :d",
        ),
        (
            ":x a [ owl:oneOf (:a :b) ] . :y :knows :a, :b . :a :name 'N' . :b :name 'N' .",
            ":y :knows :x . :x :name 'N'",
        ),
        (
            ":r rdfs:domain [ owl:unionOf (:B :C) ] , [ owl:complementOf :B ] . "
            ":C rdfs:subClassOf owl:Nothing .",
            ":r rdfs:subPropertyOf owl:bottomObjectProperty",
        ),
        (
            f":r rdfs:subPropertyOf :t . :s rdfs:subPropertyOf :t . :r rdfs:domain :A . {EITHER}"
            f":B rdfs:subClassOf :D . :C rdfs:subClassOf :D . :D rdfs:subClassOf "
            f"{restriction(':t', 'maxCardinality', 1)}, {restriction(':s', 'minCardinality', 1)} .",
            ":r rdfs:subPropertyOf :s",
        ),
        (
            f":A rdfs:subClassOf {restriction(':p', 'someValuesFrom', 'xsd:boolean')} . "
            f"{restriction(':p', 'hasValue', 'true')} rdfs:subClassOf :B . "
            f"{restriction(':p', 'hasValue', 'false')} rdfs:subClassOf :B .",
            ":A rdfs:subClassOf :B",
        ),
        (
            BOTH_ARE_D + ":D owl:hasKey (:id) . :a a :A ; :id 1 . :b a :A ; :id 1 .",
            ":a owl:sameAs :b",
        ),
        (
            ":t a owl:TransitiveProperty . :a :t :b . :c :t :d . :b a [ owl:unionOf "
            f"({restriction(':t', 'hasValue', ':c')} {restriction(':t', 'hasValue', ':d')}) ] .",
            ":a :t :d",
        ),
    ],
)
def test_the_closure_has_what_holds_only_by_cases(turtle_file, premises, consequence):
    source, conclusion = turtle_file(premises), turtle_file(consequence + " .", "conclusion.ttl")
    expected = set(Graph().parse(conclusion))
    with pytest.warns(materialize.IncompleteWarning):
        assert expected.isdisjoint(materialize.load(source).graph)
    kb = materialize.load(source, logic="dl")
    assert expected <= set(kb.graph)
    assert kb.report.complete
    assert kb.entails(conclusion)


@pytest.mark.parametrize(
    ("premises", "conclusion", "holds"),
    [
        (EITHER, ":A rdfs:subClassOf :B .", False),
        (EITHER + ":a a :A .", ":a a [ owl:unionOf (:C :B :E) ] .", True),
        (EITHER + ":a a :A .", "[] a :B .", False),
        (":a a :A .", f":a a {restriction(':r', 'minCardinality', 3)} .", False),
        (EITHER + ":a a :A ; :r :b . :b a :A .", "_:x :r _:y . _:y :r _:x .", False),
    ],
)
def test_entailment_is_decided_both_ways(turtle_file, premises, conclusion, holds):
    kb = materialize.load(turtle_file(premises), logic="dl")
    assert kb.entails(turtle_file(conclusion, "conclusion.ttl")) is holds


def test_domains_that_hold_by_cases_are_in_the_trivial_closure(turtle_file):
    kb = materialize.load(turtle_file(BOTH_ARE_D + ":r rdfs:range :A ."), logic="dl", trivial=True)
    assert kb.query("ASK { :r rdfs:range :D }").askAnswer


def test_a_contradiction_by_cases_names_the_individuals(turtle_file):
    source = turtle_file(EITHER + ":A owl:disjointWith :B, :C . :a a :A . :b a :B .")
    with pytest.raises(materialize.InconsistentError, match="the facts about :a lead to a contra"):
        materialize.load(source, logic="dl")


@pytest.mark.parametrize(
    ("premises", "counts"),
    [
        (":A rdfs:subClassOf :B . :a a :A .", {}),
        (EITHER + ":b a :B ; :r :c .", {"axioms beyond Horn": 1, "tableau tests": 0}),
    ],
)
def test_no_tableau_runs_where_the_bounds_agree(turtle_file, premises, counts):
    report = materialize.load(turtle_file(premises), logic="dl").report
    assert report.complete
    assert dict(list(report.counts.items())[3:]) == counts


def test_the_number_of_tests_does_not_grow_with_like_individuals(turtle_file):
    def tests(size):
        data = "".join(f":a{i} a :A ; :knows :a{i + 1} ; :age {i} . " for i in range(size))
        kb = materialize.load(turtle_file(BOTH_ARE_D + data), logic="dl")
        assert len(kb.query("SELECT ?x { ?x a :D }")) == size
        return kb.report.counts["tableau tests"]

    assert tests(3000) == tests(3)


def test_the_time_limit_leaves_the_sound_part_and_lists_the_open_questions(command, turtle_file):
    source = turtle_file(pigeons(14) + ":Loft rdfs:subClassOf :Roof . :x a :Roof .")
    flags = ["--logic", "dl", "--time-limit", "0.2", "--report", "report.json"]
    outcome = command("classify", source, "--to", "tsv", *flags)
    assert outcome.status == 0
    assert "Loft\thttp://example.org/Roof" in outcome.out
    assert "the superclasses of :Loft: the time limit ran out" in outcome.err
    report = json.loads((source.parent / "report.json").read_text())
    assert not report["complete"]
    assert command("check", source, "--strict", *flags[:4]).status == 3


@pytest.mark.parametrize("limit", ["0", "-1", "nan", "soon"])
def test_a_time_limit_must_be_a_positive_number(command, turtle_file, limit):
    outcome = command("check", turtle_file(EITHER), "--logic", "dl", f"--time-limit={limit}")
    assert outcome.status == 2


@pytest.mark.parametrize("name", ["run", "classify", "check"])
def test_horn_points_to_dl_only_when_that_would_help(command, turtle_file, name):
    assert "--logic dl" in command(name, turtle_file(EITHER)).err
    assert "--logic dl" not in command(name, turtle_file(EITHER), "--logic", "dl").err
    assert "--logic dl" not in command(name, turtle_file("[] owl:imports <urn:absent> .")).err


@pytest.mark.parametrize(
    ("name", "files"),
    [
        ("pizza", ["everyday/pizza/pizza.owl"]),
        ("wine", ["everyday/wine/wine.rdf", "everyday/wine/food.rdf"]),
        ("propreo", ["dl-taxonomies/propreo.xml"]),
    ],
)
def test_published_ontologies_get_their_whole_hierarchy(command, shared_corpus, name, files):
    sources = [shared_corpus / file for file in files]
    outcome = command("classify", *sources, "--all", "--logic", "dl", "--strict")
    expected = lzma.decompress((shared_corpus / "expected" / f"{name}.tsv.xz").read_bytes())
    assert sorted(outcome.out.splitlines()) == sorted(expected.decode().splitlines())
