"""Runs queries on small stores, compiled and as written."""

from collections import Counter

import pyoxigraph

from materialize.query import compile_query
from materialize.saturate.witness_graph import WitnessGraph
from materialize.store.statistics import Statistics
from materialize.vocabulary import XSD

EX = "http://example.org/"
PREFIXES = {"": EX}


def store_of(trig):
    store = pyoxigraph.Store()
    store.extend(pyoxigraph.parse(f"PREFIX : <{EX}> {trig}", pyoxigraph.RdfFormat.TRIG))
    return store


def compiled(text, **options):
    defaults = {"witnesses": WitnessGraph(), "statistics": Statistics(), "prefixes": PREFIXES}
    return compile_query(text, **(defaults | options))


def short(term):
    if term is None:
        return "-"
    if isinstance(term, pyoxigraph.Literal) and term.datatype.value != f"{XSD}string":
        return term.value + (f"@{term.language}" if term.language else "")
    return str(term).replace(f"<{EX}", "").replace(">", "")


def rows(store, text):
    """The results of plain Oxigraph, sorted, each as one short string."""
    results = store.query(text)
    if isinstance(results, pyoxigraph.QueryBoolean):
        return bool(results)
    return sorted(" ".join(map(short, row)) for row in results)


def answers(store, text, **options):
    return rows(store, compiled(text, **options).text)


def solutions(store, text, **options):
    """The solutions as a multiset, whatever the order of the columns."""
    results = store.query(text, **options)
    if isinstance(results, pyoxigraph.QueryBoolean):
        return bool(results)
    names = [variable.value for variable in results.variables]
    return Counter(frozenset(zip(names, map(str, row), strict=True)) for row in results)
