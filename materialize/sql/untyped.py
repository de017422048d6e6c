"""Columns whose types are unknown, since there is no database to ask. The SQL then asks itself."""

from materialize.query import syntax
from materialize.query.tree import walk
from materialize.sql.algebra import Column, any_of, apply, negation, test, when
from materialize.sql.blocks import Binding
from materialize.sql.naturals import Type
from materialize.sql.terms import literal

_NAMES = {
    Type.INTEGER: ["%int", "%integer"],
    Type.DECIMAL: ["numeric", "decimal%"],
    Type.DOUBLE: ["double%", "float", "real"],
    Type.BOOLEAN: ["boolean"],
    Type.DATE: ["date"],
    Type.TIMESTAMP: ["timestamp", "timestamp without%"],
}
"""How the engines name each type, as patterns for LIKE."""


def needs_types(query: syntax.Query) -> bool:
    """If not, every value can be taken as its text."""
    computing = syntax.Operation | syntax.Call | syntax.Aggregate | syntax.Ordering
    for node in walk(query.body):
        terms = [t for row in node.rows for t in row] if isinstance(node, syntax.Values) else [node]
        if isinstance(node, computing) or any(isinstance(t, str) and '"^^' in t for t in terms):
            return True
    return False


def natural_literal(column: Column) -> Binding:
    """One term for each type that the column could have."""
    name = apply("type name", Type.TEXT, column._replace(reader=None))
    tests = {
        type_: any_of(test(f"({{0}} LIKE '{pattern}')", name) for pattern in patterns)
        for type_, patterns in _NAMES.items()
    }
    typed = (literal(apply("cast", t, when(holds, column))) for t, holds in tests.items())
    return Binding((*typed, literal(column).only_if(negation(any_of(tests.values())))), True)
