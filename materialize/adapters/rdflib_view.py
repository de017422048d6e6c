"""The default graph of an Oxigraph store, seen as a read-only rdflib graph."""

from collections.abc import Callable, Iterator
from typing import Any, NoReturn

import pyoxigraph
from rdflib import Graph
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID, ModificationException
from rdflib.plugins.stores.memory import SimpleMemory

from materialize.adapters.rdflib_terms import Bridge, with_prefixes
from materialize.closure import Closure

_DEFAULT_GRAPH = pyoxigraph.DefaultGraph()


def view(closure: Callable[[], Closure], bridge: Bridge) -> Graph:
    graph = Graph(ClosureStore(closure, bridge), DATASET_DEFAULT_GRAPH_ID)
    return with_prefixes(graph, closure().prefixes)


class ClosureStore(SimpleMemory):
    """An rdflib store that holds its prefixes itself, and looks its triples up in Oxigraph."""

    context_aware = graph_aware = True  # so that tools can wrap it in an rdflib Dataset

    def __init__(self, closure: Callable[[], Closure], bridge: Bridge) -> None:
        super().__init__()
        self._closure = closure
        self._bridge = bridge

    def triples(self, triple_pattern: Any, context: Graph | None = None) -> Iterator[Any]:
        if not _is_default(context):
            return
        database, convert, revert = (
            self._closure().database,
            self._bridge.to_rdflib,
            self._bridge.to_oxigraph,
        )
        try:
            pattern: Any = [None if term is None else revert(term) for term in triple_pattern]
            quads = database.quads_for_pattern(pattern[0], pattern[1], pattern[2], _DEFAULT_GRAPH)
        except (TypeError, ValueError):  # such as a literal for a subject
            return
        for subject, predicate, object_, _ in quads:
            yield (convert(subject), convert(predicate), convert(object_)), self.contexts()

    def __len__(self, context: Graph | None = None) -> int:
        return self._closure().size if _is_default(context) else 0

    def contexts(self, triple: Any = None) -> Any:
        if triple is None or next(self.triples(triple), None):
            yield Graph(self, DATASET_DEFAULT_GRAPH_ID)

    def add_graph(self, graph: Graph) -> None:
        """An rdflib Dataset announces each graph that it looks at. An empty one changes nothing."""

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise ModificationException

    add = addN = remove = remove_graph = _refuse


def _is_default(context: Graph | None) -> bool:
    return context is None or context.identifier == DATASET_DEFAULT_GRAPH_ID
