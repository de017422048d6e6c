"""Class expressions, data ranges and property expressions, from their nodes."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property

from materialize import vocabulary as v
from materialize.errors import InputError
from materialize.limits import MAX_EXPRESSION_DEPTH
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
    """Builds each expression once, from the leaves up, so that nothing recurses.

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
        self.definitions: dict[Term, tuple[Term, Term]] = {}
        """The predicate and object of the triple that defines each named datatype."""
        self.named: list[tuple[Term, Term, Term]] = []
        """The other triples that put a constructor on a name."""
        self.unconstructed: set[Term] = set()
        """The nodes that have a part of a restriction, and are not built from a constructor."""
        self._build_all(self._constructed())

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

    def _check(self, node: Term) -> None:
        if node in self.faults:
            raise MalformedError(self.faults[node])

    def _inverses(self) -> dict[Term, Term]:
        kinds = self._structure.kinds
        pairs = reversed(list(self._structure.pairs(v.OWL_INVERSE_OF)))
        return {node: prop for node, prop in pairs if kinds[node] == BLANK and kinds[prop] == IRI}

    # The order of building

    def _constructed(self) -> dict[Term, dict[Term, Term]]:
        """For each constructor, the nodes that stand for what it makes, with its argument."""
        structure, kinds = self._structure, self._structure.kinds
        found: dict[Term, dict[Term, Term]] = {}
        seen: set[Term] = set()
        for predicate in reserved.CONSTRUCTORS:
            table = found[predicate] = dict(structure.table(predicate))
            subjects = structure.columns[predicate][0]
            if bytes(map(kinds.__getitem__, subjects)).count(BLANK) < len(subjects):
                self._set_names_aside(predicate, table)
            for node in structure.ambiguous(predicate):
                if kinds[node] == BLANK:
                    self.faults[node] = f"{structure.name(predicate)} is given more than once"
            for node in seen.intersection(table):
                self.faults[node] = "one blank node is given several constructors"
            seen.update(table)
        self.unconstructed = structure.subjects(*reserved.MODIFIERS).difference(seen)
        for node in self.unconstructed | structure.typed(v.OWL_RESTRICTION).difference(seen):
            if kinds[node] == BLANK:
                self.faults.setdefault(node, "a restriction is incomplete")
        self._define_by_equivalence()
        found[v.OWL_EQUIVALENT_CLASS] = {}
        for datatype, (predicate, argument) in self.definitions.items():
            found[predicate][datatype] = argument
        return found

    def _set_names_aside(self, predicate: Term, table: dict[Term, Term]) -> None:
        for node, argument in self._structure.pairs(predicate):
            if self._structure.kinds[node] != BLANK:
                table.pop(node, None)
                if self._is_definable(node):
                    self.definitions[node] = (predicate, argument)
                else:
                    self.named.append((node, predicate, argument))

    def _define_by_equivalence(self) -> None:
        ranges = self._data_ranges
        if ranges.isdisjoint(self._structure.columns[v.OWL_EQUIVALENT_CLASS][0]):
            return
        for pair in self._structure.pairs(v.OWL_EQUIVALENT_CLASS):
            for name, other in (pair, pair[::-1]) if ranges.issuperset(pair) else ():
                mirrored = self.definitions.get(other) == (v.OWL_EQUIVALENT_CLASS, name)
                if mirrored or self.definitions.get(name) == (v.OWL_EQUIVALENT_CLASS, other):
                    break
                if self._is_definable(name) and name != other:
                    self.definitions[name] = (v.OWL_EQUIVALENT_CLASS, other)
                    break

    def _is_definable(self, node: Term) -> bool:
        return (
            node in self._data_ranges
            and self._structure.kinds[node] == IRI
            and node not in self._signature.built_in_datatypes
            and node not in self.definitions
        )

    def _build_all(self, waiting: dict[Term, dict[Term, Term]]) -> None:
        """Builds in rounds, each of the nodes whose parts earlier rounds have built."""
        unbuilt = set[Term]().union(*waiting.values())
        for depth in range(MAX_EXPRESSION_DEPTH + 1):
            ready = {p: self._ready(p, nodes, unbuilt) for p, nodes in waiting.items() if nodes}
            if not any(ready.values()):
                break
            if depth == MAX_EXPRESSION_DEPTH:
                raise self._too_deep(next(nodes[0] for nodes in ready.values() if nodes))
            for predicate, nodes in ready.items():
                self._build(predicate, nodes, list(map(waiting[predicate].pop, nodes)))
                unbuilt.difference_update(nodes)
        for node in unbuilt:
            self.faults.setdefault(node, "an expression contains itself")

    def _ready(self, predicate: Term, nodes: dict[Term, Term], unbuilt: set[Term]) -> list[Term]:
        if predicate in (v.OWL_INTERSECTION_OF, v.OWL_UNION_OF):
            operands, built = self._signature.operands.get, unbuilt.isdisjoint
            return [node for node, head in nodes.items() if built(operands(head, ()))]
        if predicate in reserved.CARDINALITIES:
            tables = list(map(self._structure.table, reserved.QUALIFIERS))
            return [node for node in nodes if all(t.get(node) not in unbuilt for t in tables)]
        if predicate == v.OWL_HAS_VALUE:
            return list(nodes)
        return [node for node, part in nodes.items() if part not in unbuilt]

    def _build(self, predicate: Term, nodes: Iterable[Term], arguments: Iterable[Term]) -> None:
        for node, argument in zip(nodes, arguments, strict=True):
            try:
                self._check(node)
                if node in self._data_ranges:
                    self.ranges[node] = self._construct_range(node, predicate, argument)
                else:
                    self.classes[node] = self._construct_class(node, predicate, argument)
            except MalformedError as fault:
                self.faults[node] = str(fault)

    def _too_deep(self, node: Term) -> InputError:
        dataset = self._structure.dataset
        position = next(i for i, quad in enumerate(dataset.quads) if quad[0] == node)
        name = next((d.name for d in dataset.documents if position in d.quads), "input")
        return InputError(
            f"{name}: an expression is nested more than {MAX_EXPRESSION_DEPTH} deep. "
            "Give its inner parts names of their own."
        )

    # The constructors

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
        if isinstance(count, str):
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
                junction: Callable[[tuple[ax.DataRange, ...]], ax.DataRange]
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
