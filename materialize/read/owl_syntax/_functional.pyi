from materialize.read.owl_syntax.context import Context
from materialize.vocabulary import Term

class Scanner:
    """Reads what follows `Ontology(`, from `start` on, or raises `Malformed`."""

    def __init__(self, text: bytes, start: int, context: Context) -> None: ...
    @property
    def position(self) -> int: ...
    def read_iris(self) -> list[Term]:
        """The IRIs that name the ontology and its version."""
    def read_to_end(self) -> None:
        """Map the imports, annotations and axioms."""
