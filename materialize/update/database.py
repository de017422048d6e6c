"""Keeps an Oxigraph database in step with a revision."""

from collections.abc import Iterable, Iterator
from itertools import islice

import pyoxigraph

from materialize.read._quads import Quads
from materialize.read._terms import TRIPLE, TYPED, Terms
from materialize.store.lines import QUADS, lines
from materialize.store.oxigraph import parse, spell_node
from materialize.update.revision import Difference, Quad, Revision
from materialize.vocabulary import DEFAULT_GRAPH, RDF_VALUE, Term

_QUADS_AT_ONCE = 50_000


def affected(revision: Revision, difference: Difference) -> set[Quad]:
    """The quads that the database gains or loses."""
    closure = {(*triple, DEFAULT_GRAPH) for triple in difference.gained | difference.lost}
    named = {quad for quad in difference.added | difference.removed if quad[3] != DEFAULT_GRAPH}
    witnessed = difference.witnessed | difference.unwitnessed
    return closure | named | {(*quad[:3], revision.witness_graph) for quad in witnessed}


def write(database: pyoxigraph.Store, revision: Revision, quads: Iterable[Quad]) -> None:
    """Put in or take out each of the quads, as the revision has it."""
    terms = revision.terms
    present: set[Quad] = set()
    absent: set[Quad] = set()
    for quad in quads:
        (present if revision.is_stored(quad) else absent).add(quad)
    # One stored quad stands for all the spellings of a value, and another of them may remain.
    for subject, predicate, graph in {(s, p, g) for s, p, o, g in absent if has_value(terms, o)}:
        objects = revision.stored_objects(subject, predicate, graph)
        present.update((subject, predicate, o, graph) for o in objects if has_value(terms, o))

    graphs = set()
    for stored in _as_stored(terms, absent):
        database.remove(stored)
        graphs.add(stored.graph_name)
    additions = _as_stored(terms, present)
    while batch := list(islice(additions, _QUADS_AT_ONCE)):
        database.extend(batch)
    for name in graphs - {pyoxigraph.DefaultGraph()}:
        if next(database.quads_for_pattern(None, None, None, name), None) is None:
            database.remove_graph(name)


def disagreements(
    database: pyoxigraph.Store, revision: Revision, graph: Term, expected: Iterable[Quads]
) -> set[Quad]:
    """The quads in which one graph of the database differs from these triples."""
    terms = revision.terms
    name = pyoxigraph.NamedNode(terms[graph][1:-1]) if graph else pyoxigraph.DefaultGraph()
    found = {
        (terms.intern(spell_node(s)), terms.intern(spell_node(p)), terms.intern(spell_node(o)))
        for s, p, o, _ in database.quads_for_pattern(None, None, None, name)
    }
    wanted = {quad[:3] for quads in expected for quad in quads}
    return {(*triple, graph) for triple in found ^ wanted}


def has_value(terms: Terms, term: Term) -> bool:
    """Whether Oxigraph may spell the term in a way of its own."""
    return terms.kind(term) in (TYPED, TRIPLE)


def stored_spelling(terms: Terms, term: Term) -> str:
    scratch = pyoxigraph.Store()
    scratch.extend(_as_stored(terms, [(RDF_VALUE, RDF_VALUE, term, DEFAULT_GRAPH)]))
    return spell_node(next(iter(scratch)).object)


def _as_stored(terms: Terms, quads: Iterable[Quad]) -> Iterator[pyoxigraph.Quad]:
    rows = Quads()
    for quad in sorted(quads):
        rows.add(*quad)
    return parse(lines(terms, rows, QUADS))
