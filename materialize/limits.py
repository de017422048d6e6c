"""The limits on input. Each is set well above real use, and input past one is refused."""

MAX_EXPRESSION_DEPTH = 200
"""How deep class expressions and data ranges may be nested."""

MAX_NUMBER_DIGITS = 10_000
"""A longer numeral is kept as an opaque value, and no rule may compute one."""

MAX_COMPUTED_STRING = 1_000_000
"""How many characters a string that a rule computes may have."""

MAX_LINE_BYTES = 64 << 20
"""A line of N-Triples or N-Quads, and a tag, comment or text of RDF/XML."""
MAX_NESTING = 250_000
"""Brackets in Turtle and elements in XML. Some tools write a list two levels deep per member."""
MAX_JSON_NESTING = 256
MAX_TRIPLE_TERM_NESTING = 64
MAX_COMPRESSION_LAYERS = 4

MAX_ENTITIES = 10_000
MAX_ENTITY_NESTING = 32
MAX_ENTITY_BYTES = 8 << 20
"""The text of all the entities that an XML document declares, expanded."""
MAX_ENTITY_GROWTH = 100
"""Past `MAX_ENTITY_BYTES`, how many times its own size the references in a document may add."""

MAX_CONTEXTS = 1_000
"""The uses of remote contexts in one JSON-LD context, directly or through other contexts."""
MAX_DOWNLOADS = 1_000
MAX_DOWNLOAD_BYTES = 2 << 30
MAX_DOWNLOAD_SECONDS = 600
MAX_SILENT_SECONDS = 30
"""How long a server may send nothing."""

MAX_QUERY_LENGTH = 10_000_000
"""How many characters a query may have."""

MAX_QUERY_PATTERNS = 10_000
"""How many triple patterns a query may have, and how many operands of `||` and `&&` in a row."""

MAX_QUERY_NESTING = 64
"""How deep the brackets of a query may be nested."""

MAX_QUERY_STEPS = 500
"""How many OPTIONAL, MINUS, BIND, subquery or arithmetic steps may each build on the last."""
