"""Follows a slip's consequences, so that lines rightly worked from it are not reported again."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from flint import acb, ctx, fmpq

from symrel.algebra.balls import Value, divide
from symrel.checking.comparing import PRECISIONS, Values, both, compare, same
from symrel.checking.evaluation import Trial
from symrel.checking.truth import Meaning
from symrel.checking.world import Function, Subject, World
from symrel.errors import SymrelError
from symrel.formula import build as b
from symrel.formula import nodes as n
from symrel.formula.nodes import ONE, ZERO, Node, Sym, T
from symrel.formula.walk import descendants

MOST_LINES_BACK = 14


@dataclass(frozen=True)
class Line:
    left: Node
    right: Node
    number: int
    # The wrong line that it is, or that it follows from.
    origin: int | None = None


def is_differential(*sides: Node) -> bool:
    return any(isinstance(part, n.Derivative) or getattr(part, "primes", 0) for part in descendants(n.Add(sides)))


class Slips:
    def __init__(self) -> None:
        self.lines: list[Line] = []
        self.replaced: dict[Subject, Function] = {}
        self.misread: dict[str, Any] = {}
        self.origins: dict[object, int] = {}

    def world(self, world: World) -> World:
        return replace(world, replaced=dict(self.replaced), misread=dict(self.misread))

    def latest(self, subjects: set[Subject]) -> int:
        members = {subject.member for subject in subjects if isinstance(subject, Meaning)}
        related = [line for key, line in self.origins.items() if key in subjects or key in members]
        return max(related or self.origins.values() or [line.origin or 0 for line in self.lines])

    def note(self, line: Line, world: World, values: Values) -> None:
        """Remember a line. A false one changes what later lines are held against, and a true one may set that right."""
        self.lines.append(line)
        subject = world.subject(line.left)
        if line.origin is None:
            if subject and _is_general(line.left, world) and not world.meanings(line.right):
                self.replaced.pop(subject, None)
            return
        was_carried = line.origin != line.number
        if not was_carried and (row := _state_equation(line, world, values)):
            self.misread[row[0]], self.origins[row[0]] = row[1], line.origin
        elif was_carried and compare(line.left, line.right, self.world(world), values).holds:
            return
        elif solved := solved_for(line, world):
            self.replaced[solved[0]], self.origins[solved[0]] = solved[1], line.origin

    def forget(self, subject: Subject) -> None:
        self.replaced.pop(subject, None)

    def origin_of(self, line: Line, world: World, values: Values) -> int | None:
        """The slip from which a false line was rightly worked, judging by the earlier lines themselves."""
        slipped = self.world(world)
        solved = solved_for(line, world)
        for earlier in reversed(self.lines[-MOST_LINES_BACK:]):
            if earlier.origin and _are_equivalent(earlier, line, slipped, values):
                return earlier.origin
            if not solved or not (earlier.origin or self.replaced) or not _mentions(earlier, solved[0], world):
                continue
            # A line that would hold whatever this one said is no source for it.
            anything = (
                solved[0],
                Function(solved[1].parameter, b.add(Sym("#", "any"), n.Call(Sym("#"), (solved[1].parameter,)))),
            )
            if (
                not _follows(earlier, solved, slipped, values)
                or compare(earlier.left, earlier.right, slipped.replacing(*anything), values).holds
            ):
                continue
            if earlier.origin or not _follows(earlier, solved, world, values):
                return earlier.origin or self.latest(_subjects(earlier, world))
        return None


def _subjects(line: Line, world: World) -> set[Subject]:
    return {subject for part in descendants(n.Add((line.left, line.right))) if (subject := world.subject(part))}


def _mentions(line: Line, subject: Subject, world: World) -> bool:
    forms = {replace(subject, form=form) for form in ("time", "transform")} if isinstance(subject, Meaning) else set()
    return bool(_subjects(line, world) & {subject, *forms})


def _is_general(side: Node, world: World) -> bool:
    """Whether a side is a whole function or a constant, and not a function at one point."""
    meaning = world.meaning(side)
    return (
        not isinstance(side, n.Call)
        or side.args[0] in (T, world.variable)
        or bool(meaning and meaning.form == "constant")
    )


def _follows(earlier: Line, solved: tuple[Subject, Function], world: World, values: Values) -> bool:
    candidate = world.replacing(*solved)
    if not compare(earlier.left, earlier.right, candidate, values).holds:
        return False
    if not is_differential(earlier.left, earlier.right) or not isinstance(solved[0], Meaning):
        return True
    # A differential equation leaves the start open, so the start must be the true one.
    start = n.Call(Sym("P", solved[0].member or "", "*" * solved[0].starred), (ZERO,))
    true_start = n.Opaque(start, (), lambda trial: trial.in_world(replace(world, replaced={}))(start))
    return solved[0].name != "P" or bool(compare(start, true_start, candidate, values).holds)


def solved_for(line: Line, world: World) -> tuple[Subject, Function] | None:
    """The line as a formula for one quantity or name."""
    if not _is_general(line.left, world) or is_differential(line.left, line.right):
        return None
    subject = world.subject(line.left)
    meanings = world.meanings(line.left) or world.meanings(line.right)
    target = (
        subject
        if subject is not None and subject not in (T, world.variable)
        else next(iter(meanings))
        if len(meanings) == 1
        else None
    )
    if target is None or (isinstance(target, Meaning) and target.name == "matrix"):
        return None
    is_transform = getattr(target, "form", "") == "transform" or getattr(line.left, "args", ()) == (world.variable,)
    parameter = world.variable if is_transform else T
    if target == subject:
        return target, Function(parameter, line.right)

    def value(trial: Any) -> Value:
        sides = [
            both(trial.in_world(trial.world.replacing(target, Function(parameter, x))), line.left, line.right)
            for x in (ZERO, ONE)
        ]
        at_zero, at_one = (first - second for first, second in sides)
        return divide(at_zero, at_zero - at_one)

    return target, Function(parameter, n.Opaque(ONE, (parameter,), value))


def _are_equivalent(first: Line, second: Line, world: World, values: Values) -> bool:
    """Whether one line is the other times a factor, whatever the quantities in them are."""
    shared = world.meanings(first.left, first.right)
    if not shared or shared != world.meanings(second.left, second.right):
        return False
    residuals = []
    with ctx.workprec(PRECISIONS[0]):
        for choice in range(3):
            generic: dict[Subject, Function] = {
                m: _generic(m, world, f"{choice}{k}") for k, m in enumerate(sorted(shared, key=str))
            }
            trial = Trial(replace(world, replaced={**world.replaced, **generic}), values, 0)
            try:
                residuals.append(
                    [acb(a - z) for a, z in (both(trial, line.left, line.right) for line in (first, second))]
                )
            except (SymrelError, TypeError):
                return False
        (a, z), *others = residuals
        return not a.contains(0) and all(same(a * y, z * x) for x, y in others)


def _generic(meaning: Meaning, world: World, label: str) -> Function:
    parameter = world.variable if meaning.form == "transform" else T
    return Function(parameter, b.add(Sym("#", label), n.Call(Sym("#", label), (parameter,))))


def _state_equation(line: Line, world: World, values: Values) -> tuple[str, Any] | None:
    """A wrong state equation, in time or transformed, as the state and a function that gives its coefficients."""
    truth, meanings = world.truth, world.meanings(line.left, line.right)
    forms = {meaning.form for meaning in meanings if meaning.name == "P"}
    if (
        not truth
        or not truth.chain
        or not forms
        or any(m.name != "P" or len(truth.states.get(m.member or "", ())) != 1 for m in meanings)
    ):
        return None
    form = "transform" if "transform" in forms else "time"
    states = {meaning: truth.states[meaning.member or ""][0] for meaning in meanings if meaning.form == form}
    variable = world.variable if form == "transform" else T

    def residual(trial: Trial, at: int, raised: Meaning | None = None, shape: Node = ONE) -> Value:
        pinned: dict[Subject, Function] = {
            meaning: Function(variable, shape if meaning == raised else ZERO) for meaning in states
        }
        first, second = both(
            trial.given(variable, at).in_world(replace(world, replaced=pinned, misread={})), line.left, line.right
        )
        return first - second

    def leader(trial: Trial, meaning: Meaning, at: int = 1) -> Value:
        """The coefficient of this state's derivative, or of s times its transform."""
        if form == "time":
            return residual(trial, at, meaning, b.sub(T, b.number(at))) - residual(trial, at)
        return (
            residual(trial, at + 1, meaning)
            - residual(trial, at + 1)
            - residual(trial, at, meaning)
            + residual(trial, at)
        )

    def coefficients(own: Meaning, trial: Trial) -> tuple[dict[str, Value], Value | None]:
        scale, rest = leader(trial, own), residual(trial, 0)
        inflows = {state: (rest - residual(trial, 0, meaning)) / scale for meaning, state in states.items()}
        cleaned = {state: fmpq(0) if acb(rate).contains(0) else rate for state, rate in inflows.items()}
        return cleaned, -rest / scale if form == "transform" else None

    try:
        with ctx.workprec(PRECISIONS[0]):
            trial = Trial(world, values, 0)
            leaders = [meaning for meaning in states if not acb(leader(trial, meaning)).contains(0)]
            is_plain = (
                len(leaders) == 1
                and same(leader(trial, leaders[0]), leader(trial, leaders[0], 2))
                and same(residual(trial, 1), residual(trial, 2))
            )
    except (SymrelError, TypeError):
        return None
    return (states[leaders[0]], partial(coefficients, leaders[0])) if is_plain else None
