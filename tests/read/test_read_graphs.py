"""Graphs of rdflib, pyoxigraph and owlready2 as sources."""

import subprocess
import sys

import pyoxigraph
import pytest
import rdflib
from rdflib import BNode, Literal, URIRef

from materialize.errors import InputError
from materialize.read import read
from materialize.vocabulary import XSD

S, P, G = URIRef("urn:s"), URIRef("urn:p"), URIRef("urn:g")


@pytest.mark.parametrize(
    ("node", "spelling"),
    [
        (URIRef("urn:a b"), r"<urn:a\u0020b>"),
        (Literal('a"\n', lang="en-GB"), r'"a\"\n"@en-gb'),
        (Literal("a", datatype=rdflib.XSD.string), '"a"'),
        (Literal("01", datatype=rdflib.XSD.int, normalize=False), f'"01"^^<{XSD}int>'),
        (Literal("urn:s"), '"urn:s"'),
    ],
)
def test_rdflib_terms(lines, node, spelling):
    assert lines(rdflib.Graph(identifier=G).add((S, P, node))) == [f"<urn:s> <urn:p> {spelling}"]


def test_rdflib_blank_nodes_can_be_mapped_back():
    first, second = BNode(), BNode()
    dataset = read([rdflib.Graph().add((first, P, second))])
    [(subject, _, object_, _)] = dataset.quads
    assert dataset.originals == {subject: first, object_: second}


@pytest.mark.parametrize("union", [False, True])
def test_an_rdflib_dataset_keeps_its_graphs_and_prefixes(lines, union):
    source = rdflib.Dataset(default_union=union)
    source.bind("zoo", "urn:zoo:")
    source.add((S, P, S))
    source.add((S, P, P, G))
    assert sorted(lines(source)) == ["<urn:s> <urn:p> <urn:p> <urn:g>", "<urn:s> <urn:p> <urn:s>"]
    assert read([source]).prefixes["zoo"] == "urn:zoo:"


def test_what_rdflib_holds_beyond_rdf():
    dataset = read([rdflib.Graph().add((Literal(1), P, S)).add((S, BNode(), S)).add((S, P, S))])
    assert (len(dataset.quads), "skipped 2 " in dataset.warnings[0]) == (1, True)
    with pytest.raises(InputError, match="is not an RDF term"):
        read([rdflib.Graph().add((S, P, rdflib.Variable("x")))])


def test_a_pyoxigraph_store(lines):
    store = pyoxigraph.Store()
    store.load('_:x <urn:p> <<( _:x <urn:p> "a"@en )>> <urn:g> .', pyoxigraph.RdfFormat.N_QUADS)
    assert lines(store) == ['_:b1 <urn:p> <<( _:b1 <urn:p> "a"@en )>> <urn:g>']


def test_owlready2_ontologies_and_worlds(lines):
    owlready2 = pytest.importorskip("owlready2")
    world = owlready2.World()
    zoo, base, other = (world.get_ontology(f"http://x/{name}#") for name in ("zoo", "base", "o"))
    zoo.imported_ontologies.append(base)
    with base:
        has = type("has", (owlready2.DataProperty,), {})
    with other:
        type("Other", (owlready2.Thing,), {})
    with zoo:
        dog = type("Dog", (owlready2.Thing,), {})
        dog.is_a.append(restriction := has.some(int))
        dog("rex").has = [2, 1.5e-7, True, "a", owlready2.locstr("b", "en")]
    dataset = read([zoo])
    values = {line.split()[2] for line in lines(dataset) if line.split()[1].endswith("#has>")}
    assert values == {
        f'"2"^^<{XSD}integer>',
        f'"0.00000015"^^<{XSD}decimal>',
        f'"true"^^<{XSD}boolean>',
        '"a"',
        '"b"@en',
    }
    assert (list(dataset.originals.values()), dataset.omissions) == ([restriction.storid], [])
    for source, expected in ((zoo, {"has"}), (world, {"has", "Other"})):
        text = "\n".join(lines(source))
        assert {name for name in ("has", "Other") if f"#{name}> <" in text} == expected


def test_reading_a_file_imports_no_graph_library(save):
    code = (
        "import sys; from materialize.read import read; read([open(sys.argv[1], 'rb')]);"
        " print({'rdflib', 'owlready2', 'urllib.request'} & set(sys.modules))"
    )
    path = save("a.ttl", "<urn:a> a <urn:B> .")
    assert subprocess.check_output([sys.executable, "-c", code, path], text=True) == "set()\n"
