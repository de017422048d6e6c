"""From the syntax tree of a SPARQL query to blocks."""
