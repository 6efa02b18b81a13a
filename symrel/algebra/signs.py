"""Which expressions keep one sign while every rate is positive, and which can vanish."""

from __future__ import annotations

import random
from collections.abc import Iterable
from fractions import Fraction

from flint import fmpq

from symrel.algebra.field import Factor, Field, Poly, Ratio, to_fmpq, to_fraction
from symrel.formula.nodes import Sym
from symrel.formula.walk import symbols


class Domain:
    """Every symbol is positive. A rate such as (1-c)λ or (n-1)λ also bounds the symbol in its bracket."""

    def __init__(self, field: Field, positive: Iterable[Ratio] = ()) -> None:
        self.field = field
        self.low: dict[int, Fraction] = {}
        self.high: dict[int, Fraction] = {}
        self.assumed: dict[Factor, int] = {}
        self._signs: dict[Factor, int] = {}
        self.positive = [ratio for ratio in dict.fromkeys(positive) if ratio]
        # Shorter first: (1-c)λ must bound c before (1-c)(1-d)λ can bound d.
        for ratio in sorted(self.positive, key=lambda ratio: len(ratio.top)):
            self._assume_positive(ratio)

    def _assume_positive(self, ratio: Ratio) -> None:
        doubtful = [factor for factor, count in ratio.factors() if count % 2 and not self.sign_of(factor)]
        if not doubtful:
            return
        sign = 1 if self.field.factor(ratio.top)[0] > 0 else -1
        for factor, count in ratio.factors():
            sign *= (self.sign_of(factor) or 1) ** (count % 2)
        # Several brackets with one sign between them, as in (1-c)(1-d)λ, are read as complements of fractions.
        complements = all(_is_complement(factor.poly) for factor in doubtful) and sign == (-1) ** len(doubtful)
        if len(doubtful) == 1 or complements:
            for factor in doubtful:
                self._bound(factor, -1 if complements else sign)

    def _bound(self, factor: Factor, sign: int) -> None:
        self.assumed[factor] = sign
        self._signs.clear()
        terms = list((factor.poly * sign).terms())
        if factor.poly.total_degree() != 1 or any(terms[-1][0]):
            return
        for powers, slope in terms[:-1]:
            generator, edge = list(powers).index(1), to_fraction(-terms[-1][1] / slope)
            if all(value < 0 for _, value in terms[:-1]):
                self.high[generator] = min(edge, self.high.get(generator, edge))
            elif len(terms) == 2:
                self.low[generator] = max(edge, self.low.get(generator, edge))

    def sign_of(self, factor: Factor) -> int:
        """1 or -1 if the factor provably keeps that sign, else 0."""
        if factor not in self._signs:
            self._signs[factor] = self.assumed.get(factor) or self._poly_sign(factor.poly)
        return self._signs[factor]

    def _poly_sign(self, poly: Poly) -> int:
        if (sign := _coefficient_sign(poly)) or len(poly) > 300:
            return sign
        for generator in [g for g, degree in enumerate(poly.degrees()) if degree and (g in self.low or g in self.high)]:
            # Map the symbol's range onto the positive numbers, where coefficients of one sign are a proof.
            u = self.field.ring.gen(generator)
            low, high = to_fmpq(self.low.get(generator, 0)), self.high.get(generator)
            top, bottom = (u + low, u**0) if high is None else (u * to_fmpq(high) + low, u + 1)
            parts = self.field.coefficients(poly, generator)
            poly = sum(part * top**k * bottom ** (len(parts) - 1 - k) for k, part in enumerate(parts))
        return _coefficient_sign(poly)

    def sign(self, ratio: Ratio) -> int:
        if not ratio.bottom and (sign := _coefficient_sign(ratio.top)):
            return sign
        content = self.field.factor(ratio.top)[0]
        sign = (content > 0) - (content < 0)
        for factor, count in ratio.factors():
            sign *= self.sign_of(factor) ** abs(count)
        return int(sign)

    def vanishing(self, factors: Iterable[Factor]) -> list[Factor]:
        """Those factors, free of the transform variable, that might be zero."""
        return [f for f in dict.fromkeys(factors) if not f.degree and not self.sign_of(f) and self._has_symbols(f)]

    def _has_symbols(self, factor: Factor) -> bool:
        return bool(symbols(*(self.field.atoms[i] for i in self.field.lift(factor.poly).generators())))

    def dimensionless(self) -> set[int]:
        """The generators that are added to a plain number in some rate: coverages, counts and the like."""
        shifted = [factor.poly for factor in self.assumed if not any(factor.poly.monoms()[-1])]
        return {i for poly in shifted for i in self.field.lift(poly).generators()}

    def sample(self, chance: random.Random) -> dict[Sym, Fraction]:
        """A point in general position, with every rate positive if one can be found."""
        point: list[Fraction] = []
        for attempt in range(200):
            point = []
            for generator in range(len(self.field.atoms)):
                low = self.low.get(generator, Fraction(0))
                span = self.high.get(generator, low + 2) - low
                point.append(
                    low + span * Fraction(chance.randrange(1000, 9900), 10007 * chance.randint(1, 1 + attempt // 10))
                )
            exact = list(map(to_fmpq, point))
            if all(factor.poly(*exact) * sign > fmpq(0) for factor, sign in self.assumed.items()):
                break
        return {atom: value for atom, value in zip(self.field.atoms, point, strict=True) if isinstance(atom, Sym)}


def _coefficient_sign(poly: Poly) -> int:
    signs = {value > 0 for value in poly.coeffs()}
    return 0 if len(signs) != 1 else 1 if signs.pop() else -1


def _is_complement(poly: Poly) -> bool:
    values = poly.coeffs()
    return bool(poly.total_degree() == 1 and not any(poly.monoms()[-1]) and values[-1] < 0 < min(values[:-1]))
