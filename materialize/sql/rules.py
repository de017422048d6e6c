"""The ontology's rules, indexed, and with the atoms left out that others imply."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

from materialize.owl.roles import reachable
from materialize.query.syntax import Variable
from materialize.rewrite.datalog import Argument, Atom, Key, Rule


class Rules:
    def __init__(self) -> None:
        self._by_head: dict[Key, list[Rule]] = defaultdict(list)
        self._by_only_premise: dict[Key, list[Rule]] = defaultdict(list)
        self._trimmed: dict[Key, list[Rule]] = {}

    def add(self, rules: Iterable[Rule]) -> None:
        for rule in rules:
            self._by_head[rule.head.key].append(rule)
            if len(rule.body) == 1:
                self._by_only_premise[rule.body[0].key].append(rule)

    @property
    def heads(self) -> list[Key]:
        return list(self._by_head)

    def deriving(self, key: Key) -> list[Rule]:
        """Given   takes(x, y) ⟹ Course(y)
        Before  Person(x), takes(x, y), Course(y) ⟹ Student(x)
        After   Person(x), takes(x, y) ⟹ Student(x)
        """
        if key not in self._trimmed:
            self._trimmed[key] = [
                rule._replace(body=tuple(self.without_implied(rule.body)))
                for rule in self._by_head.get(key, ())
                if len(rule.body) < 2 or not any(rule.head in self._implied(a) for a in rule.body)
            ]
        return self._trimmed[key]

    def without_implied(self, atoms: Sequence[Atom]) -> list[Atom]:
        kept = list(dict.fromkeys(atoms))
        for atom in list(kept) if len(kept) > 1 else ():
            if atom in kept:
                implied = self._implied(atom) - {atom}
                kept = [other for other in kept if other not in implied]
        return kept

    def _implied(self, atom: Atom) -> set[Atom]:
        return reachable([atom], self._consequences)

    def _consequences(self, atom: Atom) -> Iterator[Atom]:
        for head, (premise,), _ in self._by_only_premise.get(atom.key, ()):
            terms: dict[Argument, Argument] = {}
            if all(
                (terms.setdefault(own, given) if isinstance(own, Variable) else own) == given
                for own, given in zip(premise.arguments, atom.arguments, strict=True)
            ):
                yield head.substitute(terms)

    def components(self, goal: Key, is_done: Callable[[Key], bool]) -> Iterator[list[Key]]:
        """The groups of predicates that depend on each other, each after those it needs (Tarjan)."""
        numbers, lowest = {goal: 0}, {goal: 0}
        open_keys, path = [goal], [(goal, self._premises(goal))]
        while path:
            key, premises = path[-1]
            premise = next(premises, None)
            if premise is None:
                path.pop()
                if path:
                    lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[key])
                if lowest[key] == numbers[key]:
                    start = open_keys.index(key)
                    yield open_keys[start:]
                    del open_keys[start:]
            elif is_done(premise):
                continue
            elif premise in numbers:
                lowest[key] = min(lowest[key], numbers[premise])
            else:
                numbers[premise] = lowest[premise] = len(numbers)
                open_keys.append(premise)
                path.append((premise, self._premises(premise)))

    def _premises(self, key: Key) -> Iterator[Key]:
        return (atom.key for rule in self.deriving(key) for atom in rule.body)
