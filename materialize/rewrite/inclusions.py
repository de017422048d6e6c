"""The rules without a join: which single facts imply an atom."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache

from materialize.query.syntax import Variable
from materialize.rewrite.datalog import Argument, Atom, Key, Rule, X, Y, by_head, variables_of

SOME = Variable("")
"""In a source: any term, and at each occurrence another."""


def is_inclusion(rule: Rule) -> bool:
    atoms = rule.head, *rule.body
    return len(rule.body) == 1 and all(len(variables_of([a])) == len(a.arguments) for a in atoms)


class Inclusions:
    def __init__(self, rules: Iterable[Rule]) -> None:
        self._rules = by_head(filter(is_inclusion, rules))
        self._generic = cache(self._search)
        self._lookup = cache(lambda key: frozenset(self._generic(key)))

    def add(self, rules: Iterable[Rule]) -> None:
        """Their heads must be predicates that no rule has mentioned so far."""
        self._rules |= by_head(filter(is_inclusion, rules))

    def sources(self, atom: Atom) -> list[Atom]:
        """Given   A ⊑ B,  ∃r ⊑ A,  s⁻ ⊑ r
        B(x) has the sources  B(x),  A(x),  r(x, SOME),  s(SOME, x)
        """
        terms = dict[Argument, Argument](zip((X, Y), atom.arguments, strict=False))
        return list(dict.fromkeys(source.substitute(terms) for source in self._generic(atom.key)))

    def implies(self, premise: Atom, goal: Atom) -> bool:
        sources = self._lookup(goal.key)
        return any(view in sources for view in _views(premise, goal))

    def without_implied(self, atoms: Iterable[Atom]) -> list[Atom]:
        kept = list(dict.fromkeys(atoms))
        for atom in list(kept):
            if any(other != atom and self.implies(other, atom) for other in kept):
                kept.remove(atom)
        return kept

    def _search(self, key: Key) -> list[Atom]:
        found = [Atom(key[0], (X, Y)[: key[1]])]
        seen = set(found)
        for atom in found:
            for head, (premise,), _ in self._rules.get(atom.key, ()):
                terms = dict(zip(head.arguments, atom.arguments, strict=True))
                source = Atom(
                    premise.predicate, tuple(terms.get(v, SOME) for v in premise.arguments)
                )
                if source not in seen:
                    seen.add(source)
                    found.append(source)
        return found


def _views(premise: Atom, goal: Atom) -> Iterator[Atom]:
    """The premise with X and Y for the goal's terms, and SOME for the others, in each way."""
    places = list(zip((X, Y), goal.arguments, strict=False))
    first, *second = (
        [SOME, *(place for place, term in places if term == argument)]
        for argument in premise.arguments
    )
    for one in first:
        if second:
            yield from (Atom(premise.predicate, (one, other)) for other in second[0])
        else:
            yield Atom(premise.predicate, (one,))
