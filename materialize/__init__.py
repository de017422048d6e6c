"""An OWL reasoner that writes what follows, and answers SPARQL with certain answers."""
