"""Drives a model: by steps, up to a time or a condition, and with input from outside."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import ExitStack
from math import inf
from pathlib import Path
from typing import Any

from . import collector
from .arrays import input_port
from .clock import Clock
from .dynamic import DynamicKernel
from .errors import SimulationError
from .kernel import Kernel, Output
from .lone import LoneStepKernel
from .models import BaseDEVS
from .network import Network
from .ports import Port
from .recorder import Recorder, Tracer
from .tracers import TextTracer
from .values import conform, isolate


class Simulator:
    """Simulates `model` in Parallel DEVS, or in Classic DEVS. The model is set up when it is first needed."""

    def __init__(self, model: BaseDEVS, *, classic: bool = False, seed: int = 1, time_decimals: int | None = None):
        if not isinstance(model, BaseDEVS):
            raise SimulationError(f"the root must be an AtomicDEVS or a CoupledDEVS, not {model!r}")
        self.model = model
        self._classic = classic
        self._clock = Clock(seed, time_decimals)
        self._started: tuple[Network, Kernel] | None = None
        self._reached = 0.0
        self._inputs: dict[str, Port] = {}
        self._end_time = inf
        self._end_condition: Callable[[tuple[float, int], Any], object] | None = None
        self._verbose: list[str | None] = []

    def start(self) -> None:
        """Builds the components and routes and enters the initial states, unless that is done."""
        self._start()

    def _start(self) -> tuple[Network, Kernel]:
        if self._started is None:
            with collector.paused():
                network = Network(self.model, self._clock, self._classic)
                self._started = network, self._make_kernel(network)
        return self._started

    def _make_kernel(self, network: Network) -> Kernel:
        return (DynamicKernel if network.has_executive else LoneStepKernel)(network, self._clock, self._classic)

    @property
    def _kernel(self) -> Kernel:
        return self._start()[1]

    @property
    def time(self) -> float:
        """The time that the simulation has reached."""
        return max(self._reached, self._clock.now)

    @property
    def next_time(self) -> float:
        """The time of the next step; infinite when nothing is scheduled."""
        return self._kernel.schedule.next_time()

    @property
    def transitions(self) -> int:
        return self._kernel.transitions

    @property
    def outputs(self) -> list[Output]:
        """The `time`, `port` and `value` of each message that has left the root."""
        return self._kernel.outputs

    def add_tracer(self, tracer: Tracer) -> None:
        """Passes each record to `tracer.write`, beginning with an `init` record of each model as it is now."""
        network, kernel = self._start()
        newcomer = Recorder()
        newcomer.tracers.append(tracer)
        for actor in network.actors:
            newcomer.started(actor)
        kernel.record().tracers.append(tracer)

    def inject(self, port: Port | str, value: Any, time: float | None = None) -> None:
        """Schedules a message on an input of the root, for the current time unless another is given."""
        if isinstance(port, str):
            self._inputs = self._inputs or {own.name: own for own in self.model.IPorts}
            port = self._inputs.get(port) or input_port(self.model, port)
        if port.host is not self.model or not port.is_input:
            raise SimulationError(f"'{port.name}' is not an input of the root")
        at = self.time if time is None else self._clock.snap(time)
        if not self.time <= at < inf:
            raise SimulationError(f"an input needs a finite time from {self.time!r} on, not {time!r}")
        environment = self._kernel.environment
        environment.add(at, port, isolate(conform(value, port.declared)))
        self._kernel.schedule.update(environment)

    def step(self) -> bool:
        """Takes the next step. Returns False if nothing is scheduled."""
        if self.next_time == inf:
            return False
        self._kernel.run(inf, once=True)
        return True

    def run(self, until: float | None = None, stop_when: Callable[[], object] | None = None) -> None:
        """Runs up to and including `until`, or until `stop_when()` holds after an instant. Call it again to go on."""
        end = inf if until is None else float(until)
        if not end >= self.time:
            raise SimulationError(f"cannot run until {until!r}: the time is {self.time!r} already")
        kernel = self._kernel
        with collector.relaxed():
            stopped = kernel.run(end, stop_when)
        if not stopped and end != inf:
            self._reached = end

    # The rest is PythonPDEVS's way to say the same.

    def setClassicDEVS(self, classicDEVS: bool = True) -> None:
        if self._started is not None:
            raise SimulationError("the formalism cannot change once the simulation has started")
        self._classic = classicDEVS

    def setTerminationTime(self, time: float) -> None:
        self._end_time, self._end_condition = time, None

    def setTerminationCondition(self, condition: Callable[[tuple[float, int], Any], object]) -> None:
        """`condition(clock, model)` is asked before each step; `clock[0]` is the time of the step before."""
        self._end_time, self._end_condition = inf, condition

    def setVerbose(self, filename: str | None = None) -> None:
        self._verbose.append(filename)

    def simulate(self) -> None:
        with ExitStack() as stack:
            for name in self._verbose:
                mode = "a" if self.transitions else "w"
                tracer = TextTracer(
                    stack.enter_context(Path(name).open(mode, encoding="utf-8")) if name else sys.stdout
                )
                self.add_tracer(tracer)
                stack.callback(self._remove_tracer, tracer)
            if self._end_condition is None:
                self.run(self._end_time)
                return
            while self.next_time != inf and not self._end_condition((self.time, 1), self.model):
                self.step()

    def _remove_tracer(self, tracer: Tracer) -> None:
        if self._kernel.recorder:
            self._kernel.recorder.tracers.remove(tracer)
