from materialize.read.owl_syntax.context import Context

class Parser:
    """Maps what follows the IRIs of `Ontology(`, or raises `Malformed`."""

    def __init__(self, context: Context) -> None: ...
    @property
    def finished(self) -> bool:
        """Whether the ontology has been closed."""
    @property
    def position(self) -> int:
        """Where in the last text it stopped: at its end, an unclosed string or a fault."""
    def feed(self, text: bytes, position: int) -> None:
        """Read on in a text whose end cuts no token in two, unless that is a string."""
