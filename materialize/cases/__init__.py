"""Reasoning by cases: the logic `dl`, and what a query needs the reasoner for."""
