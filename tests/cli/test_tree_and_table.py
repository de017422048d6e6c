import pyoxigraph
import pytest

from materialize.cli.names import Names
from materialize.cli.table import table
from materialize.cli.terminal import printable
from materialize.cli.tree import DEEPEST, tree
from materialize.vocabulary import OWL_NOTHING, OWL_THING

A, B, C, D, E, F = range(1000, 1006)
NAMES = {OWL_THING: "Thing", OWL_NOTHING: "Nothing", A: "A", B: "B", C: "C", D: "D", E: "E", F: "F"}


def test_the_tree_merges_equivalents_and_opens_each_class_once():
    links = [(A, B), (B, A), (D, A), (D, B), (D, C), (E, D), (F, OWL_NOTHING)]
    assert list(tree([A, B, C, D, E, F], links, NAMES.get)) == [
        "Thing",
        "├── A ≡ B",
        "│   └── D",
        "│       └── E",
        "└── C",
        "    └── D  (see elsewhere)",
        "",
        "Nothing",
        "└── F",
    ]


def test_a_chain_of_100000_classes_has_short_lines():
    classes = range(1000, 101_000)
    lines = list(tree(classes, ((cls + 1, cls) for cls in classes[:-1]), str))
    assert sum("└" in line for line in lines) == len(classes)
    assert max(map(len, lines)) < 4 * DEEPEST + 40


def test_a_ladder_of_diamonds_has_one_line_for_each_link():
    classes = range(1000, 1060)
    links = [(sub, sup) for sup in classes for sub in classes if sub // 2 == sup // 2 + 1]
    assert len(list(tree(classes, links, str))) == 1 + 2 + len(links)


def test_the_table_aligns_wide_letters_and_shows_controls_as_text():
    rows = [
        [pyoxigraph.Literal("漢字"), pyoxigraph.NamedNode("http://example.org/a")],
        [pyoxigraph.Literal(7), pyoxigraph.Literal("[red]\x1b[2J\n", language="en")],
        [None, pyoxigraph.NamedNode("http://example.org/a/b")],
    ]
    assert list(table(["x", "y"], rows, Names({"ex": "http://example.org/"}))) == [
        "x       y",
        "──────  ────────────────────────",
        '"漢字"  ex:a',
        '7       "[red]\\u001B[2J\\n"@en',
        "        <http://example.org/a/b>",
    ]


@pytest.mark.parametrize(
    ("text", "shown"),
    [("a\tb\r\n", "a\tb\r\n"), ("a\rb", "a\\u000Db"), ("\x07\x9b\u202e", "\\u0007\\u009B\\u202E")],
)
def test_printable(text, shown):
    assert printable(text) == shown
