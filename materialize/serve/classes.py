"""The class hierarchy, for a page that shows a little of it at a time."""

import heapq
from collections import defaultdict
from collections.abc import Mapping

from materialize.read._terms import Terms
from materialize.saturate._hierarchy import Hierarchy
from materialize.vocabulary import OWL_NOTHING, OWL_THING, Term

_CHILDREN_SHOWN = 200
_MATCHES_SHOWN = 100


class ClassTree:
    """Equivalent classes stand side by side. The unsatisfiable ones are below owl:Nothing."""

    def __init__(self, hierarchy: Hierarchy, terms: Terms, labels: Mapping[str, str]) -> None:
        self._terms, self._labels = terms, labels
        self._titles = {
            cls: self._title(cls)
            for cls in hierarchy.classes
            if cls not in (OWL_THING, OWL_NOTHING)
        }
        links = {(sub, sup) for sub, _, sup, _ in hierarchy.direct()}
        self._children: dict[Term, list[Term]] = defaultdict(list)
        self._parent: dict[Term, Term] = {}
        for sub, sup in sorted(links):
            if (sup, sub) not in links:
                self._children[sup].append(sub)
                self._parent.setdefault(sub, sup)
        self._children[OWL_THING] = [cls for cls in self._titles if cls not in self._parent]
        for children in self._children.values():
            children.sort(key=self._titles.__getitem__)
        if OWL_NOTHING in self._children:
            self._children[OWL_THING].insert(0, OWL_NOTHING)

    def children(self, parent: Term, start: int) -> dict[str, object]:
        children = self._children.get(parent, [])
        return self._listing(children[start : start + _CHILDREN_SHOWN], len(children))

    def search(self, text: str, iri: str) -> dict[str, object]:
        """The classes with every word in their label or local name, or the one with the IRI."""
        wanted = text.casefold().strip()
        found = list(self._titles)
        for word in set(wanted.split()):
            found = [cls for cls in found if word in self._titles[cls]]
        named = self._terms.find(f"<{iri}>")
        if named in self._titles and named not in found:
            found.append(named)

        def rank(cls: Term) -> tuple[bool, bool, int, str]:
            title = self._titles[cls].partition("\n")[0]
            return cls != named, not title.startswith(wanted), len(title), title

        return self._listing(heapq.nsmallest(_MATCHES_SHOWN, found, key=rank), len(found))

    def ancestry(self, cls: Term) -> list[Term]:
        """One way down to the class, from the top."""
        ancestors = []
        while cls in self._parent:
            cls = self._parent[cls]
            ancestors.append(cls)
        return ancestors[::-1]

    def _title(self, cls: Term) -> str:
        spelling = self._terms[cls]
        local = spelling[1:-1].replace("#", "/").rstrip("/").rpartition("/")[2]
        return "\n".join(filter(None, [self._labels.get(spelling), local])).casefold()

    def _listing(self, classes: list[Term], total: int) -> dict[str, object]:
        entries = [
            {
                "term": self._terms[cls],
                "label": self._labels.get(self._terms[cls]),
                "children": len(self._children.get(cls, ())),
            }
            for cls in classes
        ]
        return {"classes": entries, "total": total}
