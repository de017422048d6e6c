"""Datalog over classes and properties, as plain values.

Predicates and constants are spelled as in N-Triples. A class and a property may share a name, so
a predicate is known by its name and its arity.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeAlias

from materialize.owl.roles import reachable
from materialize.query.syntax import Variable
from materialize.vocabulary import OWL

Argument: TypeAlias = Variable | str
Key: TypeAlias = tuple[str, int]

_HELPER = "<urn:materialize:"

THING = f"<{OWL}Thing>"
"""Holds of every individual in the data. Whatever runs the rules has to supply it."""
NOTHING = f"<{OWL}Nothing>"
SAME_AS = f"<{OWL}sameAs>"
DIFFERENT_FROM = f"<{OWL}differentFrom>"
CONFLICT = f"{_HELPER}conflict>"
"""Relates two literals that must have one value."""

X, Y, Z = map(Variable, "xyz")


class Atom(NamedTuple):
    predicate: str
    arguments: tuple[Argument, ...]

    @property
    def key(self) -> Key:
        return self.predicate, len(self.arguments)

    def substitute(self, terms: Mapping[Argument, Argument]) -> Atom:
        return Atom(self.predicate, tuple(terms.get(term, term) for term in self.arguments))


class Rule(NamedTuple):
    head: Atom
    body: tuple[Atom, ...]
    origin: str | None = None
    """The axiom to name if the rule cannot be used. An inclusion between names may have none."""


def helper(kind: str, number: int) -> str:
    return f"{_HELPER}{kind}:{number}>"


def is_helper(predicate: str) -> bool:
    return predicate.startswith(_HELPER)


def variables_of(atoms: Iterable[Atom]) -> list[Variable]:
    terms = dict.fromkeys(term for atom in atoms for term in atom.arguments)
    return [term for term in terms if isinstance(term, Variable)]


def by_head(rules: Iterable[Rule]) -> dict[Key, list[Rule]]:
    index = defaultdict(list)
    for rule in rules:
        index[rule.head.key].append(rule)
    return index


def needed(rules: list[Rule], goals: Iterable[Key]) -> list[Rule]:
    """The rules that these predicates depend on."""
    index = by_head(rules)
    keys = reachable(goals, lambda key: (atom.key for rule in index[key] for atom in rule.body))
    return [rule for rule in rules if rule.head.key in keys]


def applicable(rules: list[Rule]) -> list[Rule]:
    """Without the rules that wait for a helper predicate which no data can make true."""
    missing = [{atom.key for atom in rule.body if is_helper(atom.predicate)} for rule in rules]
    waiting = defaultdict(list)
    for number, keys in enumerate(missing):
        for key in keys:
            waiting[key].append(number)
    ready = [number for number, keys in enumerate(missing) if not keys]
    for number in ready:
        key = rules[number].head.key
        for other in waiting.pop(key, ()):
            missing[other].remove(key)
            if not missing[other]:
                ready.append(other)
    return [rules[number] for number in sorted(ready)]
