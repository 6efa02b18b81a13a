"""What a figure shows. Where each part goes is decided at rendering."""

from __future__ import annotations

from dataclasses import dataclass

from symrel.formula.nodes import Node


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
