"""Which variables a pattern mentions, which it may bind, and which it always binds."""

from materialize.query.syntax import (
    Aggregate,
    Basic,
    Bind,
    Call,
    Element,
    Exists,
    Graph,
    Group,
    Lateral,
    Optional,
    Query,
    Select,
    Service,
    Union,
    Values,
    Variable,
)
from materialize.query.tree import Tree, leaves, walk


def variables(tree: Tree) -> list[Variable]:
    """Every occurrence of a variable, in order, those local to a subquery included."""
    return [node for node in leaves(tree) if type(node) is Variable]


def mentioned(tree: Tree) -> set[Variable]:
    """The variables that occur in a tree and that its surroundings could share."""
    found: set[Variable] = set()
    for node in walk(tree, skip=(Basic, Select)):
        if type(node) is Variable:
            found.add(node)
        elif type(node) is Basic:
            found.update(variables(node))
        elif type(node) is Select:
            found.update(columns(node))
    return found


def columns(select: Select) -> list[Variable]:
    if select.projection is None:
        return in_scope(select.where, *([select.values] if select.values else []))
    return [item.variable if isinstance(item, Bind) else item for item in select.projection]


def in_scope(*elements: Element) -> list[Variable]:
    """The variables that a solution may bind (SPARQL 1.1, 18.2.1), as they first appear."""
    found: list[Variable] = []
    for element in elements:
        match element:
            case Basic() | Values():
                found += variables(element)
            case Group(parts) | Union(parts):
                found += in_scope(*parts)
            case Optional(pattern) | Lateral(pattern) | Service(_, pattern):
                found += in_scope(pattern)
            case Graph(name, pattern):
                found += variables(name) + in_scope(pattern)
            case Bind(_, variable):
                found.append(variable)
            case Select():
                found += columns(element)
    return list(dict.fromkeys(found))


def always_bound(element: Element) -> set[Variable]:
    """Variables that every solution binds."""
    match element:
        case Basic():
            return set(variables(element))
        case Group(elements):
            return set().union(*map(always_bound, elements))
        case Union(branches):
            return set.intersection(*map(always_bound, branches)) if branches else set()
        case Lateral(pattern):
            return always_bound(pattern)
        case Graph(name, pattern):
            return always_bound(pattern).union(variables(name))
        case Values(names, rows):
            return {name for i, name in enumerate(names) if all(row[i] for row in rows)}
        case Bind(str() | Call("BNODE", (str(),)), variable):
            return {variable}
        case Select():
            return always_bound(element.where).intersection(columns(element))
    return set()


def aggregates(select: Select) -> list[Aggregate]:
    trees = (*(select.projection or ()), *select.having, *select.order_by)
    computed = (tree for tree in trees if type(tree) is not Variable)
    nodes = (node for tree in computed for node in walk(tree, skip=(Exists,)))
    return [node for node in nodes if type(node) is Aggregate]


def is_grouped(select: Select) -> bool:
    return bool(select.group_by or aggregates(select))


def is_sliced(select: Select) -> bool:
    return select.limit is not None or select.offset > 0


def has_no_columns(query: Query) -> bool:
    """Whether it can only be written with a `*`, so that any new variable would show."""
    return query.form in ("select", "describe") and not (query.body.projection or query.described)


def is_random(tree: Tree) -> bool:
    """Whether evaluating it twice on one solution can give two results."""
    return any(
        type(node) is Call and node.function in ("RAND", "UUID", "STRUUID", "BNODE")
        for node in walk(tree, skip=(Basic, Values))
    )
