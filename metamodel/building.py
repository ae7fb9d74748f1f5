"""Builds the higraph of a linked model, turning names into edges."""

from __future__ import annotations

import networkx as nx

from .declarations import check_quoted_word
from .diagnostics import fault
from .elements import DEFINITIONS, Element, Findings, listing
from .resolving import Resolver
from .structure import parse_endpoint
from .text import Text
from .wiring import resolve_coupled


def build_graph(model: Element, findings: Findings) -> nx.MultiDiGraph[int]:
    """The graph of docs/higraph.md. A node whose fault is in `findings` has `broken=True`."""
    resolver = Resolver(model, findings)
    for top in model.children:
        _check_names(top, resolver)
        if top.type in _RESOLVERS:
            _RESOLVERS[top.type](top, resolver)
    elements = [model, *(element for top in model.children for element in (top, *top.children))]
    ids = {element: number for number, element in enumerate(elements)}
    graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    for element, number in ids.items():
        graph.add_node(number, type=element.type, source=element.source, **element.attributes)
        if element.broken:
            graph.nodes[number]["broken"] = True
    for element, number in ids.items():
        for child in element.children:
            graph.add_edge(number, ids[child], label="contains")
    for start, label, end in resolver.edges:
        graph.add_edge(ids[start], ids[end], label=label)
    return graph


def _check_names(top: Element, resolver: Resolver) -> None:
    for declaration in top.of_type("Field", "Parameter", "Variable"):
        with resolver.findings.about(declaration):
            check_quoted_word(declaration, resolver.events)
    if top.type in ("Event", *DEFINITIONS) and top.name in resolver.code:
        resolver.findings.error(f"'{top.name}' is also defined in 'code'", top.source, "rename one of them")


def _resolve_atomic(atomic: Element, resolver: Resolver) -> None:
    states: dict[str, Element] = {state.name: state for state in atomic.of_type("State")}
    initial = [_state(name, states, atomic, resolver.findings) for name in atomic.links["initial"]]
    for state in [*filter(None, initial), *states.values()][:1]:
        state.attributes["initial"] = True
        state.broken |= None in initial
    for transition in atomic.of_type("Transition"):
        links = transition.links
        sources = [_state(name, states, atomic, resolver.findings) for name in links["source"]]
        targets = [_state(name, states, atomic, resolver.findings) for name in links["target"]]
        triggers = [_trigger(name, atomic, resolver) for name in links["trigger"]]
        transition.broken |= None in (*sources, *targets, *triggers)
        resolver.connect(transition, "source", states.values() if transition.attributes["from_all"] else sources)
        resolver.connect(transition, "target", targets)
        resolver.connect(transition, "trigger", triggers)


def _state(name: Text, states: dict[str, Element], atomic: Element, findings: Findings) -> Element | None:
    if states and name not in states:
        message = f"'{atomic.name}' has no state '{name}'"
        if "," in name:
            findings.error(message, name.position, f"write a list in brackets: [{name}]")
        else:
            findings.unknown(message, name, states, listing("states", states))
    return states.get(name)


def _trigger(name: Text, atomic: Element, resolver: Resolver) -> Element | None:
    array, bracket, _ = name.partition("[")
    if bracket and array in resolver.ports[atomic]["in"]:
        hint = f"write {array}, and test 'index' in the {'transition' if atomic.type == 'Atomic' else 'rule'}'s 'if'"
    elif "," in name and atomic.type == "Atomic":
        hint = f"write a list in brackets: [{name}]"
    else:
        return next(iter(resolver.find_ports(name, "in", [atomic], atomic.name)), None)
    resolver.findings.error(f"'{atomic.name}' has no input '{name}'", name.position, hint)
    return None


def _resolve_space(space: Element, resolver: Resolver) -> None:
    for inlet in space.of_type("Inlet"):
        triggers = [_trigger(name, space, resolver) for name in inlet.links["trigger"]]
        inlet.broken |= None in triggers
        resolver.connect(inlet, "trigger", triggers)
    for rule in space.of_type("Rule"):
        resolver.connect(rule, "within", [rule.within])


def _resolve_experiment(experiment: Element, resolver: Resolver) -> None:
    roots = resolver.instantiate(experiment)
    names = " or ".join(root.name for root in roots if root)
    for row in experiment.of_type("Input"):
        if not (text := row.attributes["port"]):
            continue
        with resolver.findings.about(row):
            end = parse_endpoint(text)
            if end.component:
                raise fault("input can only go to a port of the root model", text.position)
            ports = resolver.find_ports(end.port.name, "in", roots, names)
            row.broken |= not ports and (experiment.broken or None not in roots)
            resolver.connect(row, "target", ports)


_RESOLVERS = {
    "Atomic": _resolve_atomic,
    "Space": _resolve_space,
    "Coupled": resolve_coupled,
    "Experiment": _resolve_experiment,
}
