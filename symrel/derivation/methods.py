"""Sends each kind of system to the method that works it out."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from symrel.derivation.chains import introduction as chain_introduction
from symrel.derivation.chains import worker as chain_worker
from symrel.derivation.letters import Letters
from symrel.derivation.steps import Step
from symrel.derivation.worked import Worked
from symrel.derivation.workspace import Options
from symrel.model.chain import Chain
from symrel.model.problem import System
from symrel.model.quantities import Quantity


@dataclass(frozen=True)
class Method:
    introduce: Callable[[Any], list[Step]]
    # Fills in the defaults, and gives a quantity such as P one entry for each state.
    questions: Callable[[Any, Sequence[Quantity]], list[Quantity]]
    work_out: Callable[[Any, Sequence[Quantity], Letters, Options, int], Worked]


_METHODS: dict[type, Method] = {
    Chain: Method(chain_introduction.introduce, chain_worker.questions, chain_worker.work_out),
}


def method_for(system: System) -> Method:
    return _METHODS[type(system)]
