"""A continuous-time Markov chain with symbolic rates."""

from __future__ import annotations

import re
import unicodedata
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from symrel import limits
from symrel.algebra import graphs
from symrel.errors import SymrelError, SymrelWarning, excerpt, suggestion
from symrel.formula.build import add, sub
from symrel.formula.nodes import ONE, Node, Sym
from symrel.formula.walk import substitute, symbols
from symrel.model.rates import check_at, constant_formula, known_sign, probability_formula

ARROW = re.compile(r"\s*(?:-+>|=>|→|⟶|⇒|➔|[–—−]>)\s*")


@dataclass(frozen=True, eq=False)
class Chain:
    states: tuple[str, ...]
    rates: Mapping[tuple[str, str], Node]
    initial: Mapping[str, Node]
    failed: frozenset[str] | None
    meanings: Mapping[str, str] = field(default_factory=dict)
    description: str = ""

    def formulas(self) -> list[Node]:
        return list(dict.fromkeys([*self.rates.values(), *self.initial.values()]))

    def rate_formulas(self) -> list[Node]:
        return list(self.rates.values())

    @property
    def counts(self) -> set[Sym]:
        return set()

    @cached_property
    def symbols(self) -> set[Sym]:
        return symbols(*self.formulas())

    @property
    def up(self) -> list[str]:
        return [state for state in self.states if state not in (self.failed or ())]

    @property
    def is_repaired(self) -> bool:
        return any(source in (self.failed or ()) and target not in (self.failed or ()) for source, target in self.rates)

    @property
    def may_last_for_ever(self) -> bool:
        """Whether the chain can reach a state from which it cannot fail."""
        successors: dict[str, list[str]] = {state: [] for state in self.states}
        for source, target in self.rates:
            successors[source] += [target] * (source not in (self.failed or ()))
        doomed = graphs.distances(graphs.reversed_graph(successors), self.failed or ())
        return any(state not in doomed for state in graphs.distances(successors, self.initial))

    def substituted(self, values: Mapping[Sym, Node]) -> Chain:
        changed = {formula: substitute(formula, values) for formula in self.formulas()}
        kept = {formula: new for formula, new in changed.items() if known_sign(new) != 0}
        return replace(
            self,
            rates={edge: kept[rate] for edge, rate in self.rates.items() if rate in kept},
            initial={state: kept[chance] for state, chance in self.initial.items() if chance in kept},
        )

    def check_values(self, point: Mapping[Sym, Node]) -> None:
        for rate, (source, target) in {rate: edge for edge, rate in self.rates.items()}.items():
            check_at(rate, f"the rate of {source} -> {target}", point)
        for state, chance in self.initial.items():
            check_at(chance, f"the start probability of state {state}", point, probability=True)


def state_name(given: object) -> str:
    if isinstance(given, Mapping | list | tuple | set) or given is None or not str(given).strip():
        raise SymrelError(f"{excerpt(given)} is not the name of a state.", at=given)
    return " ".join(str(given).split())


def listed(given: Any) -> list[Any]:
    """One item or many, as a list."""
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def pairs(given: Any) -> list[Any]:
    """The entries of a mapping, or of a list of one-line mappings. Other items pass through."""
    if isinstance(given, Mapping):
        return list(given.items())
    return [entry for item in listed(given) for entry in (item.items() if isinstance(item, Mapping) else [item])]


def check_state_count(count: int, at: object = None) -> None:
    if count > limits.STATES:
        raise SymrelError(f"The chain has more than {limits.STATES:,} states, which is the limit.", at=at)


def make_chain(
    transitions: Any,
    originals: dict[Sym, Any],
    *,
    states: Any = None,
    failed: Any = None,
    up: Any = None,
    initial: Any = None,
) -> Chain:
    """Validate what a file or a caller gives. Each refusal points at the value that caused it."""
    meanings = _declared_states(states)
    order = dict.fromkeys(meanings)
    rates: dict[tuple[str, str], Node] = {}
    seen: dict[tuple[str, str], object] = {}
    formulas: dict[Any, tuple[Node, bool]] = {}
    for entry in pairs(transitions):
        place, edge, rate = _transition(entry)
        for state in edge:
            if meanings and state not in meanings:
                raise _unknown_state(state, meanings, f"The transition {edge[0]} -> {edge[1]}", place)
            order[state] = None
        check_state_count(len(order), place)
        if edge[0] == edge[1]:
            raise SymrelError(
                f"State {edge[0]} has a transition to itself.", "Staying put needs no rate: remove it.", at=place
            )
        if edge in seen:
            first = f" (first on line {line})" if (line := getattr(seen[edge], "line", None)) else ""
            raise SymrelError(
                f"The transition {edge[0]} -> {edge[1]} is given twice{first}.",
                "Write it once, with the sum of the rates.",
                at=place,
            )
        seen[edge] = place
        key = rate if isinstance(rate, str | Node) or hasattr(rate, "is_Symbol") else repr(rate)
        if key not in formulas:
            formula = constant_formula(rate, f"The rate of {edge[0]} -> {edge[1]}", originals)
            formulas[key] = formula, known_sign(formula) != 0
        if formulas[key][1]:
            rates[edge] = formulas[key][0]
    if not order:
        raise SymrelError("The model has no transitions.", "Add lines such as '0 -> 1: lambda'.", at=transitions)
    _warn_of_twins([] if meanings else list(order))
    start = _initial(initial, order, originals)
    if not meanings and all(state.isascii() and state.isdigit() and len(state) < 10 for state in order):
        order = dict.fromkeys(sorted(order, key=int))
    return Chain(
        tuple(order), rates, start, _failed(failed, up, order), {s: text for s, text in meanings.items() if text}
    )


def _warn_of_twins(states: list[str]) -> None:
    """Names that differ only in case or punctuation are most often one state, typed twice."""
    seen: dict[str, str] = {}
    for state in (state for state in states if sum(map(str.isalpha, state)) > 1):
        twin = seen.setdefault(unicodedata.normalize("NFKC", state).casefold().strip(".,;"), state)
        if twin != state:
            warnings.warn(
                f"{excerpt(twin)} and {excerpt(state)} are taken as two states. If they are, list them under 'states'.",
                SymrelWarning,
                stacklevel=2,
            )


def _transition(entry: Any) -> tuple[object, tuple[str, str], object]:
    """The place to blame, the two states, and the rate."""
    if isinstance(entry, tuple | list) and len(entry) == 3:
        return entry[0], (state_name(entry[0]), state_name(entry[1])), entry[2]
    if isinstance(entry, str) and ":" in entry:
        key, rate = entry.rsplit(":", 1)
    elif isinstance(entry, tuple) and len(entry) == 2:
        key, rate = entry
    else:
        key, rate = "", None
    ends = ARROW.split(key) if isinstance(key, str) else listed(key)
    place = entry if isinstance(entry, str) or not key else key
    if len(ends) != 2 or not all(str(end).strip() for end in ends) or str(ends[0]).endswith("<"):
        raise SymrelError(f"{excerpt(key or entry)} is not a transition.", "Write it as 'from -> to: rate'.", at=place)
    if isinstance(entry, str) and hasattr(entry, "part"):
        rate = entry.part(rate)
    return place, (state_name(ends[0]), state_name(ends[1])), rate


def _declared_states(states: Any) -> dict[str, str]:
    meanings: dict[str, str] = {}
    for entry in [] if states is None else pairs(states):
        name, meaning = entry if isinstance(entry, tuple) and len(entry) == 2 else (entry, "")
        if state_name(name) in meanings:
            raise SymrelError(f"State {state_name(name)} is listed twice.", "Remove one of them.", at=name)
        if isinstance(meaning, Mapping | list):
            raise SymrelError(f"The meaning of state {state_name(name)} must be text.", "Put it in quotes.", at=name)
        meanings[state_name(name)] = str(meaning or "")
    check_state_count(len(meanings), states)
    return meanings


def _unknown_state(state: str, known: Iterable[str], who: str, at: object) -> SymrelError:
    return SymrelError(f"{who} names the unknown state {excerpt(state)}.", suggestion(state, known, "states"), at=at)


def _known_states(given: Any, known: Mapping[str, None], key: str) -> list[str]:
    items = listed(given)
    if isinstance(given, str) and state_name(given) not in known:
        items = given.split(",")
    for item in items:
        if state_name(item) not in known:
            raise _unknown_state(state_name(item), known, f"'{key}'", item if hasattr(item, "line") else given)
    return [state_name(item) for item in items]


def _failed(failed: Any, up: Any, states: Mapping[str, None]) -> frozenset[str] | None:
    by_failed = None if failed is None else frozenset(_known_states(failed, states, "failed"))
    by_up = None if up is None else frozenset(states).difference(_known_states(up, states, "up"))
    if by_failed is not None and by_up is not None and by_failed != by_up:
        state = min(by_failed ^ by_up)
        where = "both" if state in by_failed else "neither of"
        raise SymrelError(f"State {state} is in {where} 'failed' and 'up'.", "Give only one of the two lists.", at=up)
    return by_failed if by_failed is not None else by_up


def _initial(initial: Any, states: Mapping[str, None], originals: dict[Sym, Any]) -> dict[str, Node]:
    if initial is None:
        return {next(iter(states)): ONE}
    if not isinstance(initial, Mapping):
        named = _known_states(initial, states, "initial")
        if len(named) != 1:
            raise SymrelError(
                "'initial' must name one state.", "For a distribution, write {0: c, 1: 1 - c}.", at=initial
            )
        return {named[0]: ONE}
    start: dict[str, Node] = {}
    for state, chance in initial.items():
        (name,) = _known_states([state], states, "initial")
        if name in start:
            raise SymrelError(f"'initial' names state {name} twice.", at=state)
        start[name] = probability_formula(chance, f"The start probability of state {name}", originals)
    if known_sign(sub(add(*start.values()), ONE)) != 0:
        total = " + ".join(str(chance) for chance in initial.values())
        raise SymrelError(
            f"The start probabilities, {excerpt(total)}, do not sum to 1.",
            "Write the last one as 1 minus the others.",
            at=initial,
        )
    return {state: chance for state, chance in start.items() if known_sign(chance) != 0}
