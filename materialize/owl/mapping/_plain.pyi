from collections.abc import Iterable
from typing import NamedTuple

from materialize.owl.axioms import Axiom
from materialize.read._quads import Quads
from materialize.vocabulary import Term

class Split(NamedTuple):
    axioms: list[Axiom]
    """The plain axioms, each once."""
    classes: list[Term]
    """The named classes that `remainder` does not have, ascending."""
    remainder: Quads
    """The triples of all other axioms, with every expression and declaration that they need."""

def split_off_plain_axioms(quads: Quads, kinds: bytes, datatypes: Iterable[Term]) -> Split: ...
