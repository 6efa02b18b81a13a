import math

import mpmath as mp
import pytest
import sympy

import symrel
from symrel import systems


def test_the_lectures_required_component(run, write):
    model = write("system: series\nn: 4\nfailure: lambda\n")
    values = run("solve", model, "R(100) = 0.95", "--for", "lambda", "--json").values
    assert float(values["lambda"]) == pytest.approx(-math.log(0.95) / 400, rel=1e-15, abs=0)
    assert "1/λ ≈ 7798.3" in run("solve", model, "R(100) = 0.95", "--for", "lambda").out


@pytest.mark.parametrize("count", [2, 4])
def test_the_time_to_fall_to_a_target_has_a_closed_form(count):
    answer = symrel.solve(systems.parallel(count, failure="a"), "R(t) = 0.9", symrel.t)["t"]
    (rate,) = answer.expr.free_symbols
    assert float(answer.expr.subs(rate, 2)) == pytest.approx(-math.log(1 - 0.1 ** (1 / count)) / 2)


def test_a_symbolic_target():
    expr = symrel.solve(systems.parallel(2, failure="a", repair="m"), "MTTF = M", "m")["m"].expr
    a, goal = sympy.symbols("a M", positive=True)
    assert sympy.expand(expr - (2 * a**2 * goal - 3 * a)) == 0


def test_a_root_with_no_closed_form_has_all_its_digits(run, write):
    outcome = run("solve", write("system: standby\nfailure: a\n"), "R(10) = 0.9", "--for", "a", "--json")
    expected = mp.findroot(lambda a: (1 + 10 * a) * mp.exp(-10 * a) - mp.mpf("0.9"), 0.05)
    assert abs(mp.mpf(outcome.values["a"]) / expected - 1) < 1e-18


@pytest.mark.parametrize(("level", "count"), [("0.3", 2), ("0.3678", 2), ("0.4", 0)])
def test_several_solutions_or_none(level, count):
    solution = symrel.solve(systems.standby(failure=1), f"P:1(t) = {level}", "t")
    assert [x * math.exp(-x) for x in solution["t"].values] == pytest.approx([float(level)] * count)
    assert ("2 values" if count else "No solution") in solution.to_text()


def test_a_number_of_units_is_whole():
    assert symrel.solve(systems.parallel("N", failure=1), "MTTF = 2", "N")["N"].values == [4]


@pytest.mark.parametrize(("target", "unknown"), [("R = 0.9", "lambda"), ("R(1) = 0.9", "nu"), ("nonsense", "lambda")])
def test_bad_questions(run, target, unknown):
    assert run("solve", "proof-test", target, "--for", unknown).status == 2
