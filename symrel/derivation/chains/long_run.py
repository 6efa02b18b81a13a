"""Measures that follow from the steady state."""

from __future__ import annotations

from symrel.derivation.chains.steady_state import SteadyState
from symrel.derivation.chains.study import Study
from symrel.derivation.chains.view import Weights
from symrel.derivation.steps import equation, heading, key_step
from symrel.formula.nodes import Node


class LongRun:
    def __init__(self, study: Study, nested: bool) -> None:
        self.study = study
        self.work = study.work
        self.view = study.view
        self.steady = SteadyState(study, nested)

    def write(self) -> None:
        study, view = self.study, self.view
        self.steady.write()
        for state in study.members("P_inf"):
            study.record("P_inf", self.steady.formula({state: self.work.field.one}), member=state)
        if study.names & {"A_inf", "U_inf"}:
            self.work.say(heading("steady_availability"))
        for name, states in (("A_inf", view.up), ("U_inf", view.failed)):
            if name in study.names:
                self._sum(name, view.ones(states))

    def _sum(self, name: str, weights: Weights) -> Node:
        formula = self.steady.formula(weights)
        sides = [self.view.weighted(weights, self.steady.name), None if self.steady.nested else formula]
        self.work.say(
            key_step(f"long_run.{name}", equation(self.study.name(name), *sides, boxed=name in self.study.names))
        )
        self.study.record(name, formula)
        return formula
