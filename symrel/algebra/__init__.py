"""Exact and certified mathematics, with no prose."""
