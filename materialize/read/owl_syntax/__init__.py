"""OWL's own syntaxes, read as the RDF triples that they stand for.

Each reader turns its document into constructors of the structural specification and their
operands. One `Mapper`, driven by the table in `templates`, turns those into triples.
"""
