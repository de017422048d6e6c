"""Carries out the operations of a SPARQL update, each on what those before it have left."""

from collections.abc import Iterator
from pathlib import Path

import pyoxigraph

from materialize.errors import InputError
from materialize.query.printer import print_query
from materialize.query.scope import variables
from materialize.query.syntax import Graph, Node, Query, Select, TripleTerm, Variable
from materialize.query.tree import Names, walk
from materialize.read.iris import local_path
from materialize.store.oxigraph import PRIVATE, spell_node
from materialize.update.operations import (
    DEFAULT,
    Clear,
    Create,
    Load,
    Modify,
    Operation,
    QuadPattern,
    Transfer,
)
from materialize.update.parser import atoms
from materialize.update.revision import Quad
from materialize.update.transaction import Transaction
from materialize.vocabulary import DEFAULT_GRAPH, Term

_Solution = dict[str | Variable, str]


class Executor:
    def __init__(self, transaction: Transaction, name: str) -> None:
        self._transaction = transaction
        self._terms = transaction.revision.terms
        self._stated = transaction.revision.stated
        self._name = name

    def execute(self, operation: Operation) -> None:
        match operation:
            case Modify():
                self._modify(operation)
            case Load():
                self._load(operation)
            case Clear("NAMED" | "ALL" as graphs):
                rows = self._stated.rows
                self._clear([q for q in rows if graphs == "ALL" or q[3] != DEFAULT_GRAPH])
            case Clear(graph):
                self._clear(self._quads_in(graph))
            case Create(graph, silent=False) if self._quads_in(graph):
                raise InputError(f"{self._name}: the graph {graph} exists. Write CREATE SILENT.")
            case Transfer() if operation.source != operation.target:
                self._transfer(operation)

    # Graphs

    def _graph(self, name: str) -> Term:
        return DEFAULT_GRAPH if name == DEFAULT else self._terms.intern(name)

    def _quads_in(self, graph: str) -> list[Quad]:
        return self._stated.scan("g", self._graph(graph))

    def _clear(self, quads: list[Quad]) -> None:
        for quad in quads:
            self._stated.discard(*quad)

    def _transfer(self, transfer: Transfer) -> None:
        keyword, source, target, silent = transfer
        quads, graph = self._quads_in(source), self._graph(target)
        if not quads and source != DEFAULT:
            if silent:
                return
            raise InputError(
                f"{self._name}: there is no graph {source}. Correct it, or write {keyword} SILENT."
            )
        self._clear(self._quads_in(target) if keyword != "ADD" else [])
        self._clear(quads if keyword == "MOVE" else [])
        self._transaction.insert([(*quad[:3], graph) for quad in quads], self._name)

    def _load(self, load: Load) -> None:
        try:
            self._transaction.add([self._fetch(load.source)], into=self._graph(load.graph))
        except InputError:
            if not load.silent:
                raise

    def _fetch(self, iri: str) -> Path:
        if iri.startswith("file:") and (path := local_path(iri)):
            return path
        if not iri.startswith(("http:", "https:")):
            raise InputError(f"{self._name}: cannot LOAD <{iri}>. Give a file: or http(s): IRI.")
        from materialize.read.downloads import RDF_TYPES, download

        try:
            return download(iri, RDF_TYPES, None)
        except LookupError as error:
            raise InputError(f"{self._name}: cannot LOAD <{iri}>: {error}.") from None

    # Templates

    def _modify(self, modify: Modify) -> None:
        solutions = [{}] if modify.where is None else self._solutions(modify)
        for pattern in modify.delete:
            # A value that was matched is spelled as the database has it.
            quads = (quad for each in solutions for quad in self._instance(pattern, each))
            self._transaction.retract(quads, by_value=modify.where is not None)
        inserted = [
            quad for each in solutions for p in modify.insert for quad in self._instance(p, each)
        ]
        self._transaction.insert(inserted, self._name)

    def _solutions(self, modify: Modify) -> list[_Solution]:
        assert modify.where is not None
        nodes = (node for quad in modify.delete + modify.insert for node in atoms(*quad))
        wanted = tuple(dict.fromkeys(node for node in nodes if isinstance(node, Variable)))
        projection = wanted or (Names(variables(modify.where)).variable("none"),)
        default, named = modify.using, modify.using_named
        if modify.with_graph != DEFAULT and not (default or named):
            default = (modify.with_graph,)
            if any(isinstance(node, Graph) for node in walk(modify.where)):
                named = self._graph_names()
        body = Select(projection, modify.where)
        query = Query("select", body, default_graphs=default, named_graphs=named, base=modify.base)
        return [
            {v: spell_node(node) for v in wanted if (node := row[v.name]) is not None}
            for row in self._transaction.select(print_query(query), self._name)
        ]

    def _graph_names(self) -> tuple[str, ...]:
        names = self._transaction.current().database.named_graphs()
        return tuple(spell_node(name) for name in names if isinstance(name, pyoxigraph.NamedNode))

    def _instance(self, pattern: QuadPattern, solution: _Solution) -> Iterator[Quad]:
        """Nothing if a variable is unbound, or a term is where RDF has none of its kind."""
        triple = self._spell_triple(TripleTerm(*pattern[:3]), solution)
        graph = self._spell(pattern.graph, solution)
        if triple and graph is not None and (graph == DEFAULT or _is_resource(graph)):
            if graph.startswith(f"<{PRIVATE}"):
                raise InputError(f"{self._name}: the graph name {graph} is reserved. Use another.")
            subject, predicate, object = map(self._terms.intern, triple)
            yield subject, predicate, object, self._graph(graph)

    def _spell_triple(self, triple: TripleTerm, solution: _Solution) -> tuple[str, ...] | None:
        subject, predicate, object = (
            self._spell(node, solution)
            for node in (triple.subject, triple.predicate, triple.object)
        )
        if subject and predicate and object and _is_resource(subject) and _is_iri(predicate):
            return subject, predicate, object
        return None

    def _spell(self, node: Node, solution: _Solution) -> str | None:
        if isinstance(node, TripleTerm):
            triple = self._spell_triple(node, solution)
            return f"<<( {' '.join(triple)} )>>" if triple else None
        if isinstance(node, Variable):
            return solution.get(node)
        if node.startswith("_:") and node not in solution:  # a new one for each solution
            solution[node] = self._terms[self._terms.blank()]
        return solution.get(node, node)


def _is_iri(spelling: str) -> bool:
    return spelling.startswith("<") and not spelling.startswith("<<")


def _is_resource(spelling: str) -> bool:
    return _is_iri(spelling) or spelling.startswith("_:")
