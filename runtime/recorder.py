"""Describes each transition as one record of plain data."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Protocol, TypeAlias

from .atomic import Actor
from .encoding import attributes_of, text_of, to_json
from .environment import Environment
from .handwritten import Adapter
from .ports import Bags

Record: TypeAlias = dict[str, Any]


class Tracer(Protocol):
    def write(self, record: Record) -> None: ...


class Recorder:
    """Takes its copies of messages before the transitions, which may change them."""

    def __init__(self) -> None:
        self.tracers: list[Tracer] = []
        self._outputs: dict[int, Record] = {}
        self._inputs: Record = {}

    def started(self, model: Actor) -> None:
        self._write(model, "init", {}, {})

    def sent(self, model: Actor, outputs: Bags) -> None:
        self._outputs[model._rank] = _by_name(outputs)

    def received(self, inputs: Bags | None) -> None:
        self._inputs = _by_name(inputs or {})

    def changed(self, model: Actor) -> None:
        outputs = self._outputs.pop(model._rank, None)
        if not isinstance(model, Environment):
            kind = "external" if outputs is None else "confluent" if self._inputs else "internal"
            self._write(model, kind, self._inputs, outputs or {})

    def _write(self, model: Actor, kind: str, inputs: Record, outputs: Record) -> None:
        state, variables = describe_state(model)
        record = {
            "time": model.now,
            "model": model.getPath(),
            "kind": kind,
            "state": state,
            "vars": variables,
            "inputs": inputs,
            "outputs": outputs,
            "next": to_json(model._next),
        }
        for tracer in self.tracers:
            tracer.write(record)


def _by_name(bags: Bags) -> Record:
    return {port.name: to_json(values) for port, values in bags.items()}


def describe_state(model: Actor) -> tuple[str, Record]:
    """The name of a model's state, and its variables."""
    if isinstance(model, Adapter):
        state = model.model.state
        return text_of(state), to_json(state if isinstance(state, Mapping) else attributes_of(state))
    names = [(entry, entry) if isinstance(entry, str) else entry for entry in model.tracedVariables]
    return model.state, {name: to_json(getattr(model, attribute)) for name, attribute in names}
