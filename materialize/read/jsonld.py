"""JSON-LD. pyoxigraph loads no remote context, so those are written into the document first."""

import json
import re
from collections.abc import Callable
from typing import Any, TypeAlias

from pyoxigraph import BlankNode, DefaultGraph, Literal, NamedNode, RdfFormat, parse

from materialize.limits import MAX_CONTEXTS, MAX_JSON_NESTING
from materialize.read.dataset import Dataset
from materialize.read.encodings import recode, valid_utf8
from materialize.read.faults import Fault, excerpt
from materialize.read.inputs import Input
from materialize.read.iris import resolve
from materialize.read.numbering import Numbering
from materialize.read.rdf_syntax import add_prefixes, parser_fault, within_nesting
from materialize.read.sniff import ForeignDocument
from materialize.read.streams import Chunks

Json: TypeAlias = Any
Locate: TypeAlias = Callable[[str], Input]
"""Finds the document with an IRI, or raises `LookupError` with the reason."""

_MAY_NAME_CONTEXT = rb'"@context"\s*:\s*["\[]|"@import"'


def read_jsonld(document: Input, dataset: Dataset, locate: Locate) -> None:
    data = _whole(document.chunks)
    if not re.search(rb'"@[a-z]+"\s*:|"[\w+.-]+:[^"\s]*"\s*:|\A[\s\[\]{}]*\Z', data):
        raise ForeignDocument(None, "this is JSON, but not JSON-LD. Add an @context")
    rewritten = re.search(_MAY_NAME_CONTEXT, data)
    if rewritten:
        data = _Contexts(locate).write_into(data, document.base)
    parser = parse(data, RdfFormat.JSON_LD, base_iri=document.base, lenient=True)
    numbering = Numbering(dataset.terms)
    try:
        for quad in parser:
            dataset.quads.add(*[_number(term, numbering) for term in quad])
    except (SyntaxError, MemoryError) as error:
        fault = parser_fault(error, "JSON-LD")
        raise Fault(None if rewritten else fault.line, fault.message) from None
    add_prefixes(dataset, parser.prefixes)


def _number(term: object, numbering: Numbering) -> int:
    if isinstance(term, NamedNode):
        return numbering.iri(term.value)
    if isinstance(term, BlankNode):
        return numbering.blank(term.value)
    if isinstance(term, Literal):
        direction = f"--{term.direction}" if term.direction else ""
        language = term.language and term.language + direction
        return numbering.literal(term.value, term.datatype.value, language)
    assert isinstance(term, DefaultGraph)  # JSON-LD has no triple terms
    return 0


def _whole(chunks: Chunks) -> bytes:
    return b"".join(within_nesting(chunks, MAX_JSON_NESTING))


def _load(data: bytes) -> Json:
    try:
        return json.loads(data)
    except ValueError as error:
        cause = getattr(error, "msg", error)
        line = getattr(error, "lineno", None)
        message = f"this is not valid JSON, or is truncated ({cause}). Correct it there"
        raise Fault(line, message) from None


class _Contexts:
    """Replaces each IRI of a context with that context."""

    def __init__(self, locate: Locate) -> None:
        self._locate = locate
        self._loaded: dict[str, str] = {}
        self._uses = 0

    def write_into(self, data: bytes, base: str) -> bytes:
        tree = _load(data)
        try:
            self._visit(tree, base, ())
            return _whole(iter([json.dumps(tree).encode()]))
        except RecursionError:
            raise Fault(None, "contexts nest too deep. Flatten them") from None

    def _visit(self, tree: Json, base: str, within: tuple[str, ...]) -> None:
        pending = [tree]
        while pending:
            node = pending.pop()
            if isinstance(node, list):
                pending += node
            elif isinstance(node, dict):
                pending += [node[key] for key in node if key not in ("@context", "@value")]
                if "@context" in node:
                    self._uses = self._uses if within else 0
                    node["@context"] = self._expand(node["@context"], base, within)

    def _expand(self, context: Json, base: str, within: tuple[str, ...]) -> list[Json]:
        expanded: list[Json] = []
        for item in context if isinstance(context, list) else [context]:
            if isinstance(item, str):
                expanded += self._remote(resolve(base, item), within)
                continue
            self._visit(item, base, within)  # the contexts of its terms
            if isinstance(item, dict) and isinstance(item.get("@import"), str):
                for imported in self._remote(resolve(base, item.pop("@import")), within):
                    item = {**imported, **item} if isinstance(imported, dict) else item
            expanded.append(item)
        return expanded

    def _remote(self, iri: str, within: tuple[str, ...]) -> list[Json]:
        self._uses += 1
        if iri in within or self._uses > MAX_CONTEXTS:
            message = f"the context {excerpt(iri)} includes itself or too many others. Flatten it"
            raise Fault(None, message)
        if iri not in self._loaded:
            self._loaded[iri] = self._download(iri)
        # A copy, as expanding changes it, and every use counts towards the limit.
        contexts = self._expand(json.loads(self._loaded[iri]), iri, (*within, iri))
        for context in contexts:
            if isinstance(context, dict):
                context.pop("@base", None)  # only a document's own context may set the base
        return contexts

    def _download(self, iri: str) -> str:
        try:
            source = self._locate(iri)
        except LookupError as error:
            raise Fault(None, f"the context {excerpt(iri)} is needed, but {error}") from None
        try:
            tree = _load(_whole(valid_utf8(recode(source.chunks))))
            if not isinstance(tree, dict) or "@context" not in tree:
                raise Fault(None, "this is not a JSON-LD context. Give it an @context member")
        except Fault as fault:
            raise fault.in_document(source.name) from None
        return json.dumps(tree["@context"])
