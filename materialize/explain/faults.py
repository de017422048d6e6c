"""Sorts the unsatisfiable classes into root causes, and those that follow from them."""

from collections import defaultdict
from collections.abc import Iterator

from materialize.explain.justifier import Justification, Justifier
from materialize.explain.oracles import emptiness
from materialize.limits import MAX_ROOT_CAUSES
from materialize.owl.normal_form import NOTHING
from materialize.owl.roles import reachable
from materialize.owl.traversal import names
from materialize.saturate.program import Node
from materialize.saturate.saturation import Saturation
from materialize.vocabulary import Term


def root_causes(
    justifier: Justifier, saturation: Saturation, empty: set[Term]
) -> Iterator[tuple[Justification, set[Term]]]:
    """Each class whose justification holds none of another, with those that follow from it."""
    dependencies = _Dependencies(saturation, empty)
    roots: dict[Term, Justification] = {}
    explained: set[Term] = set()
    for cls in dependencies.likely_roots_first:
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
    """A class is empty if it is below an empty class, or promises a member of one.

    The graph has the classes, and the complemented numbers of the witnesses between them.
    """

    def __init__(self, saturation: Saturation, empty: set[Term]) -> None:
        witnesses, named = saturation.witnesses, saturation.program.form.named
        names_of = {named[cls]: cls for cls in empty}
        own = {cls: witnesses.with_seed([named[cls]]) for cls in empty}
        witnesses.saturate()
        self._dependants: dict[int, list[int]] = defaultdict(list)
        causes: dict[Node, list[int]] = {node: [] for node in witnesses.with_type(NOTHING)}
        for node in causes:
            above = [names_of[cls] for cls in names_of.keys() & witnesses.types(node)]
            causes[node] = above + [~child for _, child in witnesses.links(node) if child in causes]
            for cause in causes[node]:
                self.add(cause, ~node)
        for cls, node in own.items():
            self.add(~node, cls)
        self.likely_roots_first = sorted(empty, key=lambda c: (len(causes.get(own[c], ())), c))

    def add(self, cause: int, dependant: int) -> None:
        self._dependants[cause].append(dependant)

    def following(self, cls: Term) -> set[Term]:
        """The class, and all that are empty because it is."""
        return {found for found in reachable([cls], self._dependants.__getitem__) if found > 0}
