"""The query compiler: SPARQL in, SPARQL for the store out."""

from materialize.query.compiler import CompiledQuery, compile_query

__all__ = ["CompiledQuery", "compile_query"]
