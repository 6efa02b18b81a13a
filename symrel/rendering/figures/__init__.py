"""Lays out diagrams and draws them."""
