"""The heuristics that find plans."""
