"""Spells out property paths."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from materialize.query.compilation import Compilation
from materialize.query.scope import has_no_columns
from materialize.query.syntax import (
    AlternativePath,
    Basic,
    Element,
    Exists,
    Filter,
    Group,
    InversePath,
    Node,
    Path,
    Query,
    RepeatedPath,
    SequencePath,
    TriplePattern,
    Union,
    Values,
    Variable,
)
from materialize.query.tree import Tree, blank_nodes, rewrite


def unfold_paths(query: Query, compilation: Compilation) -> Query:
    """Replace sequence and inverse paths by the triple patterns that they stand for.

    Before  ?x :r/^:s ?y
    After   ?x :r _:n . ?y :s _:n
    """

    def rule(node: Tree) -> Tree:
        if not isinstance(node, Basic):
            return node
        fresh = compilation.fresh.blank
        return Basic(tuple(step for triple in node.triples for step in _unfolded(triple, fresh)))

    return replace(query, body=rewrite(query.body, rule))


def _unfolded(triple: TriplePattern, fresh: Callable[[], Node]) -> Iterator[TriplePattern]:
    start, path, end = triple
    if isinstance(path, InversePath):
        yield from _unfolded(TriplePattern(end, path.path, start), fresh)
    elif isinstance(path, SequencePath):
        nodes = [start, *(fresh() for _ in path.steps[1:]), end]
        for step in map(TriplePattern, nodes, path.steps, nodes[1:]):
            yield from _unfolded(step, fresh)
    else:
        yield triple


def repair_paths(query: Query, compilation: Compilation) -> Query:
    """Rewrite the two kinds of path on which Oxigraph departs from the standard.

    It gives a pair once though both sides of a `|` link it, and it finds no path of length zero
    from a constant that the graph lacks.

    Before  ?x :r|:s ?y . :a :t* ?z
    After   { ?x :r ?y } UNION { ?x :s ?y }
            { :a :t* ?z } UNION { VALUES ?z { :a } FILTER NOT EXISTS { :a :t* :a } }
    """
    fresh = compilation.fresh.blank if has_no_columns(query) else compilation.fresh.variable

    def rule(node: Tree) -> Tree:
        return _repaired(node, fresh) if isinstance(node, Basic) else node

    return replace(query, body=rewrite(query.body, rule))


def _repaired(pattern: Basic, fresh: Callable[[], Node]) -> Element:
    kept: list[TriplePattern] = []
    repairs: list[Element] = []
    for triple in pattern.triples:
        if repair := _repair(triple, fresh):
            repairs.append(repair)
        else:
            kept.append(triple)
    return Group((Basic(tuple(kept)), *repairs)) if repairs else pattern


def _repair(triple: TriplePattern, fresh: Callable[[], Node]) -> Element | None:
    start, path, end = triple
    if isinstance(path, str | Variable) or blank_nodes(triple):
        return None
    if isinstance(path, AlternativePath):
        options = (_unfolded(TriplePattern(start, option, end), fresh) for option in path.options)
        return Union(tuple(Group((_repaired(Basic(tuple(steps)), fresh),)) for steps in options))
    if not (isinstance(path, RepeatedPath) and _can_be_empty(path)):
        return None
    match start, end:
        case str(), str() if start == end:
            return Group()
        case (str() as constant, Variable() as other) | (Variable() as other, str() as constant):
            present = Group((Basic((TriplePattern(constant, path, constant),)),))
            itself = Values((other,), ((constant,),)), Filter(Exists(present, negated=True))
            return Union((Group((Basic((triple,)),)), Group(itself)))
    return None


def _can_be_empty(path: Path) -> bool:
    match path:
        case RepeatedPath(inner, modifier):
            return modifier != "+" or _can_be_empty(inner)
        case InversePath(inner):
            return _can_be_empty(inner)
        case SequencePath(steps):
            return all(map(_can_be_empty, steps))
        case AlternativePath(options):
            return any(map(_can_be_empty, options))
    return False
