"""Reasoning by cases: the logic `dl`. The tableau is loaded only where Horn reasoning falls short."""
