"""Between SymPy and written forms. Only the Python interface crosses here, so commands never import SymPy."""

from __future__ import annotations

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import sympy

from symrel.errors import SymrelError, TooLarge, excerpt
from symrel.formula import build as b
from symrel.formula import nodes as n
from symrel.formula.nodes import Node, Sym
from symrel.formula.parser import parse, parse_name
from symrel.formula.walk import children, descendants

t = sympy.Symbol("t", positive=True)

_SAME_NAME = ("exp", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh", "factorial")
_FUNCTIONS = {name: getattr(sympy, name) for name in _SAME_NAME} | {
    "ln": sympy.log,
    "abs": sympy.Abs,
    "min": sympy.Min,
    "max": sympy.Max,
    "binom": sympy.binomial,
    "Gamma": sympy.gamma,
    "Phi": lambda x: sympy.erfc(-x / sympy.sqrt(2)) / 2,
    "det": lambda matrix: matrix.det(method="berkowitz"),
}
_NAMES = {function: name for name, function in _FUNCTIONS.items()}


def symbol_for(name: str) -> Sym:
    """The written symbol for a SymPy name. A name that is no formula, such as "wear out", is kept as text."""
    try:
        return parse_name(name)
    except SymrelError:
        base, sub = re.fullmatch(r"(.[^_]*)_?(.*)", name or "?", re.S).groups()  # type: ignore[union-attr]
        return Sym(base, sub)


def from_sympy(expr: Any, originals: dict[Sym, Any]) -> Node:
    """The written form of an expression. `originals` collects the caller's own symbols."""
    if expr.is_Symbol:
        symbol = symbol_for(expr.name)
        if originals.setdefault(symbol, expr) != expr:
            raise SymrelError(
                f"Two different SymPy symbols are both written {symbol.name}.",
                "Create the symbol once, with one set of assumptions, and use it throughout.",
            )
        return symbol
    if expr.is_Rational:
        return b.number(Fraction(expr.p, expr.q))
    if expr.is_Float:
        return parse(repr(float(expr)))
    if expr in (sympy.pi, sympy.E):
        return n.PI if expr == sympy.pi else b.exp(n.ONE)
    parts = [from_sympy(arg, originals) for arg in expr.args]
    if expr.is_Add:
        return b.positive_first(parts)
    if expr.is_Mul:
        return b.mul(*parts)
    if expr.is_Pow:
        return b.fn("sqrt", parts[0]) if expr.exp == sympy.S.Half else n.Pow(parts[0], parts[1])
    if expr.func in _NAMES:
        return b.fn(_NAMES[expr.func], *parts)
    if n.T in parts:
        return b.mul(symbol_for(str(expr.func)), n.T)
    raise SymrelError(f"symrel cannot work with the expression {excerpt(expr)}.", "Give it a symbol of its own.")


def to_sympy(formula: Node, originals: Mapping[Sym, Any]) -> Any:
    """A self-contained expression: every name is written out."""
    done: dict[int, Any] = {}

    def symbol(name: Sym) -> Any:
        return t if name == n.T else originals.get(name, sympy.Symbol(name.name, positive=True))

    def rebound(body: Any, variable: Sym, **assumptions: bool) -> tuple[Any, Any]:
        fresh = sympy.Dummy(variable.base, **assumptions)
        return body.xreplace({symbol(variable): fresh}), fresh

    def convert(node: Node, parts: list[Any]) -> Any:
        match node:
            case n.Num(value):
                return sympy.Rational(value.numerator, value.denominator)
            case Sym():
                return symbol(node)
            case n.Const("inf" | "pi"):
                return sympy.oo if node == n.INFINITY else sympy.pi
            case n.Add():
                return sympy.Add(*parts)
            case n.Mul():
                return sympy.Mul(*parts)
            case n.Neg():
                return -parts[0]
            case n.Div():
                return sympy.Mul(parts[0], 1 / parts[1])
            case n.Pow():
                return parts[0] ** parts[1]
            case n.Group() | n.Named():
                return parts[0]
            case n.Fn(name) if name in _FUNCTIONS:
                return _FUNCTIONS[name](*parts)
            case n.Integral(_, variable) if len(parts) == 3:
                body, fresh = rebound(parts[0], variable, positive=True)
                return sympy.Integral(body, (fresh, parts[1], parts[2]))
            case n.Series(operator, _, variable) if len(parts) == 3:
                body, fresh = rebound(parts[0], variable, integer=True)
                if operator == "sum":
                    # SymPy's doit() gets binomial sums wrong when their upper limit is an outer sum's index.
                    body = body.replace(
                        lambda inner: isinstance(inner, sympy.Sum) and inner.limits[0][2] == fresh,
                        lambda inner: _with_fixed_limit(inner, parts[2]),
                    )
                return (sympy.Sum if operator == "sum" else sympy.Product)(body, (fresh, parts[1], parts[2]))
            case n.RootSum(_, variable):
                body, fresh = rebound(parts[0], variable)
                polynomial = sympy.Add(*(part * fresh**degree for degree, part in enumerate(parts[1:])))
                # The public constructor would factor a polynomial that is already known to be irreducible.
                return sympy.RootSum._new(sympy.PurePoly(polynomial, fresh), sympy.Lambda(fresh, body))
            case n.Matrix(rows):
                return sympy.Matrix(len(rows), len(rows[0]), parts)
            case n.Bulk(poly):
                return sympy.Add(*(monomial(powers, factor, parts) for powers, factor in poly.terms()))
            case n.Opaque(nested=nested) if nested:
                return to_sympy(nested(), originals)
        raise TooLarge

    def monomial(powers: Any, factor: Any, bases: list[Any]) -> Any:
        raised = (base ** int(degree) for base, degree in zip(bases, powers, strict=True) if degree)
        return sympy.Mul(sympy.Rational(int(factor.p), int(factor.q)), *raised)

    for node in descendants(formula):
        done[id(node)] = convert(node, [done[id(child)] for child in children(node)])
    return done[id(formula)]


def _with_fixed_limit(total: Any, limit: Any) -> Any:
    index, low, high = total.limits[0]
    within = (1 + sympy.sign(high - index + sympy.S.Half)) / 2
    return sympy.Sum(total.function * within, (index, low, limit))
