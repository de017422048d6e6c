"""From a syntax tree to readable SPARQL."""

import re
from collections.abc import Iterable, Iterator

from materialize.query.syntax import (
    FALSE,
    TRUE,
    TYPE,
    UNUSED_IRI,
    Aggregate,
    AlternativePath,
    Basic,
    Bind,
    Call,
    Element,
    Exists,
    Expression,
    Filter,
    Graph,
    Group,
    InversePath,
    Lateral,
    Minus,
    NegatedPath,
    Node,
    Operation,
    Optional,
    Path,
    Query,
    RepeatedPath,
    Select,
    SequencePath,
    Service,
    TriplePattern,
    TripleTerm,
    Union,
    Values,
    Variable,
)
from materialize.read.spelling import spell_iri
from materialize.vocabulary import XSD

_WIDTH = 72
_PREFIX = re.compile(r"(?:[A-Za-z][\w-]*)?", re.ASCII)
_LOCAL_NAME = re.compile(r"(?:\w[\w-]*)?", re.ASCII)
_BARE_NUMBER = re.compile(rf'"([0-9]+)"\^\^<{XSD}integer>|"([0-9]+\.[0-9]+)"\^\^<{XSD}decimal>')


def print_query(query: Query) -> str:
    printer = _Printer(query.prefixes)
    lines = list(printer.query(query))
    base = [] if query.base is None or not printer.needs_base else [f"BASE {spell_iri(query.base)}"]
    declared = [f"PREFIX {prefix}: <{namespace}>" for prefix, namespace in printer.used.items()]
    return "\n".join([*base, *declared, *lines])


def _braces(parts: Iterable[str]) -> str:
    text = "\n".join(parts)
    if "\n" not in text and len(text) <= _WIDTH:
        return f"{{ {text} }}" if text else "{}"
    return "{\n  " + text.replace("\n", "\n  ") + "\n}"


class _Printer:
    def __init__(self, prefixes: Iterable[tuple[str, str]]) -> None:
        self._prefixes = [pair for pair in prefixes if _PREFIX.fullmatch(pair[0])]
        self._spelled = {TRUE: "true", FALSE: "false"}
        self.used: dict[str, str] = {}
        self.needs_base = False

    def query(self, query: Query) -> Iterator[str]:
        body = query.body
        if query.form == "select":
            yield self._select_clause(body)
        elif query.form == "construct":
            yield f"CONSTRUCT {_braces(map(self._triple, query.template))}"
        elif query.form == "describe":
            targets = [*map(self._column, body.projection or ()), *map(self._node, query.described)]
            yield f"DESCRIBE {' '.join(targets) or '*'}"
        else:
            yield "ASK"
        yield from (f"FROM {self._node(graph)}" for graph in query.default_graphs)
        yield from (f"FROM NAMED {self._node(graph)}" for graph in query.named_graphs)
        yield from self._solutions(body)

    def _select_clause(self, select: Select) -> str:
        modifier = "DISTINCT " if select.distinct else "REDUCED " if select.reduced else ""
        return f"SELECT {modifier}{' '.join(map(self._column, select.projection or ())) or '*'}"

    def _solutions(self, select: Select) -> Iterator[str]:
        yield f"WHERE {self._group(select.where)}"
        if select.group_by:
            yield f"GROUP BY {' '.join(map(self._column, select.group_by))}"
        if select.having:
            yield f"HAVING {' '.join(f'({self._expression(test)})' for test in select.having)}"
        if select.order_by:
            keys = (
                f"DESC({self._expression(by.key)})" if by.descending else self._column(by.key)
                for by in select.order_by
            )
            yield f"ORDER BY {' '.join(keys)}"
        if select.limit is not None:
            yield f"LIMIT {select.limit}"
        if select.offset:
            yield f"OFFSET {select.offset}"
        if select.values:
            yield self._values(select.values)

    def _column(self, item: Expression | Bind) -> str:
        if isinstance(item, Bind):
            return f"({self._expression(item.expression)} AS ?{item.variable.name})"
        return f"?{item.name}" if isinstance(item, Variable) else f"({self._expression(item)})"

    def _group(self, group: Group) -> str:
        if len(group.elements) == 1 and isinstance(group.elements[0], Select):
            return self._element(group.elements[0])
        return _braces(filter(None, map(self._element, group.elements)))

    def _element(self, element: Element) -> str:
        match element:
            case Basic(triples):
                return "\n".join(map(self._triple, triples))
            case Group():
                return self._group(element)
            case Union(branches):
                return "\nUNION\n".join(map(self._group, branches)) or "{ FILTER(false) }"
            case Optional(pattern) | Minus(pattern) | Lateral(pattern):
                return f"{type(element).__name__.upper()} {self._group(pattern)}"
            case Graph(name, pattern):
                return f"GRAPH {self._node(name)} {self._group(pattern)}"
            case Service(endpoint, pattern, silent):
                return f"SERVICE {'SILENT ' * silent}{self._node(endpoint)} {self._group(pattern)}"
            case Filter(Exists() as test):
                return f"FILTER {self._expression(test)}"
            case Filter(condition):
                return f"FILTER({self._expression(condition)})"
            case Bind():
                return f"BIND{self._column(element)}"
            case Values():
                return self._values(element)
            case Select():
                return _braces([self._select_clause(element), *self._solutions(element)])

    def _values(self, values: Values) -> str:
        header = " ".join(map(self._node, values.variables))
        rows = [" ".join(self._node(c) if c else "UNDEF" for c in row) for row in values.rows]
        if len(values.variables) != 1:
            header, rows = f"({header})", [f"({row})" for row in rows]
        line = " ".join(rows)
        return f"VALUES {header} {_braces([line] if len(line) <= _WIDTH else rows)}"

    def _triple(self, triple: TriplePattern) -> str:
        subject, verb, object_ = triple
        path = self._node(verb) if isinstance(verb, Variable) else self._path(verb)
        return f"{self._node(subject)} {path} {self._node(object_)} ."

    def _path(self, path: Path) -> str:
        match path:
            case str():
                return "a" if path == TYPE else self._node(path)
            case InversePath(inner):
                return f"^{self._step(inner)}"
            case SequencePath(steps):
                return "/".join(map(self._step, steps))
            case AlternativePath(options):
                return "|".join(map(self._step, options))
            case RepeatedPath(inner, modifier):
                return self._step(inner) + modifier
            case NegatedPath(forward, backward):
                excluded = [*map(self._path, forward), *(f"^{self._path(p)}" for p in backward)]
                # Oxigraph cannot read `!()`.
                return f"!({'|'.join(excluded) or UNUSED_IRI})"

    def _step(self, path: Path) -> str:
        return self._path(path) if isinstance(path, str) else f"({self._path(path)})"

    def _expression(self, expression: Expression) -> str:
        match expression:
            case Operation("IN" | "NOT IN" as operator, operands):
                members = ", ".join(map(self._expression, operands[1:]))
                return f"{self._operand(operands[0])} {operator} ({members})"
            case Operation("!" | "+" | "-" as operator, (operand,)):
                # A space keeps a sign from becoming part of a number.
                return operator + " " * (operator != "!") + self._operand(operand)
            case Operation(operator, operands):
                return f" {operator} ".join(map(self._operand, operands))
            case Call(function, arguments):
                self.needs_base |= function in ("IRI", "URI")
                name = self._node(function) if function.startswith("<") else function
                return f"{name}({', '.join(map(self._expression, arguments))})"
            case Aggregate(function, argument, distinct, separator):
                inner = "*" if argument is None else self._expression(argument)
                suffix = f"; SEPARATOR={separator}" if separator else ""
                return f"{function}({'DISTINCT ' * distinct}{inner}{suffix})"
            case Exists(pattern, negated):
                return f"{'NOT ' * negated}EXISTS {self._group(pattern)}"
        return self._node(expression)

    def _operand(self, expression: Expression) -> str:
        text = self._expression(expression)
        return f"({text})" if isinstance(expression, Operation) else text

    def _node(self, node: Node) -> str:
        if isinstance(node, Variable):
            return f"?{node.name}"
        if isinstance(node, TripleTerm):
            parts = (node.subject, node.predicate, node.object)
            return f"<<( {' '.join(map(self._node, parts))} )>>"
        if node not in self._spelled:
            self._spelled[node] = self._abbreviate(node)
        return self._spelled[node]

    def _abbreviate(self, term: str) -> str:
        if term.startswith('"') and term.endswith(">"):
            if number := _BARE_NUMBER.fullmatch(term):
                return number[1] or number[2]
            lexical, _, datatype = term.rpartition("^^")
            return f"{lexical}^^{self._node(datatype)}"
        if term.startswith("<"):
            for prefix, namespace in self._prefixes:
                local = term[len(namespace) + 1 : -1]
                if term.startswith(namespace, 1) and _LOCAL_NAME.fullmatch(local):
                    self.used[prefix] = namespace
                    return f"{prefix}:{local}"
        return term
