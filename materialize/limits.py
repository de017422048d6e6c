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

MAX_TERM_CHAIN = 64
"""Terms of a JSON-LD context, each defined through the next."""
MAX_CONTEXTS = 1_000
"""The uses of remote contexts in one JSON-LD context, directly or through other contexts."""
MAX_DOWNLOADS = 1_000
MAX_DOWNLOAD_BYTES = 2 << 30
MAX_DOWNLOAD_SECONDS = 600
MAX_SILENT_SECONDS = 30
"""How long a server, or a client of the endpoint, may send nothing."""

MAX_REQUEST_BYTES = 8 << 20
MAX_URL_BYTES = 128 << 10
MAX_REQUEST_PARAMETERS = 1_000
MAX_CONNECTIONS = 512
MAX_QUICK_SECONDS = 0.5
"""After this long a request counts as slow, and no other waits for it."""
MAX_SLOW_QUERIES = 24
MAX_SLOW_EXPLANATIONS = 3

MAX_QUERY_LENGTH = 10_000_000
"""How many characters a query may have."""

MAX_QUERY_PATTERNS = 10_000
"""How many triple patterns a query may have, and how many operands of `||` and `&&` in a row."""

MAX_QUERY_NESTING = 64
"""How deep the brackets of a query may be nested."""

MAX_QUERY_GRAPH_NESTING = 8
"""How deep `GRAPH ?g` patterns, and the subqueries inside them, may be nested."""

MAX_QUERY_STEPS = 500
"""How many OPTIONAL, MINUS, BIND, subquery or arithmetic steps may each build on the last."""

MAX_MATCHING_STEPS = 2_000_000
"""The asserted quads tried for one group of blank nodes in a document that is retracted."""

MAX_COMPUTED_VALUES = 100_000
"""How many new values rules may compute, on top of two for each asserted triple."""

MAX_COMPUTING_ROUNDS = 500
"""How often rules may compute new values from what the axioms derived from the last ones."""

# Past these three a query is not refused: it gets sound answers and a warning.
MAX_FOLDING_STEPS = 1_000_000
"""The steps of the search for ways to fold one basic graph pattern into the witnesses."""
MAX_FOLDING_ROWS = 100_000
"""The rows of the tables in which a compiled query lists those ways."""
MAX_PATH_STEPS = 500
"""The length of a property path that stands for part of a role chain."""

# Past these a rewriting is sound, and comes with a warning.
MAX_CONDITIONS = 300_000
"""The conditions tried while the ontology is saturated for any data."""
MAX_WITNESS_VARIANTS = 4_000
"""The combinations of conditional facts about witnesses that one query can tell apart."""
MAX_FOLDING_CHOICES = 4_000
"""The ways to fold one group of variables that rules or a union of queries may list."""
MAX_UNFOLDED_RULES = 2_000
"""How many rules with a join may be written out in one SPARQL query."""
MAX_UNFOLDING_DEPTH = 8
"""How deep those rules may be nested."""

MAX_UNION_SIZE = 20_000
"""How many conjunctive queries a union may have, at any step. A larger one is refused."""

MAX_WITNESSES = 20_000
"""The cardinality up to which the tableau counts elements out. Above it, a model is in doubt."""

MAX_EXPLAINED_PARTS = 200_000
"""The size, with its shared parts written out, of an axiom that an explanation may look at."""
MAX_PROOF_STATEMENTS = 100
"""A larger justification is shown as a single step."""
MAX_ROOT_CAUSES = 20
"""How many unsatisfiable classes are explained at a time."""

# Nor past these, which bound the search for answers by cases.
MAX_CASE_CANDIDATES = 5_000
"""The possible answers to a pattern that are tried one by one."""
MAX_GROUNDINGS = 500
"""The ways of cutting the cycles of a pattern at named individuals."""
MAX_MERGED_PAIRS = 10_000
"""The pairs of names that the upper bound equates, if it is to be queried."""

MAX_SQL_PATTERNS = 200
"""How many triple patterns one group may have, in a query over a database."""
MAX_SQL_BRANCHES = 5_000
"""How many joins of tables one pattern may unfold into."""
MAX_SQL_EXPRESSION = 50_000
"""How many terms one expression may have, once it is written in SQL."""
