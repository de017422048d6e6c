"""What the mapping and the ontology's own files assert, by class and by property."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from materialize.query.syntax import TYPE, Variable
from materialize.rewrite.datalog import THING, Argument, Key, X, Y
from materialize.rewrite.theory import Theory
from materialize.sql.algebra import Column, Expression, Rows, all_of, any_of, negation, present
from materialize.sql.blocks import Binding, Block, are_same, bound_to, constant, possible
from materialize.sql.r2rml import Mapping, Property, TriplesMap, is_natural_literal
from materialize.sql.simplify import FOR_SETS, simplify
from materialize.sql.statements import Statements
from materialize.sql.subqueries import union
from materialize.sql.terms import by_value
from materialize.sql.untyped import natural_literal

P = Variable("p")
TRIPLE = (X, P, Y)

_MOST_SEPARATE_FACTS = 8


class Assertions:
    """A block binds X, and for a property Y. A triples map is opened when it is first needed."""

    def __init__(
        self, mapping: Mapping, statements: Statements, theory: Theory, *, test_types: bool
    ) -> None:
        self._statements, self._theory, self._test_types = statements, theory, test_types
        self._mapped: dict[Key | None, list[tuple[TriplesMap, Property]]] = defaultdict(list)
        for source in mapping.maps:
            for property_ in source.properties:
                self._mapped[_key(*property_[:2])].append((source, property_))
        self._facts: dict[Key | None, list[tuple[str, str]]] = defaultdict(list)
        for subject, predicate, value in dict.fromkeys([*theory.facts(), *theory.schema]):
            self._facts[_key(predicate, value)].append((subject, value))
        self.mapped_keys = [key for key in self._mapped if key]
        self.keys = list(dict.fromkeys([*self.mapped_keys, *filter(None, self._facts)]))

    @cached_property
    def open(self) -> list[Block]:
        """The triples, with P, whose property or class is itself a value of the row."""
        return possible(self._triples(*pair) for pair in self._mapped.get(None, ()))

    def of(self, key: Key) -> list[Block]:
        name, arity = key
        mapped = [self._triples(*pair) for pair in self._mapped.get(key, ())]
        chosen = (X, TYPE, name) if arity == 1 else (X, name, Y)
        opened = [instance(block, TRIPLE, chosen) for block in self.open]
        blocks = possible([*mapped, *opened, *self._stated(key)])
        return possible(simplify(block.project((X, Y)[:arity]), FOR_SETS) for block in blocks)

    def individuals(self) -> Iterator[Block]:
        theory = self._theory
        skipped = {*theory.reserved_classes, *theory.reserved_predicates}
        skipped.update(theory.annotation_predicates)
        keys = (key for key in self.keys if key[0] not in skipped or key[0] == THING)
        for block in (block for key in keys for block in self.of(key)):
            for binding in block.bindings.values():
                yield from as_individual(Block(block.rows, {X: binding}))
        for block in self.open:
            edge = negation(are_same(block.get(P), constant(TYPE)))
            yield block.project([X])
            yield from as_individual(Block(block.rows.where(edge), {X: block.get(Y)}))

    def _triples(self, source: TriplesMap, property_: Property) -> Block:
        rows, triple, graphs = self._statements.of(source, property_)
        in_a_graph = any_of(_all_present(graph.values) for graph in graphs)
        rows = rows.where(*(_all_present(term.values) for term in triple), in_a_graph)
        bindings = {v: bound_to(by_value(term)) for v, term in zip(TRIPLE, triple, strict=True)}
        column, value = triple[2].plain, property_.object
        if self._test_types and isinstance(column, Column) and is_natural_literal(value):
            bindings[Y] = natural_literal(column)
        return Block(rows, bindings)

    def _stated(self, key: Key) -> list[Block]:
        facts = [
            Block(Rows(), {X: constant(subject), Y: constant(value)}).project((X, Y)[: key[1]])
            for subject, value in self._facts.get(key, ())
        ]
        return facts if len(facts) <= _MOST_SEPARATE_FACTS else [union(facts, distinct=True)]


def _key(predicate: object, value: object) -> Key | None:
    if predicate == TYPE:
        return (value, 1) if isinstance(value, str) else None
    return (predicate, 2) if isinstance(predicate, str) else None


def _all_present(values: Iterable[Expression]) -> Expression:
    return all_of(map(present, values))


def instance(block: Block, parameters: Iterable[Variable], arguments: Iterable[Argument]) -> Block:
    """The solutions of an atom with these arguments, from the block that defines its predicate."""
    block = block.copy()
    bindings: dict[Variable, Binding] = {}
    conditions = []
    for parameter, argument in zip(parameters, arguments, strict=False):
        own = block.bindings[parameter]
        if isinstance(argument, str):
            conditions.append(are_same(own, constant(argument)))
        elif argument in bindings:
            conditions.append(are_same(own, bindings[argument]))
        else:
            bindings[argument] = own
    return Block(block.rows.where(*conditions), bindings)


def as_individual(block: Block) -> list[Block]:
    """The rows in which X is no literal, and so can be a subject."""
    terms = block.bindings[X].terms
    kept = Binding(tuple(term for term in terms if term.sort.kind != "Literal"))
    if kept.terms == terms:
        return [block]
    return possible([block.where(kept.is_bound).bind({X: kept._replace(certain=True)})])
