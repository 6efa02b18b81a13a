"""Worked solutions of block diagrams."""
