"""Class expressions and data ranges, parsed with a stack so that depth needs no recursion.

The two share their notation. A filler is a data range when its property is declared to be a data
property, or when it starts with a literal or a datatype.
"""

from dataclasses import dataclass, field

from materialize.read.owl_syntax.context import Context, Node, Tree
from materialize.read.owl_syntax.faults import Malformed
from materialize.read.owl_syntax.manchester.names import Names, is_literal, is_name
from materialize.read.owl_syntax.manchester.tokens import Tokens
from materialize.vocabulary import OWL_THING, RDF, RDFS_LITERAL, XSD, Term

_QUANTIFIERS = {"some": "SomeValuesFrom", "only": "AllValuesFrom"}
_CARDINALITIES = {"min": "MinCardinality", "max": "MaxCardinality", "exactly": "ExactCardinality"}
_RESTRICTIONS = {"value", "self", *_QUANTIFIERS, *_CARDINALITIES}
_INVERSE = ("inverse", "INVERSE")
_NOT = ("not", "NOT")
_EVERYTHING = (OWL_THING, RDFS_LITERAL)

_FACETS = {
    "<=": XSD + "maxInclusive",
    "<": XSD + "maxExclusive",
    ">=": XSD + "minInclusive",
    ">": XSD + "minExclusive",
    "langRange": RDF + "langRange",
    **{
        name: XSD + name
        for name in ["length", "minLength", "maxLength", "pattern", "totalDigits", "fractionDigits"]
    },
}


@dataclass
class _Group:
    """A whole expression, or one in parentheses, as far as it has been read."""

    kind: str
    """`Object` or `Data`, as the names of its constructors begin."""
    disjuncts: list[Node] = field(default_factory=list)
    conjuncts: list[Node] = field(default_factory=list)
    waiting: list[Tree] = field(default_factory=list)
    """Complements and restrictions that lack their last operand, outermost first."""

    @property
    def next_kind(self) -> str:
        if not self.waiting:
            return self.kind
        return "Data" if str(self.waiting[-1][0]).startswith("Data") else "Object"

    def add(self, operand: Node) -> None:
        while self.waiting:
            outer = self.waiting.pop()
            is_unqualified = str(outer[0]).endswith("Cardinality") and operand in _EVERYTHING
            operand = outer if is_unqualified else (*outer, operand)
        self.conjuncts.append(operand)

    def end_conjunction(self) -> None:
        self.disjuncts.append(self._joined("IntersectionOf", self.conjuncts))
        self.conjuncts = []

    def end(self) -> Node:
        self.end_conjunction()
        return self._joined("UnionOf", self.disjuncts)

    def _joined(self, constructor: str, operands: list[Node]) -> Node:
        return operands[0] if len(operands) == 1 else (self.kind + constructor, *operands)


class Expressions:
    def __init__(self, tokens: Tokens, names: Names, context: Context) -> None:
        self._tokens = tokens
        self._names = names
        self._context = context

    def description(self) -> Node:
        return self._expression("Object")

    def data_range(self) -> Node:
        return self._expression("Data")

    def property(self) -> Node:
        if not self._tokens.accept(*_INVERSE):
            return self._names.name()
        parenthesised = self._tokens.accept("(")
        inverse = ("ObjectInverseOf", self._names.name())
        if parenthesised:
            self._tokens.expect(")")
        return inverse

    def is_data_property(self, property_: Node) -> bool:
        return isinstance(property_, int) and self._names.is_declared("DataProperty", property_)

    def is_at_data_range(self) -> bool:
        tokens, position = self._tokens.all, self._tokens.position
        while tokens[position] in ("(", "{", *_NOT):
            position += 1
        first = tokens[position]
        if is_literal(first):
            return tokens[position - 1] == "{"
        if first in _INVERSE or not is_name(first):
            return False
        term = self._names.term(first)
        if self._names.is_declared("Class", term):
            return False
        return tokens[position + 1] == "[" or self._names.is_datatype(term)

    def _expression(self, kind: str) -> Node:
        groups = [_Group(kind)]
        while True:
            operand = self._operand(groups)
            while not self._continues(groups[-1], operand):
                operand = groups.pop().end()
                if not groups:
                    return operand
                self._tokens.expect(")")

    def _continues(self, group: _Group, operand: Node) -> bool:
        group.add(operand)
        connective = self._tokens.peek().lower()
        if connective not in ("and", "that", "or"):
            return False
        self._tokens.take()
        if connective == "or":
            group.end_conjunction()
        return True

    def _operand(self, groups: list[_Group]) -> Node:
        """Read up to the first operand that is complete, opening whatever comes before it."""
        while True:
            group = groups[-1]
            kind = group.next_kind
            if self._tokens.accept("("):
                groups.append(_Group(kind))
            elif self._tokens.accept(*_NOT):
                group.waiting.append((kind + "ComplementOf",))
            elif self._tokens.accept("{"):
                return self._enumeration(kind)
            elif kind == "Data":
                return self._datatype()
            else:
                name = self.property()
                if isinstance(name, int) and self._tokens.peek().lower() not in _RESTRICTIONS:
                    return name
                restriction, has_filler = self._restriction(name)
                if not has_filler:
                    return restriction
                group.waiting.append(restriction)

    def _restriction(self, property_: Node) -> tuple[Tree, bool]:
        """A restriction up to its filler, and whether a filler follows."""
        token = self._tokens.take()
        keyword = token.lower()
        if keyword == "self" or (keyword == "some" and self._tokens.accept("Self")):
            return ("ObjectHasSelf", property_), False
        if keyword == "value":
            kind = "Data" if is_literal(self._tokens.peek()) else "Object"
            return (kind + "HasValue", property_, self._names.value()), False
        if keyword in _QUANTIFIERS:
            return (self._filler_kind(property_) + _QUANTIFIERS[keyword], property_), True
        if keyword not in _CARDINALITIES:
            raise Malformed.expected("some, only, value, Self, min, max or exactly", token)
        count = self._context.cardinality(self._tokens.take())
        constructor = self._filler_kind(property_) + _CARDINALITIES[keyword]
        return (constructor, count, property_), self._is_at_filler()

    def _filler_kind(self, property_: Node) -> str:
        is_data = self.is_data_property(property_) or (
            self._is_at_filler() and self.is_at_data_range()
        )
        return "Data" if is_data else "Object"

    def _is_at_filler(self) -> bool:
        token = self._tokens.peek()
        return token in ("(", "{") or (is_name(token) and token not in ("AND", "OR", "THAT"))

    def _enumeration(self, kind: str) -> Tree:
        members: list[Term] = []
        while not self._tokens.accept("}"):
            if members:
                self._tokens.expect(",")
            members.append(self._names.value())
        return (kind + "OneOf", *members)

    def _datatype(self) -> Node:
        datatype = self._names.name()
        if not self._tokens.accept("["):
            return datatype
        facets = [self._facet()]
        while self._tokens.accept(","):
            facets.append(self._facet())
        self._tokens.expect("]")
        return ("DatatypeRestriction", datatype, *facets)

    def _facet(self) -> Tree:
        token = self._tokens.take()
        if token not in _FACETS and ":" not in token:
            raise Malformed.expected("a facet", token)
        facet = self._context.iri(_FACETS[token]) if token in _FACETS else self._names.term(token)
        return ("FacetRestriction", facet, self._names.literal())
