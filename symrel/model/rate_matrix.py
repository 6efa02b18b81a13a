"""A chain given by its rate matrix, whose rows are the states left."""

from __future__ import annotations

import numbers
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from symrel.algebra.field import Ratio
from symrel.errors import SymrelError, located
from symrel.formula.given import as_formula
from symrel.formula.nodes import ZERO, Node, Sym
from symrel.model.chain import Chain, check_state_count, make_chain, pairs
from symrel.model.rates import field_for

# A diagonal that was computed in floating point may miss the row's sum by rounding alone.
FLOAT_SLACK = Fraction(1, 10**9)
BLANKS = ("", "-", ".", "*", "_")


def chain_from_matrix(matrix: Any, originals: dict[Sym, Any], *, states: Any = None, **rest: Any) -> Chain:
    rows = _rows(matrix)
    names = list(range(len(rows))) if states is None else [s[0] if isinstance(s, tuple) else s for s in pairs(states)]
    if len(names) != len(rows):
        raise SymrelError(f"The matrix has {len(rows)} rows, but {len(names)} states are listed.", at=states)
    entries = [[ZERO if str(cell).strip() in BLANKS else as_formula(cell, originals) for cell in row] for row in rows]
    if any(entries[i][i] != ZERO for i in range(len(rows))):
        _check_sums(rows, entries, names)
    transitions = [
        (source, target, rows[i][j])
        for i, source in enumerate(names)
        for j, target in enumerate(names)
        if i != j and entries[i][j] != ZERO
    ]
    return make_chain(transitions, originals, states=names if states is None else states, **rest)


def _rows(matrix: Any) -> list[Any]:
    rows = matrix.tolist() if hasattr(matrix, "tolist") else matrix
    if not isinstance(rows, list | tuple) or not rows or any(not isinstance(row, list | tuple) for row in rows):
        raise SymrelError(
            "A rate matrix must be a list of rows.", "Write each row as '- [-lambda, lambda]'.", at=matrix
        )
    check_state_count(len(rows), matrix)
    for position, row in enumerate(rows, 1):
        if len(row) != len(rows) or any(isinstance(cell, Mapping | list) for cell in row):
            raise SymrelError(f"The matrix has {len(rows)} rows, so row {position} needs {len(rows)} entries.", at=row)
    return list(rows)


def _check_sums(rows: list[Any], entries: list[list[Node]], names: list[Any]) -> None:
    field = field_for({entry for row in entries for entry in row})
    with located(rows[0]):
        ratios = [[field.of(entry) for entry in row] for row in entries]
    floats = any(_is_float(cell) for row in rows for cell in row)

    def balanced(line: list[Ratio], i: int) -> bool:
        total = field.sum(line)
        if not total or str(rows[i][i]).strip() in BLANKS:
            return True
        excess = (total / line[i]).as_fraction() if floats and line[i] else None
        return excess is not None and abs(excess) < FLOAT_SLACK

    unbalanced = [i for i, row in enumerate(ratios) if not balanced(row, i)]
    if not unbalanced:
        return
    place = rows[unbalanced[0]]
    if all(balanced([row[j] for row in ratios], j) for j in range(len(rows))):
        raise SymrelError(
            "The columns of the matrix sum to zero and its rows do not, so it looks transposed.",
            "Transpose it: row i holds the rates out of state i.",
            at=place,
        )
    if all(field.sum(row) == field.one for row in ratios):
        raise SymrelError(
            "The rows sum to 1, so these are probabilities per step, not rates.",
            "Give rates, whose rows sum to 0.",
            at=place,
        )
    raise SymrelError(
        f"The row of state {names[unbalanced[0]]} does not sum to zero.",
        "Its diagonal entry must be minus the sum of the others.",
        at=place,
    )


def _is_float(cell: object) -> bool:
    is_python_float = isinstance(cell, numbers.Real) and not isinstance(cell, numbers.Rational)
    return is_python_float or bool(getattr(cell, "is_Float", False))
