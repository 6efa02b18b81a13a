"""The model's state equations, in the notation of a line that the writer has written."""

from __future__ import annotations

from symrel.checking.world import World, for_state
from symrel.formula import build as b
from symrel.formula import nodes as n
from symrel.formula.nodes import ONE, ZERO, Node, T
from symrel.formula.walk import descendants

MOST_STATES_TRIED = 8


def net_flow(probability: Node, world: World, absorbing: bool = False) -> Node | None:
    """The flow into the state of this probability, less the flow out."""
    truth, meaning = world.truth, world.meaning(probability)
    if not (truth and truth.chain and meaning) or len(truth.states.get(meaning.member or "", ())) != 1:
        return None
    (state,) = truth.states[meaning.member or ""]
    kept = truth.chain.failed or () if absorbing else ()
    rates = [(edge, rate) for edge, rate in truth.chain.rates.items() if edge[0] not in kept]
    inflows = (b.mul(rate, for_state(probability, truth.labels[a])) for (a, z), rate in rates if z == state)
    return b.sub(b.add(*inflows), b.mul(b.add(*(rate for (a, _), rate in rates if a == state)), probability))


def implied_equations(left: Node, right: Node, world: World) -> list[tuple[Node, Node]]:
    """What a line about probabilities may rest on unwritten: state or balance equations, and the total probability."""
    written = first_probability(world, left, right)
    meaning = written and world.meaning(written)
    if not (written and meaning and world.truth and world.truth.chain):
        return []
    variable = world.variable if meaning.form == "transform" else T
    if isinstance(written, n.Call) and meaning.form != "constant":
        written = b.call(written.head, variable)
    labels = world.truth.labels
    everyone = [for_state(written, label) for label in labels.values()]
    found: list[tuple[Node, Node]] = [(b.add(*everyone), n.Div(ONE, variable) if meaning.form == "transform" else ONE)]
    for state, label in labels.items():
        if len(labels) <= MOST_STATES_TRIED or label == meaning.member:
            probability = for_state(written, label)
            slope = {
                "time": n.Derivative(probability, T, 1),
                "transform": b.sub(b.mul(variable, probability), world.truth.chain.initial.get(state, ZERO)),
            }.get(meaning.form, ZERO)
            choices = (True,) if meaning.starred else (False,) if meaning.form == "constant" else (False, True)
            flows = dict.fromkeys(net_flow(probability, world, absorbing) for absorbing in choices)
            found += [(slope, flow) for flow in flows if flow]
    return found[len(labels) > MOST_STATES_TRIED :]


def first_probability(world: World, *sides: Node) -> Node | None:
    """A state's probability as the writer spells it, to serve as the pattern for the other states."""
    parts = descendants(n.Add(sides))
    return next((part for part in parts if (meaning := world.meaning(part)) and meaning.name in ("P", "P_inf")), None)
