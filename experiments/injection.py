"""Sends a running model the input that a user types."""

from __future__ import annotations

import re

from ..runtime.arrays import input_port
from ..runtime.errors import SimulationError
from ..runtime.ports import Port
from ..runtime.settings import Evaluator
from ..runtime.simulator import Simulator
from .traces.paths import listed, tidy

_NAME_AND_REST = re.compile(r"\s*((?:\[[^\]]*\]|\S)*)\s*(.*?)\s*", re.DOTALL)


def split_name(line: str) -> tuple[str, str]:
    """The port or path that a line begins with, and the rest."""
    found = _NAME_AND_REST.fullmatch(line)
    assert found
    return tidy(found[1]), found[2]


def inject_text(simulator: Simulator, evaluator: Evaluator, port: str, text: str, time: float | None = None) -> None:
    """Schedules a message whose value is read as `--set` reads it."""
    target = _input(simulator, port)
    if not text:
        raise SimulationError(f"the message for '{port}' has no value", hint="write the port, a space and the value")
    simulator.inject(target, evaluator.value(text, target.declared), time)


def _input(simulator: Simulator, name: str) -> Port:
    try:
        return input_port(simulator.model, name)
    except SimulationError as error:
        error.hint = error.hint or f"its inputs are: {listed([port.name for port in simulator.model.IPorts])}"
        raise
