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

def in_named_graphs(quads: Quads) -> Quads: ...
def graph_names(quads: Quads) -> set[Term]: ...
def split_ground(terms: Terms, quads: Quads) -> tuple[Quads, Quads]:
    """The quads without blank nodes and triple terms, and the others."""
