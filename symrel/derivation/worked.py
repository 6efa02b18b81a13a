"""One pass of working: the steps and results for one system."""

from __future__ import annotations

import random
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from fractions import Fraction

from symrel.derivation.steps import Condition, Result, Step
from symrel.formula.nodes import Sym

Point = dict[Sym, Fraction]


@dataclass(frozen=True, eq=False)
class Worked:
    """`samples` gives points, with a time, at which the results are worth testing."""

    steps: list[Step]
    results: list[Result]
    samples: Callable[[random.Random], Iterator[Point]]
    # The conditions whose special case the steps have dealt with already.
    treated: Collection[Condition] = ()
