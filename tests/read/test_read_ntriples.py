"""The scanner of N-Triples and N-Quads."""

import io
import re

import pyoxigraph
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from materialize import limits
from materialize.errors import InputError
from materialize.read import Dataset, read
from materialize.read._scanner import Scanner
from materialize.read.spelling import spell_iri, spell_literal
from materialize.vocabulary import XSD

QUICK = settings(derandomize=True, deadline=None, max_examples=150)
GOOD = "<urn:s> <urn:p> <urn:o> .\n"


@pytest.mark.parametrize(
    ("written", "canonical"),
    [
        (r'"\u0041\U0001F600\'"', '"A😀\'"'),
        (r'"\uD83D\uDE00"', '"😀"'),
        ('"a\tb\x01\x7f\uffff"', r'"a\tb\u0001\u007F\uFFFF"'),
        (r'"\u0022\u005c\u000A\\"', r'"\"\\\n\\"'),
        (f'"a"^^<{XSD}string>', '"a"'),
        (f'"01" ^^ <{XSD}int>', f'"01"^^<{XSD}int>'),
        ('"a"@EN-gb', '"a"@en-gb'),
        ('"a"@en_US', '"a"@en-us'),
        ('"a"@ar--rtl', '"a"@ar--rtl'),
        ('"a # b . <c>"', '"a # b . <c>"'),
        (r"<urn:\u00E9>", "<urn:é>"),
        ("<urn:a b|c>", r"<urn:a\u0020b\u007Cc>"),
        ("_:a.b", "_:b1"),
        ('<<(_:x<urn:p><<( _:x <urn:p> ")>>"@EN)>>)>>', None),
    ],
)
def test_one_term_has_one_spelling(save, lines, written, canonical):
    canonical = canonical or '<<( _:b1 <urn:p> <<( _:b1 <urn:p> ")>>"@en )>> )>>'
    path = save("a.nt", f"<urn:s>\t<urn:p>{written}. # comment\n\n<urn:s> <urn:p> {written} .")
    assert lines(path) == [f"<urn:s> <urn:p> {canonical}"] * 2


BAD_LINES = [
    (b"<urn:s> <urn:p> o .", "expected an <IRI>"),
    (b"<urn:s> <urn:p> .", "expected an <IRI>"),
    (b"<urn:s> <urn:p> _: .", "expected an <IRI>"),
    (b"<urn:s> <urn:p> <urn:o .", "an IRI is not closed"),
    (b"<urn:s <urn:p> <urn:o> <urn:g> .", "an IRI is not closed"),
    (b'<urn:s> <urn:p> "o\\" .', "a string is not closed"),
    (b'"s" <urn:p> <urn:o> .', "a term is of a kind"),
    (b"<urn:s> _:p <urn:o> .", "a term is of a kind"),
    (b"<urn:s> <urn:p> <<( <urn:s> <urn:p> )>> .", "a term is of a kind"),
    (b"<urn:s> <urn:p> <<( _:a <urn:p> _:b _:c )>> .", "a term is of a kind"),
    (b"<urn:s> <urn:p> <urn:o>", "the statement does not end with a dot"),
    (b"<urn:s> <urn:p> <urn:o> <urn:g> <urn:h> .", "the statement does not end with a dot"),
    (b"<urn:s> <urn:p> <urn:o> . x", "text follows the final dot"),
    (b'<urn:s> <urn:p> "\\q" .', "a backslash starts no valid escape"),
    (b'<urn:s> <urn:p> "\\uD800" .', "a backslash starts no valid escape"),
    (b"<urn:s> <urn:p> <urn:\\n> .", "a backslash starts no valid escape"),
    (b'<urn:s> <urn:p> "a"@1 .', "a language tag is not well formed"),
    (b'<urn:s> <urn:p> "a"@en--up .', "a language tag is not well formed"),
    (b'<urn:s> <urn:p> "caf\xe9" .', "the text is not UTF-8"),
    (b'<urn:s> <urn:p> "\xe0\x80\x80" .', "the text is not UTF-8"),
    (
        b"_:s <urn:p> " + b"<<( _:s <urn:p> " * 65 + b"_:o" + b" )>>" * 65 + b".",
        "triple terms nest",
    ),
]


@pytest.mark.parametrize(("line", "cause"), BAD_LINES)
def test_a_bad_line_is_named_or_skipped(save, lines, line, cause):
    path = save("a.nt", GOOD.encode() + (line + b"\n") * 2 + GOOD.encode())
    with pytest.raises(InputError, match=re.escape(f"a.nt:2: {cause}")):
        read([path])
    dataset = read([path], skip_invalid=True)
    assert lines(dataset) == [GOOD[:-3]] * 2
    assert dataset.warnings == [f"{path}:2: skipped 2 invalid lines, of which this is the first."]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_lines_are_counted_through_a_large_file(save, newline):
    path = save("a.nt", (GOOD * 100_000 + "<urn:s> <urn:").replace("\n", newline))
    with pytest.raises(InputError, match=r"a\.nt:100001: .* may be truncated"):
        read([path])


def test_an_endless_line_is_refused():
    class Endless:
        def read(self, size):
            return b"<" * size

    with pytest.raises(
        InputError, match=f":1: the line is longer than {limits.MAX_LINE_BYTES >> 20}"
    ):
        read([Endless()], syntax="nt")


def test_graphs_and_blank_nodes(save, lines):
    text = "_:b2 <urn:p> _:b1 .\n_:b1 <urn:p> _:b12 <urn:g> .\n_:b1 <urn:p> _:b1 _:b2 .\n"
    assert lines(save("a.nq", text), save("b.nq", "_:b1 <urn:p> _:b1 .")) == [
        "_:b1 <urn:p> _:b2",
        "_:b2 <urn:p> _:b3 <urn:g>",
        "_:b2 <urn:p> _:b2 _:b1",
        "_:b4 <urn:p> _:b4",
    ]


def test_labels_in_a_triple_term_belong_to_their_document(save, lines):
    text = "<urn:s> <urn:p> <<( _:b1 <urn:p> _:b1 )>> ."
    assert lines(save("a.nt", text), save("b.nt", text))[1].endswith("<<( _:b2 <urn:p> _:b2 )>>")


@QUICK
@given(st.lists(st.text(), min_size=1, max_size=20), st.integers(1, 90))
def test_it_spells_as_pyoxigraph_and_python_do_wherever_chunks_end(lines, texts, size):
    written = [f"<urn:s> <urn:p> {pyoxigraph.Literal('x' * len(t) * 4 + t)}" for t in texts]
    data = "".join(f"{line} .\n" for line in written).encode()
    dataset = Dataset()
    scanner = Scanner(dataset.terms, dataset.quads, "urn:")
    for start in range(0, len(data), size):
        scanner.feed(data[start : start + size])
    assert lines(dataset) == written
    assert written == [f"<urn:s> <urn:p> {spell_literal('x' * len(t) * 4 + t)}" for t in texts]


@pytest.mark.parametrize("padding", [0, 11, 12, 27, 40])
def test_every_character_of_an_iri_is_spelled_as_python_spells_it(lines, padding):
    iris = [f"urn:{'x' * padding}{chr(code)}" for code in range(300)]
    text = "".join(f"<urn:s> <urn:p> <{iri[:-1]}\\u{ord(iri[-1]):04x}> .\n" for iri in iris)
    assert lines(io.StringIO(text)) == [f"<urn:s> <urn:p> {spell_iri(iri)}" for iri in iris]
