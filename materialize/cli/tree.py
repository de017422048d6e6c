"""The class hierarchy as a tree, in space linear in its links."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator

from materialize.vocabulary import OWL_NOTHING, OWL_THING, Term

DEEPEST = 40
"""Below this many levels, a branch goes on in a tree of its own."""


def tree(
    classes: Iterable[Term], links: Iterable[tuple[Term, Term]], name: Callable[[Term], str]
) -> Iterator[str]:
    """The lines of the tree, from the direct links (subclass, superclass).

    A class appears under each of its parents, and its own subclasses only the first time.
    """
    titles, children = _merge_equivalents(classes, set(links), name)
    opened = {OWL_THING, OWL_NOTHING}
    roots = deque([OWL_THING, OWL_NOTHING] if OWL_NOTHING in children else [OWL_THING])
    while roots:
        root = roots.popleft()
        yield from [titles[root]] if root == OWL_THING else ["", titles[root]]
        pending = _branches(children[root], "")
        while pending:
            cls, indent, is_last = pending.pop()
            line = f"{indent}{'└── ' if is_last else '├── '}{titles[cls]}"
            if cls not in children:
                yield line
            elif cls in opened:
                yield f"{line}  (see elsewhere)"
            elif len(indent) >= 4 * (DEEPEST - 1):
                yield f"{line}  (continued below)"
                roots.append(cls)
            else:
                yield line
                pending += _branches(children[cls], indent + ("    " if is_last else "│   "))
            opened.add(cls)


def _branches(classes: list[Term], indent: str) -> list[tuple[Term, str, bool]]:
    return [(cls, indent, cls == classes[-1]) for cls in reversed(classes)]


def _merge_equivalents(
    classes: Iterable[Term], links: set[tuple[Term, Term]], name: Callable[[Term], str]
) -> tuple[dict[Term, str], dict[Term, list[Term]]]:
    """The title and the sorted subclasses of each group of equivalent classes, by its leader."""
    leader = {cls: cls for cls in (*classes, OWL_THING, OWL_NOTHING)}
    for sub, sup in links:
        if (sup, sub) in links:
            leader[sub] = min(leader[sub], sup)
    members = defaultdict(list)
    for cls, first in leader.items():
        members[first].append(name(cls))
    titles = {first: " ≡ ".join(sorted(names)) for first, names in members.items()}

    below = defaultdict(set)
    for sub, sup in links:
        if leader[sub] != leader[sup]:
            below[leader[sup]].add(leader[sub])
    below[OWL_THING] = set(titles).difference([OWL_THING, OWL_NOTHING], *below.values())
    return titles, {cls: sorted(subs, key=titles.__getitem__) for cls, subs in below.items()}
