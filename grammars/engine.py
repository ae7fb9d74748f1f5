"""Runs a rule set on a graph."""

from __future__ import annotations

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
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


def derive(
    rule_set: RuleSet, graph: Network, *, trace: Path | None = None, settings: Mapping[str, Any] | None = None
) -> Derivation:
    """Applies the rules until none matches. `graph` is left as it is, and no file but `trace` is written."""
    with _rare_collections():
        derivation = Derivation(from_networkx(graph), settings or {})
        for phase in rule_set.phases:
            _run_phase(phase, derivation)
    return derivation


def _run_phase(phase: Phase, derivation: Derivation) -> None:
    graph, output = derivation.state, derivation.output
    namespace = {"settings": derivation.settings, **phase.helpers}
    environment = phase.templates.environment({"settings": derivation.settings, "emitted": output.text_of})
    workshop = Workshop(graph, output, namespace, phase.templates, environment)
    rules = [(Matcher(rule, graph, namespace), Effects(rule, workshop)) for rule in phase.rules]
    bounds = Bounds(graph)
    while True:
        match = None
        try:
            for matcher, effects in rules:
                if matcher.awake and (match := matcher.find()) is not None:
                    break
            else:
                graph.forget_searches()
                return
            rule = effects.rule
            if rule.refuse:
                raise effects.refusal(rule.refuse, matcher.every_match())
            bounds.admit(rule)
            effects.perform(effects.compute(match, derivation.steps + 1))
        except CodeError as error:
            message = f"{error.message} (step {derivation.steps + 1}, rule '{effects.rule.name}')"
            raise fault(message, error.position, error.hint or _describe(effects.rule, match)) from error
        derivation.steps += 1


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
