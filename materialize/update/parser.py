"""Parses SPARQL 1.1 Update, on top of the parser of queries."""

from collections.abc import Mapping
from itertools import groupby

from materialize.query.parse import tokens_of
from materialize.query.parse.queries import QueryParser
from materialize.query.parse.terms import TermParser
from materialize.query.parse.tokens import Token
from materialize.query.parse.triples import SUBJECT_KINDS, TripleParser
from materialize.query.syntax import (
    Basic,
    Graph,
    Group,
    Node,
    TriplePattern,
    TripleTerm,
    Variable,
)
from materialize.store.oxigraph import PRIVATE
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

_OPERATIONS = "INSERT, DELETE, WITH, LOAD, CLEAR, CREATE, DROP, ADD, COPY or MOVE"


def parse_update(
    text: str,
    *,
    prefixes: Mapping[str, str],
    base: str | None,
    name: str,
    allow_load: bool,
    allow_service: bool,
) -> list[Operation]:
    terms = TermParser(tokens_of(text, name), prefixes, base)
    return _UpdateParser(terms, allow_load, allow_service).operations()


class _TemplateParser(TripleParser):
    """For one operation, in all of whose graphs a label means the same node."""

    def __init__(self, terms: TermParser) -> None:
        super().__init__(terms)
        self.nodes: dict[str, str] = {}

    def _count_step(self) -> None:
        """Data is limited only by the length of the text."""

    def _labelled_blank(self) -> str:
        label = self._tokens.take().text
        return self.nodes.get(label) or self.nodes.setdefault(label, self._blank())


class _UpdateParser:
    def __init__(self, terms: TermParser, allow_load: bool, allow_service: bool) -> None:
        self._terms = terms
        self._tokens = terms.tokens
        self._allow_load = allow_load
        self._allow_service = allow_service
        self._data_labels: set[str] = set()

    def operations(self) -> list[Operation]:
        found: list[Operation] = []
        while True:
            self._terms.prologue()
            if self._tokens.next.kind == "end":
                return found
            found.append(self._operation())
            if self._tokens.next.kind != "end":
                self._tokens.expect(";", "';' between two operations")

    def _operation(self) -> Operation:
        tokens = self._tokens
        start = tokens.next
        if start.kind in ("INSERT", "DELETE", "WITH"):
            return self._modification()
        if start.kind not in ("LOAD", "CLEAR", "DROP", "CREATE", "ADD", "COPY", "MOVE"):
            tokens.unexpected(_OPERATIONS)
        tokens.take()
        silent = tokens.accept("SILENT")
        if start.kind == "LOAD":
            return self._load(start, silent)
        if start.kind == "CREATE":
            return Create(self._graph_reference(), silent)
        if start.kind in ("CLEAR", "DROP"):
            if tokens.next.kind in ("NAMED", "ALL"):
                return Clear(tokens.take().kind)
            return Clear(DEFAULT if tokens.accept("DEFAULT") else self._graph_reference())
        source = self._graph_or_default()
        tokens.expect("TO")
        return Transfer(start.kind, source, self._graph_or_default(), silent)

    def _load(self, start: Token, silent: bool) -> Load:
        if not self._allow_load:
            cause = "LOAD would read a file or reach the network, which is not allowed"
            self._tokens.fail(cause, "Add the document as a source, or allow LOAD", start)
        source = self._terms.iri()[1:-1]
        return Load(
            source, self._graph_reference() if self._tokens.accept("INTO") else DEFAULT, silent
        )

    # Graphs

    def _graph_reference(self) -> str:
        self._tokens.expect("GRAPH", "GRAPH and an IRI")
        return self._graph_name()

    def _graph_or_default(self) -> str:
        if self._tokens.accept("DEFAULT"):
            return DEFAULT
        self._tokens.accept("GRAPH")
        return self._graph_name()

    def _graph_name(self) -> str:
        place = self._tokens.next
        if (name := self._terms.iri()).startswith(PRIVATE, 1):
            cause = f"the graph name {name} is reserved, like all that begin with {PRIVATE}"
            self._tokens.fail(cause, "Use another name", place)
        return name

    # INSERT and DELETE

    def _modification(self) -> Modify:
        tokens = self._tokens
        graph = self._graph_name() if tokens.accept("WITH") else DEFAULT
        if tokens.next.kind not in ("INSERT", "DELETE"):
            tokens.unexpected("DELETE or INSERT")
        deletes = tokens.take().kind == "DELETE"
        if graph == DEFAULT and tokens.accept("DATA"):
            quads = self._quads(graph, deletes=deletes, is_data=True)
            return Modify(delete=quads) if deletes else Modify(insert=quads)
        if graph == DEFAULT and deletes and tokens.accept("WHERE"):
            quads = self._quads(graph, deletes=True)
            return Modify(delete=quads, where=_as_pattern(quads))
        delete = self._quads(graph, deletes=True) if deletes else ()
        inserts = not deletes or tokens.accept("INSERT")
        insert = self._quads(graph, deletes=False) if inserts else ()
        using: list[str] = []
        named: list[str] = []
        while tokens.accept("USING"):
            (named if tokens.accept("NAMED") else using).append(self._terms.iri())
        tokens.expect("WHERE")
        where = QueryParser(self._terms, allow_service=self._allow_service).where()
        return Modify(delete, insert, where, tuple(using), tuple(named), graph, self._terms.base)

    def _quads(
        self, graph: str, *, deletes: bool, is_data: bool = False
    ) -> tuple[QuadPattern, ...]:
        tokens, parser, quads = self._tokens, _TemplateParser(self._terms), []
        start = tokens.next
        with tokens.inside("{"):
            quads += self._triples(parser, graph, deletes, is_data)
            while tokens.accept("GRAPH"):
                is_open = tokens.next.kind == "variable" and not is_data
                name = self._terms.variable() if is_open else self._graph_name()
                with tokens.inside("{"):
                    quads += self._triples(parser, name, deletes, is_data)
                tokens.accept(".")
                quads += self._triples(parser, graph, deletes, is_data)
        if is_data:
            if shared := self._data_labels.intersection(parser.nodes):
                cause = f"the blank node {min(shared)[:40]!r} is used in two operations"
                tokens.fail(cause, "Insert all that is said of it in one", start)
            self._data_labels.update(parser.nodes)
        return tuple(quads)

    def _triples(
        self, parser: TripleParser, graph: str | Variable, deletes: bool, is_data: bool
    ) -> list[QuadPattern]:
        tokens, quads = self._tokens, []
        while tokens.next.kind in SUBJECT_KINDS:
            start = tokens.next
            triples: list[TriplePattern] = []
            parser.read_into(triples)
            for subject, predicate, object in triples:
                if not isinstance(predicate, str | Variable):
                    tokens.fail("this template has a path", "Move the path to WHERE", start)
                quads.append(quad := QuadPattern(subject, predicate, object, graph))
                self._check(quad, start, deletes, is_data)
            if not tokens.accept(".") and tokens.next.kind in SUBJECT_KINDS:
                tokens.unexpected("'.' between two triples")
        return quads

    def _check(self, quad: QuadPattern, place: Token, deletes: bool, is_data: bool) -> None:
        fail, nodes = self._tokens.fail, atoms(*quad)
        if deletes and any(isinstance(node, str) and node.startswith("_:") for node in nodes):
            fail("DELETE cannot name a blank node", "Match it with a variable and WHERE", place)
        if is_data and any(isinstance(node, Variable) for node in nodes):
            fail("DATA cannot have a variable", "Leave out DATA, and add a WHERE", place)
        if is_data and (isinstance(quad.subject, TripleTerm) or quad.subject[0] == '"'):
            fail("a subject must be an IRI or a blank node", "Correct the triple", place)


def atoms(*nodes: Node) -> list[str | Variable]:
    """The nodes, with each triple term taken apart."""
    found: list[str | Variable] = []
    for node in nodes:
        if isinstance(node, TripleTerm):
            found += atoms(node.subject, node.predicate, node.object)
        else:
            found.append(node)
    return found


def _as_pattern(quads: tuple[QuadPattern, ...]) -> Group:
    blocks = [
        (graph, Basic(tuple(TriplePattern(*quad[:3]) for quad in block)))
        for graph, block in groupby(quads, key=lambda quad: quad.graph)
    ]
    return Group(tuple(b if g == DEFAULT else Graph(g, Group((b,))) for g, b in blocks))
