"""Tells a document's syntax from its first bytes. Its name only settles what they leave open."""

import re

from materialize.read._quads import Quads
from materialize.read._scanner import Scanner
from materialize.read._terms import Terms
from materialize.read.faults import Fault, excerpt
from materialize.read.streams import HEAD_BYTES, with_line_feeds
from materialize.vocabulary import OWL, RDF

_COMMENTS = rb"(?:\s++|[#!][^\r\n]*+)*+"
_OPENINGS = (  # (the first bytes, the syntax, what must follow); the second test is the costly one
    (b"@PB", "turtle", rb"@prefix|@base|@version|(?i:PREFIX\s+[^\s:]*:|BASE\s*<)"),
    (b"<", "html", rb"(?i)(<!--.*?-->\s*)?<(!DOCTYPE\s+html|(html|head|body)[\s>])"),
    (b"<", "xml", rb"""<[?!][\w-]+\s|<!--|<[\w:.-]+\s+[\w:.-]+\s*=\s*["']|<(\w+)>[\s\S]*</\1>"""),
    (b"{[", "jsonld", rb"""\{\s*"|\[\s*\{|(\{\s*\}|\[\s*\])\s*\Z"""),
    (b"PO", "functional", rb"(Prefix|Ontology)\s*\("),
    (
        b"PONCDAIE",
        "manchester",
        rb"(Prefix|Ontology|Namespace|Class|Datatype|Individual|(Object|Data|Annotation)Property"
        rb"|(Disjoint|Equivalent)Classes):",
    ),
    (
        b"[FDOSAIR",
        "obo",
        rb"\[(Term|Typedef|Instance)\]|(format-version|data-version|ontology|date|saved-by"
        rb"|auto-generated-by|default-namespace|subsetdef|import|idspace|remark):\s",
    ),
)
_OWL_XML = (OWL, "http://www.w3.org/2006/12/owl2-xml#")
_NEVER_EMPTY = ("rdfxml", "owlxml", "jsonld", "functional")


class ForeignDocument(Fault):
    """The document may be in order, but it is not RDF or OWL."""


def syntax_of(head: bytes, hint: str | None, *, skip_invalid: bool) -> str:
    """A syntax's name, or `xml`. Turtle stands for TriG too, and N-Triples for N-Quads."""
    comments = re.match(_COMMENTS, head)
    assert comments
    text = head[comments.end() :]
    if not text and len(head) < HEAD_BYTES and hint in _NEVER_EMPTY:
        raise Fault(None, "the file is empty, so it may be truncated. Download or save it again")
    if head.startswith(b"version https://git-lfs"):
        raise Fault(1, "this is a Git LFS pointer, not the file. Run git lfs pull")
    if b"\0" in head[:512] and b'"' not in head[: head.index(b"\0")]:
        raise Fault(None, "this is binary data, not RDF or OWL. If it is an archive, unpack it")
    first = text[:1].upper()
    for starts, syntax, pattern in _OPENINGS:
        if first in starts and not _is_line(text) and re.match(pattern, text[:4096]):
            if syntax == "html":
                raise _web_page()
            return syntax
    if hint in ("functional", "manchester", "obo"):
        return hint
    if hint in ("ntriples", "nquads") or _is_line_based(head, hint, skip_invalid):
        return "ntriples"
    return "turtle"


def syntax_of_xml(root: str, namespaces: dict[str, str]) -> str:
    prefix, _, local = root.rpartition(":")
    if local.lower() == "html":
        raise _web_page()
    if local == "Ontology" and namespaces.get(prefix) in _OWL_XML:
        return "owlxml" if not prefix or RDF not in namespaces.values() else "rdfxml"
    if RDF in namespaces.values():
        return "rdfxml"
    raise ForeignDocument(
        None,
        f"this XML is neither RDF/XML nor OWL/XML: its root is <{excerpt(root)}>, and it does not"
        " declare the RDF namespace. Check that it is the right file",
    )


def _is_line(text: bytes) -> bool:
    # Spares N-Triples the compiling of the patterns for markup.
    return text.startswith((b"<http://", b"<https://"))


def _is_line_based(head: bytes, hint: str | None, skip_invalid: bool) -> bool:
    """Scan the head on trial. N-Triples is Turtle too, so a Turtle file must show a graph."""
    quads = Quads()
    scanner = Scanner(Terms(), quads, "file:///", skip_invalid=True)
    is_turtle = hint in ("turtle", "trig")
    sample = head[: 1 << 14] if is_turtle else head
    scanner.feed(b"".join(with_line_feeds(iter([sample]))))
    if len(head) < HEAD_BYTES and not is_turtle:
        scanner.feed(b"\n")
    if quads.has_named_graphs() or (skip_invalid and not is_turtle):
        return scanner.skipped <= len(quads)
    return not is_turtle and not scanner.skipped


def _web_page() -> Fault:
    return Fault(
        1, "this is an HTML page, not RDF or OWL. Download the raw file, not the page about it"
    )
