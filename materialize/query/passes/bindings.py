"""Fixes the variables that the caller has bound, as rdflib's `initBindings` does."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial

import pyoxigraph

from materialize.errors import InputError
from materialize.query.compilation import Compilation
from materialize.query.scope import always_bound, in_scope, variables
from materialize.query.syntax import (
    TRUE,
    Aggregate,
    Basic,
    Bind,
    Call,
    Element,
    Expression,
    Filter,
    Graph,
    Group,
    Operation,
    Query,
    Select,
    Service,
    TriplePattern,
    TripleTerm,
    Values,
    Variable,
)
from materialize.query.tree import Tree, map_children, rewrite, substitute, walk
from materialize.read.spelling import spell_literal

_Bound = Mapping[Variable, Expression]


def apply_bindings(query: Query, compilation: Compilation) -> Query:
    """Put each value in place of its variable, in subqueries too, and keep the variable bound.

    Given   ?x = :a
    Before  ?x :r ?y FILTER(?x != ?y)
    After   :a :r ?y VALUES ?x { :a } FILTER(:a != ?y)

    Oxigraph's own substitutions reach only projected variables, and neither BOUND nor BIND.
    """
    if not compilation.bindings:
        return query
    present = set(variables(query))
    bound = {
        Variable(name): _value(name, spelling, compilation.name)
        for name, spelling in compilation.bindings.items()
        if Variable(name) in present
    }
    body = rewrite(query.body, partial(_apply, bound))
    return replace(query, body=_with_pins(body, query.template, bound))


def _value(variable: str, spelling: str, name: str) -> Expression:
    try:
        (quad,) = pyoxigraph.parse(f"_:s <urn:p> {spelling} .", pyoxigraph.RdfFormat.N_TRIPLES)
    except (SyntaxError, ValueError):
        raise InputError(
            f"{name}: ?{variable} is bound to {spelling[:200]!r}, which is not a valid RDF term. "
            "Bind it to an absolute IRI, a literal or a blank node."
        ) from None
    return _expression(quad.object)


def _expression(term: object) -> Expression:
    if isinstance(term, pyoxigraph.Triple):
        return Call("TRIPLE", tuple(map(_expression, term)))
    if isinstance(term, pyoxigraph.BlankNode):
        # In Oxigraph this is the store's blank node with that label.
        return Call("BNODE", (spell_literal(term.value),))
    return str(term)


def _apply(bound: _Bound, node: Tree) -> Tree:
    def value(child: Tree) -> Tree:
        return bound.get(child, child) if isinstance(child, Variable) else child

    match node:
        case Call("BOUND", (variable,)):
            return TRUE if variable in bound else node
        case Operation() | Call() | Aggregate() | Filter():
            return map_children(node, value)
        case Bind(expression, variable):
            return Bind(value(expression), variable)
        case Group(elements):
            return Group(tuple(part for element in elements for part in _pinned(element, bound)))
        case Select():
            keys = (*(node.projection or ()), *node.group_by)
            used = [key for key in keys if isinstance(key, Variable)]
            used += node.values.variables if node.values else ()
            return _with_pins(replace(node, having=tuple(map(value, node.having))), used, bound)
    return node


def _pinned(element: Element, bound: _Bound) -> Iterator[Element]:
    yield _with_constants(element, bound) if isinstance(element, Basic) else element
    if isinstance(element, Basic | Bind | Values | Service):
        yield from _pins(in_scope(element), bound)
    elif isinstance(element, Graph):
        yield from _pins(variables(element.name), bound)


def _with_constants(pattern: Basic, bound: _Bound) -> Basic:
    verbs = {n.predicate for n in walk(pattern) if isinstance(n, TriplePattern | TripleTerm)}
    constants = {
        variable: value
        for variable, value in bound.items()
        if isinstance(value, str) and (value.startswith("<") or variable not in verbs)
    }
    return substitute(pattern, constants)


def _with_pins(select: Select, used: Iterable[Tree], bound: _Bound) -> Select:
    already = always_bound(select.where)
    missing = dict.fromkeys(v for tree in used for v in variables(tree) if v not in already)
    return replace(select, where=Group((*select.where.elements, *_pins(missing, bound))))


def _pins(names: Iterable[Variable], bound: _Bound) -> Iterator[Element]:
    for name in names:
        if isinstance(value := bound.get(name), str):
            yield Values((name,), ((value,),))
        elif value is not None:
            yield Group((Bind(value, name),))
