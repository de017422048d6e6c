"""Sorts the unsatisfiable classes into root causes, and those that follow from them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from materialize.explain.justifier import Justification, Justifier
from materialize.explain.oracles import emptiness
from materialize.limits import MAX_ROOT_CAUSES
from materialize.owl import axioms as ax
from materialize.owl.roles import reachable
from materialize.owl.traversal import conjuncts, names
from materialize.vocabulary import Term


def root_causes(
    justifier: Justifier, axioms: Iterable[ax.Axiom], empty: set[Term]
) -> Iterator[tuple[Justification, set[Term]]]:
    """Each class whose justification holds none of another, with those that follow from it."""
    dependencies = _Dependencies(axioms, empty)
    roots: dict[Term, Justification] = {}
    explained: set[Term] = set()
    for cls in dependencies.likely_roots_first():
        if cls in explained or len(roots) == MAX_ROOT_CAUSES:
            continue
        found = justifier.of_known(emptiness(cls))
        while cls not in explained and (cause := _cause_within(justifier, found, empty)):
            dependencies.add(cause.goal[0], cls)
            cls, found = cause.goal[0], cause
        if cls not in explained:
            roots[cls] = found
        explained |= dependencies.following(cls)
    for cls, found in roots.items():
        yield found, dependencies.following(cls) - roots.keys()


def _cause_within(
    justifier: Justifier, found: Justification, empty: set[Term]
) -> Justification | None:
    """Another class that fewer of the same statements make empty."""
    for cls in dict.fromkeys(names([statement.axioms for statement in found.statements])):
        if cls in empty and cls != found.goal[0]:
            other = justifier.shrunk(found._replace(goal=emptiness(cls)))
            if len(other.statements) < len(found.statements):
                return other
    return None


class _Dependencies:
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

    def following(self, cls: Term) -> set[Term]:
        """The class, and all that are empty because it is."""
        return reachable([cls], self._dependants.__getitem__)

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
