"""Finds the existential variables of each basic graph pattern, and lets them match witnesses."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from materialize.query.compilation import Compilation
from materialize.query.passes.blank_nodes import with_variables
from materialize.query.scope import (
    aggregates,
    is_random,
    is_sliced,
    mentioned,
    variables,
)
from materialize.query.syntax import (
    TYPE,
    Basic,
    Element,
    Exists,
    Filter,
    Graph,
    Group,
    Minus,
    Query,
    Select,
    Service,
    TripleTerm,
    Union,
    Values,
    Variable,
)
from materialize.query.tree import Names, Tree, blank_nodes, children, map_children
from materialize.saturate.witness_graph import WitnessGraph

Replace: TypeAlias = Callable[[Basic, frozenset[Variable], bool], Element]
"""Takes a pattern, its existential variables, and whether duplicate solutions are ignored."""


def match_witnesses(query: Query, compilation: Compilation) -> Query:
    """Replace each basic graph pattern on the default graph by one for its certain answers."""
    if compilation.witnesses == WitnessGraph():
        return query
    certain = partial(_certain, compilation)
    return replace_patterns(query, partial(without_blank_nodes, certain, compilation.fresh))


def replace_patterns(query: Query, change: Replace) -> Query:
    """Change each basic graph pattern that is matched against the closure.

    A variable is existential if it occurs in that pattern and nowhere else, and only where a
    witness can stand. Each UNION branch and each subquery is judged alone.
    """
    if query.default_graphs or query.named_graphs:
        return query
    # A template's blank nodes are made anew for each solution, so duplicates show.
    distinct = query.form != "select" and not any(map(blank_nodes, query.template))
    outside = frozenset(v for triple in query.template for v in variables(triple))
    return replace(query, body=_visit(query.body, outside, distinct, change))


def _visit(node: Tree, outside: frozenset[Variable], distinct: bool, change: Replace) -> Tree:
    if isinstance(node, Basic):
        return change(node, _existential(node, outside), distinct)
    if isinstance(node, str | Variable | Values | Graph | Service) or not children(node):
        return node
    if isinstance(node, Select):
        distinct = _ignores_duplicates(node, distinct)
    elif isinstance(node, Exists | Minus):
        distinct = True
    mentions = [mentioned(child) for child in children(node)]
    # The branches of a UNION do not see each other.
    counts = Counter(() if isinstance(node, Union) else (v for found in mentions for v in found))
    shared = (frozenset(v for v in found if v in outside or counts[v] > 1) for found in mentions)
    return map_children(node, lambda child: _visit(child, next(shared), distinct, change))


def _ignores_duplicates(select: Select, outer_does: bool) -> bool:
    if is_random(select):
        return False
    if found := aggregates(select):
        return all(each.distinct or each.function in ("MIN", "MAX", "SAMPLE") for each in found)
    if select.group_by or select.distinct or select.reduced:
        return True
    return outer_does and not is_sliced(select)


def _certain(
    compilation: Compilation, pattern: Basic, existential: frozenset[Variable], distinct: bool
) -> Element:
    if not existential:
        return pattern
    from materialize.query.certain import certain_matches

    witnesses, fresh = compilation.witnesses, compilation.fresh.variable
    matches = certain_matches(pattern.triples, existential, witnesses, fresh, distinct=distinct)
    compilation.doubts.extend(matches.doubts)
    return matches.pattern or pattern


def without_blank_nodes(
    change: Replace, fresh: Names, pattern: Basic, existential: frozenset[Variable], distinct: bool
) -> Element:
    """Apply the change. Only a query with no columns still has blank nodes in a pattern.

    That gets the named matches or else one more, and no variable in scope.
    """
    if not blank_nodes(pattern):
        return change(pattern, existential, distinct)
    named = with_variables(pattern, fresh)
    certain = change(named, _existential(named, frozenset()), True)
    if certain is named:
        return pattern
    only_witnesses = Exists(Group((named,)), negated=True), Exists(Group((certain,)))
    return Union((Group((pattern,)), Group(tuple(map(Filter, only_witnesses)))))


def _existential(pattern: Basic, outside: frozenset[Variable]) -> frozenset[Variable]:
    return frozenset(variables(pattern)).difference(outside, _named_only(pattern))


def _named_only(pattern: Basic) -> Iterator[Variable]:
    """The variables that stand where no witness can."""
    for triple in pattern.triples:
        if not isinstance(triple.predicate, str):
            yield from variables(triple)
        elif triple.predicate == TYPE:
            yield from variables(triple.object)
        for node in (triple.subject, triple.object):
            if isinstance(node, TripleTerm):
                yield from variables(node)
