"""Turns blank nodes into variables, without letting a `*` see them."""

from dataclasses import replace

from materialize.query.compilation import Compilation
from materialize.query.scope import aggregates, columns, has_no_columns, in_scope, variables
from materialize.query.syntax import Basic, Group, Query, Select
from materialize.query.tree import Names, Tree, blank_nodes, map_children, rewrite, substitute


def expand_stars(query: Query, _: Compilation) -> Query:
    """Say which variables a `*` stands for, so that later passes may add others.

    Before  SELECT * { ?x :r [] }      SELECT (COUNT(*) AS ?n) { ?x :r [] }
    After   SELECT ?x { ?x :r [] }     SELECT (COUNT(*) AS ?n) { SELECT ?x { ?x :r [] } }
    """

    def rule(node: Tree) -> Tree:
        if not isinstance(node, Select):
            return node
        if node.projection is None:
            return replace(node, projection=tuple(columns(node)))
        if any(aggregate.argument is None for aggregate in aggregates(node)):
            return replace(node, where=Group((Select(tuple(in_scope(node.where)), node.where),)))
        return node

    return replace(query, body=rewrite(query.body, rule))


def name_blank_nodes(query: Query, compilation: Compilation) -> Query:
    """Replace each blank node by a variable of its own, which can span groups.

    Before  ?x :r [ :s ?y ]
    After   ?x :r ?_1 . ?_1 :s ?y

    A query with no columns has to be written with `*`, so its patterns without variables keep
    their blank nodes. A subquery with no columns gets one that is never bound.
    """
    keep = has_no_columns(query)

    def rule(node: Tree) -> Tree:
        if isinstance(node, Basic) and not (keep and not variables(node)):
            return with_variables(node, compilation.fresh)
        if isinstance(node, Select) and not node.projection and not keep:
            return replace(node, projection=(compilation.fresh.variable(),))
        return node

    return replace(query, body=map_children(query.body, lambda child: rewrite(child, rule)))


def with_variables(pattern: Basic, fresh: Names) -> Basic:
    names = {blank: fresh.variable() for blank in blank_nodes(pattern)}
    return substitute(pattern, names) if names else pattern
