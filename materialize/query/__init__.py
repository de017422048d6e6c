"""The query compiler: SPARQL in, SPARQL for the store out."""
