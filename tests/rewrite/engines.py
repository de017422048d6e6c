"""Runs rewritings on the engines that they are for, and the reasoner as their oracle."""

import io
from collections import Counter

import clingo
import pyoxigraph as ox

from materialize.closure import MemoryClosure
from materialize.reasoning import Options, Reading, Reasoning, Stages, read_sources
from materialize.rewrite.theory import Theory

PREFIX = "PREFIX : <http://example.org/> "


def reason(*sources, **options):
    stages = Stages()
    return Reasoning(read_sources(sources, Reading(), stages), Options(**options), stages)


def functional(axioms):
    """Reasons with axioms in functional syntax, whose long keywords may be cut short."""
    for short, long in _KEYWORDS.items():
        axioms = axioms.replace(f"{short}(", f"{long}(")
    return reason(io.StringIO(f"Prefix(:=<http://example.org/>) Ontology({axioms})"))


_KEYWORDS = {
    "sub": "SubClassOf",
    "some": "ObjectSomeValuesFrom",
    "only": "ObjectAllValuesFrom",
    "and": "ObjectIntersectionOf",
    "max": "ObjectMaxCardinality",
    "inv": "ObjectInverseOf",
    "below": "SubObjectPropertyOf",
    "chain": "ObjectPropertyChain",
    "transitive": "TransitiveObjectProperty",
    "functional": "FunctionalObjectProperty",
    "domain": "ObjectPropertyDomain",
    "range": "ObjectPropertyRange",
    "type": "ClassAssertion",
    "edge": "ObjectPropertyAssertion",
}


def raw_store(theory):
    store = ox.Store()
    text = "".join(f"{s} {p} {o} .\n" for s, p, o in theory.facts())
    store.extend(ox.parse(text, ox.RdfFormat.N_TRIPLES, lenient=True))
    return store


def rows(results):
    if isinstance(results, ox.QueryBoolean):
        return Counter([()] if results else [])
    return Counter(tuple(term and _unlabelled(str(term)) for term in row) for row in results)


def _unlabelled(term):
    return "_:" if term.startswith("_:") else term


def certain_rows(reasoning, query):
    closure = MemoryClosure(reasoning)
    return rows(closure.run(closure.compile(query), "query"))


def shown(program):
    """The shown atoms as rows, or None if there is no model. clingo must have no remark."""
    remarks = []
    control = clingo.Control(logger=lambda _, message: remarks.append(message))
    control.add("base", [], program)
    control.ground([("base", [])])
    assert not remarks
    with control.solve(yield_=True) as models:
        for model in models:
            return {tuple(map(_spelling, atom.arguments)) for atom in model.symbols(shown=True)}
    return None


def _spelling(symbol):
    return symbol.string if symbol.type == clingo.SymbolType.String else symbol.arguments[0].string


def closure_of(reasoning):
    terms, parts = reasoning.dataset.terms, (reasoning.asserted, reasoning.inferred)
    triples = {(terms[s], terms[p], terms[o]) for quads in parts for s, p, o, _ in quads}
    return None if reasoning.model.clashes else triples


def theory_of(axioms):
    return Theory(functional(axioms))
