import io

import pyoxigraph
import pytest
from hypothesis import given
from hypothesis import strategies as st

from materialize.errors import InputError
from materialize.read import read
from materialize.read._quads import Quads
from materialize.read._terms import Terms
from materialize.read.spelling import spell_iri, spell_literal
from materialize.store import lines as layouts
from materialize.store.background import write_chunks
from materialize.store.lines import QUADS, TRIPLES, TSV_PAIRS, TSV_TRIPLES, in_graph, lines
from materialize.store.oxigraph import fill
from materialize.store.syntaxes import SYNTAXES, write_parts

XSD = "http://www.w3.org/2001/XMLSchema#"


def interned(*rows):
    terms, quads = Terms(), Quads()
    for row in rows:
        quads.add(*map(terms.intern, row))
    return terms, quads


def written(rows, syntax, prefixes=None):
    terms, quads = interned(*rows)
    stream = io.BytesIO()
    write_parts(stream, terms, [(quads, QUADS)], syntax, prefixes or {})
    return stream.getvalue()


def read_back(data):
    dataset = read([io.BytesIO(data)])
    return {tuple(dataset.terms[term] for term in quad if term) for quad in dataset.quads}


@pytest.mark.parametrize(
    ("layout", "text"),
    [
        (TRIPLES, "<u:a> <u:p> <u:b> .\n<u:b> <u:p> <u:é> .\n"),
        (QUADS, "<u:a> <u:p> <u:b> .\n<u:b> <u:p> <u:é> <u:g> .\n"),
        (in_graph("u:h"), "<u:a> <u:p> <u:b> <u:h> .\n<u:b> <u:p> <u:é> <u:h> .\n"),
        (TSV_PAIRS, "u:a\tu:b\nu:b\tu:é\n"),
        (TSV_TRIPLES, "u:a\tu:p\tu:b\nu:b\tu:p\tu:é\n"),
    ],
)
def test_layouts(layout, text):
    terms, quads = interned(("<u:a>", "<u:p>", "<u:b>"), ("<u:b>", "<u:p>", "<u:é>", "<u:g>"))
    assert b"".join(lines(terms, quads, layout)).decode() == text


@given(st.lists(st.text(max_size=30), max_size=30), st.integers(1, 200))
def test_chunks_of_any_size_are_whole_lines_in_order(texts, size):
    rows = [("<u:s>", "<u:p>", spell_literal(text)) for text in texts]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(layouts, "CHUNK_BYTES", size)
        chunks = []
        write_chunks(chunks.append, lines(*interned(*rows), TRIPLES))
    assert all(chunk.endswith(b" .\n") for chunk in chunks)
    assert b"".join(chunks).decode() == "".join(" ".join(row) + " .\n" for row in rows)


def test_a_failure_on_either_thread_reaches_the_caller():
    def failing_chunks():
        yield from [b"x"] * 10
        raise MemoryError

    def failing_write(_):
        raise BrokenPipeError

    with pytest.raises(MemoryError):
        write_chunks(len, failing_chunks())
    with pytest.raises(BrokenPipeError):
        write_chunks(failing_write, iter(lambda: b"x", None))


@pytest.mark.parametrize("syntax", SYNTAXES)
@pytest.mark.parametrize(
    "value",
    [
        spell_literal("01", f"{XSD}integer"),
        spell_literal("1.50", f"{XSD}decimal"),
        spell_literal("1", f"{XSD}boolean"),
        spell_literal("n/a", f"{XSD}int"),
        spell_literal(' <a> & "b" \\u0020\r\n\t'),
        spell_literal("été", language="fr"),
        spell_iri("http://example.org/a b"),
        spell_iri("http://example.org/a{b|c\\d"),
    ],
)
def test_every_syntax_keeps_a_term_as_it_is(syntax, value):
    row = ("<http://example.org/s>", "<http://example.org/p>", value)
    prefixes = {"ex": "http://example.org/", "not a name": "http://example.org/x", "bad": "no iri"}
    assert read_back(written([row], syntax, prefixes)) == {row}


@pytest.mark.parametrize(
    ("syntax", "predicate", "value", "cause"),
    [
        ("rdfxml", "<http://example.org/1>", '"a"', "ends in no XML name"),
        ("rdfxml", "<http://example.org/p>", '"a\\u0001"', "cannot hold the character"),
        ("jsonld", "<http://example.org/p>", "<<( <u:a> <u:b> <u:c> )>>", "RDF 1.2"),
    ],
)
def test_what_a_syntax_cannot_say_is_refused(syntax, predicate, value, cause):
    with pytest.raises(InputError, match=cause):
        written([("<u:s>", predicate, value)], syntax)


def test_blank_nodes_keep_their_labels_across_graphs_and_batches(monkeypatch):
    monkeypatch.setattr(layouts, "CHUNK_BYTES", 1)
    rows = [("_:b1", "<u:p>", f"<u:o{number}>") for number in range(60)]
    rows += [("<u:s>", "<u:p>", "<<( _:b1 <u:p> <u:o> )>>"), ("<u:s>", "<u:p>", "<u:o>")]
    terms, quads = interned(*rows)
    store = pyoxigraph.Store()
    fill(store, terms, [(quads, TRIPLES), (quads, in_graph("u:g"))])
    expected = {" ".join(row) + graph for row in rows for graph in ("", " <u:g>")}
    assert set(map(str, store)) == expected
