"""Runs a class written for PythonPDEVS in a kernel whose models keep their own timers."""

from __future__ import annotations

from typing import Any

from .atomic import Actor, AtomicDEVS
from .errors import SimulationError
from .ports import Bags, Port, in_port_order


class Adapter(Actor):
    """Stands in for `model`: stores the states that it returns, sets its `elapsed` and asks its time advance."""

    def __init__(self, model: AtomicDEVS, classic: bool) -> None:
        super().__init__(model.name)
        self.model = model
        self.parent = model.parent
        self._classic = classic
        self._last = 0.0

    def getPath(self) -> str:
        return self.model.getPath()

    def enterInitialState(self) -> None:
        self.startAfter(self.model.elapsed or 0.0)
        self._mark(self.now - self.elapsed)
        self.resumeIn(self.model.state, self._time_advance())

    def outputFnc(self) -> Bags:
        outputs = self.model.outputFnc() or {}
        if not isinstance(outputs, dict):
            raise SimulationError(f"outputFnc must return a dict from ports to messages, not {outputs!r}")
        for port, values in outputs.items():
            if not isinstance(port, Port) or port.is_input or port.host is not self.model:
                raise SimulationError(f"outputFnc returned {port!r}, which is not one of the model's output ports")
            if not self._classic and not isinstance(values, list | tuple):
                raise SimulationError(f"in Parallel DEVS outputFnc must give each port a list, not {values!r}")
        return {port: [values] if self._classic else list(values) for port, values in outputs.items()}

    def intTransition(self) -> None:
        self.model.elapsed = self.now - self._last
        self._enter(self.model.intTransition())

    def extTransition(self, inputs: Bags) -> None:
        inputs = in_port_order(inputs)
        if not self._classic:
            self._receive(inputs)
            return
        # A Classic class takes one message a port, so a fuller bag reaches it in rounds.
        for turn in range(max(map(len, inputs.values()))):
            self._receive({port: values[turn] for port, values in inputs.items() if turn < len(values)})

    def confTransition(self, inputs: Bags) -> None:
        self.model.elapsed = self.now - self._last
        self._enter(self.model.confTransition(in_port_order(inputs)))

    def _receive(self, inputs: dict[Port, Any]) -> None:
        self.model.elapsed = self.now - self._last
        self._enter(self.model.extTransition(inputs))

    def _enter(self, state: Any) -> None:
        self.model.state = state
        self._mark(self.now)
        self.holdIn(state, self._time_advance())

    def _mark(self, time: float) -> None:
        self._last = time
        model: Any = self.model
        model.time_last = model.timeLast = (time, 1)

    def _time_advance(self) -> float:
        delay: Any = self.model.timeAdvance()
        if delay is None or isinstance(delay, str):
            raise SimulationError(f"timeAdvance must return a number, not {delay!r}")
        return float(delay)


def written(actor: Actor) -> Actor:
    """The model as its author wrote it."""
    return actor.model if isinstance(actor, Adapter) else actor
