from collections.abc import Iterable
from typing import Final

from materialize.read._quads import Quads
from materialize.read._terms import Terms
from materialize.read.owl_syntax.context import Tree
from materialize.read.owl_syntax.templates import Template
from materialize.vocabulary import Term

FRESH: Final = 0
ANNOTATED: Final = 1
OPERANDS: Final = 2
SORTS: Final[dict[str, int]]

class Mapper:
    """Turns constructors and their operands into triples, or raises `Malformed`.

    The ontology's header comes first, as an `Ontology` of its IRIs alone. Imports, annotations
    and axioms follow it.
    """

    def __init__(
        self, templates: Iterable[Template], terms: Terms, quads: Quads, max_depth: int
    ) -> None: ...
    def number(self, constructor: str) -> int:
        """The number by which other kernels open this constructor."""
    def open(self, constructor: str) -> None: ...
    def push(self, term: Term) -> None: ...
    def close(self) -> None: ...
    def write(self, tree: Tree) -> None:
        """Open a tree's constructor, write or push each of its operands, and close it."""
    def marked(self) -> dict[Term, int]:
        """The marks that each IRI got from the parameters that took it."""
