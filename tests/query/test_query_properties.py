"""With no witnesses, compiling never changes what a query means."""

from contextlib import suppress
from random import Random

import pytest
from querying import compiled, solutions, store_of
from random_queries import RandomQuery, Reference, TooManyRowsError, random_data, random_statistics

PRIVATE = "<urn:materialize:test> { :a :p :secret . :secret :q :a ; :r :secret }"


def samples(seeds, *, plain):
    """Data, a query, its solutions by the standard, and its compiled text."""
    for random in map(Random, seeds):
        data, text = random_data(random), RandomQuery(random, plain=plain).text()
        with suppress(TooManyRowsError):
            expected = Reference(store_of(data)).solutions(text)
            yield data, text, expected, compiled(text, statistics=random_statistics(random)).text


@pytest.mark.parametrize("start", [0, 100])
def test_compiled_and_as_written_give_the_same_rows(start):
    with_rows = 0
    for data, text, expected, result in samples(range(start, start + 100), plain=True):
        store = store_of(data)
        assert solutions(store, result) == solutions(store, text), text
        with_rows += bool(expected)
    assert with_rows > 30


@pytest.mark.parametrize("start", [200, 300])
def test_compiled_gives_the_rows_of_the_standard_and_nothing_private(start):
    with_rows = 0
    for data, text, expected, result in samples(range(start, start + 100), plain=False):
        assert solutions(store_of(data + PRIVATE), result) == expected, text
        with_rows += bool(expected)
    assert with_rows > 30
