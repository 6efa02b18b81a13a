"""The distribution of the time to first failure."""

from __future__ import annotations

from functools import cached_property

from symrel.derivation.chains.study import Study
from symrel.derivation.chains.transient import TimeFunction
from symrel.derivation.steps import equation, heading, key_step
from symrel.formula import build as b
from symrel.formula.nodes import ONE, ZERO, Sym


class Reliability:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.work = study.work
        self.view = study.absorbing

    @cached_property
    def function(self) -> TimeFunction:
        """R(t), which is put on the page when it is first needed."""
        view, name = self.view, self.study.name("R")
        transient = self.study.transient(view)
        weights = view.ones(view.up)
        transient.solve(weights)
        self.work.say(heading("reliability"))
        if not weights:
            self.work.say(key_step("reliability.never_up", equation(name, ZERO, boxed=True)))
            return transient.of_curves([])
        total = equation(name, view.weighted(weights, view.P))
        self.work.say(key_step("reliability.sum", states=view.names(weights), total=total))
        return transient.measure(Sym("R"), weights, boxed="R" in self.study.names)

    def write(self) -> None:
        study, function = self.study, self.function
        study.record("R", function.written, function.conditions)
        if "F" in study.names:
            transient = study.transient(self.view)
            rest = transient.shown(
                "reliability.complement",
                study.name("F"),
                transient.complement(function),
                b.sub(ONE, study.name("R")),
                boxed=True,
            )
            study.record("F", rest.written, rest.conditions)
