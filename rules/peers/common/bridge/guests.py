"""Stands in for a component whose class was written by hand, for PythonPDEVS or for devsmith's runtime.

The stand-in has the same ports and passes each call on, so the class gets the same bags and times on every target.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from .....runtime.atomic import Actor, AtomicDEVS
from .....runtime.errors import SimulationError
from .....runtime.handwritten import Adapter
from .....runtime.models import BaseDEVS
from .....runtime.ports import Port
from .members import AtomicMember, CoupledMember, Member
from .steps import Deliveries, Parcel


class Guest(Member):
    def __init__(self, original: Any) -> None:
        super().__init__(original.name)
        self.original = original
        self.twins: dict[Any, Port] = {
            port: add(port.name, getattr(port, "declared", Any))
            for add, ports in ((self.addInPort, original.IPorts), (self.addOutPort, original.OPorts))
            for port in ports
        }
        original.getModelFullName = self.getModelFullName


class AtomicGuest(Guest, AtomicMember, AtomicDEVS):
    # The network gives a model an adapter, which keeps its timer, unless it has an `enterInitialState` of its own.
    enterInitialState = Actor.enterInitialState
    adapter: Adapter

    def __init__(self, original: Any) -> None:
        super().__init__(original)
        self.state, self.elapsed = original.state, original.elapsed
        self._originals = {twin: port for port, twin in self.twins.items()}

    def timeAdvance(self) -> Any:
        return self._updated().timeAdvance()

    def outputFnc(self) -> Any:
        outputs = self._updated().outputFnc()
        if not isinstance(outputs, dict):
            return outputs
        return {self.twins.get(port, port): values for port, values in outputs.items()}

    def intTransition(self) -> Any:
        return self._updated().intTransition()

    def extTransition(self, inputs: dict[Port, Any]) -> Any:
        return self._updated().extTransition({self._originals[port]: bag for port, bag in inputs.items()})

    def confTransition(self, inputs: dict[Port, Any]) -> Any:
        # PythonPDEVS counts no time as elapsed in a collision; the runtime leaves that to its `confTransition`.
        if not hasattr(self.original, "holdIn"):
            self.elapsed = 0.0
        return self._updated().confTransition({self._originals[port]: bag for port, bag in inputs.items()})

    def _updated(self) -> Any:
        original = self.original
        original.state, original.elapsed = self.state, self.elapsed
        original.time_last = original.timeLast = (self.adapter._last, 1)
        return original

    def _send(self) -> Mapping[Port, Parcel]:
        return self._steps.send(self.adapter)

    def _receive(self, deliveries: Deliveries) -> None:
        self._steps.transit(self.adapter, deliveries)

    def _due(self) -> float:
        return self.adapter._next


class CoupledGuest(Guest, CoupledMember):
    def addComponents(self) -> None:
        components = _either(self.original, "component_set", "componentSet")
        self._twins |= self.twins
        for component in components:
            self.addSubModel(component)
        for port in (*self.original.IPorts, *(port for component in components for port in component.OPorts)):
            for target, z in _links(port):
                self._connect(port, target, z)

    def choose(self, imminent: list[BaseDEVS]) -> BaseDEVS:
        """The original's `select`, which takes its own components, sorted by name."""
        tied = {getattr(each, "original", each): each for each in sorted(imminent, key=lambda each: str(each.name))}
        chosen = self.original.select(list(tied))
        if chosen not in list(tied):
            raise SimulationError(f"select gave {chosen!r}, which is not one of {[each.name for each in tied]}")
        return tied[chosen]


def _links(port: Any) -> Iterable[tuple[Any, Any]]:
    if hasattr(port, "links"):
        return list(port.links)
    maps = _either(port, "z_functions", "zFunctions")
    return [(target, maps.get(target)) for target in _either(port, "outline", "outLine")]


def _either(owner: Any, name: str, older_name: str) -> Any:
    """PythonPDEVS 2.4 spells its attributes otherwise than 2.2."""
    return getattr(owner, name if hasattr(owner, name) else older_name)
