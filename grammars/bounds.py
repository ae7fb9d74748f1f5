"""Ends a derivation that does not stop."""

from __future__ import annotations

from collections import Counter, deque

from ..metamodel.diagnostics import DevsmithError, fault, from_runtime
from ..runtime.errors import SimulationError
from ..runtime.limits import Limit
from .graph import Graph
from .rules import Rule

STEPS = Limit("DEVSMITH_MAX_REWRITE_STEPS", 300_000)
GRAPH_SIZE = Limit("DEVSMITH_MAX_GRAPH_SIZE", 2_500_000)
_STEPS_PER_ELEMENT = 10
_RECENT = 1000


class Bounds:
    """The limits of one phase.

    Its steps may grow with the graph. But a rule that only ever adds to the graph would outrun such a limit, so the
    steps that bring the graph to a new greatest size are held to the limit with which the phase began.
    """

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._peak = graph.size
        self._steps = self._growing_steps = 0
        self._recent: deque[Rule] = deque(maxlen=_RECENT)
        try:
            self._most_steps = self._most_growing_steps = STEPS.value(_STEPS_PER_ELEMENT * graph.size)
            self._largest = GRAPH_SIZE.value(_STEPS_PER_ELEMENT * graph.size)
        except SimulationError as error:
            raise DevsmithError(from_runtime(error)) from error

    def admit(self, rule: Rule) -> None:
        """Counts a step that is about to be made, or raises DevsmithError."""
        self._recent.append(rule)
        size = len(self._graph.vertices) + len(self._graph.edges)
        if size > self._peak:
            self._peak = size
            self._growing_steps += 1
            if size > self._largest:
                raise self._stop(f"the graph has grown past {self._largest:,} nodes and edges", GRAPH_SIZE)
            if self._growing_steps >= self._most_growing_steps:
                raise self._stop(f"the graph is still growing after {self._steps:,} steps", STEPS)
        if self._steps >= self._most_steps:
            self._most_steps = STEPS.value(_STEPS_PER_ELEMENT * self._peak)
            if self._steps >= self._most_steps:
                raise self._stop(f"the rules have not stopped after {self._steps:,} steps", STEPS)
        self._steps += 1

    def _stop(self, message: str, limit: Limit) -> DevsmithError:
        rules = [rule for rule, _ in Counter(self._recent).most_common()]
        names = ", ".join(f"'{rule.name}'" for rule in rules)
        subject = f"the rule {names} keeps" if len(rules) == 1 else f"the rules {names} keep"
        return fault(f"{message}: {subject} applying", rules[0].name.position, limit.hint)
