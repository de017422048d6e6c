"""Makes GRAPH and FROM show the asserted graphs as the standard has it, and nothing else."""

from dataclasses import replace
from functools import partial

from materialize.query.compilation import Compilation
from materialize.query.lateral import is_compatible, without_filters
from materialize.query.scope import (
    aggregates,
    always_bound,
    in_scope,
    variables,
)
from materialize.query.syntax import (
    FALSE,
    UNUSED_IRI,
    Basic,
    Call,
    Element,
    Exists,
    Filter,
    Graph,
    Group,
    Lateral,
    Minus,
    Operation,
    Query,
    Select,
    Service,
    Union,
    Values,
    Variable,
)
from materialize.query.tree import Names, Tree, map_children, rewrite, substitute, walk
from materialize.store.oxigraph import PRIVATE


def hide_private_graphs(query: Query, compilation: Compilation) -> Query:
    """Treat the store's own graphs as if they were not there.

    Before  GRAPH ?g { ?s ?p ?o }
    After   { GRAPH ?g { ?s ?p ?o } FILTER(ISBLANK(?g) || !STRSTARTS(STR(?g), "urn:materialize:")) }
    """

    def rule(node: Tree) -> Tree:
        match node:
            case Graph(Variable() as name, pattern):
                return Group((*_in_each_graph(name, pattern, compilation.fresh), _is_public(name)))
            case Graph(str() as name, pattern):
                graph = Graph(UNUSED_IRI if _is_private(name) else name, pattern)
                exists = Graph(graph.name, Group())
                return Group((exists, graph)) if _strays(pattern) else graph
        return node

    default = tuple(name for name in query.default_graphs if not _is_private(name))
    named = tuple(name for name in query.named_graphs if not _is_private(name))
    if (query.default_graphs or query.named_graphs) and not default:
        default = (UNUSED_IRI,)
    body = rewrite(query.body, rule)
    return replace(query, body=body, default_graphs=default, named_graphs=named)


def _is_private(name: str) -> bool:
    return name.startswith(PRIVATE, 1)


def _is_public(name: Variable) -> Filter:
    private = Call("STRSTARTS", (Call("STR", (name,)), f'"{PRIVATE}"'))
    return Filter(Operation("||", (Call("ISBLANK", (name,)), Operation("!", (private,)))))


def _strays(pattern: Group) -> bool:
    """Whether Oxigraph, which hands the graph's name down to each triple pattern, loses it."""
    for node in walk(pattern, skip=(Basic, Values)):
        if isinstance(node, Select | Minus):
            return True
        first = without_filters(node).elements[:1] if isinstance(node, Group) else ()
        if first and isinstance(first[0], Values | Graph | Service):
            return True
    return False


def _in_each_graph(name: Variable, pattern: Group, fresh: Names) -> tuple[Element, ...]:
    """`GRAPH ?g { pattern }`, where needed as an explicit loop over the graphs."""
    first = pattern.elements[0] if pattern.elements else Group()
    sees_name = name in variables(pattern) and name not in always_bound(first)
    if not (sees_name or _strays(pattern)):
        return (Graph(name, pattern),)
    # The pattern's own ?g is not bound by GRAPH, but joined with it afterwards.
    inner = fresh.variable(name.name)
    pattern = substitute(pattern, {name: inner})
    pattern = rewrite(pattern, partial(_keep_to_graph, name), skip=(Graph,))
    loop = Graph(name, Group()), Lateral(Group((Graph(name, pattern),)))
    return (*loop, Filter(is_compatible(inner, name))) if inner in in_scope(pattern) else loop


def _keep_to_graph(name: Variable, node: Tree) -> Tree:
    if isinstance(node, Group):
        return _without_disjoint_minus(name, node)
    if not isinstance(node, Select):
        return node
    # A subquery reads every graph unless it projects the variable.
    projecting = replace(node, projection=(*(node.projection or ()), name))
    if not (node.group_by or aggregates(node)):
        return projecting
    grouped = replace(projecting, group_by=(*node.group_by, name))
    if node.group_by:
        return grouped
    no_match = Filter(Exists(Group((Select((name,), node.where),)), negated=True))
    over_nothing = replace(node, where=Group((Filter(FALSE),)))
    return Union((Group((grouped,)), Group((over_nothing, no_match))))


def _without_disjoint_minus(name: Variable, group: Group) -> Group:
    """Such a MINUS removes nothing, but Oxigraph takes the graph's variable for a shared one."""
    kept: list[Element] = []
    for element in group.elements:
        if not isinstance(element, Minus) or (
            set(in_scope(element.pattern)).intersection(in_scope(*kept)) - {name}
        ):
            kept.append(element)
    return Group(tuple(kept))


def merge_default_graphs(query: Query, _: Compilation) -> Query:
    """Match a triple once, though several FROM graphs hold it.

    Before  FROM :g FROM :h { ?x :r ?y }
    After   FROM :g FROM :h { SELECT DISTINCT ?x ?y { ?x :r ?y } }
    """

    def visit(node: Tree) -> Tree:
        if isinstance(node, Graph | Service | Values):
            return node
        if not isinstance(node, Basic):
            return map_children(node, visit)
        if names := in_scope(node):
            return Select(tuple(names), Group((node,)), distinct=True)
        return Group((Filter(Exists(Group((node,)))),))

    return replace(query, body=visit(query.body)) if len(query.default_graphs) > 1 else query
