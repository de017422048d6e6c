"""N-Triples, N-Quads, Turtle, TriG and RDF/XML."""

import re

from materialize.limits import MAX_NESTING
from materialize.read._checks import Brackets
from materialize.read._scanner import Scanner
from materialize.read.dataset import Dataset
from materialize.read.faults import Fault, excerpt, printable
from materialize.read.inputs import Input
from materialize.read.streams import Chunks, as_stream, feed, with_line_feeds, writer_to

_REMEDIES = {  # what pyoxigraph says, and what to say instead
    r"The prefix (.*) has not been declared": r"the prefix \1 is not declared."
    " Add an @prefix line for it",
    r"Unexpected end( of file)?": "the last statement is unfinished, so the file may be truncated."
    " Complete it",
}


def read_lines(document: Input, dataset: Dataset, *, skip_invalid: bool) -> None:
    scanner = Scanner(dataset.terms, dataset.quads, document.base, skip_invalid=skip_invalid)
    feed(scanner, with_line_feeds(document.chunks))
    if scanner.skipped:
        lines = f"{scanner.skipped:,} invalid line{'s' * (scanner.skipped > 1)}"
        place = printable(f"{document.name}:{scanner.first_skipped}")
        dataset.warnings.append(f"{place}: skipped {lines}, of which this is the first.")


def read_turtle(document: Input, dataset: Dataset) -> None:
    """Have pyoxigraph turn Turtle or TriG into N-Quads, and scan those."""
    from pyoxigraph import RdfFormat, parse, serialize

    stream = as_stream(within_nesting(document.chunks, MAX_NESTING))
    scanner = Scanner(dataset.terms, dataset.quads, document.base, raw_iris=True)
    try:
        parser = parse(stream, RdfFormat.TRIG, base_iri=document.base, lenient=True)
        with writer_to(scanner) as writer:
            serialize(parser, writer, RdfFormat.N_QUADS)
    except (SyntaxError, MemoryError, ValueError) as error:
        raise parser_fault(error, "Turtle") from None
    add_prefixes(dataset, parser.prefixes)


def read_rdfxml(document: Input, dataset: Dataset, entities: dict[str, str], line: int) -> None:
    """Read a document that starts at its root element, on the given line of its file."""
    from materialize.read._rdfxml import RdfXmlParser
    from materialize.read._xml import XmlReader

    xml = XmlReader(entities, line - 1)
    parser = RdfXmlParser(xml, dataset.terms, dataset.quads, document.base)
    feed(parser, with_line_feeds(document.chunks))


def within_nesting(chunks: Chunks, limit: int) -> Chunks:
    brackets = Brackets(limit)
    for chunk in chunks:
        brackets.feed(chunk)
        yield chunk


def parser_fault(error: SyntaxError | MemoryError | ValueError, syntax: str) -> Fault:
    """Restate an error of pyoxigraph's."""
    if isinstance(error, MemoryError):
        if "buffer" not in str(error):
            raise error
        return Fault(None, f"a term is too long for {syntax}. Shorten it, or write N-Triples")
    if isinstance(error, ValueError):
        return Fault(None, f"its own IRI is invalid ({excerpt(str(error))}). Percent-encode it")
    cause = re.sub(r"^Parser error [^:]*: ", "", error.msg)
    for pattern, message in _REMEDIES.items():
        if match := re.fullmatch(pattern, cause):
            return Fault(error.lineno, excerpt(match.expand(message)))
    return Fault(error.lineno, f"this is not valid {syntax}: {excerpt(cause)}. Correct it there")


def add_prefixes(dataset: Dataset, prefixes: dict[str, str]) -> None:
    """Keep those that Turtle and SPARQL can write. The first document to use a prefix wins."""
    for prefix, namespace in prefixes.items():
        is_name = re.fullmatch(r"([^\W\d_]([\w.-]*[\w-])?)?", prefix)
        if is_name and re.fullmatch(r'[A-Za-z][\w+.-]*:[^\x00-\x20<>"{}|^`\\]*', namespace):
            dataset.prefixes.setdefault(prefix, namespace)
