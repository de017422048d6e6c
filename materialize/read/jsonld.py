"""JSON-LD. pyoxigraph loads no remote context, so those are written into the document first."""

import json
import re
from collections.abc import Callable
from typing import Any, TypeAlias

from pyoxigraph import BlankNode, DefaultGraph, Literal, NamedNode, RdfFormat, parse

from materialize.limits import MAX_CONTEXTS, MAX_JSON_NESTING, MAX_TERM_CHAIN
from materialize.read._checks import invalid_iris
from materialize.read.dataset import Dataset
from materialize.read.encodings import recode, valid_utf8
from materialize.read.faults import Fault, excerpt, printable
from materialize.read.inputs import Input
from materialize.read.iris import is_absolute, resolve
from materialize.read.numbering import Numbering
from materialize.read.rdf_syntax import add_prefixes, parser_fault, within_nesting
from materialize.read.sniff import ForeignDocument
from materialize.read.spelling import iri_of
from materialize.read.streams import Chunks

Json: TypeAlias = Any
Locate: TypeAlias = Callable[[str], Input]
"""Finds the document with an IRI, or raises `LookupError` with the reason."""


def read_jsonld(document: Input, dataset: Dataset, locate: Locate) -> None:
    data = _whole(document.chunks)
    if not re.search(rb'"@[a-z]+"\s*:|"[\w+.-]+:[^"\s]*"\s*:|\A[\s\[\]{}]*\Z', data):
        raise ForeignDocument(None, "this is JSON, but not JSON-LD. Add an @context")
    data = _Contexts(locate).write_into(data, document.base)
    try:
        _read_self_contained(data, document, dataset)
    except (SyntaxError, MemoryError, ValueError) as error:
        raise Fault(None, parser_fault(error, "JSON-LD").message) from None


def _read_self_contained(data: bytes, document: Input, dataset: Dataset) -> None:
    """Only the lenient parser keeps invalid IRIs, and only the strict one ignores unmapped keys."""
    quads = parse(data, RdfFormat.JSON_LD, base_iri=document.base, lenient=True)
    keys = {quad.predicate.value for quad in quads}
    unmapped = sorted(key for key in keys if not is_absolute(key))
    lenient = not unmapped and not re.search(rb'"@base"\s*:\s*null', data)
    _add_quads(data, document.base, dataset, lenient=lenient)
    if lenient:
        return
    name = printable(document.name)
    if unmapped:
        dataset.warnings.append(
            f"{name}: keys that the context maps to no IRI are ignored, such as"
            f" {excerpt(unmapped[0])!r}. Add them to the @context to read them."
        )
    scratch = Dataset()
    _add_quads(data, document.base, scratch, lenient=True)
    if any(is_absolute(iri_of(scratch.terms[term])) for term in invalid_iris(scratch.terms, 0)):
        reason = "JSON-LD drops statements with an invalid IRI. Percent-encode such IRIs"
        dataset.omissions.append((f"Statements in {name}", reason))
        dataset.warnings.append(f"{name}: {reason}.")


def _add_quads(data: bytes, base: str, dataset: Dataset, *, lenient: bool) -> None:
    parser = parse(data, RdfFormat.JSON_LD, base_iri=base, lenient=lenient)
    numbering = Numbering(dataset.terms)
    for quad in parser:
        terms = quad.subject, quad.predicate, quad.object, quad.graph_name
        dataset.quads.add(*[_number(term, numbering) for term in terms])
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


def _refuse_long_chains(context: dict[str, Json]) -> None:
    """pyoxigraph defines a term by recursion through the terms that it uses."""
    uses: dict[str, set[str]] = {}
    for term, definition in context.items():
        keys = "@id", "@reverse", "@type", "@index"
        values = map(definition.get, keys) if isinstance(definition, dict) else [definition]
        names = {term, *(value for value in values if isinstance(value, str))}
        uses[term] = (names | {name.partition(":")[0] for name in names}) - {term}
    undefined = {term for term in context if not re.fullmatch("@[a-z]+", term)}
    for _ in range(MAX_TERM_CHAIN):
        undefined = {term for term in undefined if not uses[term].isdisjoint(undefined)}
    if undefined:
        raise Fault(
            None,
            f"the term {excerpt(min(undefined))} is defined through itself or through over"
            f" {MAX_TERM_CHAIN} others. Define it by its IRI",
        )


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
            if isinstance(item, dict):
                _refuse_long_chains(item)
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
