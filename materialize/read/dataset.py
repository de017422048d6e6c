"""What reading produces: integer quads, and where they came from."""

from dataclasses import dataclass, field

from materialize.read._quads import Quads
from materialize.read._terms import Terms
from materialize.vocabulary import Term


@dataclass(frozen=True)
class Document:
    """One file or graph that was read, and the positions of its quads."""

    name: str
    quads: range


@dataclass
class Dataset:
    """The asserted quads of all the inputs, in the order read, repeats included."""

    terms: Terms = field(default_factory=Terms)
    quads: Quads = field(default_factory=Quads)
    documents: list[Document] = field(default_factory=list)
    prefixes: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    omissions: list[tuple[str, str]] = field(default_factory=list)
    """What was not read, such as a missing import, and why. Each makes the result incomplete."""
    originals: dict[Term, object] = field(default_factory=dict)
    """For a blank node from rdflib, its `BNode`; for one from owlready2, its storid."""
    absent: frozenset[Term] = frozenset()
    """Typed literals that the term table still has, though updates have left them in no quad."""
