"""Compiles a basic graph pattern into one whose matches are its certain answers."""

from materialize.query.certain.matches import Matches, certain_matches

__all__ = ["Matches", "certain_matches"]
