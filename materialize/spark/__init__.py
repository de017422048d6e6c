"""Evaluates an ontology's Datalog program on Spark, for data that outgrows one machine."""
