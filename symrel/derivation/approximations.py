"""The leading term of each result when some symbols are small, as handbooks print it."""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from symrel.algebra.balls import Evaluator
from symrel.algebra.curve_writer import write_curve
from symrel.algebra.curves import Curve
from symrel.algebra.digits import Number, certain, value_of
from symrel.algebra.field import Poly, Ratio
from symrel.algebra.poles import Response, partial_fractions
from symrel.derivation.numbers import at_time
from symrel.derivation.steps import Equation, Evaluation, Result, Step, Table, equation, heading, key_step, step
from symrel.derivation.worked import Worked
from symrel.derivation.workspace import Workspace
from symrel.errors import SymrelError, TooLarge, Undefined
from symrel.formula import build as b
from symrel.formula.names import ordered
from symrel.formula.nodes import ONE, ZERO, Div, Node, Sym, T, Words
from symrel.formula.walk import size, substitute
from symrel.model.assumptions import Assumption
from symrel.model.problem import Problem

HIGHEST_ORDER = 40
LONGEST_RESTATED = 40
POOR = 0.2
SHRINK = Fraction(1, 10**15)


@dataclass(frozen=True)
class Approximation:
    """`errors` holds, for each evaluation of the exact result, the approximate value and its relative error."""

    formula: Node
    errors: list[tuple[Node | None, Number, Number | None]]


def _by_order(poly: Poly, small: set[int], work: Workspace) -> dict[int, Ratio]:
    groups: dict[int, dict[tuple[int, ...], object]] = {}
    for powers, value in poly.terms():
        groups.setdefault(sum(int(powers[i]) for i in small), {})[powers] = value
    return {order: work.field.lift(work.field.ring.from_dict(terms)) for order, terms in groups.items()}


def series_terms(ratio: Ratio, small: set[int], work: Workspace) -> Iterator[tuple[int, Ratio]]:
    """The terms of the expansion in the small generators, lowest order first."""
    if not ratio:
        return
    top, bottom = (_by_order(poly, small, work) for poly in (ratio.top, ratio.denominator()))
    low, first = min(top), min(bottom)
    terms: list[Ratio] = []
    for k in range(HIGHEST_ORDER):
        carried = work.field.sum(bottom[first + j] * terms[k - j] for j in range(1, k + 1) if first + j in bottom)
        terms.append((top.get(low + k, work.field.zero) - carried) / bottom[first])
        if terms[-1]:
            yield low - first + k, terms[-1]


def _written_term(term: Ratio, result: Result, work: Workspace) -> Node:
    if not result.is_timed:
        return work.writer.ratio(term)
    is_mean = result.quantity.endswith("_avg")
    response = Response.inverse(work.field, partial_fractions(term / work.field.s if is_mean else term))
    if response.rooted:
        raise TooLarge
    if not is_mean:
        return write_curve(work.writer, response.curve)
    lowered = Curve(work.field, (((rate, k - 1), c) for (rate, k), c in response.curve.terms.items() if k))
    rest = Curve(work.field, (item for item in response.curve.terms.items() if not item[0][1]))
    return b.add(write_curve(work.writer, lowered), b.mul(Div(ONE, T), write_curve(work.writer, rest)))


def _leading(result: Result, small: set[int], work: Workspace) -> tuple[Node, Node | None] | None:
    """The leading term, and the first term that is dropped. A probability close to 1 keeps the term after the 1."""
    try:
        if result.is_timed and result.transform is None:
            return None
        exact = result.transform() if result.transform and result.is_timed else work.field.of(result.formula)
        terms = (_written_term(term, result, work) for _, term in series_terms(exact, small, work))
        kept = list(itertools.islice(terms, 1))
        kept += itertools.islice(terms, 1 if kept == [ONE] and result.kind.probability else 0)
        return (b.add(*kept), next(terms, None)) if kept else None
    except (TooLarge, KeyError):  # the field has no atom for what is not a rational function
        return None


def _confirm(result: Result, formula: Node, small: set[Sym], worked: Worked) -> None:
    """The relative error must vanish as the small symbols shrink."""
    point = next(worked.samples(random.Random(31)))
    point |= {symbol: point[symbol] * SHRINK for symbol in small if symbol in point}
    error = _relative_error(result, formula, point)
    if error is not None and abs(error.value) > 1e-6:
        raise SymrelError(
            f"The approximation of {result.quantity} fails its check, so it is not shown.", "This is a fault in symrel."
        )


def _relative_error(result: Result, formula: Node, values: dict[Sym, object] | dict[Sym, Fraction]) -> Number | None:
    numeric = result.numeric
    assert numeric

    def error() -> object:
        evaluate = Evaluator(values)
        exact = numeric(evaluate)
        if exact == 0:
            raise Undefined("The exact value is zero.")
        return evaluate(formula) / exact - 1

    try:
        return certain(error, (256, 1024, 4096))
    except Undefined:
        return None


def approximate(
    problem: Problem, worked: Worked, found: dict[str, list[Evaluation]]
) -> tuple[list[Step], dict[str, Approximation]]:
    work, assumptions = worked.work, problem.assumptions
    small = _small_symbols(problem, assumptions, work)
    generators = {work.field.index[symbol] for symbol in small}
    stated = [equation(a.left, a.right, relation="≪") for a in assumptions]
    steps = [heading("approximations"), key_step("approximate.assume", assumptions=stated, small=ordered(small))]
    if any(result.is_timed for result in worked.results) and not any(a.mentions_time for a in assumptions):
        steps.append(
            key_step(
                "approximate.short_times",
                products=[equation(b.mul(s, T), ONE, relation="≪") for s in ordered(small)[:4]],
            )
        )
    approximations: dict[str, Approximation] = {}
    for result in (result for result in worked.results if result.numeric):
        is_covered = result.is_timed or not all(assumption.mentions_time for assumption in assumptions)
        leading = _leading(result, generators, work) if is_covered else None
        if leading is None or leading[1] is None:
            steps.append(key_step("approximate.none" if leading is None else "approximate.exact", name=result.name))
            continue
        formula, dropped = leading
        _confirm(result, formula, small, worked)
        sides = (result.name, *[result.formula] * (size(result.formula) <= LONGEST_RESTATED), formula)
        line = Equation(sides, ("=", "≈")[3 - len(sides) :], boxed=True)
        following = dropped if dropped and size(dropped) <= LONGEST_RESTATED else None
        steps.append(
            key_step(
                "approximate.series" if result.is_timed else "approximate.leading",
                line,
                name=result.name,
                dropped=following,
            )
        )
        errors = []
        for evaluation in found.get(result.quantity, []):
            values: dict[Sym, object] = {**problem.values.point, T: evaluation.time}
            try:
                errors.append(
                    (
                        evaluation.time,
                        value_of(formula, values),
                        _relative_error(result, formula, values),
                    )
                )
            except Undefined:
                continue
        if any(error and abs(error.value) > POOR for _, _, error in errors):
            steps.append(key_step("approximate.poor", name=result.name))
        approximations[result.quantity] = Approximation(formula, errors)
    return [*steps, *_comparison(problem, worked.results, approximations, found)], approximations


def _small_symbols(problem: Problem, assumptions: Sequence[Assumption], work: Workspace) -> set[Sym]:
    small: set[Sym] = set()
    for assumption in assumptions:
        named = Assumption(substitute(assumption.left, problem.values.relations), assumption.right).small
        if missing := [
            symbol
            for symbol in ordered(named)
            if symbol not in work.field.index and problem.values.point.get(symbol) != ZERO
        ]:
            raise SymrelError(
                f"The assumption names {missing[0].name}, which is not a symbol of the formulas.",
                "Check its spelling, and leave out --numeric.",
            )
        small |= named & set(work.field.index)
    return small


def _comparison(
    problem: Problem,
    results: list[Result],
    approximations: dict[str, Approximation],
    found: dict[str, list[Evaluation]],
) -> list[Step]:
    rows = []
    for result in (result for result in results if result.quantity in approximations):
        exact = {evaluation.time: evaluation.number for evaluation in found.get(result.quantity, [])}
        for time, value, error in approximations[result.quantity].errors:
            nines = (
                -(1 - exact[time].value).adjusted() if result.kind.probability and 0.9 < exact[time].value < 1 else 0
            )
            digits = min(max(problem.digits, nines + 2), 20)
            relative = Words("–") if error is None else error.written(2)[1]
            rows.append(
                [at_time(result.name, time), exact[time].written(digits)[1], value.written(digits)[1], relative]
            )
    header = [step(f"table.{name}") for name in ("quantity", "exact", "approximate", "error")]
    return [Step("approximate.table", detail="brief", table=Table(header, rows))] if rows else []
