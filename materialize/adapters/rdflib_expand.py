"""Adds the inferred triples to an rdflib graph."""

from functools import cache
from typing import Any

from rdflib import XSD, BNode, ConjunctiveGraph, Graph, Literal, URIRef

from materialize.adapters.rdflib_terms import from_spelling, to_rdflib
from materialize.errors import InputError
from materialize.knowledge_base import announce
from materialize.read._terms import BLANK, IRI
from materialize.read.dataset import Dataset
from materialize.read.spelling import iri_of, split_literal
from materialize.reasoning import Options, Reading, Reasoning, Stages, read_sources
from materialize.report import Report
from materialize.vocabulary import Term


def expand(
    graph: Graph,
    *,
    logic: str = "horn",
    trivial: bool = False,
    strict: bool = False,
    allow_inconsistent: bool = False,
    time_limit: float | None = None,
) -> Report:
    """Add what follows to the graph, or to a dataset's default graph, and return the report.

    The keywords, errors and warning are those of `load`. An error leaves the graph as it was.
    """
    if not isinstance(graph, Graph):
        raise InputError(f"expand takes an rdflib graph, not {type(graph).__name__}. Use load.")
    stages = Stages()
    dataset = read_sources([graph], Reading(), stages)
    options = Options(logic, trivial, strict, allow_inconsistent, time_limit)
    reasoning = Reasoning(dataset, options, stages)
    announce(reasoning)
    node = cache(lambda term: _node(term, dataset, graph))
    target = _default_graph(graph)
    with stages("write"):
        graph.store.addN((node(s), node(p), node(o), target) for s, p, o, _ in reasoning.inferred)
    return reasoning.report()


def _node(term: Term, dataset: Dataset, graph: Graph) -> Any:
    """The term, as equal to the node that the graph has for it."""
    kind, spelling = dataset.terms.kind(term), dataset.terms[term]
    if kind == IRI:
        return URIRef(iri_of(spelling))
    if kind == BLANK:
        return dataset.originals.get(term) or BNode()
    if spelling.endswith('"'):  # to rdflib, "a" and "a"^^xsd:string are two terms
        typed = Literal(split_literal(spelling).lexical, datatype=XSD.string)
        if any(graph.store.triples((None, None, typed), None)):
            return typed
    return to_rdflib(from_spelling(spelling))


def _default_graph(graph: Graph) -> Graph:
    if not isinstance(graph, ConjunctiveGraph):
        return graph
    default: Graph | None = getattr(graph, "default_graph", None)  # the newer name
    return graph.default_context if default is None else default
