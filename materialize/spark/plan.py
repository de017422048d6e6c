"""A Datalog program as tables, so that a query plan does not grow with the ontology."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple, TypeAlias

from materialize.query.syntax import Variable
from materialize.rewrite.datalog import (
    CONFLICT,
    DIFFERENT_FROM,
    NOTHING,
    SAME_AS,
    Argument,
    Atom,
    Key,
    Rule,
    X,
    Y,
    helper,
    needed,
    variables_of,
)
from materialize.rewrite.inclusions import Inclusions, is_inclusion
from materialize.rewrite.theory import Theory

SAME = 0
"""The number of the predicate whose facts make two names one."""
UNEQUAL_VALUE = 1
"""The same with a literal, which cannot be merged with anything."""

_ASSERTED = [
    Rule(Atom(NOTHING, (X,)), (Atom(NOTHING, (X,)),), "it is asserted to be in owl:Nothing"),
    Rule(Atom(NOTHING, (X,)), (Atom(DIFFERENT_FROM, (X, X)),), "owl:differentFrom"),
]


class Shape(NamedTuple):
    """A rule without its predicates and constants. Its variables are numbers."""

    head: tuple[int | None, ...]
    """None stands for a constant."""
    body: tuple[tuple[int, ...], ...]


class Instance(NamedTuple):
    head: int
    body: tuple[int, ...]
    constants: tuple[str | None, ...]


Fact: TypeAlias = tuple[int, str, str]
"""A predicate's number, a subject and an object. A class has the empty object."""


class Plan:
    def __init__(self, theory: Theory, watched: Iterable[Key]) -> None:
        self.numbers: dict[Key, int] = defaultdict(count(2).__next__)
        if not theory.program.rdfs_only:
            self.numbers[SAME_AS, 2] = SAME
        self.clashes: dict[int, str] = {}
        """The predicates that contradict an axiom, each with that axiom."""
        self.conflicts = {UNEQUAL_VALUE: "an at-most restriction"}
        """Those that do so if their two literals have different values."""
        given = theory.rules if theory.program.rdfs_only else theory.rules + _ASSERTED
        rules = [each for rule in given for each in _without_constants(self._alarming(rule))]
        self.shown = [
            key for key in dict.fromkeys(r.head.key for r in rules) if theory.is_shown(key)
        ]
        goals = [*self.numbers, *self.shown, *watched]
        rules = needed(rules, goals)

        self.facts: list[Fact] = []
        self.joins: dict[Shape, list[Instance]] = defaultdict(list)
        for rule in rules:
            if not rule.body:
                subject, object, *_ = *map(str, rule.head.arguments), ""
                self.facts.append((self.numbers[rule.head.key], subject, object))
            elif not is_inclusion(rule):
                self._add_join(rule)
                goals += [atom.key for atom in rule.body]
        self.inclusions = list(self._inclusions(Inclusions(rules), dict.fromkeys(goals)))
        """A premise, a conclusion, and which of the premise's terms each of its terms is."""

    def _alarming(self, rule: Rule) -> Rule:
        """Give a rule that finds a contradiction a head of its own, which tells its axiom."""
        axioms = {(NOTHING, 1): self.clashes, (CONFLICT, 2): self.conflicts}.get(rule.head.key)
        if axioms is None:
            return rule
        head = Atom(helper("alarm", len(self.numbers)), rule.head.arguments)
        axioms[self.numbers[head.key]] = rule.origin or "a class that it has is unsatisfiable"
        return rule._replace(head=head)

    def _add_join(self, rule: Rule) -> None:
        position = {variable: n for n, variable in enumerate(variables_of(rule.body))}
        shape = Shape(
            tuple(position[t] if isinstance(t, Variable) else None for t in rule.head.arguments),
            tuple(tuple(position[v] for v in _variables_in(atom)) for atom in rule.body),
        )
        constants = tuple(t if isinstance(t, str) else None for t in rule.head.arguments)
        body = tuple(self.numbers[atom.key] for atom in rule.body)
        self.joins[shape].append(Instance(self.numbers[rule.head.key], body, constants))

    def _inclusions(
        self, inclusions: Inclusions, goals: Iterable[Key]
    ) -> Iterator[tuple[int, int, int, int]]:
        for key in goals:
            for source in inclusions.sources(Atom(key[0], (X, Y)[: key[1]])):
                first, second = (
                    source.arguments.index(v) if v in source.arguments else -1 for v in (X, Y)
                )
                yield self.numbers[source.key], self.numbers[key], first, second


def _variables_in(atom: Atom) -> list[Variable]:
    return [term for term in atom.arguments if isinstance(term, Variable)]


def _without_constants(rule: Rule) -> Iterator[Rule]:
    """A constant in a body becomes the one member of a class, and so follows any merge."""
    constants = {term for atom in rule.body for term in atom.arguments if isinstance(term, str)}
    names: dict[Argument, Argument] = {term: Variable(term) for term in sorted(constants)}
    tests = [Atom(f"{helper('constant', 0)}{term}", (name,)) for term, name in names.items()]
    yield from (Rule(Atom(t.predicate, (term,)), ()) for t, term in zip(tests, names, strict=True))
    yield rule._replace(body=(*(atom.substitute(names) for atom in rule.body), *tests))
