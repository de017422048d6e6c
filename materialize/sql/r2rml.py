"""Reads an R2RML mapping into plain values, and refuses one that breaks the standard's rules."""

import re
from collections import defaultdict
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from materialize.errors import InputError
from materialize.query.syntax import TYPE
from materialize.read import read
from materialize.read.faults import excerpt, printable
from materialize.read.iris import is_absolute
from materialize.read.spelling import iri_of, split_literal

RR = "http://www.w3.org/ns/r2rml#"
DEFAULT_GRAPH = f"<{RR}defaultGraph>"

Kind: TypeAlias = Literal["IRI", "BlankNode", "Literal"]

_KINDS: dict[str, tuple[Kind, ...]] = {
    "subject": ("IRI", "BlankNode"),
    "predicate": ("IRI",),
    "object": ("IRI", "BlankNode", "Literal"),
    "graph": ("IRI",),
}
_PROPERTIES = {
    *(role + suffix for role in _KINDS for suffix in ("", "Map")),
    *("logicalTable", "tableName", "sqlQuery", "sqlVersion", "predicateObjectMap", "class"),
    *("constant", "column", "template", "termType", "language", "datatype", "inverseExpression"),
    *("parentTriplesMap", "joinCondition", "child", "parent"),
}
_IDENTIFIER = r'"(?:[^"]|"")+"|`[^`]+`|[^\W\d][\w$]*'
_LANGUAGE_TAG = r"(?i)([a-z]{2,3}|[xi](?=-))(-[a-z0-9]{1,8})*"


class TermMap(NamedTuple):
    """A template. A column is one with a single slot, no text, and no escaping."""

    kind: Kind
    fragments: tuple[str, ...]
    columns: tuple[str, ...]
    is_column: bool
    datatype: str | None
    language: str | None


Value: TypeAlias = TermMap | str
"""A string is the spelling of a constant."""


class LogicalTable(NamedTuple):
    sql: str
    is_query: bool


class Reference(NamedTuple):
    """The subjects of another triples map, in the rows that join."""

    table: LogicalTable
    subject: Value
    joins: tuple[tuple[str, str], ...]


class Property(NamedTuple):
    predicate: Value
    object: Value | Reference
    graphs: tuple[Value, ...]


class TriplesMap(NamedTuple):
    name: str
    """The file and the map, for messages."""
    table: LogicalTable
    subject: Value
    properties: tuple[Property, ...]


class Mapping(NamedTuple):
    maps: tuple[TriplesMap, ...]
    base: str | None
    """What is put before a generated IRI that is relative."""
    prefixes: dict[str, str]


class MappingFault(Exception):
    """Its message is `cause. Remedy`, with no final stop."""

    def at(self, place: str) -> InputError:
        return InputError(printable(f"{place}: {self}."))


def is_natural_literal(value: Value | Reference) -> bool:
    """Whether the type of a column decides its datatype."""
    if not isinstance(value, TermMap):
        return False
    return value.kind == "Literal" and value.is_column and not (value.datatype or value.language)


def read_mapping(path: Path) -> Mapping:
    dataset = read([path], follow_imports=False)
    graph: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for quad in dataset.quads.distinct():
        subject, predicate, value = (dataset.terms[term] for term in quad[:3])
        if predicate.startswith(f"<{RR}"):
            if (name := predicate[len(RR) + 1 : -1]) not in _PROPERTIES:
                raise MappingFault(f"R2RML has no rr:{name}. Check its spelling").at(str(path))
            graph[subject][name].append(value)
        elif predicate == TYPE and value == f"<{RR}TriplesMap>":
            graph[subject].setdefault("logicalTable", [])
    marks = {"logicalTable", "subjectMap", "subject", "predicateObjectMap"}
    nodes = [node for node, properties in graph.items() if not marks.isdisjoint(properties)]
    if not nodes:
        raise MappingFault("it has no triples map. Give --mapping an R2RML file").at(str(path))
    reader, maps = _Reader(graph), []
    for number, node in enumerate(nodes, 1):
        label = re.sub(r"^<file:.*[/#]", "<", node) if node[0] == "<" else f"number {number}"
        name = f"{path}: the triples map {excerpt(label)}"
        try:
            maps.append(reader.triples_map(node, name))
        except MappingFault as fault:
            raise fault.at(name) from None
    prefixes = {prefix: iri for prefix, iri in dataset.prefixes.items() if iri != RR}
    return Mapping(tuple(maps), _declared_base(path), prefixes)


def _declared_base(path: Path) -> str | None:
    text = path.read_bytes() if path.is_file() else b""
    match = re.search(rb"(?im)^\s*@?base\s*<([^>\s]*)>", text)
    base = match[1].decode(errors="replace") if match else ""
    return base if is_absolute(base) else None


class _Reader:
    def __init__(self, graph: dict[str, dict[str, list[str]]]) -> None:
        self._graph = graph

    def triples_map(self, node: str, name: str) -> TriplesMap:
        table, subject = self._table(node), self._subject(node)
        described = self._all(node, "subjectMap")
        graphs = [graph for part in described for graph in self._values(part, "graph")]
        classes = [cls for part in described for cls in self._all(part, "class")]
        if not all(cls.startswith("<") for cls in classes):
            raise MappingFault("rr:class is not an IRI. Give the IRI of a class")
        properties = [Property(TYPE, cls, tuple(graphs)) for cls in classes]
        for pair in self._all(node, "predicateObjectMap"):
            predicates, objects = self._values(pair, "predicate"), self._objects(pair, table)
            if not predicates or not objects:
                lacking = "object" if predicates else "predicate"
                raise MappingFault(
                    f"an rr:predicateObjectMap has no {lacking}. Add an rr:{lacking}Map"
                )
            targets = tuple(dict.fromkeys(graphs + self._values(pair, "graph")))
            properties += [Property(p, o, targets) for p in predicates for o in objects]
        return TriplesMap(name, table, subject, tuple(properties))

    def _all(self, node: str, name: str) -> list[str]:
        return self._graph.get(node, {}).get(name, [])

    def _one_of(self, node: str, *names: str) -> tuple[str, str]:
        found = [(name, value) for name in names for value in self._all(node, name)]
        if len(found) != 1:
            listed = " or ".join(f"rr:{name}" for name in names)
            raise MappingFault(f"{len(found)} values of {listed} are given. Give exactly one")
        return found[0]

    def _optional(self, node: str, name: str) -> str | None:
        return self._one_of(node, name)[1] if self._all(node, name) else None

    def _table(self, node: str) -> LogicalTable:
        name, value = self._one_of(self._one_of(node, "logicalTable")[1], "tableName", "sqlQuery")
        sql = _text(name, value).strip()
        if name == "sqlQuery":
            return LogicalTable(sql.rstrip("; \t\r\n"), True)
        if not re.fullmatch(rf"({_IDENTIFIER})(\.({_IDENTIFIER})){{0,2}}", sql):
            raise MappingFault(
                f"rr:tableName {excerpt(sql)} is not the name of a table. Put an unusual name in"
                " double quotes, and a query in rr:sqlQuery"
            )
        return LogicalTable(sql, False)

    def _subject(self, node: str) -> Value:
        self._one_of(node, "subjectMap", "subject")
        return self._values(node, "subject")[0]

    def _values(self, node: str, role: str) -> list[Value]:
        constants = [_constant(value, role) for value in self._all(node, role)]
        return [*constants, *(self._term_map(part, role) for part in self._all(node, f"{role}Map"))]

    def _objects(self, node: str, table: LogicalTable) -> list[Value | Reference]:
        objects: list[Value | Reference] = [
            _constant(o, "object") for o in self._all(node, "object")
        ]
        for part in self._all(node, "objectMap"):
            parent = self._optional(part, "parentTriplesMap")
            objects.append(
                self._reference(part, parent, table) if parent else self._term_map(part, "object")
            )
        return objects

    def _reference(self, node: str, parent: str, table: LogicalTable) -> Value | Reference:
        if not self._all(parent, "logicalTable"):
            raise MappingFault(f"its parent {excerpt(parent)} is no triples map. Check the name")
        joins = tuple(
            (self._column(condition, "child"), self._column(condition, "parent"))
            for condition in self._all(node, "joinCondition")
        )
        if joins:
            return Reference(self._table(parent), self._subject(parent), joins)
        if self._table(parent) != table:
            raise MappingFault("its parent has another logical table. Add an rr:joinCondition")
        return self._subject(parent)

    def _column(self, node: str, name: str) -> str:
        return _text(*self._one_of(node, name))

    def _term_map(self, node: str, role: str) -> Value:
        form, value = self._one_of(node, "constant", "column", "template")
        if form == "constant":
            return _constant(value, role)
        language, datatype = self._optional(node, "language"), self._optional(node, "datatype")
        literal = role == "object" and (form == "column" or language or datatype)
        stated = self._optional(node, "termType") or f"<{RR}{'Literal' if literal else 'IRI'}>"
        kind = next((kind for kind in _KINDS[role] if stated == f"<{RR}{kind}>"), None)
        if kind is None:
            allowed = " or ".join(f"rr:{kind}" for kind in _KINDS[role])
            raise MappingFault(f"a {role} cannot have the rr:termType {stated}. Use {allowed}")
        if (language or datatype) and (kind != "Literal" or (language and datatype)):
            raise MappingFault(
                "rr:language and rr:datatype are for literals, and exclude each other. Remove one"
            )
        if datatype and not datatype.startswith("<"):
            raise MappingFault("rr:datatype is not an IRI. Give one such as xsd:integer")
        language = language and _text("language", language).lower()
        if language is not None and not re.fullmatch(_LANGUAGE_TAG, language):
            raise MappingFault(f"{excerpt(language)!r} is no language tag. Use one such as en-GB")
        text = _text(form, value)
        fragments, columns = (("", ""), (text,)) if form == "column" else _split_template(text)
        datatype = datatype and iri_of(datatype)
        return TermMap(kind, fragments, columns, form == "column", datatype, language)


def _text(name: str, value: str) -> str:
    if not value.startswith('"'):
        raise MappingFault(f"the value of rr:{name} is not a string. Put it in quotes")
    return split_literal(value).lexical


def _constant(value: str, role: str) -> str:
    if not (value.startswith("<") or (role == "object" and value.startswith('"'))):
        raise MappingFault(f"{excerpt(value)} cannot be a constant {role}. Give an IRI")
    return value


def _split_template(template: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The text around the braces, and the names in them."""
    parts = [""]
    for token in re.findall(r"(?s)\\[\\{}]|.", template):
        if token not in ("{", "}"):
            parts[-1] += token[-1]
        elif token == "}{"[len(parts) % 2]:
            parts.append("")
        else:
            parts = []
            break
    if len(parts) % 2 == 0 or not all(parts[1::2]):
        raise MappingFault(
            f"the braces of the template {excerpt(template)!r} do not each hold a column's name."
            " Pair them, or write \\{ and \\} for the characters"
        )
    return tuple(parts[::2]), tuple(parts[1::2])
