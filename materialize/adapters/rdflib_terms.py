"""Terms and query results, between Oxigraph and rdflib."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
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


class Bridge:
    """Converts terms both ways. A blank node that came from an rdflib graph goes back as itself."""

    def __init__(self, originals: Mapping[str, object]) -> None:
        self._originals: dict[str, BNode] = {}
        self.labels: dict[object, str] = {}
        self.to_rdflib = lru_cache(maxsize=1 << 16)(self._to_rdflib)
        self.learn(originals)

    def learn(self, originals: Mapping[str, object]) -> None:
        # Not so one that was read twice, or is labelled like ours: two nodes would become one.
        uses = Counter(originals.values())
        new = {
            label: node
            for label, node in originals.items()
            if isinstance(node, BNode) and uses[node] == 1 and not re.fullmatch(r"b\d+", node)
        }
        self._originals |= new
        self.labels |= {node: label for label, node in new.items()}

    def _to_rdflib(self, node: Node) -> Identifier:
        if isinstance(node, pyoxigraph.BlankNode) and node.value in self._originals:
            return self._originals[node.value]
        return to_rdflib(node)

    def to_oxigraph(self, term: object) -> Node:
        """Raises `ValueError` for what no store can hold."""
        if isinstance(term, BNode):
            return pyoxigraph.BlankNode(self.labels.get(term, term))
        if isinstance(term, URIRef):
            try:
                return pyoxigraph.NamedNode(term)
            except ValueError:
                return from_spelling(spell_iri(term))
        if not isinstance(term, Literal):
            raise ValueError(f"{term!r} is not an IRI, a blank node or a literal")
        if term.datatype == TRIPLE_TERM:
            return from_spelling(term)
        datatype = term.datatype and str(term.datatype)
        return from_spelling(spell_literal(term, datatype, term.language))

    def bindings(self, bindings: Mapping[Any, Any]) -> dict[str, str]:
        """rdflib's `initBindings`, as spellings by the bare names of the variables."""
        try:
            return {
                str(Variable(name)): spell_node(self.to_oxigraph(term))
                for name, term in bindings.items()
            }
        except ValueError as error:
            raise InputError(f"initBindings: {error}. Use URIRef, BNode or Literal.") from None

    def spellings(self, terms: Iterable[object]) -> list[str]:
        try:
            return [spell_node(self.to_oxigraph(term)) for term in terms]
        except ValueError as error:
            raise InputError(f"the triple: {error}. Use URIRef, BNode or Literal.") from None

    def result(self, answers: object, form: str, prefixes: Mapping[str, str]) -> Result:
        """Take all the answers at once: Oxigraph's iterators must not pass to another thread."""
        result, convert = Result(form.upper()), self.to_rdflib
        if isinstance(answers, pyoxigraph.QuerySolutions):
            result.vars = names = [Variable(variable.value) for variable in answers.variables]
            rows = (zip(names, row, strict=True) for row in answers)
            result.bindings = [
                {name: convert(node) for name, node in row if node is not None} for row in rows
            ]
        elif isinstance(answers, pyoxigraph.QueryTriples):
            result.graph = graph = with_prefixes(Graph(), prefixes)
            for subject, predicate, object_ in answers:
                graph.add((convert(subject), convert(predicate), convert(object_)))
        else:
            result.askAnswer = bool(answers)
        return result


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


def from_spelling(spelling: str) -> Node:
    """The term with this N-Triples spelling. Unlike the constructors, it takes an invalid IRI."""
    try:
        return next(parse([f"<s> <p> {spelling} .\n".encode()])).object
    except SyntaxError as error:
        raise ValueError(error) from None


def with_prefixes(graph: Graph, prefixes: Mapping[str, str]) -> Graph:
    for prefix, iri in prefixes.items():
        graph.bind(prefix, iri, replace=True)
    return graph
