"""Runs a rule set on a graph."""

from __future__ import annotations

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from functools import cached_property
from pathlib import Path
from typing import Any

from ..metamodel.diagnostics import fault
from .bounds import Bounds
from .conversion import Network, from_networkx, to_networkx
from .effects import Effects, Workshop
from .emission import EmittedFile, Output
from .expressions import CodeError
from .graph import Graph, Match, source_of
from .matcher import Matcher
from .nodelink import dump_graph
from .recording import Recorder, recording
from .rules import Rule
from .ruleset import Phase, RuleSet


class Derivation:
    def __init__(self, start: Graph, settings: Mapping[str, Any]) -> None:
        self.state = start
        self.settings = dict(settings)
        self.steps = 0
        self.output = Output()

    @cached_property
    def graph(self) -> Network:
        """The final graph. It is built when first asked for, as writing files or JSON does not need it."""
        return to_networkx(self.state)

    @property
    def files(self) -> dict[str, EmittedFile]:
        return self.output.files

    def to_json(self) -> str:
        """The same as `dump_graph(self.graph)`, without building `graph`, and with the edges in order of age."""
        with _rare_collections():
            return dump_graph(self.state)


def derive(
    rule_set: RuleSet, graph: Network, *, trace: Path | None = None, settings: Mapping[str, Any] | None = None
) -> Derivation:
    """Applies the rules until none matches. `graph` is left as it is, and no file but `trace` is written."""
    with _rare_collections():
        derivation = Derivation(from_networkx(graph), settings or {})
        with recording(trace, rule_set, derivation.state, derivation.settings) if trace else nullcontext() as recorder:
            run_phases(rule_set, derivation, recorder)
    return derivation


def run_phases(rule_set: RuleSet, derivation: Derivation, recorder: Recorder | None, last_step: int = -1) -> None:
    for number, phase in enumerate(rule_set.phases):
        if recorder:
            recorder.phase = number
        graph, output = derivation.state, derivation.output
        environment = phase.templates.environment({"settings": derivation.settings, "emitted": output.text_of})
        workshop = Workshop(graph, output, names_for(phase, derivation.settings), phase.templates, environment)
        rules = [(Matcher(rule, graph, workshop.namespace), Effects(rule, workshop)) for rule in phase.rules]
        bounds = Bounds(graph)
        while derivation.steps != last_step and _step(rules, bounds, derivation.steps + 1, recorder):
            derivation.steps += 1
        graph.forget_searches()


def names_for(phase: Phase, settings: Mapping[str, Any]) -> dict[str, Any]:
    """The globals of a phase's expressions."""
    return {"settings": settings, **phase.helpers}


def _step(rules: list[tuple[Matcher, Effects]], bounds: Bounds, number: int, recorder: Recorder | None) -> bool:
    """Applies the first rule that has a match, if there is one."""
    for matcher, effects in rules:
        if not matcher.awake:
            continue
        rule, match = matcher.rule, None
        try:
            match = recorder.find(matcher) if recorder else matcher.find()
            if match is None:
                continue
            if rule.refuse:
                raise effects.refusal(rule.refuse, matcher.every_match())
            bounds.admit(rule)
            rewrite = effects.compute(match, number)
            line = recorder.describe(rule, rewrite) if recorder else {}
            effects.perform(rewrite)
            if recorder:
                recorder.commit(rule, line)
            return True
        except CodeError as error:
            message = f"{error.message} (step {number}, rule '{rule.name}')"
            raise fault(message, error.position, error.hint or _describe(rule, match)) from error
    return False


def _describe(rule: Rule, match: Match | None) -> str | None:
    if not match:
        return None
    nodes = ", ".join(f"{node.name} = {match[node.slot].node!r}" for node in rule.match.nodes)
    source = source_of(match)
    return f"the match is {nodes}" + (f", from {source}" if source else "")


@contextmanager
def _rare_collections() -> Iterator[None]:
    """Nearly all that a derivation allocates stays alive, so frequent garbage collections would only cost time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000, 50, 100)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
