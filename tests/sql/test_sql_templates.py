"""What is decided from templates and patterns alone, against trying every small case."""

import re
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from materialize.owl.datatypes.patterns import xpath_pattern
from materialize.sql.naturals import Type
from materialize.sql.templates import Template, is_injective, may_overlap, values_for
from materialize.sql.translate.regex import portable_pattern

VALUES = {Type.TEXT: ["", "a", "1", "-", "/", "a-", "-1"], Type.INTEGER: ["1", "-1", "11", "0"]}


@st.composite
def templates(draw):
    slots = draw(st.lists(st.sampled_from(list(VALUES)), min_size=1, max_size=3))
    fragments = [draw(st.text("a1-/", max_size=2)) for _ in range(len(slots) + 1)]
    return Template(tuple(fragments), tuple(slots), draw(st.booleans()))


def fillings(template):
    rows = product(*(VALUES[slot] for slot in template.slots))
    return {row: template.fill(list(row)) for row in rows}


@given(templates())
def test_an_injective_template_gives_back_its_values(template):
    if is_injective(template):
        assert all(values_for(template, text) == row for row, text in fillings(template).items())


@given(templates(), templates())
def test_templates_that_cannot_overlap_share_no_string(one, other):
    shared = set(fillings(one).values()) & set(fillings(other).values())
    assert may_overlap(one, other) or not shared


@pytest.mark.parametrize("flags", ["", "is"])
@pytest.mark.parametrize(
    "pattern", [".", r"\d", r"\S", r"\p{Lu}", "[a-z-[aeiou]]", "[^é-]", r"\$|\[", "k", r"[\]\\^]"]
)
def test_a_class_is_spelled_out_with_the_same_letters(pattern, flags):
    portable = re.compile(portable_pattern(pattern, flags))
    for letter in "aAbk-$[]\\^ \n\r5éÉ٣\u212a\U0001d7d8\U00010400\U0010fffd":
        assert bool(portable.search(letter)) == bool(xpath_pattern(pattern, flags).search(letter))
