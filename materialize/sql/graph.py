"""The closure of the mapped data as a virtual graph: the blocks that match a triple pattern."""

from collections.abc import Iterator
from functools import cached_property

from materialize.query.syntax import TYPE
from materialize.rewrite.datalog import (
    DIFFERENT_FROM,
    NOTHING,
    SAME_AS,
    THING,
    Argument,
    Atom,
    Key,
    X,
    Y,
)
from materialize.rewrite.theory import SCHEMA_PREDICATES, Theory
from materialize.sql.assertions import TRIPLE, Assertions, P, instance
from materialize.sql.blocks import Block, constant, possible
from materialize.sql.engines.database import Catalogue
from materialize.sql.knowledge import Knowledge
from materialize.sql.r2rml import Mapping
from materialize.sql.rules import Rules
from materialize.sql.saturation import Saturation
from materialize.sql.statements import Statements
from materialize.sql.views import Views
from materialize.vocabulary import OWL, RDFS

_NOT_DERIVED = {(SAME_AS, 2), (DIFFERENT_FROM, 2), (NOTHING, 1)}
_EQUALITY = "it can make two names equal, which is not followed in a database"
_NONLINEAR = "its recursion is not linear, so SQL applies it only in part"


class VirtualGraph:
    def __init__(
        self, theory: Theory, mapping: Mapping, catalogue: Catalogue, *, test_types: bool = False
    ) -> None:
        """`test_types` is for a catalogue that knows none."""
        self.theory, self.dialect = theory, catalogue.dialect
        self.prefixes = theory.dataset.prefixes  # which a query may use without declaring them
        for prefix, namespace in mapping.prefixes.items():
            self.prefixes.setdefault(prefix, namespace)
        statements = Statements(Views(catalogue, take_apart=True), mapping.base)
        self._assertions = Assertions(mapping, statements, theory, test_types=test_types)
        self.rules = Rules([rule for rule in theory.rules if rule.head.key not in _NOT_DERIVED])
        self._saturation = Saturation(self._assertions, self.rules)

    def matches(self, atom: Atom) -> list[Block]:
        # Of owl:Thing the closure has only what is asserted.
        source = self._assertions if atom.key == (THING, 1) else self._saturation
        return possible(instance(block, (X, Y), atom.arguments) for block in source.of(atom.key))

    def triples(self, subject: Argument, predicate: Argument, value: Argument) -> list[Block]:
        """For a pattern that leaves the property or the class open."""
        blocks = list(self._assertions.open)
        derived = filter(self.theory.is_shown, self.rules.heads)
        for name, arity in dict.fromkeys([*self._assertions.keys, *derived]):
            if arity == 1 or predicate != TYPE:
                names = (
                    {P: constant(name)} if arity == 2 else {P: constant(TYPE), Y: constant(name)}
                )
                blocks += (b.bind(names) for b in self.matches(Atom(name, (X, Y)[:arity])))
        return possible(instance(block, TRIPLE, (subject, predicate, value)) for block in blocks)

    def doubts(self) -> list[tuple[str, str]]:
        """What the SQL made so far does not fully use, and why."""
        found = self._standing_doubts
        cut = [(rule.origin or "a rule", _NONLINEAR) for rule in self._saturation.cut_short]
        return list(dict.fromkeys([*found, *cut]))

    @cached_property
    def _standing_doubts(self) -> list[tuple[str, str]]:
        doubts = [(rule_origin, _EQUALITY) for rule_origin in self._equalities()]
        if self._assertions.of((SAME_AS, 2)):
            doubts.append(("owl:sameAs in the data", _EQUALITY))
        for name in self._mapped_axioms():
            doubts.append((f"{name} in the mapping", "axioms in a database are taken as data"))
        return doubts

    def _equalities(self) -> Iterator[str]:
        """A functional property or a key is harmless if the database's keys already enforce it."""
        for rule in self.theory.rules:
            concluded = self._saturation.conclusions(rule) if rule.head.key == (SAME_AS, 2) else ()
            if not all(map(_is_reflexive, concluded)):
                yield rule.origin or "owl:sameAs"

    def _mapped_axioms(self) -> Iterator[str]:
        predicates = {*SCHEMA_PREDICATES, *self.theory.reserved_predicates} - {SAME_AS, TYPE}
        characteristics = (c for c in self.theory.reserved_classes if _has_consequences(c))
        keys: list[Key] = [(p, 2) for p in predicates if p.startswith((f"<{OWL}", f"<{RDFS}"))]
        keys += [(name, 1) for name in characteristics]
        for name, arity in sorted(keys):
            pattern = (X, TYPE, name) if arity == 1 else (X, name, Y)
            opened = (instance(block, TRIPLE, pattern) for block in self._assertions.open)
            if (name, arity) in self._assertions.mapped_keys or (arity == 2 and possible(opened)):
                yield name


def _has_consequences(name: str) -> bool:
    return name.endswith(("FunctionalProperty>", "TransitiveProperty>", "SymmetricProperty>"))


def _is_reflexive(block: Block) -> bool:
    known = Knowledge(block.rows)
    one, other = (block.bindings[variable].map(known.find) for variable in (X, Y))
    return one == other
