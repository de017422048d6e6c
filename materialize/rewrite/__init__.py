"""Compiles an ontology into a query or into rules, for data that stays where it is."""
