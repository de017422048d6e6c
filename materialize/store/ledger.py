"""The asserted quads of a store: the lines that were ever written, less those retracted."""

import gzip
import re
from bisect import bisect_left
from dataclasses import replace
from pathlib import Path
from typing import IO, NamedTuple

from materialize.read._quads import Quads
from materialize.read._terms import TRIPLE, Terms
from materialize.read.dataset import Dataset, Document
from materialize.store._lines import absent_literals, read_spelled, without_rows
from materialize.store.lines import CHUNK_BYTES, QUADS, lines


class Ledger(NamedTuple):
    dataset: Dataset
    """Every line, retracted or not."""
    retracted: list[int]
    added: int
    """How many of the last lines updates have written."""

    def standing(self) -> Dataset:
        """The lines that still count."""
        dataset, retracted = self.dataset, sorted(self.retracted)
        quads = without_rows(dataset.quads, retracted)
        bounds = ((d.name, d.quads.start, d.quads.stop) for d in dataset.documents)
        documents = [
            Document(name, range(*(end - bisect_left(retracted, end) for end in ends)))
            for name, *ends in bounds
        ]
        return replace(
            dataset,
            quads=quads,
            documents=[document for document in documents if document.quads],
            absent=frozenset(absent_literals(dataset.terms, quads)),
        )


def write_lines(file: IO[bytes], terms: Terms, quads: Quads, start: int = 0) -> None:
    with gzip.GzipFile("", "wb", 1, file, mtime=0) as packed:
        packed.writelines(lines(terms, quads, QUADS, start))


def read_lines(paths: list[Path]) -> Dataset:
    """Unlike an input, these keep their blank node labels, which are those of the database."""
    dataset = Dataset()
    terms = dataset.terms
    for path in paths:
        with gzip.open(path) as file:
            while chunk := file.read(CHUNK_BYTES):
                read_spelled(terms, dataset.quads, chunk + file.readline())
    for triple_term in terms.of_kind(TRIPLE):
        for label in re.findall(r"_:\S+", terms[triple_term]):
            terms.intern(label)  # so that no new node takes it
    return dataset
