"""The ontology's rules, indexed, and with the atoms left out that others imply."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from materialize.rewrite.datalog import Key, Rule
from materialize.rewrite.inclusions import Inclusions


class Rules:
    def __init__(self, rules: list[Rule]) -> None:
        self._by_head: dict[Key, list[Rule]] = defaultdict(list)
        self._trimmed: dict[Key, list[Rule]] = {}
        self.inclusions = Inclusions([])
        self.add(rules)

    def add(self, rules: list[Rule]) -> None:
        """Their heads must be new."""
        self.inclusions.add(rules)
        for rule in rules:
            self._by_head[rule.head.key].append(rule)

    @property
    def heads(self) -> list[Key]:
        return list(self._by_head)

    def deriving(self, key: Key) -> list[Rule]:
        """Given   takes(x, y) ⟹ Course(y)
        Before  Person(x), takes(x, y), Course(y) ⟹ Student(x)
        After   Person(x), takes(x, y) ⟹ Student(x)
        """
        if key not in self._trimmed:
            implies = self.inclusions.implies
            self._trimmed[key] = [
                rule._replace(body=tuple(self.inclusions.without_implied(rule.body)))
                for rule in self._by_head.get(key, ())
                if len(rule.body) < 2 or not any(implies(atom, rule.head) for atom in rule.body)
            ]
        return self._trimmed[key]

    def components(self, goal: Key, is_done: Callable[[Key], bool]) -> Iterator[list[Key]]:
        """Tarjan's groups of predicates that depend on each other, each after those it needs."""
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
