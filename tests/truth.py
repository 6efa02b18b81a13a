"""An oracle in mpmath that shares no code with symrel's algebra, and gives a value to every side of every line."""

import random
from fractions import Fraction
from functools import cache

import mpmath as mp

from symrel.formula import nodes as n
from symrel.formula.names import state_labels
from symrel.formula.walk import descendants, symbols

mp.mp.dps = 60
FUNCTIONS = {"ln": mp.log, "Gamma": mp.gamma, "Phi": mp.ncdf, "binom": mp.binomial, "abs": abs, "det": mp.det}


def number(value):
    return mp.mpf(value.numerator) / value.denominator if isinstance(value, Fraction) else value


def evaluate(node, point, meaning=None):
    """`meaning(symbol, argument)` gives the model's own functions and quantities."""

    def inner(part, **_):
        return evaluate(part, point, meaning)

    def along(body, variable):
        return lambda x: evaluate(body, {**point, variable: x}, meaning)

    match node:
        case n.Num(value):
            return number(value)
        case n.Sym() if node in point:
            return inner(point[node]) if isinstance(point[node], n.Node) else number(point[node])
        case n.Sym():
            return meaning(node, None)
        case n.Call(head, (argument,)):
            return meaning(head, None if head.base == "Var" else inner(argument))
        case n.Const("inf" | "pi" as name):
            return mp.inf if name == "inf" else mp.pi
        case n.Add(terms):
            return mp.fsum(map(inner, terms))
        case n.Mul((first, *rest)):
            product = inner(first)
            for factor in rest:
                product = product * inner(factor)
            return product
        case n.Neg(arg):
            return -inner(arg)
        case n.Group(arg) | n.Named(_, arg):
            return inner(arg)
        case n.Div(top, bottom):
            return inner(top) / inner(bottom)
        case n.Pow(base, exponent):
            return inner(base) ** inner(exponent)
        case n.Fn(name, args):
            return (FUNCTIONS.get(name) or getattr(mp, name))(*map(inner, args))
        case n.Matrix(rows):
            return mp.matrix([list(map(inner, row)) for row in rows])
        case n.Derivative(body, variable, order):
            return mp.diff(along(body, variable), inner(variable), order, h=mp.mpf(10) ** -15)
        case n.Limit(body, variable, target):
            return along(body, variable)(inner(target))
        case n.Integral(n.Call(head), _, _, high) if hasattr(meaning, "area"):
            return meaning.area(head, inner(high))
        case n.Integral(body, variable, low, high):
            with mp.workdps(30):
                ends = [inner(low), inner(high)] if high != n.INFINITY else [0, 1, 10, 100, 1e3, 1e4, 1e5, mp.inf]
                return mp.quad(along(body, variable), ends)
        case n.Series(operator, body, variable, low, high):
            terms = map(along(body, variable), map(mp.mpf, range(int(inner(low)), int(inner(high)) + 1)))
            return mp.fsum(terms) if operator == "sum" else mp.fprod(terms)
        case n.RootSum(body, variable, coefficients):
            roots = mp.polyroots([inner(c) for c in reversed(coefficients)], maxsteps=500, extraprec=400)
            return mp.fsum(map(along(body, variable), roots))
        case n.Bulk(poly, args):
            values = list(map(inner, args))
            return mp.fsum(
                mp.mpf(int(c.p)) / int(c.q) * mp.fprod(v ** int(k) for v, k in zip(values, powers, strict=True))
                for powers, c in poly.terms()
            )
    raise NotImplementedError(node)


class ChainTruth:
    """Everything about a chain at one point, from dense matrix exponentials and inverses."""

    def __init__(self, chain, point):
        self.states = list(chain.states)
        self.labels = {label: self.states.index(state) for state, label in state_labels(chain.states).items()}
        self.groups = {}
        size = len(self.states)
        self.failed = [i for i, state in enumerate(self.states) if state in (chain.failed or ())]
        self.up = [i for i in range(size) if i not in self.failed]
        self.generators = {False: mp.zeros(size), True: mp.zeros(size)}
        for (source, target), rate in chain.rates.items():
            i, j = self.states.index(source), self.states.index(target)
            for absorbing, generator in self.generators.items():
                if not (absorbing and i in self.failed):
                    generator[i, j] = evaluate(rate, point)
                    generator[i, i] = mp.fsub(generator[i, i], generator[i, j], exact=True)
        self.start = mp.matrix([[evaluate(chain.initial.get(state, n.ZERO), point) for state in self.states]])
        self.at, self.transform = cache(self._at), cache(self._transform)

    def _at(self, absorbing, time):
        if time == mp.inf:
            return self.transform(absorbing, 0) * mp.mpf(10) ** -45
        return self.start * mp.expm(self.generators[absorbing] * time)

    def _transform(self, absorbing, s):
        with mp.workdps(130):
            return self.start * mp.inverse(
                mp.eye(len(self.states)) * (s or mp.mpf(10) ** -45) - self.generators[absorbing]
            )

    def weights(self, head):
        """Whether the function belongs to the chain with absorbing failures, and its weight for each state."""
        rates = self.generators[False]
        if head.base in ("P", "Pi"):
            return head.sup == "*", {self.labels[label]: 1 for label in self.groups.get(head.sub, [head.sub])}
        if head.base == "nu":
            i = self.labels[head.sub]
            return False, {i: -rates[i, i]}
        if head.base in "RAFU":
            return head.base in "RF", dict.fromkeys(self.up if head.base in "RA" else self.failed, 1)
        sources, targets = (self.failed, self.up) if head.sub == "r" else (self.up, self.failed)
        return head.base == "f", {i: mp.fsum(rates[i, j] for j in targets) for i in sources}

    def area(self, head, time):
        if time == mp.inf:
            return self(n.Sym(head.base, head.sub, head.sup, "tilde"), 0)
        absorbing, weights = self.weights(head)
        size = len(self.states)
        bordered = mp.zeros(size + 1)
        bordered[:size, :size] = self.generators[absorbing]
        for i, weight in weights.items():
            bordered[i, size] = weight
        return (self.start * mp.expm(bordered * time)[:size, :])[size]

    def __call__(self, head, argument):
        R = n.Sym("R", accent="tilde")
        if head.accent == "bold":
            kept = self.up if head.sup else range(len(self.states))
            return mp.matrix([[self.generators[False][i, j] for j in kept] for i in kept])
        if head.base == "MTTF":
            mean = self(R, 0)
            return mp.inf if mean > 1e35 else mean
        if head.base == "Var":
            step = mp.mpf(10) ** -25
            return 2 * (self(R, step) - self(R, 2 * step)) / step - self(R, 0) ** 2 if self(R, 0) < 1e35 else mp.inf
        if head.base == "h":
            return self(n.Sym("f"), argument) / self(n.Sym("R"), argument)
        if head.base == "l":
            leaving = -self.generators[False][self.labels[head.sub], self.labels[head.sub]]
            return 1 / leaving if leaving else mp.inf
        if head.base in ("MUT", "MDT", "MTBF"):
            share = 1 if head.base == "MTBF" else self(n.Sym("A" if head.base == "MUT" else "U"), None)
            return share / self(n.Sym("W", "f"), None)
        if head.accent == "bar":
            return self.area(head, argument) / argument
        absorbing, weights = self.weights(head)
        row = (
            self.transform(absorbing, argument)
            if head.accent
            else self.at(absorbing, mp.inf if argument is None else argument)
        )
        return mp.fsum(weight * row[i] for i, weight in weights.items())


def close(first, second, digits=18):
    if isinstance(first, mp.matrix):
        return all(close(a, b, digits) for a, b in zip(first, second, strict=True))
    return first == second or abs(first - second) <= 10**-digits * min(abs(first), abs(second)) + mp.mpf(10) ** -27


def every_step(steps):
    for step in steps:
        yield step
        yield from every_step(step.substeps)


def random_point(names, seed):
    chance = random.Random(seed)
    return {name: Fraction(chance.randrange(100, 990), 1009) for name in sorted(names, key=lambda symbol: symbol.name)}


def false_lines(derivation, seed=1, truth_of=ChainTruth, fixed=None):
    """The displayed equations that do not hold, and how many were tested."""
    faults, tested, truths = [], 0, {}
    system = derivation.problem.system
    groups = {}
    for step in every_step(derivation.steps):
        if step.kind == "merge.groups":
            groups = {name.sub: [member.sub for member in members] for name, members, _ in step.table.rows}
        if groups and step.kind.startswith("matrix."):
            continue
        for line in step.equations:
            parts = [part for side in line.sides for part in descendants(side)]
            if step.kind.startswith("interval.") or any(isinstance(p, n.Const) and "dots" in p.name for p in parts):
                continue
            if step.kind == "stated.where" and not isinstance(line.sides[0], n.Named):
                continue  # the equation that named roots solve
            free = system.symbols | symbols(*derivation.problem.values.given.values()) | {n.T}
            free |= {
                symbol for symbol in symbols(*line.sides) if symbol.base in "spzwxy" and symbol.sub in ("", "i", "j")
            }
            point = (
                {name: random_point([name], f"{seed}{name.name}")[name] for name in free}
                | (fixed or {})
                | dict(step.assuming)
            )
            key = frozenset(step.assuming.items())
            if key not in truths:
                truths[key] = truth_of(system, point)
            truths[key].groups = groups
            values = [evaluate(side, point, truths[key]) for side in line.sides]
            for relation, left, right in zip(line.relations, values, values[1:], strict=False):
                tested += 1
                holds = {
                    "=": close,
                    "≈": lambda a, b: close(a, b, 2),
                    ">": lambda a, b: a > b,
                    "≥": lambda a, b: a >= b,
                }
                if not holds[relation](left, right):
                    faults.append((step.kind, line, left, right))
    return faults, tested
