"""Reads one decompressed document, in whichever encoding and syntax it has."""

from collections.abc import Callable
from dataclasses import replace
from importlib import import_module

from materialize.errors import InputError
from materialize.read.dataset import Dataset
from materialize.read.encodings import recode, valid_utf8
from materialize.read.inputs import SYNTAX_OF_SUFFIX, Input, suffix_of
from materialize.read.rdf_syntax import add_prefixes, read_lines, read_rdfxml, read_turtle
from materialize.read.sniff import syntax_of, syntax_of_xml
from materialize.read.streams import as_stream, peek, skip

SYNTAXES = tuple(dict.fromkeys(SYNTAX_OF_SUFFIX.values()))


def syntax_named(name: str) -> str:
    """The syntax with this name or suffix, such as `N-Triples`, `nt` or `RDF/XML`."""
    key = "".join(filter(str.isalnum, name.lower()))
    if syntax := key if key in SYNTAXES else SYNTAX_OF_SUFFIX.get(f".{key}"):
        return syntax
    raise InputError(f"{name!r} is not a syntax. Use one of {', '.join(SYNTAXES)}.")


def read_document(
    document: Input,
    dataset: Dataset,
    locate: Callable[[str], Input],
    *,
    hint: str | None = None,
    skip_invalid: bool = False,
) -> str:
    """Add the document's quads and prefixes, and return what `syntax_of` took it for.

    `locate` finds the contexts of JSON-LD.
    """
    head, chunks = peek(recode(document.chunks))
    hint = hint or SYNTAX_OF_SUFFIX.get(suffix_of(document.name))
    syntax = syntax_of(head, hint, skip_invalid=skip_invalid)
    if syntax == "ntriples":  # the scanner checks UTF-8 line by line, so that it can skip one
        read_lines(replace(document, chunks=chunks), dataset, skip_invalid=skip_invalid)
        return syntax
    document = replace(document, chunks=valid_utf8(chunks))
    if syntax == "turtle":
        read_turtle(document, dataset)
    elif syntax == "xml":
        _read_xml(document, dataset)
    elif syntax == "jsonld":
        from materialize.read.jsonld import read_jsonld

        read_jsonld(document, dataset, locate)
    else:
        _read_owl(syntax, document, dataset)
    return syntax


def _read_xml(document: Input, dataset: Dataset) -> None:
    from materialize.read.safe_xml import read_prolog

    head, chunks = peek(document.chunks)
    prolog = read_prolog(head, document.name)
    if syntax_of_xml(prolog.root, prolog.namespaces) == "owlxml":
        _read_owl("owlxml", replace(document, chunks=chunks), dataset)
        return
    line = head.count(b"\n", 0, prolog.size) + 1
    read_rdfxml(replace(document, chunks=skip(prolog.size, chunks)), dataset, prolog.entities, line)
    add_prefixes(dataset, prolog.namespaces)


def _read_owl(syntax: str, document: Input, dataset: Dataset) -> None:
    parser = import_module(f"materialize.read.owl_syntax.{syntax}")
    parser.parse(as_stream(document.chunks), document.name, document.base, dataset)
