"""The classes that models extend. Their method names follow the formalism, as PythonPDEVS spells them."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from math import inf
from typing import TYPE_CHECKING, Any, TypeVar

from .clock import Clock
from .errors import SimulationError
from .faults import pinned
from .limits import INSTANCES
from .ports import Bags, Port, PortArray
from .streams import Stream
from .values import Converter, as_int, converter, isolate

if TYPE_CHECKING:
    from .kernel import Rank

M = TypeVar("M", bound="BaseDEVS")

_UNSTARTED = Clock()


class BaseDEVS:
    """What atomic and coupled models share: a name, a parent and ports."""

    def __init__(self, name: str | None = None) -> None:
        self.name = type(self).__name__ if name is None else name
        self.parent: CoupledDEVS | None = None
        self.IPorts: list[Port] = []
        self.OPorts: list[Port] = []
        self._clock = _UNSTARTED

    def addInPort(self, name: str | None = None, declared: Any = Any) -> Port:
        return self._add_port(self.IPorts, name, declared)

    def addOutPort(self, name: str | None = None, declared: Any = Any) -> Port:
        return self._add_port(self.OPorts, name, declared)

    def addInPorts(self, name: str, size: int, declared: Any = Any) -> PortArray:
        return self._add_ports(self.IPorts, name, size, declared)

    def addOutPorts(self, name: str, size: int, declared: Any = Any) -> PortArray:
        return self._add_ports(self.OPorts, name, size, declared)

    def _add_port(self, ports: list[Port], name: str | None, declared: Any) -> Port:
        name = name or f"port{len(self.IPorts) + len(self.OPorts)}"
        port = Port(self, name, declared, ports is self.IPorts, len(ports))
        ports.append(port)
        return port

    def _add_ports(self, ports: list[Port], name: str, size: int, declared: Any) -> PortArray:
        if as_int(size) < 0:
            raise SimulationError(f"the port array '{name}' has the negative size {size}")
        if size > INSTANCES.value():
            raise SimulationError(f"the port array '{name}' has {size:,} members", hint=INSTANCES.hint)
        return PortArray(name, [self._add_port(ports, f"{name}[{index}]", declared) for index in range(size)])

    def getModelName(self) -> str:
        return self.name

    def getModelFullName(self) -> str:
        path = self.getPath()
        root = self
        while root.parent is not None:
            root = root.parent
        return f"{root.name}.{path}" if path else root.name

    def getPath(self) -> str:
        """The names from the root's component down to this model, such as `line.servers[3]`; empty for the root."""
        # Not stored: a million models a thousand levels deep would need gigabytes for it.
        names = []
        model = self
        while model.parent is not None:
            names.append(str(model.name))
            model = model.parent
        return ".".join(reversed(names))

    def currentTime(self) -> float:
        return self._clock.now


class AtomicDEVS(BaseDEVS):
    """An atomic model, written in one of two ways.

    As for PythonPDEVS, the transitions return the new state and `timeAdvance` gives its lifetime.

    A class that defines `enterInitialState`, as generated ones do, keeps its own timer instead: its transitions call
    `holdIn`, `holdUntil` or `passivateIn`, or leave the timer running. Its bags are lists in both formalisms.
    """

    # What a trace shows: each variable's name, or its name and attribute where they differ.
    tracedVariables: Sequence[str | tuple[str, str]] = ()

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

    def timeAdvance(self) -> float:
        return self._deadline - self.now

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
            raise _bad_time_advance(delay)
        scale = self._clock.scale
        self._deadline = self.now + delay if scale is None else self._clock.snap(self.now + delay)
        return state

    def holdUntil(self, state: str, time: float) -> str:
        self.state = state
        deadline = self._clock.snap(time + 0.0)
        if not deadline >= self.now:
            problem = f"is {float(time)!r}, which makes the time advance negative" if time == time else "is NaN"
            raise SimulationError(f"the time given by 'at' {problem}")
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
        if type(port) is not Port or port.is_input:
            raise SimulationError(f"send needs one output port, not {port!r}")
        value = isolate(converter(port.declared)(value))
        if self._held is None:
            self._held = {port: [value]}
        else:
            self._held.setdefault(port, []).append(value)

    def takeSent(self) -> Bags:
        sent = self._held or {}
        self._held = None
        return sent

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


class _Unrestarted(float):
    pass


def _bad_time_advance(delay: float) -> SimulationError:
    return SimulationError(
        f"the time advance is negative: {float(delay)!r}" if delay < 0 else "the time advance is NaN"
    )


def keeps_own_timer(model: AtomicDEVS) -> bool:
    return type(model).enterInitialState is not AtomicDEVS.enterInitialState


class CoupledDEVS(BaseDEVS):
    """A network of models.

    A class adds its components in `__init__`, as for PythonPDEVS, or in `addComponents`, as generated ones do. The
    simulator calls that level by level, so a hierarchy of any depth is built without recursion.
    """

    # For Classic DEVS: the names of the components that go first. An array's name stands for its members.
    componentPriority: Sequence[str] = ()

    def __init__(self, name: str | None = None) -> None:
        super().__init__(name)
        self.component_set: list[BaseDEVS] = []
        self.componentSet = self.component_set

    def addComponents(self) -> None:
        """Adds the components and their connections."""

    def addSubModel(self, model: M, name: str | None = None) -> M:
        if not isinstance(model, BaseDEVS):
            raise SimulationError(f"a component must be an AtomicDEVS or a CoupledDEVS, not {model!r}")
        if not hasattr(model, "IPorts"):
            raise SimulationError(f"{type(model).__name__}.__init__ must call the __init__ of its base class")
        if model.parent is not None:
            raise SimulationError(f"'{model.name}' is a component of '{model.parent.name}' already")
        if name is not None:
            model.name = name
        model.parent = self
        self.component_set.append(model)
        return model

    def connectPorts(self, p1: Port, p2: Port, z: Converter | None = None) -> None:
        self._check_connection(p1, p2)
        if p2.declared is not Any and (z is not None or p1.declared != p2.declared):
            caller = sys._getframe(1)
            convert = pinned(converter(p2.declared), caller.f_code.co_filename, caller.f_lineno)
            z = convert if z is None else compose(z, convert)
        p1.link(p2, z)

    def _check_connection(self, source: Port, target: Port) -> None:
        if type(source) is not Port or type(target) is not Port:
            raise SimulationError("a connection joins two single ports; a port array needs an index")
        if source.host is target.host:
            raise SimulationError(f"a connection cannot lead from '{source.host.name}' straight back to it")
        if (source.host if source.is_input else source.host.parent) is not self:
            raise SimulationError(f"'{source.name}' is neither an own input nor a component's output")
        if (target.host.parent if target.is_input else target.host) is not self:
            raise SimulationError(f"'{target.name}' is neither a component's input nor an own output")

    def select(self, imminent: list[Any]) -> Any:
        """Breaks a tie in Classic DEVS. A class that adds its components in `__init__` gets them sorted by name."""
        return imminent[0]

    def selectByName(self, imminent: list[str]) -> str:
        """Breaks a tie in Classic DEVS, given the tied components' names in declaration order."""
        return imminent[0]


def compose(first: Converter, second: Converter) -> Converter:
    return lambda value: second(first(value))


def overrides(model: CoupledDEVS, method: Callable[..., Any]) -> bool:
    return getattr(type(model), method.__name__) is not method
