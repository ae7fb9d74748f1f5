"""Finds the lines of a model behind one record of its trace.

A record does not say which transitions were taken, and it cannot be worked out from the states where guards decide.
So the model is run once more, up to that record, with a counter added to each transition.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from ..codegen.cache import program_for
from ..metamodel.diagnostics import DevsmithError, Diagnostic
from ..metamodel.loading import Model
from ..metamodel.text import position_of
from ..runtime.recorder import Record
from ..runtime.results import Request
from .differences import parsed, record_lines

_IDENTITY = ("time", "kind", "state", "next")


def lines_behind(
    model: Model, target: str, request: Request, number: int, record: Record, field: str
) -> list[Diagnostic]:
    """What `target` did for its record of that number. Empty for a hand-written class, or if runs vary."""
    assert request.trace is not None
    counted, counters = _with_counters(model)
    # The record is written by the time a fault comes, and a refusal leaves none to find.
    with suppress(DevsmithError):
        program_for(counted, target).run(replace(request, until=_horizon(record, request)))
    before = after = None
    for line in islice(record_lines(request.trace), number):
        found = parsed(line)
        if isinstance(found, dict) and found["model"] == record["model"]:
            before, after = after, found
    if after is None or counters not in after["vars"] or any(after[key] != record[key] for key in _IDENTITY):
        return []
    return list(_lines(model, counters, None if after["kind"] == "init" else before, after, field))


def _horizon(record: Record, request: Request) -> float | None:
    return float(record["time"]) if isinstance(record["time"], int | float) else request.until


def _with_counters(model: Model) -> tuple[Model, str]:
    """A copy in which a list variable holds the definition's node, then how often each transition was taken."""
    graph = model.graph.copy()
    text = repr(list(graph.nodes.values()))
    name = "times_taken"
    while name in text:
        name += "_"
    atomics = [node for node in graph if graph.nodes[node]["type"] == "Atomic"]
    for variable, atomic in enumerate(atomics, max(graph) + 1):
        transitions = _parts(model, atomic, "Transition")
        start = repr([atomic] + [0] * len(transitions))
        source = graph.nodes[atomic]["source"]
        graph.add_node(variable, type="Variable", name=name, datatype="list[int]", default=start, source=source)
        graph.add_edge(atomic, variable, label="contains")
        for index, transition in enumerate(transitions, 1):
            graph.nodes[transition]["action"] = f"{name}[{index}] += 1\n{graph.nodes[transition].get('action') or ''}"
    return replace(model, graph=graph), name


def _parts(model: Model, definition: int, kind: str) -> list[int]:
    return sorted(node for node in model.graph.successors(definition) if model.graph.nodes[node]["type"] == kind)


def _lines(model: Model, counters: str, before: Record | None, after: Record, field: str) -> Iterator[Diagnostic]:
    definition, *counts = after["vars"][counters]
    nodes = model.graph.nodes
    states = {nodes[node]["name"]: nodes[node] for node in _parts(model, definition, "State")}
    state = states[after["state"]]
    if before is None:
        yield Diagnostic("started in this state", state["source"])
        return
    earlier = before["vars"][counters][1:]
    pairs = zip(_parts(model, definition, "Transition"), counts, earlier, strict=True)
    taken = [(nodes[node], now - then) for node, now, then in pairs if now > then]
    for transition, times in taken:
        yield Diagnostic("took this transition" + f" {times} times" * (times > 1), transition["source"])
    if not taken:
        yield Diagnostic("took no transition, and stayed in this state", state["source"])
    if field.startswith("outputs") and any(transition["kind"] == "internal" for transition, _ in taken):
        yield from _script("ran this output", states[before["state"]].get("output"))
    if field == "next":
        yield from _script("has this timer", state.get("after") or state.get("at"))


def _script(message: str, text: Any) -> list[Diagnostic]:
    return [Diagnostic(message, position_of(text))] if text else []
