"""Terms and query results, between Oxigraph and rdflib."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import pyoxigraph
from rdflib import BNode, Graph, Literal, URIRef, Variable
from rdflib.query import Result
from rdflib.term import Identifier

from materialize.errors import InputError
from materialize.read.spelling import XSD_STRING, spell_iri, spell_literal
from materialize.store.oxigraph import PRIVATE, Node, parse, spell_node

TRIPLE_TERM = URIRef(f"{PRIVATE}triple")
"""The datatype of the literal that stands for an RDF 1.2 triple term, which rdflib lacks."""


def to_rdflib(node: Node) -> Identifier:
    if isinstance(node, pyoxigraph.NamedNode):
        return URIRef(node.value)
    if isinstance(node, pyoxigraph.BlankNode):
        return BNode(node.value)
    if isinstance(node, pyoxigraph.Triple):
        return Literal(spell_node(node), datatype=TRIPLE_TERM)
    if node.language or node.datatype.value == XSD_STRING:
        return Literal(node.value, lang=node.language)
    return Literal(node.value, datatype=node.datatype.value, normalize=False)


def converter() -> Callable[[Node], Identifier]:
    """`to_rdflib` with a memory, since results repeat their terms."""
    return lru_cache(maxsize=1 << 16)(to_rdflib)


def to_oxigraph(term: object) -> Node:
    """Raises `ValueError` for what no store can hold."""
    if isinstance(term, BNode):
        return pyoxigraph.BlankNode(term)
    if isinstance(term, URIRef):
        try:
            return pyoxigraph.NamedNode(term)
        except ValueError:
            return from_spelling(spell_iri(term))
    if isinstance(term, Literal):
        if term.datatype == TRIPLE_TERM:
            return from_spelling(term)
        return from_spelling(
            spell_literal(term, term.datatype and str(term.datatype), term.language)
        )
    raise ValueError(f"{term!r} is not an IRI, a blank node or a literal")


def from_spelling(spelling: str) -> Node:
    """The term with this N-Triples spelling. Unlike the constructors, it takes an invalid IRI."""
    try:
        return next(parse([f"<s> <p> {spelling} .\n".encode()])).object
    except SyntaxError as error:
        raise ValueError(error) from None


def to_bindings(bindings: Mapping[Any, Any]) -> dict[str, Node]:
    """rdflib's `initBindings`, by the bare names of the variables."""
    try:
        return {str(Variable(name)): to_oxigraph(term) for name, term in bindings.items()}
    except ValueError as error:
        raise InputError(f"initBindings: {error}. Use URIRef, BNode or Literal.") from None


def to_result(answers: object, form: str, prefixes: Mapping[str, str]) -> Result:
    """Take all the answers at once: Oxigraph's iterators must not pass to another thread."""
    result, convert = Result(form.upper()), converter()
    if isinstance(answers, pyoxigraph.QuerySolutions):
        result.vars = names = [Variable(variable.value) for variable in answers.variables]
        result.bindings = [
            {name: convert(node) for name, node in zip(names, row, strict=True) if node is not None}
            for row in answers
        ]
    elif isinstance(answers, pyoxigraph.QueryTriples):
        result.graph = graph = Graph()
        for prefix, iri in prefixes.items():
            graph.bind(prefix, iri)
        for subject, predicate, object_ in answers:
            graph.add((convert(subject), convert(predicate), convert(object_)))
    else:
        result.askAnswer = bool(answers)
    return result
