from materialize.read._quads import Quads
from materialize.read._terms import Terms
from materialize.read._xml import XmlReader

class RdfXmlParser:
    """Reads one RDF/XML document, from its root element on."""

    def __init__(self, xml: XmlReader, terms: Terms, quads: Quads, base: str) -> None: ...
    def feed(self, chunk: bytes) -> None:
        """Read more of the document, cut anywhere. Raises `Fault`."""
    def finish(self) -> None: ...
