"""Turns the rows that a driver returns into the spellings of terms."""

import io
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

import pyoxigraph

from materialize.read.faults import excerpt
from materialize.read.spelling import iri_of
from materialize.sql.engines.database import Row
from materialize.sql.r2rml import MappingFault
from materialize.sql.terms import IRI, Shape, speller

Reader: TypeAlias = Callable[[Row], str | None]
"""Gives None for a row that has no such term."""


def term_reader(shape: Shape, places: Sequence[int]) -> Reader:
    spell = speller(shape)

    @lru_cache(maxsize=4096, typed=True)
    def spelled(*values: Any) -> str | None:
        if None in values:
            return None
        return _valid(spell(values)) if shape.sort == IRI else spell(values)

    return lambda row: spelled(*[row[place] for place in places])


def _valid(spelling: str) -> str:
    try:
        pyoxigraph.NamedNode(iri := iri_of(spelling))
    except ValueError as error:
        raise MappingFault(
            f"a row gives <{excerpt(iri)}>, which is not an absolute IRI ({error}). Use an"
            " rr:template, which escapes values, or declare @base for relative IRIs"
        ) from None
    return spelling


class Chunks(io.RawIOBase):
    """Bytes that are made as they are read."""

    def __init__(self, chunks: Iterator[bytes], name: str) -> None:
        self._chunks, self.name = chunks, name
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while not self._rest:
            if (chunk := next(self._chunks, None)) is None:
                return 0
            self._rest = memoryview(chunk)
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size
