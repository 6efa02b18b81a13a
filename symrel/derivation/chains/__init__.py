"""Derivations for Markov chains: one file for each method or measure."""
