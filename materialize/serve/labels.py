"""The one label to show for a resource."""

from collections import defaultdict
from collections.abc import Iterable

from pyoxigraph import BlankNode, DefaultGraph, Literal, NamedNode, Store

from materialize.store.oxigraph import Node, spell_node
from materialize.vocabulary import RDFS

_PROPERTIES = NamedNode("http://www.w3.org/2004/02/skos/core#prefLabel"), NamedNode(f"{RDFS}label")
_LONGEST = 300


def labels_of(database: Store, nodes: Iterable[Node | None]) -> dict[str, str]:
    """By spelling, the labels of those nodes that have one."""
    subjects = {node for node in nodes if isinstance(node, NamedNode | BlankNode)}
    return _best(database, subjects)


def all_labels(database: Store) -> dict[str, str]:
    return _best(database, [None])


def _best(database: Store, subjects: Iterable[NamedNode | BlankNode | None]) -> dict[str, str]:
    """English or untagged text comes first, and then a preferred label."""
    found = defaultdict(list)
    for subject in subjects:
        for rank, predicate in enumerate(_PROPERTIES):
            for quad in database.quads_for_pattern(subject, predicate, None, DefaultGraph()):
                if isinstance(label := quad.object, Literal) and label.value.strip():
                    is_foreign = (label.language or "en").partition("-")[0] != "en"
                    found[spell_node(quad.subject)].append((is_foreign, rank, label.value))
    return {spelling: min(labels)[-1][:_LONGEST] for spelling, labels in found.items()}
