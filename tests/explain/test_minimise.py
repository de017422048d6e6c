from array import array

import pytest
from hypothesis import given
from hypothesis import strategies as st

from materialize.explain.minimise import earliest, minimise

WAYS = st.lists(st.sets(st.integers(0, 39), max_size=6), min_size=1, max_size=4)


@pytest.mark.parametrize("shrink", [minimise, earliest])
@given(ways=WAYS)
def test_what_is_left_is_one_of_the_minimal_ways(shrink, ways):
    left = set(shrink(array("I", range(40)), lambda items: any(w <= set(items) for w in ways)))
    assert left in ways
    assert not any(way < left for way in ways)


@given(ways=WAYS)
def test_earliest_prefers_the_way_that_ends_first(ways):
    left = earliest(list(range(40)), lambda items: any(way <= set(items) for way in ways))
    assert left[::-1] == min(sorted(way, reverse=True) for way in ways)


@pytest.mark.parametrize("shrink", [minimise, earliest])
def test_a_few_needed_items_among_many_take_few_tests(shrink):
    tests = []

    def suffice(items):
        tests.append(None)
        return {5, 700, 9000} <= set(items)

    assert shrink(list(range(10_000)), suffice) == [5, 700, 9000]
    assert len(tests) < 150
