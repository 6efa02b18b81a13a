"""Formulas as they are written: trees that keep their order and brackets, and the parser that reads them."""
