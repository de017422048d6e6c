from materialize.read._quads import Quads
from materialize.read._terms import Terms
from materialize.vocabulary import Term

def spell(
    terms: Terms,
    quads: Quads,
    start: int,
    size: int,
    columns: str,
    separator: bytes,
    ending: bytes,
    bare: bool,
) -> tuple[bytes, int]:
    """Whole lines from quad `start` on, until they fill `size` bytes, and the quad after them.

    `columns` picks the fields from "spog". With `bare`, IRIs lose their angle brackets.
    """

def read_spelled(terms: Terms, quads: Quads, text: bytes) -> None:
    """Append whole lines that `spell` wrote as N-Quads. Raises `ValueError` for other text."""

def without_rows(quads: Quads, rows: list[int]) -> Quads: ...
def absent_literals(terms: Terms, quads: Quads) -> list[Term]:
    """The terms of the kind `TYPED` that are the object of no quad."""

def in_named_graphs(quads: Quads) -> Quads: ...
def graph_names(quads: Quads) -> set[Term]: ...
def split_ground(terms: Terms, quads: Quads) -> tuple[Quads, Quads]:
    """The quads without blank nodes and triple terms, and the others."""
