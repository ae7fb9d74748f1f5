"""Paces a run by the clock, with input typed as it goes."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf
from queue import Empty, Queue
from time import monotonic
from typing import Any, NamedTuple, Protocol

from ..codegen.program import Program
from ..codegen.python.launching import loaded, require_python
from ..metamodel.diagnostics import DevsmithError
from ..runtime.encoding import to_json
from ..runtime.errors import Place, SimulationError
from ..runtime.results import Request, Result
from ..runtime.settings import Evaluator
from ..runtime.simulator import Simulator
from .injection import inject_text, split_name

# A longer wait could overflow the system's timer, and on Windows would be deaf to Ctrl-C.
_LONGEST_WAIT = 0.5
_QUEUED_LINES = 1000


class Line(NamedTuple):
    arrival: float
    text: str


class World(Protocol):
    """The wall clock, in seconds, and the lines that arrive by it."""

    @property
    def is_open(self) -> bool: ...

    def now(self) -> float: ...

    def wait(self, until: float) -> Line | None:
        """Returns the next line, or None: at `until` at the latest, and at once when the input closes."""


class Keyboard:
    """The real clock, and the lines of a file descriptor, each stamped when it arrives."""

    def __init__(self, descriptor: int) -> None:
        self.is_open = True
        self._lines: Queue[Line | None] = Queue(_QUEUED_LINES)
        self._reader = threading.Thread(target=self._read, args=[descriptor], daemon=True)

    def now(self) -> float:
        return monotonic()

    def wait(self, until: float) -> Line | None:
        if self._reader.ident is None:
            self._reader.start()
        try:
            line = self._lines.get(timeout=min(max(until - self.now(), 0.0), _LONGEST_WAIT))
        except Empty:
            return None
        self.is_open = line is not None
        return line

    def _read(self, descriptor: int) -> None:
        with suppress(OSError):
            for line in _lines_of(descriptor):
                self._lines.put(Line(self.now(), line.decode("utf-8-sig", "replace")))
        self._lines.put(None)


def _lines_of(descriptor: int) -> Iterator[bytes]:
    """Not through `sys.stdin`: a thread that holds its lock at exit makes the interpreter abort."""
    rest = b""
    while data := os.read(descriptor, 1 << 16):
        *lines, rest = (rest + data).split(b"\n")
        yield from lines
    yield rest


@dataclass(frozen=True)
class Pace:
    """`scale` is the seconds that a unit of model time takes. Outputs come as in a `Result`, when they happen."""

    scale: float
    world: World
    on_output: Callable[[dict[str, Any]], None]
    on_bad_line: Callable[[SimulationError], None]

    def run(self, program: Program, request: Request) -> Result:
        require_python(program, "running in real time")
        try:
            return self._launch(program, replace(request, inputs=request.inputs or program.inputs))
        except SimulationError as error:
            raise DevsmithError(program.diagnose(error)) from error

    def _launch(self, program: Program, request: Request) -> Result:
        with loaded(program) as experiment:

            def paced(*arguments: Any, **options: Any) -> Simulator:
                simulator = experiment.simulator(*arguments, **options)
                # Whichever class the target simulates with, the experiment then does all else as in any run.
                vars(simulator)["run"] = _Pacer(self, simulator, Evaluator(experiment.namespace)).run
                return simulator

            return replace(experiment, simulator=paced).run(request)


class _Pacer:
    def __init__(self, pace: Pace, simulator: Simulator, evaluator: Evaluator) -> None:
        self._pace = pace
        self._simulator = simulator
        self._evaluator = evaluator
        self._run_at_once = simulator.run
        self._origin = 0.0
        self._outputs_shown = 0
        self._lines_read = 0
        self._held_line: Line | None = None

    def run(self, until: float | None = None, stop_when: Callable[[], object] | None = None) -> None:
        simulator, world = self._simulator, self._pace.world
        end = inf if until is None else until
        # Every wait is reckoned from here, so delays do not add up.
        self._origin = world.now() - simulator.time * self._pace.scale
        while True:
            due = min(simulator.next_time, end)
            if due == inf and not (world.is_open and simulator.model.IPorts):
                return
            deadline = self._origin + due * self._pace.scale
            line, self._held_line = self._held_line or world.wait(deadline), None
            if line is not None and line.arrival <= deadline:
                self._take(line, due)
            elif line is not None or world.now() >= deadline:
                # A run that has fallen behind catches up before it takes a later line.
                self._held_line = line
                if self._advance(due, stop_when) or due == end:
                    return

    def _advance(self, time: float, stop_when: Callable[[], object] | None) -> bool:
        """Runs one instant, and returns whether `stop_when` holds after it."""
        stopped = False

        def ask() -> bool:
            nonlocal stopped
            stopped = stop_when is not None and bool(stop_when())
            return stopped

        try:
            self._run_at_once(time, ask)
        finally:
            for output in self._simulator.outputs[self._outputs_shown :]:
                self._outputs_shown += 1
                self._pace.on_output({"time": output.time, "port": output.port, "value": to_json(output.value)})
        return stopped

    def _take(self, line: Line, latest: float) -> None:
        self._lines_read += 1
        port, text = split_name(line.text)
        if not port or port.startswith("#"):
            return
        time = min((line.arrival - self._origin) / self._pace.scale, latest)
        try:
            inject_text(self._simulator, self._evaluator, port, text, time if time > self._simulator.time else None)
        except SimulationError as error:
            self._pace.on_bad_line(SimulationError(error.message, Place("<stdin>", self._lines_read, 1), error.hint))
