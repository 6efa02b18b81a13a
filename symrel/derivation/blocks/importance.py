"""Birnbaum importance: how much the system's probability of working changes with a component's."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from symrel.algebra.calculus import derivative
from symrel.algebra.digits import agree
from symrel.algebra.signs import Domain
from symrel.algebra.writer import Writer
from symrel.derivation.blocks.introduction import label_symbols
from symrel.derivation.blocks.reduction import Reduction
from symrel.derivation.blocks.study import BlockStudy, members
from symrel.derivation.chains.state_equations import MOST_EQUATIONS
from symrel.derivation.chains.view import abridged
from symrel.derivation.steps import Evaluation, Result, Step, equation, key_step
from symrel.errors import SymrelError
from symrel.formula import build as b
from symrel.formula import nodes as n
from symrel.formula.nodes import ONE, Node, Sym
from symrel.formula.walk import descendants, size, substitute, visible, written_out
from symrel.model.diagram import Diagram
from symrel.model.problem import Problem
from symrel.model.rates import field_for
from symrel.model.structure import Copies, Structure, Unit, parts_of

MOST_MULTIPLIED_OUT = 10


def write_importance(study: BlockStudy) -> None:
    diagram, work = study.diagram, study.work
    kind = "A" if diagram.is_repaired else "R"
    study.section("importance")
    leaves = study.leaves(kind, separate=True)
    # The structure once more, with a plain symbol for each component to differentiate by.
    marks: dict[str, Node] = {name: Sym("part", str(position)) for position, name in enumerate(leaves)}
    whole = Reduction(marks, label_symbols(diagram), lambda label: Sym("R", label), work.letters).whole(
        diagram.structure, ONE
    )
    back = {mark: leaves[name] for name, mark in marks.items() if isinstance(mark, Sym)}
    lines = []
    for name in members(study.quantities, "importance"):
        slope = derivative(
            whole,
            {marks[name]: ONE},
            lambda _, value: value if size(value) < 3 else n.Named(work.letters.numbered("share"), value),
        )
        slope = b.div(slope, _copies_of(name, diagram.structure))
        formula = substitute(_tidied(slope, marks), back)
        study.record("importance", formula, name)
        is_plain = not any(isinstance(part, n.Named) and part not in leaves.values() for part in visible(formula))
        lines += [equation(study.name("importance", name), formula)] * is_plain
    shown = lines if len(lines) <= MOST_EQUATIONS else lines[:3]
    work.say(key_step(f"importance.{kind}", *shown))
    if len(shown) < len(members(study.quantities, "importance")):
        work.say(key_step("importance.left_out", count=len(members(study.quantities, "importance")) - len(shown)))


def _tidied(slope: Node, marks: Mapping[str, Node]) -> Node:
    powers = [part.exponent for part in descendants(slope) if isinstance(part, n.Pow)]
    if len(marks) > MOST_MULTIPLIED_OUT:
        return slope
    if any(isinstance(part, n.Series) for part in descendants(slope)) or not all(
        isinstance(k, n.Num) and k.value < 9 for k in powers
    ):
        return written_out(slope)
    field = field_for([slope, *marks.values()])
    return Writer(Domain(field, [field.one - field.of(mark) for mark in marks.values()])).ratio(field.of(slope))


def _copies_of(name: str, structure: Structure) -> Node:
    """How many physical components bear the name. Each has an equal share of the derivative."""

    def visit(part: Structure, copies: tuple[Copies, ...]) -> None:
        if part == Unit(name):
            found[tuple(map(id, copies))] = b.mul(*(outer.count for outer in copies))
        for inner in parts_of(part):
            visit(inner, (*copies, part) if isinstance(part, Copies) else copies)

    found: dict[tuple[int, ...], Node] = {}
    visit(structure, ())
    if len(found) > 1:
        raise SymrelError(
            f"Copies of component {name} stand in several places, so they differ in importance.",
            "Give each place its own name.",
        )
    return next(iter(found.values()))


def weakest_links(problem: Problem, results: Sequence[Result], found: Mapping[str, list[Evaluation]]) -> list[Step]:
    """Once every block's importance has a value, name the block with the highest."""
    diagram = problem.system
    values = {
        r.quantity.partition(":")[2]: found[r.quantity]
        for r in results
        if r.kind.per == "component" and found.get(r.quantity)
    }
    if not isinstance(diagram, Diagram) or len(values) < max(len(diagram.components), 2):
        return []
    labels, steps = label_symbols(diagram), []
    for moment in list(zip(*values.values(), strict=True))[:3]:
        highest = max((evaluation.number for evaluation in moment), key=lambda number: number.value)
        blocks = [
            labels[name] for name, evaluation in zip(values, moment, strict=True) if agree(highest, evaluation.number)
        ]
        kind = "importance.all_equal" if len(blocks) == len(values) else "importance.weakest"
        steps.append(key_step(kind, blocks=abridged(blocks), time=moment[0].time and equation(n.T, moment[0].time)))
    return steps
