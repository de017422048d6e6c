"""Notices class expressions in a query, which match only those that the input spells alike."""

from materialize.query.compilation import Compilation
from materialize.query.syntax import TYPE, Basic, Graph, Query, Service
from materialize.query.tree import is_blank, walk
from materialize.vocabulary import OWL, RDFS

_CONSTRUCTORS = frozenset(
    f"<{OWL}{name}>"
    for name in ("onProperty", "onProperties", "intersectionOf", "unionOf", "complementOf", "oneOf")
)
_BETWEEN_CLASSES = frozenset(
    {f"<{RDFS}subClassOf>", f"<{OWL}equivalentClass>", f"<{OWL}disjointWith>"}
)
_TO_A_CLASS = _BETWEEN_CLASSES | {TYPE, f"<{RDFS}domain>", f"<{RDFS}range>"}


def doubt_class_expressions(query: Query, compilation: Compilation) -> Query:
    """Doubt the answers to a pattern such as `?x a [ owl:unionOf (:A :B) ]`."""
    nodes = walk(query.body, skip=(Basic, Graph, Service))
    if not query.default_graphs and any(type(n) is Basic and _has_expression(n) for n in nodes):
        compilation.doubts.append(
            "the query has a class expression, which is matched as triples and not by its meaning"
        )
    return query


def _has_expression(pattern: Basic) -> bool:
    expressions = {s for s, p, _ in pattern.triples if p in _CONSTRUCTORS and is_blank(s)}
    return bool(expressions) and any(
        (o in expressions and not _TO_A_CLASS.isdisjoint(walk(p)))
        or (s in expressions and not _BETWEEN_CLASSES.isdisjoint(walk(p)))
        for s, p, o in pattern.triples
    )
