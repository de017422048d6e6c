"""Where to start looking for an inconsistency, and which unsatisfiable classes follow others."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from materialize.owl.traversal import conjuncts
from materialize.owl import axioms as ax
from materialize.owl.normal_form import NOTHING
from materialize.owl.roles import reachable
from materialize.saturate.saturation import Saturation
from materialize.vocabulary import Term


def culprits(saturation: Saturation) -> list[Term]:
    """The individuals and literals of one clash."""
    is_supposed = saturation.individuals.is_supposed
    return next((list(c) for c in _clashing(saturation) if not any(map(is_supposed, c))), [])


def _clashing(saturation: Saturation) -> Iterator[Iterable[Term]]:
    individuals, values, rules = saturation.individuals, saturation.values, saturation.rules
    empty = [kind for kind in individuals.kinds() if saturation.witnesses.has_type(kind, NOTHING)]
    yield from ([individual] for individual in individuals.of_kinds(empty))
    yield from individuals.role_clashes()
    yield from (
        [x, *pair] for x, _, *pair in sorted(individuals.conflicts) if values.are_distinct(*pair)
    )
    yield from ([literal] for literal, _ in values.outside_ranges())
    yield from (binding.values() for binding in rules.violations.values())
    yield from (
        pair for pair in rules.different if len(set(map(individuals.representative, pair))) == 1
    )


class Dependencies:
    """A class is empty if it is told to be, or to be related to, a member of an empty class."""

    def __init__(self, axioms: Iterable[ax.Axiom], unsatisfiable: Iterable[Term]) -> None:
        self._classes = set(unsatisfiable)
        self._dependants: dict[Term, set[Term]] = defaultdict(set)
        for axiom in axioms:
            if isinstance(axiom, ax.SubClassOf):
                self._note(axiom.sub, axiom.sup)
            elif isinstance(axiom, ax.EquivalentClasses):
                self._note(axiom.first, axiom.second)
                self._note(axiom.second, axiom.first)

    def add(self, cause: Term, dependant: Term) -> None:
        self._dependants[cause].add(dependant)

    def likely_roots_first(self) -> list[Term]:
        dependent = set().union(*self._dependants.values())
        return sorted(self._classes, key=lambda c: (c in dependent, -len(self._dependants[c]), c))

    def following(self, classes: Iterable[Term]) -> set[Term]:
        """These, and all that are empty because they are."""
        return reachable(classes, self._dependants.__getitem__)

    def _note(self, sub: ax.Filler, sup: ax.Filler) -> None:
        if isinstance(sub, int) and sub in self._classes:
            queue, seen = [sup], set()
            for expression in queue:
                for part in conjuncts(expression):
                    if isinstance(part, ax.Some) and id(part) not in seen:
                        seen.add(id(part))
                        queue.append(part.filler)
                    elif isinstance(part, int) and part in self._classes:
                        self.add(part, sub)
