"""Reads a piece of working from top to bottom, keeping track of what the writer has defined, and judges each claim."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from symrel import progress
from symrel.checking import constants
from symrel.checking.carrying import Line, Slips, is_differential
from symrel.checking.claims import Finding, Judged, Statement
from symrel.checking.comparing import compare, value_at
from symrel.checking.definitions import Definitions, unit_names
from symrel.checking.explaining import shown
from symrel.checking.givens import Givens
from symrel.checking.notation import Side, SideReader, hours_in
from symrel.checking.obstacles import obstacle_to, unchecked
from symrel.checking.preparing import has_both_signs, has_open_integral, prepared, with_sign
from symrel.checking.rounding import written_number
from symrel.checking.truth import Truth
from symrel.checking.verdicts import Failure, Tester
from symrel.checking.world import World
from symrel.errors import SymrelError
from symrel.formula import build as b
from symrel.formula import nodes as n
from symrel.formula.nodes import Node, Sym, T
from symrel.formula.walk import symbols
from symrel.model.quantities import KINDS

_RELIABILITY = re.compile(r"(?i:reliab|absorb|first failure)|MTTF|(?<![A-Za-z\\])[RF]\s*[(_^]")
_AVAILABILITY = re.compile(r"(?i:availab|steady)|(?<![A-Za-z\\])[AU]\s*[(_]|\\[Pp]i|[Ππ]")
_CONDITION = re.compile(
    r"\b(?:homogeneous|characteristic|setting|steady.state|equilibrium|roots? of|zeros? of)\b[^.]{0,60}$", re.I
)
_IN_WORDS = "One side is missing, or is in words."
_NEW_PROBLEM = re.compile(r"^(?:#+ *|\\\w*section\*?\{)?(?:Example|Problem|Exercise)\b", re.M)
_CONDITION_FOLLOWS = re.compile(r"(?:[\s,(]|\\q?quad|\\text\w*\{)*(?:at|when|for|if|with)(?: time)?[\s}]*")
_BESIDE = re.compile(r"(?:[\s,]|\\q?quad)+")
_STARRED_IN_TIME = re.compile(r"P[^\s=(]{0,24}\*[^\s=(]{0,12}\(t\)")


@dataclass
class _Run:
    """The sides of one chain of equalities so far, and the slip, if any, that its last side inherits."""

    sides: list[Side | None]
    origin: int | None = None
    is_definition: bool = False


class Judge:
    def __init__(self, truth: Truth | None, statements: Sequence[Statement]) -> None:
        self.statements = statements
        stars = any(_STARRED_IN_TIME.search(side) for statement in statements for side in statement.sides)
        groups = truth.merged.states if truth and truth.merged else ()
        world = World(
            truth,
            stars_absorb=stars,
            unit_names=unit_names(statements),
            has_groups=any(g in side for g in groups[:1] for s in statements for side in s.sides),
        )
        self.givens = Givens(world)
        self.reader = SideReader({*world.model_symbols, *self.givens.parameters}, truth.problem.unit if truth else "")
        self.definitions = Definitions(world, self.givens, self.reader, statements)
        self.tester = Tester(self.givens)
        self.slips = Slips()
        self.run = _Run([None])
        self.position = 0
        self.units: dict[Node, Fraction] = {}
        text = " ".join(f"{s.lead} {' '.join(s.sides)}" for s in statements)
        self.givens.may_absorb = bool(_RELIABILITY.search(text)) or not _AVAILABILITY.search(text)

    @property
    def world(self) -> World:
        return self.definitions.world

    def claims(self) -> Iterator[Judged]:
        span = None
        for self.position, statement in enumerate(self.statements):  # noqa: B020
            prose = statement.span.prose if statement.span is not span else ""
            if statement.span.after_heading and statement.span is not span:
                self.givens.supposed.clear()
            if _NEW_PROBLEM.search(prose):
                self.givens.forget_results()
            self.givens.may_absorb |= bool(_RELIABILITY.search(" ".join([prose, *statement.sides])))
            span = statement.span
            progress.report(f"checking line {statement.signs[0].line}")
            for judged in self._statement(statement):
                yield replace(judged, prose=prose)
                prose = ""

    def _condition_after(self, statement: Statement) -> list[tuple[Node, Node]]:
        """In "P₁ = 0 at t = 0" or "MTTF = … if c = 1", a condition comes after the claim that it belongs to."""
        for following in self.statements[self.position + 1 : self.position + 2]:
            is_beside = following.span is statement.span and _BESIDE.fullmatch(following.lead)
            if (is_beside or _CONDITION_FOLLOWS.fullmatch(following.lead)) and following.signs[0].relation == "=":
                first, second = (self._read(side, following) for side in following.sides[:2])
                if isinstance(first, Side) and isinstance(second, Side):
                    return [(first.node, second.node)]
        return []

    def _in_each_case(
        self, left: Side, relation: str, right: Side, naming: Side, statement: Statement, line: int
    ) -> Finding:
        findings = []
        for case in (right, *right.other_cases):
            self.givens.suppose([*case.supposes, *self._condition_after(statement)], case.node, self.world)
            findings.append(self._claim(left, relation, case, naming if case is right else case, statement, line))
            self.givens.for_one_claim = {}
        return next((finding for finding in findings if finding.verdict not in ("correct", "defined")), findings[0])

    def _read(self, text: str, statement: Statement) -> Side | str:
        if self.reader.is_prose(text, statement.span.is_plain):
            return _IN_WORDS
        try:
            return self.reader.read(text, statement.span.is_plain)
        except SymrelError as error:
            return error.cause

    def _statement(self, statement: Statement) -> Iterator[Judged]:
        source = " ".join(statement.span.text.split())
        if statement.signs[0].relation == "inside":
            yield Judged(
                statement.signs[0].line,
                source,
                None,
                unchecked("unreadable", "The sign stands inside brackets or braces, where it cannot be checked."),
            )
            return
        pair = self.reader.read_names(statement.sides[0], statement.span.is_plain)
        sides = [
            Side((pair[0],)) if pair and not k else self._read(text, statement)
            for k, text in enumerate(statement.sides)
        ]
        if statement.sides[0] or self.run.sides[-1] is None:
            self.run = _Run([sides[0] if isinstance(sides[0], Side) else None])
        else:
            sides[0] = self.run.sides[-1]
        for k, sign in enumerate(statement.signs):
            left, right = sides[k], sides[k + 1]
            source = " ".join(
                f"{statement.sides[k].strip('& ')} {sign.relation} {statement.sides[k + 1].strip('& ')}".split()
            )
            if sign.relation not in "=≈":
                self.givens.small |= (
                    symbols(left.node) - {T} if sign.relation == "≪" and isinstance(left, Side) else set()
                )
                if sign.relation == "→" and not k and isinstance(left, Side) and isinstance(right, Side):
                    self.givens.tend(left.node, right.node, self.world)
                self.run = _Run([right if isinstance(right, Side) else None])
                continue
            earlier = [side for side in self.run.sides if side]
            is_name = (
                isinstance(left, Side) and isinstance(left.node, Sym | n.Call) and not self.world.meaning(left.node)
            )
            if right is _IN_WORDS and is_name and not k and statement.sides[1]:
                yield Judged(
                    sign.line, source, None, Finding("defined", "words", ["This says in words what a name means."])
                )
            elif isinstance(right, str) or (isinstance(left, str) and not earlier):
                yield Judged(
                    sign.line, source, None, unchecked("unreadable", right if isinstance(right, str) else str(left))
                )
            else:
                left = left if isinstance(left, Side) else earlier[-1]
                # In λ₁ = λ₂ = λ = 0.01, the first two are set to λ, and λ to the number.
                names = itertools.takewhile(
                    lambda side: isinstance(side, Side) and isinstance(side.node, Sym), sides[k + 1 :]
                )
                naming = [right, *(side for side in names if isinstance(side, Side))][-1]
                finding = (
                    self._pair(pair, right, sign.line)
                    if pair and not k
                    else self._in_each_case(left, sign.relation, right, naming, statement, sign.line)
                )
                yield Judged(sign.line, source, (left.node, sign.relation, right.node), finding)
            self.run.sides.append(right if isinstance(right, Side) else None)

    def _pair(self, names: list[Sym], right: Side, line: int) -> Finding:
        if not has_both_signs(right.node):
            return unchecked("unreadable", "Two names stand on the left, but there is no ± on the right.")
        values = [with_sign(right.node, plus) for plus in (True, False)]
        if not any(name in self.world.names for name in names):
            for name, value in zip(names, values, strict=True):
                self.definitions.name(name, value)
            return Finding("defined", "name", ["This defines ", names[0], " and ", names[1], "."])
        self.run.sides[-1] = None
        findings = [self._judged(name, "=", value, line) for name, value in zip(names, values, strict=True)]
        return next((finding for finding in findings if finding.verdict != "correct"), findings[0])

    def _claim(self, left: Side, relation: str, right: Side, naming: Side, statement: Statement, line: int) -> Finding:
        is_first = len(self.run.sides) == 1
        if is_first or (self.run.is_definition and isinstance(left.node, Sym) and left.node not in self.world.names):
            finding = self.definitions.introduce(
                left.node, relation, naming.node, statement.lead, self.tester, self.slips
            )
            self.run.is_definition = finding is not None
            if finding:
                self.units |= {left.node: right.hours} if right.hours else {}
                return finding
        pairs = [(self._in_unit_of(right, left, a), z) for a in left.readings for z in right.readings]
        chosen = self._best_reading(pairs, relation, line) if len(pairs) > 1 else pairs[0]
        if len(pairs) > 1:
            self.run.sides[-1] = Side((chosen[0],), left.hours)
        if has_both_signs(n.Add(chosen)):
            findings = [
                self._judged(with_sign(chosen[0], plus), relation, with_sign(chosen[1], plus), line)
                for plus in (True, False)
            ]
            return next((finding for finding in findings if finding.verdict != "correct"), findings[0])
        finding = self._judged(chosen[0], relation, chosen[1], line)
        if chosen[0] not in left.readings and finding.correction:
            finding = replace(
                finding,
                correction=(left.node, *finding.correction[1:]),
                words=["In the right side's unit: ", *finding.words],
            )
        return (
            replace(
                finding,
                words=[
                    *finding.words,
                    " It can be read in two ways; this reading is ",
                    chosen[0],
                    f" {relation} ",
                    chosen[1],
                    ".",
                ],
            )
            if len(pairs) > 1
            else finding
        )

    def _in_unit_of(self, right: Side, left: Side, node: Node) -> Node:
        """The left side in the right side's unit, where both are known and differ."""
        unit = hours_in(self.world.truth.problem.unit) if self.world.truth else None
        meaning = self.world.meaning(self.run.sides[0].node) if self.run.sides[0] else None
        dimension = KINDS[meaning.name].dimension if meaning and meaning.name in KINDS else 0
        head = self.run.sides[0].node if self.run.sides[0] else node
        hours = left.hours or (unit**dimension if unit and dimension else self.units.get(head))
        if right.hours and isinstance(head, Sym):
            self.units.setdefault(head, right.hours)
        return (
            b.mul(b.number(hours / right.hours), n.Group(node))
            if hours and right.hours and hours != right.hours
            else node
        )

    def _head(self) -> list[Node]:
        return [side.node for side in self.run.sides[:-1] if side][:1]

    def _judged(self, left: Node, relation: str, right: Node, line: int) -> Finding:
        if has_open_integral(left) and not has_open_integral(right) and self._head() and self.run.origin is None:
            left = self._head()[0] if self.world.meanings(*self._head()) else left
        written = Line(left, right, line)
        left, right = prepared(left, right, self.world)
        world, note = self.definitions.world_for(left, right, self.position, self.tester, self.slips)
        result = self.tester.test(left, relation, right, world)
        if isinstance(result, Finding):
            return self._true(Line(left, right, line), relation, replace(result, words=[*result.words, *note]), world)
        if right == n.ZERO and len(self.run.sides) == 1 and self._is_condition(left, world):
            return Finding("defined", "condition", ["This sets a condition, and is not claimed to hold always."])
        if obstacle := obstacle_to(left, right, self.givens, result, len(self.run.sides) > 1):
            return self._target(left, relation, right, world, result) or obstacle
        false = Line(left, right, line)
        self.run.origin = self._origin(false, relation, world, result)
        self.slips.note(replace(false, origin=self.run.origin or line), world, result.level.values)
        self.definitions.taint(self.run.origin or line)
        if self.run.origin:
            self._inherit(right, line)
            return _carried(self.run.origin)
        self.run.origin = line
        self._inherit(right, line)
        finding = self.tester.explain(left, relation, right, result)
        return (
            finding
            if (left, right) == (written.left, written.right) or isinstance(written.right, n.Matrix)
            else replace(finding, correction=None)
        )

    def _is_condition(self, left: Node, world: World) -> bool:
        """Whether `left = 0` is a characteristic or homogeneous equation, or says that the state is steady."""
        is_slope = isinstance(left, n.Derivative) or (isinstance(left, n.Call) and left.primes > 0)
        has_cue = _CONDITION.search(self.statements[self.position].lead)
        if is_slope or world.meanings(left):
            return bool(has_cue and is_differential(left))
        return bool(has_cue or world.variable in symbols(left))

    def _inherit(self, right: Node, line: int) -> None:
        """What the chain is about now has the wrong value that its last side gives it."""
        for head in self._head():
            if self.world.subject(head) and self.run.origin:
                self.slips.note(Line(head, right, line, self.run.origin), self.world, {})

    def _true(self, line: Line, relation: str, finding: Finding, world: World) -> Finding:
        head = self._head()
        if (
            self.run.origin
            and head
            and isinstance(self.tester.test(head[0], relation, line.right, world, prove=False), Failure)
        ):
            self._inherit(line.right, line.number)
            return _carried(self.run.origin)
        if origin := self.definitions.tainted(line.left, line.right):
            self.run.origin = origin
            return _carried(origin)
        self.run.origin = None
        if early := self.tester.rounded_too_early(
            [] if self.run.is_definition else head, line.left, relation, line.right, world
        ):
            self.run.origin = line.number
            self._inherit(line.right, line.number)
            return early
        self._note_rounding(head[0] if head else line.left, relation, line.right, finding)
        self.slips.note(line, world, {})
        # Should one of these constants be got wrong, it is the quantity at the head of the chain that follows it.
        if head and self.definitions.just_fitted:
            self.slips.note(replace(line, left=head[0]), world, {})
        # A state equation that has the repair of a failed state in it shows which chain the writer is solving.
        if (
            self.givens.may_absorb
            and is_differential(line.left, line.right)
            and world.truth
            and world.truth.chain
            and world.truth.chain.is_repaired
        ):
            holds = [
                compare(line.left, line.right, replace(world, absorbing=choice), {}, only=0).holds
                for choice in (False, True)
            ]
            self.givens.may_absorb = holds != [True, False]
        return finding

    def _note_rounding(self, source: Node, relation: str, right: Node, finding: Finding) -> None:
        number = written_number(right, relation == "≈")
        if finding.reason == "rounded" and number and number.digits >= 2:
            self.givens.rounded[abs(number.value)] = source if number.value > 0 else b.neg(source)

    def _origin(self, line: Line, relation: str, world: World, failure: Failure) -> int | None:
        if not any(earlier.origin for earlier in self.slips.lines):
            return None
        for retold, setting in self.slips.retellings(line, world):
            if isinstance(self.tester.test(retold.left, relation, retold.right, setting, prove=False), Finding):
                return retold.origin
        return self.slips.origin_of(line, world, failure.level.values)

    def _best_reading(self, pairs: list[tuple[Node, Node]], relation: str, line: int) -> tuple[Node, Node]:
        """Where a spelling such as 1/2λ has two readings, the writer gets the one that is right, or rightly worked."""
        failures = []
        for left, right in pairs:
            result = self.tester.test(left, relation, right, self.world, prove=False)
            if isinstance(result, Finding):
                return left, right
            failures.append(result)
        tried = zip(pairs, failures, strict=True)
        return next(
            (p for p, failure in tried if self._origin(Line(*p, line), relation, self.world, failure)), pairs[0]
        )

    def _target(self, left: Node, relation: str, right: Node, world: World, failure: Failure) -> Finding | None:
        """An equation for one open symbol, which the working goes on to solve."""
        open_symbols = [symbol for symbol in failure.outcome.point if "#" not in symbol.name]
        if (
            failure.outcome.holds is None
            or len(open_symbols) != 1
            or not self.definitions.is_solved_later(open_symbols[0], self.position)
        ):
            return None
        if any(isinstance(name, n.Call) for name in world.unknown(left, right)):
            return None
        values = {symbol: value for symbol, value in failure.level.values.items() if symbol != open_symbols[0]}
        if len(found := constants.root_of(left, right, open_symbols[0], world, values)) != 1:
            return None
        self.givens.state(open_symbols[0], found[0])
        return Finding(
            "defined",
            "target",
            [
                "This is the equation to solve. It fixes ",
                open_symbols[0],
                " ≈ ",
                shown(value_at(found[0], world, {})),
                ".",
            ],
        )


def _carried(origin: int) -> Finding:
    return Finding("carried", "carried", [f"This is rightly worked from the slip on line {origin}."])
