"""The SPARQL 1.1 Service Description."""

import pyoxigraph

from materialize.closure import Closure
from materialize.read.spelling import spell_iri
from materialize.serve.results import GRAPH_FORMATS, negotiate, write_results
from materialize.serve.worker import Reply

_PREFIXES = {
    "sd": "http://www.w3.org/ns/sparql-service-description#",
    "formats": "http://www.w3.org/ns/formats/",
    "regimes": "http://www.w3.org/ns/entailment/",
}
_FORMATS = (
    *(f"SPARQL_Results_{name}" for name in ("JSON", "XML", "CSV", "TSV")),
    *("Turtle", "N-Triples", "N-Quads", "TriG", "RDF_XML", "JSON-LD"),
)


def describe(closure: Closure, reply: Reply, *, url: str, accept: str, writable: bool) -> None:
    syntax = negotiate(accept, GRAPH_FORMATS, reply)
    regime = "RDFS" if closure.options.logic == "rdfs" else "OWL-Direct"
    template = f"""CONSTRUCT {{
        [] a sd:Service ;
            sd:endpoint {spell_iri(url)} ;
            sd:supportedLanguage sd:SPARQL11Query {", sd:SPARQL11Update" if writable else ""} ;
            sd:resultFormat {", ".join(f"formats:{name}" for name in _FORMATS)} ;
            sd:defaultDataset [
                a sd:Dataset ;
                sd:defaultGraph [ a sd:Graph ; sd:entailmentRegime regimes:{regime} ]
            ]
    }} {{}}"""
    write_results(reply, pyoxigraph.Store().query(template, prefixes=_PREFIXES), syntax, _PREFIXES)
