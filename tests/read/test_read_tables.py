"""The term table, the quad columns, spellings and IRI resolution."""

from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from materialize import vocabulary
from materialize.read import Quads, Terms, _terms
from materialize.read.iris import local_path, resolve
from materialize.read.spelling import iri_of, spell_iri, spell_literal, split_literal
from materialize.vocabulary import RDF, RDF_TYPE, XSD

QUICK = settings(derandomize=True, deadline=None, max_examples=100)
NUMBERS = st.integers(1, 4)
ROWS = st.lists(st.tuples(NUMBERS, NUMBERS, NUMBERS, st.sampled_from([0, 0, 7])), max_size=40)


def quads_of(rows):
    quads = Quads()
    for row in rows:
        quads.add(*row)
    return quads


def test_a_new_table_holds_the_vocabulary():
    terms = Terms()
    assert [terms[term] for term in range(len(terms))] == vocabulary.SPELLINGS


def test_terms_keep_their_numbers_as_the_table_grows():
    terms = Terms()
    spellings = [f"<urn:{'é' * (n % 40)}{n}>" for n in range(50_000)] + [f'"{"x" * 3_000_000}"']
    numbers = [terms.intern(spelling) for spelling in spellings]
    assert numbers == list(range(numbers[0], len(terms)))
    assert [terms.find(spelling) for spelling in spellings] == numbers
    assert [terms[number] for number in numbers] == spellings
    assert terms.find("<urn:absent>") == vocabulary.NO_TERM


@pytest.mark.parametrize(
    ("spelling", "kind"),
    [
        ("<urn:a>", _terms.IRI),
        ("_:a", _terms.BLANK),
        ('"a>"', _terms.STRING),
        ('"a"@en', _terms.STRING),
        ('"1"^^<urn:t>', _terms.TYPED),
        ("<<( <urn:a> <urn:b> <urn:c> )>>", _terms.TRIPLE),
    ],
)
def test_the_spelling_gives_the_kind(spelling, kind):
    terms = Terms()
    term = terms.intern(spelling)
    assert terms.kind(term) == terms.kinds()[term] == kind
    assert term in terms.of_kind(kind)


def test_new_nodes_differ_from_every_term():
    terms = Terms()
    taken, hidden = terms.intern("_:b1"), terms.hidden()
    assert len({taken, hidden, terms.blank(), terms.blank(), terms.intern(terms[hidden])}) == 5
    assert terms.kind(hidden) == _terms.HIDDEN


@QUICK
@given(ROWS, ROWS)
def test_quads_behave_like_a_list(rows, others):
    quads = quads_of(rows)
    assert list(quads) == rows
    assert list(quads.distinct()) == list(dict.fromkeys(rows))
    assert quads.has_named_graphs() == any(g for *_, g in rows)
    assert quads.predicates() == Counter(p for _, p, _, _ in rows)
    assert quads.classes() == Counter(o for _, p, o, _ in rows if p == RDF_TYPE)
    pairs = [(s, o) for s, p, o, _ in rows if p == 2]
    assert quads.pairs([2]) == {2: ([s for s, _ in pairs], [o for _, o in pairs])}
    assert quads.matching(range(len(rows)), 2) == pairs
    assert quads.instances([3]) == {3: [s for s, p, o, _ in rows if (p, o) == (RDF_TYPE, 3)]}
    known = {row[:3] for row in others}
    new = dict.fromkeys((*row[:3], 0) for row in rows if row[:3] not in known)
    assert list(quads.triples_not_in(quads_of(others))) == sorted(new, key=lambda row: row[0])
    triples = quads_of((*row[:3], 0) for row in rows)
    triples.subtract(quads_of(others))
    assert list(triples) == list(new)
    quads.extend(quads_of(others))
    assert list(quads) == rows + others


@QUICK
@given(st.text())
def test_spellings_can_be_split_again(text):
    assert iri_of(spell_iri(text)) == text
    assert split_literal(spell_literal(text)) == (text, f"{XSD}string", None)
    assert split_literal(spell_literal(text, f"urn:{text}")) == (text, f"urn:{text}", None)
    assert split_literal(spell_literal(text, None, "en-GB")) == (text, f"{RDF}langString", "en-gb")


@pytest.mark.parametrize(
    ("base", "reference", "expected"),
    [
        ("http://a/b/c?q#f", "", "http://a/b/c?q"),
        ("http://a/b/c?q", "#", "http://a/b/c?q#"),
        ("http://a/b/c?q", "?r", "http://a/b/c?r"),
        ("http://a/b/c", "d/./e/../f", "http://a/b/d/f"),
        ("http://a/b/c", "../../../d", "http://a/d"),
        ("http://a/b/c", "..", "http://a/"),
        ("http://a/b/c", "/d", "http://a/d"),
        ("http://a/b/c", "//d", "http://d"),
        ("http://a", "d", "http://a/d"),
        ("tag:a/b", "c", "tag:a/c"),
        ("http://a/b/c", "urn:x/../y", "urn:x/../y"),
    ],
)
def test_relative_iris(base, reference, expected):
    assert resolve(base, reference) == expected


@pytest.mark.parametrize("iri", ["http://a/b", "file://a/b", "file:////a/b", "file:///a%00"])
def test_only_local_files_have_a_path(iri):
    assert local_path(iri) is None
