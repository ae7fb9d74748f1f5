"""An atomic model's states and transitions as a whole: timers, reachability and dead ends."""

from __future__ import annotations

import ast
from math import inf

import networkx as nx

from ..evaluation import Evaluator
from ..scripts import free_names, parse_formula
from .arguments import listed
from .constants import expression_of, number_of, quietly, unknown_names
from .elements import Element
from .findings import Findings


def check_machine(findings: Findings, evaluator: Evaluator, atomic: Element) -> None:
    values = unknown_names(atomic)
    delays = {state: number_of(evaluator, state, "after", values) for state in atomic.sound("State")}
    for state, delay in delays.items():
        _check_time(findings, state, "after", delay)
        _check_time(findings, state, "at", number_of(evaluator, state, "at", values))
    if not atomic.is_whole("State", "Transition"):
        return
    timeouts = [transition for transition in atomic.parts["Transition"] if transition["kind"] == "internal"]
    left = {state for transition in timeouts for state in transition.linked["source"]}
    for state, delay in delays.items():
        if _is_timed(state) and state not in left and inf not in (delay, number_of(evaluator, state, "at", values)):
            key = "after" if state["after"] is not None else "at"
            hint = f"add a transition from '{state.name}' without 'on'"
            findings.error(f"the state '{state.name}' has '{key}' but no internal transition", state.source, hint)
    if not atomic["imported"]:
        _check_reachable(findings, atomic)
        _check_inputs_read(findings, atomic)
        live = _live_transitions(findings, atomic)
        _check_instant_cycles(findings, [state for state, delay in delays.items() if delay == 0], live)


def _is_timed(state: Element) -> bool:
    return state["after"] is not None or state["at"] is not None


def _check_time(findings: Findings, state: Element, key: str, time: float | None) -> None:
    if time is not None and not time >= 0:
        problem = f"negative ({time!r})" if time < 0 else "NaN"
        findings.error(f"'{key}' of the state '{state.name}' is {problem}", state.place(key))


def _check_reachable(findings: Findings, atomic: Element) -> None:
    # Transitions are nodes here, so that one without `from` costs no more than it does in the model's graph.
    steps: nx.DiGraph[Element] = nx.DiGraph((atomic, state) for state in atomic.parts["State"] if state["initial"])
    if not steps:
        return
    for transition in atomic.parts["Transition"]:
        sources = transition.linked["source"]
        steps.add_edges_from((state, transition) for state in sources if _can_leave(transition, state))
        steps.add_edges_from((transition, state) for state in transition.linked["target"])
    reached = nx.descendants(steps, atomic)
    for state in atomic.parts["State"]:
        if state not in reached:
            findings.warning(
                f"the state '{state.name}' is unreachable", state.source, "no transition leads to it from the start"
            )


def _can_leave(transition: Element, state: Element) -> bool:
    return transition["kind"] == "external" or _is_timed(state)


def _check_inputs_read(findings: Findings, atomic: Element) -> None:
    transitions = atomic.parts["Transition"]
    triggers = {port for transition in transitions for port in transition.linked["trigger"]}
    unread = [port for port in atomic.inputs.values() if port not in triggers and not port.broken]
    if not unread:
        return
    # `bag` and `peek` can read a port that is no trigger.
    trees = [quietly(parse_formula, transition[key]) for transition in transitions for key in ("guard", "action")]
    mentioned = {name for tree in trees if tree and {"bag", "peek"} & (names := free_names(tree)) for name in names}
    for port in unread:
        if port.spelling not in mentioned:
            findings.warning(
                f"no transition reads the input '{port.name}'", port.source, f"add one with 'on: {port.name}'"
            )


def _live_transitions(findings: Findings, atomic: Element) -> dict[Element, list[Element]]:
    """Warns of the transitions that are never taken. Returns each state's internal transitions that can be."""
    live: dict[Element, list[Element]] = {}
    # The first transition for each state, port and way of reading it, under each condition.
    first: dict[tuple[object, ...], Element] = {}
    for transition in atomic.parts["Transition"]:
        condition = _condition(transition)
        hiders, taken = [], False
        for state in transition.linked["source"]:
            for port in (transition.linked["trigger"] or [atomic]) if _can_leave(transition, state) else []:
                case = (state, port, bool(transition["on_any"]))
                if hider := first.get((*case, None)) or first.get((*case, condition)):
                    hiders.append(hider)
                    continue
                first[(*case, condition)], taken = transition, True
                if transition["kind"] == "internal":
                    live.setdefault(state, []).append(transition)
        if hiders and not taken:
            where = f" at line {hiders[0].source.line}" if hiders[0].source else ""
            hint = "the first transition whose 'if' holds is taken; put the more specific one first"
            findings.warning(f"this transition is never taken: the one{where} hides it", transition.source, hint)
        elif not taken:
            hint = "give its state an 'after' or 'at', or the transition an 'on'"
            findings.warning("this transition is never taken: no timer runs out for it", transition.source, hint)
    return live


def _condition(transition: Element) -> object:
    """Equal for two guards that certainly agree, and None for one that always holds."""
    guard = expression_of(transition, "guard")
    if transition["guard"] is None or _is_true(guard):
        return None
    # A call may draw.
    calls = [getattr(node.func, "id", None) for node in ast.walk(guard) if isinstance(node, ast.Call)] if guard else []
    return ast.dump(guard) if guard and set(calls) <= {"len", "bag", "peek"} else transition


def _is_true(guard: ast.expr | None) -> bool:
    match guard:
        case ast.Constant(True) | ast.Name("true"):
            return True
    return False


def _check_instant_cycles(findings: Findings, instant: list[Element], live: dict[Element, list[Element]]) -> None:
    """A loop that works through a queue at one instant is sound: it changes something, and it has a way out."""
    moves: nx.DiGraph[Element] = nx.DiGraph()
    idle: nx.DiGraph[Element] = nx.DiGraph()
    for state in instant:
        for transition in live.get(state, ()):
            target = next(iter(transition.linked["target"]), state)
            moves.add_edge(state, target)
            if not transition["action"]:
                idle.add_edge(state, target)
    endless = [states for states in _cycles(moves) if all(set(moves[state]) <= states for state in states)]
    trapped = {state for states in endless for state in states}
    order = {state: number for number, state in enumerate(instant)}
    for states in endless + [states for states in _cycles(idle) if not states <= trapped]:
        members = sorted(states, key=order.__getitem__)
        message = f"time never advances in the cycle through {listed([state.name for state in members])}"
        findings.warning(f"{message}: every delay in it is zero", members[0].source)


def _cycles(moves: nx.DiGraph[Element]) -> list[set[Element]]:
    groups = nx.strongly_connected_components(moves)
    return [states for states in groups if len(states) > 1 or moves.has_edge(*[*states, *states])]
