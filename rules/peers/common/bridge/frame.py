"""Puts the root between a source of outside input and a sink of output, as a closed model for the peer to run."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from math import inf
from typing import Any, ClassVar

from .....runtime.arrays import input_port
from .....runtime.clock import Clock
from .....runtime.environment import Environment
from .....runtime.errors import SimulationError
from .....runtime.handwritten import written
from .....runtime.models import BaseDEVS
from .....runtime.network import Network
from .....runtime.ports import Port
from .....runtime.recorder import Recorder, Tracer
from .....runtime.values import conform, isolate
from .members import AtomicMember, CoupledMember
from .steps import Deliveries, Output, Parcel, Steps


class Source(AtomicMember):
    """Has an output for each input of the root, in the same order."""

    def __init__(self) -> None:
        super().__init__("outside inputs")
        self.environment = Environment(-1)

    def _send(self) -> Mapping[Port, Parcel]:
        return {self.OPorts[port.order]: parcel for port, parcel in self._steps.send(self.environment).items()}

    def _receive(self, deliveries: Deliveries) -> None:
        self._steps.transit(self.environment, deliveries)

    def _due(self) -> float:
        return self.environment._next


class Sink(AtomicMember):
    def _receive(self, deliveries: Deliveries) -> None:
        self._steps.leave(deliveries)


class Framing:
    """What an `Experiment` asks of a simulator. A subclass names the peer's classes and lets the peer run `frame`."""

    frame_class: ClassVar[type[CoupledMember]]
    source_class: ClassVar[type[Source]]
    sink_class: ClassVar[type[Sink]]

    def __init__(self, model: BaseDEVS, *, classic: bool = False, seed: int = 1, time_decimals: int | None = None):
        self.model = model
        self.frame = self.frame_class("experiment")
        # First, so that in Classic DEVS outside input comes before the timeouts.
        self._source = self.frame.addSubModel(self.source_class())
        self.frame.addSubModel(model)
        sink = self.frame.addSubModel(self.sink_class("root outputs"))
        for port in model.IPorts:
            self.frame._couple(self._source.addOutPort(port.name), port)
        for port in model.OPorts:
            self.frame._couple(port, sink.addInPort(port.name))
        self._inputs = {port.name: port for port in model.IPorts}
        self._clock = Clock(seed, time_decimals)
        self._network = Network(model, self._clock, classic)
        self._models: list[Any] = list(self._network.actors)
        self.steps = Steps(self._clock, classic, len(self._models))
        self._source._steps = sink._steps = self.steps
        for actor in self._models:
            member: Any = written(actor)
            member._steps = self.steps
            if member is not actor:
                member.adapter = actor
        self._reached = 0.0

    def start(self) -> None:
        """Enters the initial states."""
        for model in self._models:
            with self.steps.acting(model):
                model.enterInitialState()
            model._next = model._deadline

    def _start(self) -> tuple[Network, Steps]:
        """How an experiment reaches the models, as in the runtime's simulator."""
        return self._network, self.steps

    @property
    def time(self) -> float:
        return max(self._reached, self._clock.now)

    @property
    def transitions(self) -> int:
        return self.steps.transitions

    @property
    def outputs(self) -> list[Output]:
        return self.steps.outputs

    def add_tracer(self, tracer: Tracer) -> None:
        recorder = Recorder()
        recorder.tracers.append(tracer)
        for model in self._models:
            recorder.started(model)
        self.steps.tracers.append(tracer)

    def inject(self, port: Port | str, value: Any, time: float) -> None:
        """Schedules a message on an input of the root, before the run."""
        if isinstance(port, str):
            port = self._inputs[port] if port in self._inputs else input_port(self.model, port)
        if not 0 <= self._clock.snap(time) < inf:
            raise SimulationError(f"an input needs a finite time from 0.0 on, not {time!r}")
        environment = self._source.environment
        environment.add(self._clock.snap(time), port, isolate(conform(value, port.declared)))
        environment._next = environment._deadline

    def run(self, until: float | None = None, stop_when: Callable[[], object] | None = None) -> None:
        """Runs once, up to and including `until`, or until `stop_when()` holds after an instant."""
        steps = self.steps
        steps.until, steps.stop_when = inf if until is None else float(until), stop_when
        try:
            self._simulate()
        except RecursionError as error:
            raise SimulationError("models nest too deep for this simulator", hint="use -t python") from error
        except SimulationError:
            steps.flush()
            raise
        steps.reach(inf)
        if not steps.was_stopped and steps.until != inf:
            self._reached = steps.until

    def _simulate(self) -> None:
        raise NotImplementedError
