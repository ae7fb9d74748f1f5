"""One run of a model, from its settings to its result."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import partial
from math import inf
from pathlib import Path
from time import process_time
from typing import Any

from .arrays import input_port
from .cell_log import logging_cells
from .encoding import to_json
from .errors import SimulationError
from .faults import FAULTS, located
from .inputs import read_inputs
from .results import Interrupted, Progress, Request, Result
from .settings import Evaluator, configured, require_arguments
from .simulator import Simulator
from .values import as_int

_PROGRESS_SECONDS = 0.2


@dataclass(frozen=True)
class Experiment:
    """A model file's `experiment`. `namespace` holds the names that settings and input values may use."""

    model: Callable[..., Any]
    namespace: Mapping[str, Any] = field(default_factory=dict)
    classic: bool = False
    until: float | None = None
    warmup: float | None = None
    seed: int = 1
    time_decimals: int | None = None
    # Rows of time, port and value, or a CSV file.
    inputs: Sequence[tuple[float, str, Any]] | Path = ()
    stop_when: Callable[[Any, float], object] | None = None
    report: Callable[[Any, float], Mapping[str, Any]] | None = None
    simulator: Callable[..., Simulator] = Simulator

    def run(self, request: Request | None = None) -> Result:
        request = request or Request()
        until = self.until if request.until is None else request.until
        if until is not None and not until >= 0:
            raise SimulationError(f"until must be a time from 0 on, not {until!r}")
        seed = as_int(self.seed if request.seed is None else request.seed)
        began = process_time()
        simulator = self.set_up(request, seed)
        seconds = {"setup": process_time() - began}
        root = simulator.model
        stop_when = self.stop_when and partial(_ask, self.stop_when, simulator)
        with ExitStack() as stack:
            began = process_time()
            try:
                if request.cell_log is not None:
                    stack.enter_context(logging_cells(simulator._start()[0].actors, request.space, request.cell_log))
                if request.is_traced:
                    simulator.add_tracer(stack.enter_context(request.open_trace(root.name, self.classic, seed)))
                if request.progress is not None:
                    stack.enter_context(_reporting(request.progress, simulator, until))
                simulator.run(until, stop_when)
            except KeyboardInterrupt:
                raise Interrupted(_result(simulator, {}, seconds | {"simulate": process_time() - began})) from None
            seconds["simulate"] = process_time() - began
        if self.warmup is not None:
            # A run that ends within its warm-up has measured nothing.
            root._clock.warmup = min(root._clock.warmup, simulator.time)
        return _result(simulator, self._report(simulator), seconds)

    def set_up(self, request: Request, seed: int) -> Simulator:
        """A simulator at time 0, with the outside inputs scheduled."""
        evaluator = Evaluator(self.namespace)
        make_root = configured(self.model, request.settings, evaluator)
        try:
            require_arguments(make_root)
            root = make_root()
        except FAULTS as error:
            raise located(error) from error
        simulator = self.simulator(root, classic=self.classic, seed=seed, time_decimals=self.time_decimals)
        simulator.start()
        if self.warmup is not None:
            if not 0 <= self.warmup < inf:
                raise SimulationError(f"warmup must be a finite time from 0 on, not {self.warmup!r}")
            root._clock.warmup = root._clock.snap(self.warmup)
        inputs = self.inputs if request.inputs is None else request.inputs
        if isinstance(inputs, Path):
            _inject_file(simulator, inputs, evaluator)
        else:
            for time, port, value in inputs:
                simulator.inject(port, value, time)
        return simulator

    def _report(self, simulator: Simulator) -> dict[str, Any]:
        # Levels are averaged up to the end of the run, which may lie beyond the last event.
        simulator.model._clock.now = simulator.time
        try:
            return dict(to_json(_ask(self.report, simulator))) if self.report else {}
        except FAULTS as error:
            raise located(error, None, simulator.time) from error

    def main(self) -> int:
        """Runs as a program: takes the options of `devsmith run` and prints the result as JSON."""
        from .standalone import main

        return main(self.run)


def _ask(question: Callable[[Any, float], Any], simulator: Simulator) -> Any:
    return question(simulator.model, simulator.time)


def _inject_file(simulator: Simulator, path: Path, evaluator: Evaluator) -> None:
    ports = {port.name: port for port in simulator.model.IPorts}
    for row in read_inputs(path):
        try:
            port = ports.get(row.port) or input_port(simulator.model, row.port)
            simulator.inject(port, evaluator.value(row.value, port.declared, row.expression), row.time)
        except SimulationError as error:
            raise SimulationError(error.message, row.place, error.hint) from error


def _result(simulator: Simulator, report: dict[str, Any], seconds: dict[str, float]) -> Result:
    outputs = [{"time": time, "port": port, "value": to_json(value)} for time, port, value in simulator.outputs]
    return Result(simulator.time, simulator.transitions, outputs, report, seconds)


@contextmanager
def _reporting(progress: Callable[[Progress], None], simulator: Simulator, until: float | None) -> Iterator[None]:
    """Looks in from another thread, so that the event loop pays nothing for it."""
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(_PROGRESS_SECONDS):
            progress(Progress(simulator.time, until, simulator.transitions))

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()
