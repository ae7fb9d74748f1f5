"""Atomic models."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import Any, TypeAlias

from .errors import SimulationError
from .models import BaseDEVS
from .ports import Bags, Port
from .streams import Stream
from .values import converter, isolate

# A model's place in depth-first declaration order: a number, or with dynamic structure a tuple of them.
Rank: TypeAlias = Any


class Actor(BaseDEVS):
    """What a kernel schedules: a state, a timer and held messages. The `flat` target's parts extend it directly."""

    # What a trace shows: each variable's name, or its name and attribute where they differ.
    tracedVariables: Sequence[str | tuple[str, str]] = ()
    # Not 0 if the kernel has this model's behaviour inlined.
    _kind = 0

    def __init__(self, name: str | None = None) -> None:
        super().__init__(name)
        self.state: Any = None
        self.elapsed = 0.0
        self.now = 0.0
        self._deadline = inf
        self._held: Bags | None = None
        # The kernel's own: the place in declaration order, the entry in the schedule, and this step's input.
        self._rank: Rank = 0
        self._next = inf
        self._inputs: Bags | None = None

    def outputFnc(self) -> dict[Port, Any]:
        return {}

    def intTransition(self) -> Any:
        return self.state

    def extTransition(self, inputs: dict[Port, Any]) -> Any:
        return self.state

    def confTransition(self, inputs: dict[Port, Any]) -> Any:
        self.state = self.intTransition()
        self.elapsed = 0.0
        return self.extTransition(inputs)

    def enterInitialState(self) -> None:
        """Gives the variables their initial values and enters the first state, once the model has its path."""

    def holdIn(self, state: str, delay: float) -> str:
        self.state = state
        if not delay >= 0:
            raise bad_time_advance(delay)
        scale = self._clock.scale
        self._deadline = self.now + delay if scale is None else self._clock.snap(self.now + delay)
        return state

    def holdUntil(self, state: str, time: float) -> str:
        self.state = state
        deadline = self._clock.snap(time + 0.0)
        if not deadline >= self.now:
            raise bad_deadline(time)
        self._deadline = deadline
        return state

    def resumeIn(self, state: str, delay: float) -> None:
        """As `holdIn`, for a state in which `elapsed` has been spent already."""
        if delay >= 0 and self.elapsed > delay:
            self.state = state
            raise SimulationError(f"elapsed ({self.elapsed!r}) is beyond the time advance ({float(delay)!r})")
        self.holdIn(state, delay - self.elapsed if delay >= 0 else delay)

    def startAfter(self, elapsed: float) -> None:
        """Declares the time that was already spent in the initial state."""
        if not 0 <= elapsed < inf:
            raise SimulationError(f"elapsed must be finite and not negative, but is {float(elapsed)!r}")
        self.elapsed = float(elapsed)

    def passivateIn(self, state: str) -> str:
        self.state = state
        self._deadline = inf
        return state

    def remainingTime(self) -> float:
        return self._deadline - self.now

    def send(self, port: Port, value: Any) -> None:
        """Holds a message until the model next sends, which makes it due at this instant."""
        if not isinstance(port, Port) or port.is_input:
            raise SimulationError(f"send needs one output port, not {port!r}")
        self.hold(port, isolate(converter(port.declared)(value)))

    def hold(self, port: Port, value: Any) -> None:
        """As `send`, for a value that has the port's type and that nothing can change."""
        if self._held is None:
            self._held = {port: [value]}
        else:
            self._held.setdefault(port, []).append(value)

    def takeSent(self) -> Bags:
        sent = self._held or {}
        self._held = None
        return sent

    def release(self) -> Bags:
        """The messages that are held, then the output if the timer has run out too."""
        outputs = self.takeSent()
        if self._deadline == self.now:
            for port, values in self.outputFnc().items():
                outputs.setdefault(port, []).extend(values)
        return outputs

    def externalFirst(self, inputs: Bags) -> Any:
        """A confluent transition that reads the input first, and times out only if that started no new timer."""
        # A restarted timer may be due at this very time too; only its identity tells it from this one.
        due = self._deadline = _Unrestarted(self.now)
        self.extTransition(inputs)
        return self.intTransition() if self._deadline is due else self.state

    def unhandledTimeout(self) -> SimulationError:
        return SimulationError("the timer ran out, but no internal transition is enabled")

    def randomStream(self) -> Stream:
        return Stream(self._clock.seed, self.getPath)


class AtomicDEVS(Actor):
    """An atomic model, written in one of two ways.

    As for PythonPDEVS, the transitions return the new state and `timeAdvance` gives its lifetime.

    A class that defines `enterInitialState`, as generated ones do, keeps its own timer instead: its transitions call
    `holdIn`, `holdUntil` or `passivateIn`, or leave the timer running. Its bags are lists in both formalisms.
    """

    def timeAdvance(self) -> float:
        return self._deadline - self.now


class _Unrestarted(float):
    pass


def bad_time_advance(delay: float) -> SimulationError:
    return SimulationError(
        f"the time advance is negative: {float(delay)!r}" if delay < 0 else "the time advance is NaN"
    )


def bad_deadline(time: float) -> SimulationError:
    problem = f"is {float(time)!r}, which makes the time advance negative" if time == time else "is NaN"
    return SimulationError(f"the time given by 'at' {problem}")


def keeps_own_timer(model: Actor) -> bool:
    return type(model).enterInitialState is not Actor.enterInitialState
