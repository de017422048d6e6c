"""The compiler: parse, run the passes, print."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from materialize.query.compilation import Cases, Compilation, Definitions
from materialize.query.parse import parse_query
from materialize.query.passes.balance import balance_lists
from materialize.query.passes.bindings import apply_bindings
from materialize.query.passes.blank_nodes import expand_stars, name_blank_nodes
from materialize.query.passes.cases import add_answers_by_cases
from materialize.query.passes.class_expressions import (
    match_class_expressions,
    name_class_expressions,
)
from materialize.query.passes.existentials import match_witnesses
from materialize.query.passes.graphs import hide_private_graphs, merge_default_graphs
from materialize.query.passes.paths import repair_paths, unfold_paths
from materialize.query.passes.repairs import rename_local_variables, repair_expressions
from materialize.query.plan import order_joins
from materialize.query.printer import print_query
from materialize.query.scope import variables
from materialize.query.syntax import Form
from materialize.query.tree import Names
from materialize.read.spelling import spell_iri
from materialize.saturate.witness_graph import WitnessGraph
from materialize.store.statistics import Statistics

PASSES = (
    name_class_expressions,
    expand_stars,
    unfold_paths,
    name_blank_nodes,
    apply_bindings,
    hide_private_graphs,
    match_class_expressions,
    add_answers_by_cases,
    match_witnesses,
    merge_default_graphs,
    repair_paths,
    repair_expressions,
    rename_local_variables,
    order_joins,
    balance_lists,
)


@dataclass(frozen=True)
class CompiledQuery:
    text: str
    """SPARQL that gives the final rows when Oxigraph runs it on the store."""
    form: Form
    doubts: tuple[str, ...]
    """Reasons why answers may be missing."""


def compile_query(
    text: str,
    *,
    witnesses: WitnessGraph,
    statistics: Statistics,
    prefixes: Mapping[str, str],
    named_only: bool = False,
    bindings: Mapping[str, str] = {},
    allow_service: bool = False,
    base: str | None = None,
    dataset: tuple[Sequence[str], Sequence[str]] | None = None,
    name: str = "query",
    definitions: Callable[[], Definitions] | None = None,
    cases: Callable[[], Cases] | None = None,
) -> CompiledQuery:
    """Compile a query into one that gives its certain answers on a store.

    `bindings` maps names of variables to spellings of terms, as rdflib's `initBindings` does.
    `dataset` has the IRIs of default and of named graphs, in place of FROM and FROM NAMED.
    `name` is what error messages call the query. `definitions` and `cases` start the reasoner, for
    a query that asks more than the store can say.
    """
    query = parse_query(text, prefixes=prefixes, base=base, allow_service=allow_service, name=name)
    if dataset:
        default, named = (tuple(map(spell_iri, iris)) for iris in dataset)
        query = replace(query, default_graphs=default, named_graphs=named)
    usable = WitnessGraph() if named_only else witnesses
    compilation = Compilation(
        name,
        usable,
        statistics,
        bindings,
        Names(variables(query)),
        named_only=named_only,
        definitions=definitions and cache(definitions),
        cases=cases and cache(cases),
    )
    for compiler_pass in PASSES:
        query = compiler_pass(query, compilation)
    return CompiledQuery(print_query(query), query.form, tuple(dict.fromkeys(compilation.doubts)))
