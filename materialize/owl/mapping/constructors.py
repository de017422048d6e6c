"""Builds each expression once, from the leaves up, so that nothing recurses."""

from materialize import vocabulary as v
from materialize.errors import InputError
from materialize.limits import MAX_EXPRESSION_DEPTH
from materialize.owl.mapping import reserved
from materialize.owl.mapping.expressions import Expressions
from materialize.owl.mapping.signature import Signature
from materialize.owl.mapping.structure import Structure
from materialize.read._terms import BLANK, IRI
from materialize.vocabulary import Term


class Constructors:
    """The triples that construct class expressions and data ranges."""

    def __init__(self, structure: Structure, signature: Signature, expressions: Expressions):
        self._structure = structure
        self._signature = signature
        self._expressions = expressions
        self.definitions: dict[Term, tuple[Term, Term]] = {}
        """The predicate and object of the triple that defines each named datatype."""
        self.named: list[tuple[Term, Term, Term]] = []
        """The other triples that put a constructor on a name. Each is an axiom."""
        self._waiting: dict[Term, dict[Term, Term]] = {v.OWL_EQUIVALENT_CLASS: {}}
        """For each predicate, the nodes yet to be built from it, with its argument."""
        self._unbuilt: set[Term] = set()
        for predicate in reserved.CONSTRUCTORS:
            self._collect(predicate)
        self.missing = self._find_incomplete()
        """The nodes that have a part of a restriction, and are not built from a constructor."""
        self._define_by_equivalence()
        for datatype, (predicate, argument) in self.definitions.items():
            self._waiting[predicate][datatype] = argument
            self._unbuilt.add(datatype)

    def build(self) -> None:
        """Builds in rounds, each of the nodes whose parts earlier rounds have built."""
        for depth in range(MAX_EXPRESSION_DEPTH + 1):
            ready = {p: nodes for p in self._waiting if (nodes := self._ready(p))}
            if not ready:
                break
            if depth == MAX_EXPRESSION_DEPTH:
                raise self._too_deep(next(iter(ready.values()))[0])
            for predicate, nodes in ready.items():
                for node in nodes:
                    self._expressions.build(node, predicate, self._waiting[predicate].pop(node))
                self._unbuilt.difference_update(nodes)
        for node in self._unbuilt:
            self._expressions.faults.setdefault(node, "an expression contains itself")

    def _collect(self, predicate: Term) -> None:
        structure, faults = self._structure, self._expressions.faults
        nodes = self._waiting[predicate] = structure.table(predicate).copy()
        if names := structure.named(structure.columns[predicate][0]):
            for node, argument in structure.pairs(predicate):
                if node in names:
                    nodes.pop(node, None)
                    self._name(node, predicate, argument)
        for node in structure.ambiguous(predicate):
            if structure.kinds[node] == BLANK:
                faults[node] = f"{structure.name(predicate)} is given more than once"
        for node in self._unbuilt.intersection(nodes):
            faults[node] = "one blank node is given several constructors"
        self._unbuilt.update(nodes)

    def _name(self, name: Term, predicate: Term, argument: Term) -> None:
        if self._is_definable(name):
            self.definitions[name] = (predicate, argument)
        else:
            self.named.append((name, predicate, argument))

    def _find_incomplete(self) -> set[Term]:
        structure = self._structure
        missing = structure.subjects(*reserved.MODIFIERS) - self._unbuilt
        for node in missing | (structure.typed(v.OWL_RESTRICTION) - self._unbuilt):
            if structure.kinds[node] == BLANK:
                self._expressions.faults.setdefault(node, "a restriction is incomplete")
        return missing

    def _define_by_equivalence(self) -> None:
        ranges, equivalent = self._signature.data_ranges, v.OWL_EQUIVALENT_CLASS
        if ranges.isdisjoint(self._structure.columns[equivalent][0]):
            return
        pairs = [p for p in self._structure.pairs(equivalent) if ranges.issuperset(p)]
        # Start from what has a meaning, so that aliases in either direction never form a cycle.
        neighbours: dict[Term, list[Term]] = {}
        for first, second in pairs:
            neighbours.setdefault(second, []).append(first)
            neighbours.setdefault(first, []).append(second)
        reached: set[Term] = set()
        meaningful = [node for node in neighbours if not self._is_definable(node)]
        for roots in (meaningful, *([node] for node in neighbours)):
            frontier = [root for root in roots if root not in reached]
            reached.update(frontier)
            for node in frontier:
                for name in neighbours[node]:
                    if name not in reached:
                        self.definitions[name] = (equivalent, node)
                        reached.add(name)
                        frontier.append(name)

    def _is_definable(self, node: Term) -> bool:
        return (
            node in self._signature.data_ranges
            and self._structure.kinds[node] == IRI
            and node not in self._signature.built_in_datatypes
            and node not in self.definitions
        )

    def _ready(self, predicate: Term) -> list[Term]:
        nodes, unbuilt = self._waiting[predicate], self._unbuilt
        if predicate in (v.OWL_INTERSECTION_OF, v.OWL_UNION_OF):
            operands, built = self._signature.operands.get, unbuilt.isdisjoint
            return [node for node, head in nodes.items() if built(operands(head, ()))]
        if predicate in reserved.CARDINALITIES:
            tables = list(map(self._structure.table, reserved.QUALIFIERS))
            return [node for node in nodes if all(t.get(node) not in unbuilt for t in tables)]
        if predicate == v.OWL_HAS_VALUE:
            return list(nodes)
        return [node for node, part in nodes.items() if part not in unbuilt]

    def _too_deep(self, node: Term) -> InputError:
        dataset = self._structure.dataset
        position = next(i for i, quad in enumerate(dataset.quads) if node in quad)
        name = next((d.name for d in dataset.documents if position in d.quads), "input")
        return InputError(
            f"{name}: an expression is nested more than {MAX_EXPRESSION_DEPTH} deep. "
            "Give its inner parts names of their own."
        )
