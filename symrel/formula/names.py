"""Names of symbols: Greek letters, subscripts, and the order in which a writer lists them."""

from __future__ import annotations

import re
from collections.abc import Iterable

from symrel.formula.nodes import Sym

_LOWER = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi"
GREEK = dict(zip(f"{_LOWER} omega".split(), "αβγδεζηθικλμνξπρστυφχψω", strict=True))
GREEK |= dict(
    zip(["Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Phi", "Psi", "Omega"], "ΓΔΘΛΞΠΣΦΨΩ", strict=True)
)
GREEK_NAMES = {letter: name for name, letter in GREEK.items()} | {"µ": "mu", "ϵ": "epsilon", "ϕ": "phi", "ϑ": "theta"}
GREEK_VARIANTS = {"varepsilon": "epsilon", "varphi": "phi", "vartheta": "theta", "varrho": "rho", "lamda": "lambda"}
SUPERSCRIPTS = dict(zip("0123456789+-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", strict=True))
SUBSCRIPTS = dict(zip("0123456789", "₀₁₂₃₄₅₆₇₈₉", strict=True))


def natural_key(text: str) -> tuple[tuple[int, str], ...]:
    """Sorts "2" before "10"."""
    return tuple((len(part), part) if part.isdigit() else (10**6, part) for part in re.findall(r"\d+|\D+", text))


def writing_order(symbol: Sym) -> tuple[object, ...]:
    """Greek before Latin, then by letter, so that sums read λ₁ + λ₂ + λ₂⁺ + μ + r."""
    return (symbol.base not in GREEK, symbol.base.lower(), symbol.base, symbol.sup, natural_key(symbol.sub))


def ordered(symbols: Iterable[Sym]) -> list[Sym]:
    return sorted(symbols, key=writing_order)


def state_labels(names: Iterable[str]) -> dict[str, str]:
    """What stands in a circle and under a P: the names themselves if all are short and plain, else numbers."""
    listed = list(names)
    if all(re.fullmatch(r"[A-Za-z0-9]{1,9}|[A-Za-z]_[A-Za-z0-9]{1,4}", name) for name in listed):
        return {name: name for name in listed}
    return {name: str(position) for position, name in enumerate(listed, 1)}
