"""Fits the reasoner to rdflib and owlready2."""
