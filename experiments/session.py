"""A run that a user steers. It prints nothing and answers in plain data, so that any interface can drive it."""

from __future__ import annotations

from collections.abc import Callable, Collection
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from heapq import nsmallest
from itertools import count
from math import inf
from typing import Any, Literal

from ..codegen.program import Program
from ..codegen.python.launching import loaded, require_python
from ..metamodel.diagnostics import suggest
from ..metamodel.loading import Model
from ..runtime.encoding import to_json
from ..runtime.errors import SimulationError
from ..runtime.faults import located
from ..runtime.handwritten import Adapter
from ..runtime.models import BaseDEVS
from ..runtime.recorder import Record
from ..runtime.results import Request
from ..runtime.settings import Evaluator
from ..runtime.values import as_int
from .injection import inject_text
from .session_breaks import ConditionBreak, StateBreak
from .session_expressions import Observer
from .traces.paths import covers, listed, path_hint, tidy

Reason = Literal["steps", "time", "break", "stop_when", "end", "idle", "paused"]


@dataclass(frozen=True)
class Stop:
    """Why the run stopped. `breaks` says, by number, what fired; `step` holds the records of the last step taken."""

    reason: Reason
    time: float
    step: list[Record]
    outputs: list[dict[str, Any]]
    breaks: dict[int, str] = field(default_factory=dict)


def state_names(model: Model) -> list[str]:
    return [node["name"] for _, node in model.graph.nodes(data=True) if node["type"] == "State"]


class _Collector:
    """A tracer that keeps its records, in which an atomic root goes by its name."""

    def __init__(self, root: str) -> None:
        self.records: list[Record] = []
        self._root = root

    def write(self, record: Record) -> None:
        self.records.append(record if record["model"] else record | {"model": self._root})


class Session:
    """Its methods raise SimulationError, which `program.diagnose` places. A break may name any of `states`."""

    def __init__(self, program: Program, request: Request, states: Collection[str]) -> None:
        require_python(program, "debugging")
        self.program = program
        self.states = states
        self._request = replace(request, inputs=request.inputs or program.inputs)
        self._breaks: dict[int, StateBreak | ConditionBreak] = {}
        self._numbers = count(1)
        self._module = ExitStack()
        try:
            self.reset()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._module.close()

    def reset(self) -> None:
        """Goes back to time 0, with `code` run afresh. The breaks stay."""
        self._is_broken = True
        self._module.close()
        self._experiment = experiment = self._module.enter_context(loaded(self.program))
        request = self._request
        self.until = experiment.until if request.until is None else request.until
        self._simulator = experiment.set_up(request, as_int(experiment.seed if request.seed is None else request.seed))
        self._observer = Observer(self._simulator, experiment.namespace)
        self._latest = _Collector(self.root)
        self._simulator.add_tracer(self._latest)
        for entry in self._breaks.values():
            entry.arm(self._latest.records, self._observer)
        self._is_broken = self._is_pausing = False

    @property
    def model(self) -> BaseDEVS:
        """The root instance, through which an interface can follow components and links."""
        return self._simulator.model

    @property
    def root(self) -> str:
        return self._simulator.model.name

    @property
    def time(self) -> float:
        return self._simulator.time

    @property
    def next_time(self) -> float:
        return self._simulator.next_time

    def step(self, steps: int = 1, on_step: Callable[[list[Record]], None] | None = None) -> Stop:
        return self._advance(steps, inf, on_step)

    def run(self, time: float = inf) -> Stop:
        """Goes on up to and including `time`, or to the end."""
        if not time >= self.time:
            raise SimulationError(f"the time is {self.time:.15g} already", hint="reset goes back to the start")
        return self._advance(inf, time, None)

    def pause(self) -> None:
        """Stops `step` or `run` once the present step is whole. A signal handler or another thread may call it."""
        self._is_pausing = True

    def inject(self, port: str, text: str) -> None:
        """Schedules a message for now, so that the next step delivers it."""
        self._require_whole()
        inject_text(self._simulator, Evaluator(self._experiment.namespace), tidy(port), text)

    def models(self, pattern: str = "") -> list[Record]:
        """An `init` record of each model that `pattern` covers, as it is now."""
        present, pattern = _Collector(self.root), tidy(pattern)
        # A tracer is first told of every model there is; records would not tell of those that were removed.
        self._ask(lambda *_: self._simulator.add_tracer(present))
        self._simulator._remove_tracer(present)
        return [record for record in present.records if covers(pattern, record["model"])]

    def atomic_models(self) -> list[BaseDEVS]:
        """The instances that are in the run now, in order."""
        actors = self._simulator._start()[0].actors
        return [actor.model if isinstance(actor, Adapter) else actor for actor in actors]

    def due(self, most: int) -> list[Record]:
        """The records of the models that are due soonest."""
        scheduled = (record for record in self.models() if record["next"] != "inf")
        return nsmallest(most, scheduled, key=lambda record: record["next"])

    def evaluate(self, expression: str) -> Any:
        code = self._observer.translate(expression)
        # A generator fails only as it is encoded, and a level is read only then.
        return self._ask(lambda *_: to_json(self._observer.value(code)))

    def report(self) -> dict[str, Any]:
        report = self._experiment.report
        return dict(self._ask(lambda root, now: to_json(report(root, now)))) if report else {}

    @property
    def breaks(self) -> dict[int, str]:
        return {number: entry.text for number, entry in self._breaks.items()}

    def break_on_state(self, pattern: str, state: str) -> int:
        models = self.models(pattern)
        if not models:
            paths = [record["model"] for record in self.models()]
            raise SimulationError(f"there is no model '{pattern}'", hint=path_hint(pattern, paths))
        known = dict.fromkeys([*self.states, *(record["state"] for record in models)])
        if state not in known:
            raise SimulationError(
                f"there is no state '{state}'", hint=suggest(state, known) or f"there are: {listed(known)}"
            )
        return self._add_break(StateBreak(tidy(pattern), state))

    def break_on_condition(self, expression: str) -> int:
        return self._add_break(ConditionBreak(expression, self._observer))

    def delete_break(self, number: int) -> None:
        if self._breaks.pop(number, None) is None:
            raise SimulationError(f"there is no break {number}", hint=f"there are: {listed([*map(str, self._breaks)])}")

    def _add_break(self, entry: StateBreak | ConditionBreak) -> int:
        entry.arm(self.models(), self._observer)
        number = next(self._numbers)
        self._breaks[number] = entry
        return number

    def _require_whole(self) -> None:
        if self._is_broken:
            raise SimulationError("the run was cut off within a step, and cannot go on", hint="reset starts it again")

    def _advance(self, steps: float, time: float, on_step: Callable[[list[Record]], None] | None) -> Stop:
        self._require_whole()
        simulator, latest = self._simulator, self._latest
        end = inf if self.until is None else self.until
        outputs_before, latest.records, self._is_pausing = len(simulator.outputs), [], False
        reason: Reason | None = None
        fired: dict[int, str] = {}
        while reason is None:
            if simulator.next_time == inf or simulator.next_time > min(time, end):
                reason = self._pass_time(time, end, is_stepping=steps != inf)
                break
            fired = self._take_step()
            steps -= 1
            if on_step is not None:
                on_step(latest.records)
            reason = "break" if fired else self._reason_to_stop(steps)
        sent = simulator.outputs[outputs_before:]
        outputs = [{"time": time, "port": port, "value": to_json(value)} for time, port, value in sent]
        return Stop(reason, self.time, latest.records, outputs, fired)

    def _take_step(self) -> dict[int, str]:
        self._latest.records, self._is_broken = [], True
        self._simulator.step()
        self._is_broken = False
        checked = (
            (number, entry.check(self._latest.records, self._observer)) for number, entry in self._breaks.items()
        )
        return {number: what for number, what in checked if what}

    def _reason_to_stop(self, steps_left: float) -> Reason | None:
        stop_when = self._experiment.stop_when
        if stop_when and self.next_time != self.time and self._ask(stop_when):
            return "stop_when"
        return "steps" if steps_left <= 0 else "paused" if self._is_pausing else None

    def _pass_time(self, time: float, end: float, is_stepping: bool) -> Reason:
        """With no step left to take, a wait for input keeps its time unless the user has named another."""
        if time == inf and self.next_time == inf and (is_stepping or end == inf):
            return "idle"
        self._simulator.run(min(time, end))
        return "time" if time < end else "end"

    def _ask(self, question: Callable[[Any, float], Any]) -> Any:
        try:
            with self._observer.at_time_reached():
                return question(self._simulator.model, self.time)
        except (Exception, SystemExit) as error:
            raise located(error, None, self.time) from error
