"""The choices that change how a document looks and not what it says."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from symrel.derivation.steps import DETAILS
from symrel.derivation.workspace import check_choice

ENGINES = ("auto", "tex", "typst")
POINTS_PER_EM = 10.95
CM_PER_EM = POINTS_PER_EM * 2.54 / 72.27


@dataclass(frozen=True)
class Style:
    detail: str = "lecture"
    engine: str = "auto"
    fragment: bool = False

    def __post_init__(self) -> None:
        check_choice("level of detail", self.detail, DETAILS)
        check_choice("PDF engine", self.engine, ENGINES)

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Style:
        for key in given:
            check_choice("choice of style", key, [field.name for field in fields(cls)])
        return cls(**given)

    @property
    def room(self) -> float:
        """The width of the text, in ems."""
        return 16.2 / CM_PER_EM
