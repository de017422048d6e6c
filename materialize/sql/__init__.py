"""Relational data through R2RML: exported as triples, or queried where it is.

r2rml, views, statements    the mapping, as terms over the rows of tables
saturation, recursion       the ontology's rules, folded into the mapping
translate/                  SPARQL to the relational algebra of `algebra`
simplify, containment       the passes over that algebra
printer, dialects           the algebra as SQL, which engines/ runs
"""
