"""Finds the value of one symbol, or the time, at which a quantity meets its target."""

from __future__ import annotations

import math
import random
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

from flint import fmpq

from symrel.algebra.balls import Evaluator, Value, is_infinite
from symrel.algebra.digits import CERTAIN_DIGITS, Number, agree, certain, context, value_of
from symrel.derivation.derive import Derivation, Deriver, assuming, given_equations
from symrel.derivation.design import roots
from symrel.derivation.design.isolation import Branch, closed_forms
from symrel.derivation.numbers import at_time
from symrel.derivation.steps import Equation, Evaluation, Result, Step, equation, heading, key_step
from symrel.derivation.workspace import Options
from symrel.errors import SymrelError, Undefined, suggestion
from symrel.formula import build as b
from symrel.formula.names import ordered
from symrel.formula.nodes import ONE, Mul, Node, Num, Opaque, Sym, T, Words
from symrel.formula.walk import rewrite, substitute, symbols
from symrel.model.problem import Problem
from symrel.model.quantities import Kind
from symrel.model.target import Target

MOST_UNITS = 200


def solve(problem: Problem, target: Target, options: Options) -> Derivation:
    return _Solver(problem, target, options).derivation()


class _Solver:
    def __init__(self, problem: Problem, target: Target, options: Options) -> None:
        self.unknown = unknown = target.unknown
        self.problem = replace(
            problem, values=problem.values.without(unknown), find=(target.quantity,), times=(), assumptions=()
        )
        self.target = target
        self.deriver = Deriver(self.problem, options)
        known = self.problem.system.symbols | symbols(*self.problem.values.relations.values(), target.time or ONE)
        if unknown not in known:
            fix = (
                "Write the target as R(t) = 0.9."
                if unknown == T
                else suggestion(unknown.name, (s.name for s in ordered(known)), "symbols")
            )
            raise SymrelError(f"The target does not depend on {unknown.name}.", fix)
        self.worked = self.deriver.formulas()
        if len(self.worked.results) != 1 or self.worked.results[0].numeric is None:
            raise SymrelError(
                f"{target.quantity} is not one number, so it cannot meet a target.",
                "Name a state, as in P:2(100) = 0.1.",
            )
        (self.result,) = self.worked.results
        if self.result.is_timed and target.time is None:
            raise SymrelError(
                f"{target.quantity} depends on time.", f"Write the target as {target.quantity}(100) = 0.95."
            )
        self.point = self.problem.values.point
        self.formula = (
            _at(self.result.formula, target.time) if self.result.is_timed and target.time else self.result.formula
        )
        self.free = (self.deriver.system.symbols | symbols(target.value, target.time or ONE)) - {unknown}
        self.steps = self.deriver.steps

    def value(self, values: Mapping[Sym, Any]) -> Value:
        assert self.result.numeric
        time = {} if self.target.time in (None, T) else {T: self.target.time}
        return self.result.numeric(Evaluator({**values, **time}))

    def gap(self, x: Fraction) -> Value:
        value = self.value({**self.point, self.unknown: x})
        return value if is_infinite(value) else value - Evaluator(self.point)(self.target.value)

    def derivation(self) -> Derivation:
        time = self.target.time if self.result.is_timed else None
        demand = equation(at_time(self.result.name, time), self.target.value)
        self.steps += [
            heading("solve", unknown=self.unknown),
            key_step("solve.equation", equation(self.formula, self.target.value), target=demand, unknown=self.unknown),
        ]
        helper = self.deriver.letters["unknown"]
        branches = closed_forms(self.formula, self.target.value, self.unknown, helper)
        if self.unknown in self.problem.system.counts:
            formula, numbers = self._whole_number()
        elif self.free <= set(self.point):
            formula, numbers = self._with_values(branches)
        else:
            formula, numbers = self._in_symbols(branches, helper), []
        return self._finished(formula, numbers)

    def _show(self, branch: Branch) -> None:
        *working, last = branch.steps or [key_step("solve.rearrange", equation(self.unknown, branch.value))]
        boxed = replace(last, detail="brief", equations=(replace(last.equations[0], boxed=True),))
        self.steps += assuming([*working, boxed], {self.unknown: branch.value})

    def _in_symbols(self, branches: list[Branch], helper: Sym) -> Node:
        """With no numbers, a branch counts if it gives back the unknown wherever it is tried."""
        level = Sym("target")
        trials = closed_forms(self.formula, level, self.unknown, helper)
        for seed in range(4):
            sample: dict[Sym, Any] = dict.fromkeys(self.free, Fraction(7, 10)) | next(
                self.worked.samples(random.Random(seed))
            )
            sample[self.unknown] = sample.get(self.unknown, Fraction(3, 5))
            sample[level] = Opaque(level, (), lambda evaluate, at=dict(sample): self.value(at))  # type: ignore[misc]
            kept = [
                i
                for i, trial in enumerate(trials)
                if i < len(branches) and _matches(trial.value, sample, value_of(self.unknown, sample))
            ]
            branches, trials = [branches[i] for i in kept], [trials[i] for i in kept]
        if not branches:
            missing = ", ".join(symbol.name for symbol in ordered(self.free - set(self.point)))
            raise SymrelError(
                f"There is no closed form for {self.unknown.name}, and a numerical root needs a value for {missing}."
            )
        self._show(branches[0])
        self.steps.append(key_step("solve.checked_symbols"))
        return branches[0].value

    def _range(self) -> tuple[Fraction, Fraction | None]:
        domain = self.worked.work.domain
        generator = domain.field.index.get(self.unknown, -1)
        return domain.low.get(generator, Fraction(0)), domain.high.get(generator)

    def _with_values(self, branches: list[Branch]) -> tuple[Node | None, list[Number]]:
        points = roots.grid(*self._range())
        numbers = [
            Number(context(CERTAIN_DIGITS + 4).divide(Decimal(x.numerator), Decimal(x.denominator)))
            for x in roots.crossings(self.gap, points)
        ]
        formula = None
        for position, number in enumerate(numbers):
            branch = next((branch for branch in branches if _matches(branch.value, self.point, number)), None)
            if branch:
                self._show(branch)
                formula, numbers[position] = formula or branch.value, value_of(branch.value, self.point)
        given = given_equations({s: v for s, v in self.point.items() if s in self.free})
        ends = [b.number(Fraction(f"{float(x):.1e}"), decimal=True) for x in (points[0], points[-1])]
        facts = {"given": given, "unknown": self.unknown, "low": ends[0], "high": ends[1], "count": len(numbers)}
        if not numbers:
            values = [y for x in points[::3] if (y := roots.certain_value(self.gap, x))]
            side = "constant" if not values else "above" if values[0] > 0 else "below"
            self.steps.append(key_step(f"solve.none_{side}", name=at_time(self.result.name, self.target.time), **facts))
            return None, []
        lines = [
            self._number_line(self.unknown, number, self._dimension(), boxed=formula is None) for number in numbers
        ]
        self.steps.append(
            key_step(
                "solve.several" if len(numbers) > 1 else "solve.value" if formula else "solve.numerical",
                *lines,
                **facts,
            )
        )
        if self._dimension() == -1:
            means = [self._number_line(b.div(ONE, self.unknown), _reciprocal(number), 1) for number in numbers]
            self.steps.append(key_step("solve.mean", *means))
        self.steps.append(key_step("solve.checked", **facts))
        return formula if len(numbers) == 1 else None, numbers

    def _whole_number(self) -> tuple[Node | None, list[Number]]:
        if missing := ordered(self.free - set(self.point)):
            raise SymrelError(
                f"A number of units is found by trial, which needs a value for {', '.join(s.name for s in missing)}."
            )
        previous = None
        for count in range(1, MOST_UNITS + 1):
            try:
                gap = roots.certain_value(self.gap, Fraction(count))
            except SymrelError:  # fewer units than the system needs
                continue
            if gap is not None and (not gap or (previous and previous * gap < 0)):
                sizes = [count - 1, count] if gap else [count]
                values = [certain(partial(self.value, {**self.point, self.unknown: fmpq(size)})) for size in sizes]
                cases = [
                    Step(
                        "solve.case",
                        {
                            "value": self._number_line(at_time(self.result.name, self.target.time), value, 0, digits=8),
                            "case": equation(self.unknown, b.number(size)),
                        },
                    )
                    for size, value in zip(sizes, values, strict=True)
                ]
                best = count if gap >= 0 else count - 1
                self.steps.append(
                    key_step("solve.whole", equation(self.unknown, b.number(best), boxed=True), cases=cases)
                )
                return b.number(best), [value_of(b.number(best), {})]
            previous = gap
        self.steps.append(key_step("solve.no_whole", unknown=self.unknown, most=MOST_UNITS))
        return None, []

    def _dimension(self) -> int:
        if self.unknown in symbols(self.target.time or ONE):
            return 1
        relations = self.problem.values.relations
        rates = [substitute(rate, relations) for rate in self.problem.system.rate_formulas()]
        if b.div(ONE, self.unknown) in rates:
            return 1
        is_factor = any(b.factors_of(rate)[-1] == self.unknown for rate in rates)
        return -1 if is_factor and self._range() == (0, None) else 0

    def _number_line(
        self, name: Node, number: Number, dimension: int, boxed: bool = False, digits: int = 5
    ) -> Equation:
        relation, written = number.written(max(self.problem.digits, digits))
        return Equation((name, written), (relation,), boxed=boxed, dimension=dimension)

    def _finished(self, formula: Node | None, numbers: list[Number]) -> Derivation:
        def missing(evaluate: Evaluator) -> Value:
            raise Undefined(f"{self.unknown.name} has no closed form.", "Its numerical values are in the solution.")

        found = formula or Opaque(Words("no closed form" if numbers else "no solution"), (), missing)
        answers: list[tuple[str, Node, Node, list[Number]]] = [(self.unknown.name, self.unknown, found, numbers)]
        if self._dimension() == -1 and self.unknown not in self.problem.system.counts:
            mean = b.div(ONE, formula) if formula else found
            answers.append((f"1/{self.unknown.name}", b.div(ONE, self.unknown), mean, list(map(_reciprocal, numbers))))
        results = [
            Result(key, Kind(self.unknown), name, value, None, "", self.result.conditions)
            for key, name, value, _ in answers
        ]
        evaluations = {key: [Evaluation(None, number) for number in values] for key, _, _, values in answers}
        name = at_time(self.result.name, self.target.time)
        return Derivation(self.problem, self.deriver.options, self.steps, results, [], evaluations, target_name=name)


def _at(formula: Node, time: Node) -> Node:
    """The formula at a time, with that number in front of each product: 4λt becomes 400λ."""

    def rule(part: Node) -> Node | None:
        if not (isinstance(part, Mul) and T in part.factors and isinstance(time, Num)):
            return time if part == T else None
        scale = math.prod((factor.value for factor in part.factors if isinstance(factor, Num)), start=time.value)
        return b.mul(
            b.number(scale, decimal=True), *(_at(f, time) for f in part.factors if f != T and not isinstance(f, Num))
        )

    return rewrite(formula, rule)


def _reciprocal(number: Number) -> Number:
    return Number(context(CERTAIN_DIGITS + 4).divide(1, number.value), 1 / number.exact if number.exact else None)


def _matches(formula: Node, values: Mapping[Sym, Any], number: Number) -> bool:
    try:
        return agree(number, value_of(formula, values, (128, 512)), 20)
    except Undefined:
        return False
