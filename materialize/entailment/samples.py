"""Literals to try where a counterexample needs some data value."""

from collections.abc import Iterator
from itertools import islice

from materialize.owl.datatypes import ValueSpace, spell, value_of
from materialize.vocabulary import XSD

_SAMPLES = (
    ("sample", "string"),
    ("7919", "integer"),
    ("-7919", "integer"),
    ("0.7919", "decimal"),
    ("0.7919", "double"),
    ("0.7919", "float"),
    ("true", "boolean"),
    ("1979-01-09T07:09:19Z", "dateTime"),
    ("1979-01-09", "date"),
    ("urn:sample", "anyURI"),
)


def samples(space: ValueSpace, count: int) -> list[str]:
    """The spellings of up to so many values in the space: of all, if it has no more than that."""
    return list(islice(dict.fromkeys(_candidates(space, count)), count))


def _candidates(space: ValueSpace, count: int) -> Iterator[str]:
    common = (value_of(f'"{text}"^^<{XSD}{datatype}>') for text, datatype in _SAMPLES)
    yield from (spell(value) for value in common if value in space)
    if isinstance(space.size(), int):
        yield from map(spell, islice(space.values(), count))
