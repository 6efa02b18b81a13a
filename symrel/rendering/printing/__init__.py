"""Formulas and text in each output language."""
