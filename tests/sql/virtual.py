"""The same question put to a database and to the store that its export fills."""

from collections import Counter

import pyoxigraph as ox

from materialize.closure import MemoryClosure
from materialize.reasoning import Options, Reading, Reasoning, Stages, read_sources
from materialize.rewrite.theory import Theory
from materialize.sql.compiler import compile_sql
from materialize.sql.engines import connect
from materialize.sql.export import export
from materialize.sql.graph import VirtualGraph
from materialize.sql.r2rml import read_mapping
from materialize.sql.results import run_sql

PREFIXES = """@prefix : <http://example.org/> .
@prefix rr: <http://www.w3.org/ns/r2rml#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
XSD = "http://www.w3.org/2001/XMLSchema#"


def reason(*sources):
    return Reasoning(read_sources(sources, Reading(), Stages()), Options(), Stages())


class Virtual:
    def __init__(self, url, mapping, *ontology):
        self.database = connect(url, mapping.parent)
        self._mapping, self._ontology = read_mapping(mapping), ontology
        self.graph = VirtualGraph(Theory(reason(*ontology)), self._mapping, self.database)
        self._closure = None

    @classmethod
    def of_texts(cls, folder, url, mapping, ontology=""):
        for name, text in ("mapping.ttl", mapping), ("ontology.ttl", ontology):
            (folder / name).write_text(PREFIXES + text, encoding="utf-8")
        return cls(url, folder / "mapping.ttl", folder / "ontology.ttl")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.database.close()

    def compile(self, query):
        return compile_sql(self.graph, query)

    def answers(self, query):
        return rows(run_sql(self.compile(query), self.database))

    def exported(self):
        return export(self._mapping, self.database).read().decode()

    def stored_answers(self, query):
        if self._closure is None:
            exported = export(self._mapping, self.database)
            self._closure = MemoryClosure(reason(*self._ontology, exported))
        return rows(self._closure.run(self._closure.compile(query, self.graph.prefixes)))

    def check(self, query, *, ordered=False):
        found, wanted = self.answers(query), self.stored_answers(query)
        assert found == wanted if ordered else Counter(found) == Counter(wanted), query
        return found


def rows(results):
    if isinstance(results, ox.QueryBoolean):
        return [bool(results)]
    return [tuple(map(by_value, row)) for row in results]


def by_value(term):
    """The store respells numbers, and the engines differ in the last digits of a quotient."""
    if isinstance(term, ox.BlankNode):
        return "_"
    datatype = term.datatype.value.removeprefix(XSD) if isinstance(term, ox.Literal) else ""
    if datatype in ("decimal", "double", "float"):
        return f"{float(term.value) + 0:.{6 if datatype == 'float' else 11}g} {datatype}"
    return term and str(term)
