"""What a figure shows. Where each part goes is decided at rendering."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from symrel.formula.nodes import Node
from symrel.model.structure import Structure

MOST_PARTS_DRAWN = 7


@dataclass(frozen=True)
class Vertex:
    """`role` is "up", "failed", or "gap" for the dots that stand for states left out."""

    label: Node
    role: str = "up"
    is_start: bool = False


@dataclass(frozen=True, eq=False)
class StateGraph:
    vertices: dict[str, Vertex]
    edges: dict[tuple[str, str], Node]


@dataclass(frozen=True, eq=False)
class BlockGraph:
    structure: Structure
    labels: Mapping[str, Node]


def drawn_parts(parts: Sequence[Structure]) -> list[Structure]:
    """Of a long group, the first two parts and the last. False stands for the dots between them."""
    return list(parts) if len(parts) <= MOST_PARTS_DRAWN else [*parts[:2], False, parts[-1]]
