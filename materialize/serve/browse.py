"""The class tree and the view of one resource.

The database does not tell asserted triples from inferred ones, and respells literals, so these
views come from the model.
"""

from collections.abc import Callable
from itertools import chain

from materialize.closure import Closure
from materialize.explain._index import Index
from materialize.serve.classes import ClassTree
from materialize.serve.labels import all_labels
from materialize.serve.worker import Reply
from materialize.vocabulary import NO_TERM, OWL_THING, Term

_FACTS_SHOWN = 250
"""In each direction, so many asserted facts and so many inferred ones."""


class Browser:
    def __init__(self, closure: Closure) -> None:
        reasoning = closure.reasoning
        parts = reasoning.asserted_triples, reasoning.inferred
        self._terms = reasoning.dataset.terms
        self._asserted, self._inferred = (Index(quads, len(self._terms)) for quads in parts)
        self._labels = all_labels(closure.database)
        self._tree = ClassTree(reasoning.model.hierarchy, self._terms, self._labels)

    def children(self, reply: Reply, *, parent: str, start: int) -> None:
        reply.json(self._tree.children(self._terms.find(parent) if parent else OWL_THING, start))

    def search(self, reply: Reply, *, text: str, iri: str) -> None:
        reply.json(self._tree.search(text, iri))

    def resource(self, reply: Reply, *, spelling: str) -> None:
        term = self._terms.find(spelling)
        outgoing, outgoing_total = self._facts(Index.outgoing, term)
        incoming, incoming_total = self._facts(Index.incoming, term)
        ancestry = [self._terms[cls] for cls in self._tree.ancestry(term)]
        named = {*ancestry, *chain.from_iterable(triple for triple, _ in outgoing + incoming)}
        reply.json(
            {
                "outgoing": {"facts": outgoing, "total": outgoing_total},
                "incoming": {"facts": incoming, "total": incoming_total},
                "ancestry": ancestry,
                "labels": {name: self._labels[name] for name in named & self._labels.keys()},
            }
        )

    def _facts(
        self, find: Callable[[Index, Term], list[int]], term: Term
    ) -> tuple[list[tuple[list[str], bool]], int]:
        """Triples, each with whether it is only inferred, and how many there are in all."""
        facts, total = [], 0
        for index in (self._asserted, self._inferred) if term != NO_TERM else ():
            positions = find(index, term)
            total += len(positions)
            for position in positions[:_FACTS_SHOWN]:
                triple = [self._terms[part] for part in index[position]]
                facts.append((triple, index is self._inferred))
        return facts, total
