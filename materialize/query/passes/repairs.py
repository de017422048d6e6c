"""Rewrites the expressions and subqueries on which Oxigraph departs from the standard."""

from collections import Counter
from dataclasses import replace
from functools import partial

from materialize.query.compilation import Compilation
from materialize.query.scope import columns, is_grouped, variables
from materialize.query.syntax import (
    TRUE,
    Aggregate,
    Bind,
    Call,
    Exists,
    Group,
    Query,
    Select,
    Variable,
)
from materialize.query.tree import Names, Tree, map_children, rewrite, substitute
from materialize.vocabulary import XSD

# Oxigraph reads the arguments of these twice when the last is left out: 2ⁿ times if n are nested.
_LAST_ARGUMENT = {"REPLACE": (4, '""'), "SUBSTR": (3, f'"{2**31 - 1}"^^<{XSD}integer>')}


def repair_expressions(query: Query, compilation: Compilation) -> Query:
    """Say the same in a form that Oxigraph reads, and reads correctly.

    Before  SELECT ?k (GROUP_CONCAT(?y) AS ?all) { ?x :r ?y } GROUP BY (?x AS ?k)
    After   SELECT ?k (GROUP_CONCAT(STR(?y)) AS ?all) { ?x :r ?y BIND(?x AS ?k) } GROUP BY ?k
    """
    body = query.body
    if query.form in ("ask", "construct") and is_grouped(body):
        # Oxigraph has groups only below a projection.
        shown = dict.fromkeys([*_keys(body), *variables(body.values)])
        projection = tuple(shown) or _any_column(compilation.fresh)
        body = Select((), Group((replace(body, projection=projection),)))
    return replace(query, body=rewrite(body, partial(_repair, compilation.fresh)))


def _keys(select: Select) -> list[Variable]:
    keys = (key.variable if isinstance(key, Bind) else key for key in select.group_by)
    return list(dict.fromkeys(key for key in keys if isinstance(key, Variable)))


def _any_column(fresh: Names) -> tuple[Bind]:
    return (Bind(TRUE, fresh.variable()),)


def _repair(fresh: Names, node: Tree) -> Tree:
    match node:
        case Aggregate("GROUP_CONCAT", argument) if argument is not None:
            # It takes only strings, and keeps a language tag that they share.
            is_plain = isinstance(argument, Call) and argument.function == "STR"
            return node if is_plain else replace(node, argument=Call("STR", (argument,)))
        case Call(function, (Call(), *_) as arguments) if function in _LAST_ARGUMENT:
            arity, default = _LAST_ARGUMENT[function]
            return Call(function, (*arguments, default)[:arity])
        case Select() if is_grouped(node):
            return _without_aliases_of_aggregates(_without_aliases_of_keys(node), fresh)
    return node


def _without_aliases_of_keys(select: Select) -> Select:
    binds = [key for key in select.group_by if isinstance(key, Bind)]
    keys = tuple(key.variable if isinstance(key, Bind) else key for key in select.group_by)
    return replace(select, where=Group((select.where, *binds)), group_by=keys) if binds else select


def _without_aliases_of_aggregates(select: Select, fresh: Names) -> Select:
    """With groups, Oxigraph lets no column use an earlier one: `(SUM(?x) AS ?n) (-?n AS ?m)`.

    So a subquery computes the aggregates, and the columns are computed from those.
    """
    binds = [item for item in select.projection or () if isinstance(item, Bind)]
    if {bind.variable for bind in binds}.isdisjoint(
        v for b in binds for v in variables(b.expression)
    ):
        return select
    names: dict[Aggregate, Variable] = {}

    def name_aggregates(node: Tree) -> Tree:
        if isinstance(node, Aggregate):
            return names.setdefault(node, fresh.variable())
        return node if isinstance(node, Exists) else map_children(node, name_aggregates)

    outer = name_aggregates(replace(select, where=Group(), group_by=(), having=()))
    shown: tuple[Variable | Bind, ...] = (*_keys(select), *map(Bind, names, names.values()))
    inner = Select(
        shown or _any_column(fresh), select.where, group_by=select.group_by, having=select.having
    )
    result: Select = replace(outer, where=Group((inner,)))
    return result


def rename_local_variables(query: Query, compilation: Compilation) -> Query:
    """Rename the variables that a subquery keeps to itself, if the name also occurs elsewhere.

    Oxigraph's optimiser takes the two for one.

    Before  ?x :r ?y { SELECT ?x { ?x :s ?y } }
    After   ?x :r ?y { SELECT ?x { ?x :s ?y_1 } }
    """
    everywhere = Counter(variables(query))

    def rule(node: Tree) -> Tree:
        if not isinstance(node, Select):
            return node
        shown = set(columns(node))
        names = {
            variable: compilation.fresh.variable(variable.name)
            for variable, count in Counter(variables(node)).items()
            if count < everywhere[variable] and variable not in shown
        }
        return substitute(node, names) if names else node

    return replace(query, body=map_children(query.body, lambda child: rewrite(child, rule)))
