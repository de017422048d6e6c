"""Graphs that rdflib, pyoxigraph or owlready2 holds.

None of these is imported to test a type: a caller who has such a graph has imported it already.
"""

import sys
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

from materialize.read._scanner import Scanner
from materialize.read.dataset import Dataset
from materialize.read.faults import Fault, excerpt
from materialize.read.numbering import Numbering
from materialize.read.rdf_syntax import add_prefixes
from materialize.read.streams import writer_to
from materialize.vocabulary import DEFAULT_GRAPH, XSD, Term

GraphReader: TypeAlias = Callable[[Any, Dataset], None]


def graph_reader(source: object) -> tuple[str, GraphReader] | None:
    """A name for the source and the function that reads it, if it is a graph."""
    for module, class_name, reader in (
        ("rdflib", "Graph", _read_rdflib),
        ("pyoxigraph", "Store", _read_store),
        ("owlready2", "Ontology", _read_ontology),
        ("owlready2", "World", _read_world),
    ):
        if module in sys.modules and isinstance(source, getattr(sys.modules[module], class_name)):
            return f"<{module} {class_name.lower()}>", reader
    return None


def _read_rdflib(graph: Any, dataset: Dataset) -> None:
    from rdflib import BNode, Literal, URIRef

    numbering = Numbering(dataset.terms)

    def number(node: object) -> Term:
        # Plain strings are the keys: rdflib's own terms compare slowly.
        if type(node) is URIRef or isinstance(node, URIRef):
            return numbering.iri(str(node))
        if isinstance(node, Literal):
            return numbering.literal(str(node), node.datatype and str(node.datatype), node.language)
        if isinstance(node, BNode):
            return numbering.blank(node)
        raise Fault(None, f"{excerpt(repr(node))} is not an RDF term. Remove its triples")

    add, skipped = dataset.quads.add, 0
    for identifier, part in _rdflib_parts(graph):
        name = DEFAULT_GRAPH if identifier is None else number(identifier)
        for subject, predicate, object_ in part.triples((None, None, None)):
            if (type(subject) is URIRef and type(predicate) is URIRef) or (
                isinstance(predicate, URIRef) and not isinstance(subject, Literal)
            ):
                add(number(subject), number(predicate), number(object_), name)
            else:
                skipped += 1
    if skipped:
        dataset.warnings.append(
            f"<rdflib graph>: skipped {skipped:,} of its triples, which are not RDF:"
            " the subject is a literal, or the predicate is not an IRI."
        )
    _keep_originals(numbering, dataset)
    add_prefixes(dataset, {prefix: str(namespace) for prefix, namespace in graph.namespaces()})


def _rdflib_parts(graph: Any) -> list[tuple[object, Any]]:
    """Each graph of a dataset with its name, which is None for the default graph."""
    from rdflib.graph import DATASET_DEFAULT_GRAPH_ID, ConjunctiveGraph

    if not isinstance(graph, ConjunctiveGraph):
        return [(None, graph)]
    default = graph.default_graph if hasattr(graph, "default_graph") else graph.default_context
    unnamed = default.identifier, DATASET_DEFAULT_GRAPH_ID
    parts = sorted(graph.store.contexts(), key=lambda part: str(part.identifier))
    return [(None if part.identifier in unnamed else part.identifier, part) for part in parts]


def _read_store(store: Any, dataset: Dataset) -> None:
    from pyoxigraph import RdfFormat

    try:
        with writer_to(Scanner(dataset.terms, dataset.quads, "file:///", raw_iris=True)) as writer:
            store.dump(writer, RdfFormat.N_QUADS)
    except Fault as fault:
        raise Fault(None, f"a term in it is invalid: {fault.message}") from None


def _read_ontology(ontology: Any, dataset: Dataset) -> None:
    _read_owlready(ontology.world, ontology.indirectly_imported_ontologies(), dataset)


def _read_world(world: Any, dataset: Dataset) -> None:
    _read_owlready(world, world.ontologies.values(), dataset)


def _read_owlready(world: Any, ontologies: Iterable[Any], dataset: Dataset) -> None:
    """Read owlready2's tables, in which a term is a storid, negative for a blank node."""
    execute = world.graph.execute
    iris: dict[int, str] = dict(execute("SELECT storid, iri FROM resources"))
    numbering = Numbering(dataset.terms)

    def number(storid: int) -> Term:
        return numbering.blank(storid) if storid < 0 else numbering.iri(iris[storid])

    def literal(value: object, tag: int | str | None) -> Term:
        if isinstance(tag, str) and tag.startswith("@"):
            return numbering.literal(str(value), None, tag[1:])
        datatype = iris[int(tag)] if tag else None
        return numbering.literal(_lexical_form(value, datatype), datatype, None)

    for context in sorted({ontology.graph.c for ontology in ontologies}):
        for s, p, o in execute("SELECT s, p, o FROM objs WHERE c = ?", (context,)):
            dataset.quads.add(number(s), number(p), number(o))
        for s, p, o, d in execute("SELECT s, p, o, d FROM datas WHERE c = ?", (context,)):
            dataset.quads.add(number(s), number(p), literal(o, d))
    _keep_originals(numbering, dataset)


def _lexical_form(value: object, datatype: str | None) -> str:
    """owlready2 keeps numbers as Python's, which prints some of them as XSD does not."""
    from decimal import Decimal

    if not isinstance(value, float):
        return str(value)
    if datatype == f"{XSD}decimal":
        return format(Decimal(repr(value)), "f")
    return repr(value).replace("inf", "INF").replace("nan", "NaN")


def _keep_originals(numbering: Numbering, dataset: Dataset) -> None:
    dataset.originals.update({term: label for label, term in numbering.blanks.items()})
