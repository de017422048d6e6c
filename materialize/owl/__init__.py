"""From triples to axioms, and from axioms to the normal form."""
