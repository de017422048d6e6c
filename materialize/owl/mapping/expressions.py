"""Class expressions, data ranges and property expressions, from their nodes."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property

from materialize import vocabulary as v
from materialize.owl import axioms as ax
from materialize.owl.datatypes import Boolean, value_of
from materialize.owl.mapping import reserved
from materialize.owl.mapping.signature import Signature
from materialize.owl.mapping.structure import MalformedError, Structure
from materialize.read._terms import BLANK, IRI
from materialize.vocabulary import Term

_LITERAL = ax.Datatype(v.RDFS_LITERAL)
_FACETS = (
    *(v.XSD + name for name in ("minInclusive", "minExclusive", "maxInclusive", "maxExclusive")),
    *(v.XSD + name for name in ("length", "minLength", "maxLength", "pattern")),
    *(v.XSD + name for name in ("totalDigits", "fractionDigits", "explicitTimezone")),
    *(v.XSD + name for name in ("whiteSpace", "enumeration", "assertion")),
    v.RDF + "langRange",
)


class Expressions:
    """What each node stands for.

    A blank node stands for what its one constructor makes, and so does a defined datatype. A named
    class stands for itself.
    """

    def __init__(self, structure: Structure, signature: Signature) -> None:
        self._structure = structure
        self._signature = signature
        self._data_ranges = signature.data_ranges
        self._data_properties = signature.data_properties - signature.object_properties
        self.classes: dict[Term, ax.ClassExpression] = {v.RDFS_RESOURCE: v.OWL_THING}
        """What each node stands for as a class, where that is not the node itself."""
        self.ranges: dict[Term, ax.DataRange] = {}
        """What each constructed or defined data range stands for."""
        self.faults: dict[Term, str] = {}
        self.inverses = self._inverses()
        """The named property of which each blank node is the inverse."""

    def cls(self, node: Term) -> ax.ClassExpression:
        if node in self.classes:
            return self.classes[node]
        if self._structure.kinds[node] == IRI:
            return node
        self._check(node)
        if node in self.ranges:
            raise MalformedError("a data range stands where a class must")
        return self._structure.resource(node, "a class")

    def data_range(self, node: Term) -> ax.DataRange:
        self._check(node)
        if node not in self._data_ranges:
            raise MalformedError("a class stands where a data range must")
        return self.ranges.get(node) or ax.Datatype(self._structure.resource(node, "a datatype"))

    def either(self, node: Term) -> ax.Filler:
        return self.data_range(node) if node in self._data_ranges else self.cls(node)

    def filler(self, node: Term, prop: ax.Property) -> ax.Filler:
        """The node as a range of this property, or as the filler of a restriction on it."""
        filler = self.either(node)
        return _LITERAL if prop in self._data_properties and filler == v.OWL_THING else filler

    def property(self, node: Term) -> ax.Property:
        if node in self.inverses:
            return -self.inverses[node]
        return self._structure.resource(node, "a property")

    def construct(self, node: Term, predicate: Term, argument: Term) -> ax.Filler:
        """What a constructor triple makes, once its parts are built."""
        if node in self._data_ranges:
            return self._construct_range(node, predicate, argument)
        return self._construct_class(node, predicate, argument)

    def build(self, node: Term, predicate: Term, argument: Term) -> None:
        """Lets the node stand for what its constructor makes, or records why it cannot."""
        try:
            self._check(node)
            if node in self._data_ranges:
                self.ranges[node] = self._construct_range(node, predicate, argument)
            else:
                self.classes[node] = self._construct_class(node, predicate, argument)
        except MalformedError as fault:
            self.faults[node] = str(fault)

    def _check(self, node: Term) -> None:
        if node in self.faults:
            raise MalformedError(self.faults[node])

    def _inverses(self) -> dict[Term, Term]:
        kinds = self._structure.kinds
        pairs = reversed(list(self._structure.pairs(v.OWL_INVERSE_OF)))
        return {node: prop for node, prop in pairs if kinds[node] == BLANK and kinds[prop] == IRI}

    def _operands(self, head: Term) -> tuple[Term, ...]:
        return self._signature.operands.get(head) or self._structure.members(head)

    def _construct_class(self, node: Term, predicate: Term, argument: Term) -> ax.ClassExpression:
        match predicate:
            case v.OWL_INTERSECTION_OF:
                return intersection(tuple(map(self.cls, self._operands(argument))))
            case v.OWL_UNION_OF:
                return union(tuple(map(self.cls, self._operands(argument))))
            case v.OWL_COMPLEMENT_OF:
                return ax.Not(self.cls(argument))
            case v.OWL_ONE_OF:
                individuals = self._structure.members(argument)
                return ax.OneOf(individuals) if individuals else v.OWL_NOTHING
        return self._restriction(node, predicate, argument)

    def _restriction(self, node: Term, predicate: Term, argument: Term) -> ax.ClassExpression:
        structure = self._structure
        if structure.has(node, v.OWL_ON_PROPERTIES):
            raise MalformedError("restrictions on several properties at once are not supported")
        prop = self.property(structure.the(node, v.OWL_ON_PROPERTY))
        match predicate:
            case v.OWL_SOME_VALUES_FROM:
                return ax.Some(prop, self.filler(argument, prop))
            case v.OWL_ALL_VALUES_FROM:
                return ax.Only(prop, self.filler(argument, prop))
            case v.OWL_HAS_VALUE if structure.is_literal(argument):
                return ax.Some(prop, ax.DataOneOf((argument,)))
            case v.OWL_HAS_VALUE:
                return ax.Some(prop, ax.OneOf((argument,)))
            case v.OWL_HAS_SELF if self._value(argument) in (Boolean.TRUE, "true"):
                return ax.HasSelf(prop)
            case v.OWL_HAS_SELF:
                raise MalformedError("owl:hasSelf takes only the value true")
        count = self._count(argument)
        filler = self.filler(self._qualifier(node, predicate), prop)
        match predicate:
            case v.OWL_MIN_CARDINALITY | v.OWL_MIN_QUALIFIED_CARDINALITY:
                return ax.AtLeast(count, prop, filler)
            case v.OWL_MAX_CARDINALITY | v.OWL_MAX_QUALIFIED_CARDINALITY:
                return ax.AtMost(count, prop, filler)
        return ax.And((ax.AtLeast(count, prop, filler), ax.AtMost(count, prop, filler)))

    def _value(self, term: Term) -> object:
        structure = self._structure
        return value_of(structure.dataset.terms[term]) if structure.is_literal(term) else None

    def _count(self, term: Term) -> int:
        count = self._value(term)
        if isinstance(count, str) and count.isdecimal():
            with suppress(ValueError):
                count = int(count)
        if not isinstance(count, int) or count < 0:
            name = self._structure.name(term)
            raise MalformedError(f"the cardinality {name} is not a non-negative integer")
        return count

    def _qualifier(self, node: Term, predicate: Term) -> Term:
        # Drafts of OWL 2 put a qualifier beside the unqualified predicates, so that counts too.
        structure = self._structure
        given = {structure.the(node, q) for q in reserved.QUALIFIERS if structure.has(node, q)}
        if len(given) > 1 or (not given and predicate in reserved.QUALIFIED_CARDINALITIES):
            raise MalformedError("a qualified cardinality takes one owl:onClass or owl:onDataRange")
        return given.pop() if given else v.OWL_THING

    def _construct_range(self, node: Term, predicate: Term, argument: Term) -> ax.DataRange:
        structure = self._structure
        match predicate:
            case v.OWL_EQUIVALENT_CLASS:
                return self.data_range(argument)
            case v.OWL_INTERSECTION_OF | v.OWL_UNION_OF:
                operands = tuple(map(self.data_range, self._operands(argument)))
                junction = ax.DataOr if predicate == v.OWL_UNION_OF else ax.DataAnd
                return operands[0] if len(operands) == 1 else junction(operands)
            case v.OWL_DATATYPE_COMPLEMENT_OF | v.OWL_COMPLEMENT_OF:
                return ax.DataNot(self.data_range(argument))
            case v.OWL_ONE_OF:
                literals = structure.members(argument)
                if not all(map(structure.is_literal, literals)):
                    raise MalformedError("an enumeration of literals holds an individual")
                return ax.DataOneOf(literals)
            case v.OWL_ON_DATATYPE:
                holders = structure.members(structure.the(node, v.OWL_WITH_RESTRICTIONS))
                facets = tuple(facet for holder in holders for facet in self._facets_of(holder))
                return ax.DatatypeRestriction(self.data_range(argument), facets)
        raise MalformedError("a property restriction is used as a data range")

    def _facets_of(self, holder: Term) -> Iterable[tuple[Term, Term]]:
        facets = self._facets.get(holder)
        if not facets:
            raise MalformedError("a datatype restriction has an unknown facet, or none")
        if not all(self._structure.is_literal(value) for _, value in facets):
            raise MalformedError("the value of a facet is not a literal")
        return facets

    @cached_property
    def _facets(self) -> dict[Term, dict[tuple[Term, Term], None]]:
        dataset = self._structure.dataset
        predicates = [term for iri in _FACETS if (term := dataset.terms.find(f"<{iri}>"))]
        facets: dict[Term, dict[tuple[Term, Term], None]] = {}
        for facet, (holders, values) in dataset.quads.pairs(predicates).items():
            for holder, value in zip(holders, values, strict=True):
                facets.setdefault(holder, {})[facet, value] = None
        return facets


def intersection(operands: tuple[ax.ClassExpression, ...]) -> ax.ClassExpression:
    if len(operands) > 1:
        return ax.And(operands)
    return operands[0] if operands else v.OWL_THING


def union(operands: tuple[ax.ClassExpression, ...]) -> ax.ClassExpression:
    if len(operands) > 1:
        return ax.Or(operands)
    return operands[0] if operands else v.OWL_NOTHING
