"""The mixins of generated classes: `Machine` for an AtomicDEVS, `Assembly` for a CoupledDEVS."""

from __future__ import annotations

from functools import cached_property
from math import inf
from typing import Any, ClassVar

from pypdevs import DEVS  # type: ignore[import-not-found]

from ....runtime.coupled import Composite, overrides
from ....runtime.errors import SimulationError
from ....runtime.faults import FAULTS, located, place_of
from ....runtime.models import BaseDEVS
from ....runtime.ports import Port
from ....runtime.priorities import priority_in
from ...peers.common.bridge.guests import AtomicGuest, CoupledGuest
from ...peers.common.bridge.members import AtomicMember, CoupledMember, Member


class _Port(Port, DEVS.Port):  # type: ignore[misc]
    def __init__(self, host: Any, name: str, declared: Any, is_input: bool, order: int) -> None:
        DEVS.Port.__init__(self, is_input, name)
        Port.__init__(self, host, name, declared, is_input, order)
        self.hostDEVS = self.host_DEVS = host
        self.port_id = len(host.ports)
        host.ports.append(self)


class Machine(AtomicMember):
    _port_type = _Port
    _answers: ClassVar = {"timeAdvance": "_remaining", "outputFnc": "_output"} | dict.fromkeys(
        ("intTransition", "extTransition", "confTransition"), "_transition"
    )

    def timeAdvance(self) -> float:
        return self._remaining()

    def _remaining(self) -> float:
        return self._due() - self._steps.clock.now

    def _time_next(self) -> tuple[float, float]:
        """The entry in PythonPDEVS's event list: a time and an age.

        Its own sum of a rounded clock and the time advance would miss the deadline. It takes times within 1e-6 as one
        if their ages are equal, and gives up at age 1,000. An age that is the negated time prevents both.
        """
        due = self._due()
        return due, 1 if due == inf else -due

    timeNext = time_next = property(_time_next, lambda self, rounded: None)

    def _output(self) -> dict[Port, Any]:
        return {port: parcel if self._steps.classic else [parcel] for port, parcel in self._send().items()}

    def _transition(self, inputs: dict[Port, Any] | None = None) -> Any:
        bags = (inputs or {}).items()
        self._receive(bags if self._steps.classic else [(port, parcel) for port, bag in bags for parcel in bag])
        return self.state

    def __lt__(self, other: Machine) -> bool:
        # Classic DEVS sorts the imminent models, as Python 2 allowed. `select` does not depend on the order.
        return bool(self._rank < other._rank)


class Assembly(CoupledMember):
    _port_type = _Port

    def _include(self, model: BaseDEVS) -> None:
        self._peer.addSubModel(model)

    def _couple(self, source: Port, target: Port) -> None:
        self._peer.connectPorts(source, target)

    def _stand_in(self, original: Any) -> Member:
        return (_AtomicGuest if hasattr(original, "timeAdvance") else _CoupledGuest)(original)

    def select(self, imminent: list[BaseDEVS]) -> BaseDEVS:
        is_scripted = isinstance(self, CoupledGuest) or overrides(self, Composite.selectByName)
        if len(imminent) == 1 or not is_scripted:
            return min(imminent, key=self._places.__getitem__)
        # This is the first that is heard of the step, and the script may read the time.
        first = _first_due(imminent[0])
        if not first._steps.reach(first._due()):
            return imminent[0]
        try:
            return self.choose(imminent) if isinstance(self, CoupledGuest) else self._select_by_name(imminent)
        except FAULTS as error:
            raise located(error, self, self.currentTime()) from error

    @cached_property
    def _places(self) -> dict[BaseDEVS, tuple[int, int]]:
        """Each component's priority, and its place in declaration order."""
        priority = priority_in(self)
        return {component: (priority(component), place) for place, component in enumerate(self.component_set)}

    def _select_by_name(self, imminent: list[BaseDEVS]) -> BaseDEVS:
        tied = sorted(imminent, key=lambda component: self._places[component][1])
        names = [component.name for component in tied]
        chosen = self.selectByName(list(names))
        if chosen not in names:
            code = self.selectByName.__code__
            message = f"select gave {chosen!r}, which is not one of {names}"
            raise SimulationError(message, place_of(code.co_filename, code.co_firstlineno))
        return tied[names.index(chosen)]


class _AtomicGuest(AtomicGuest, Machine, DEVS.AtomicDEVS):  # type: ignore[misc]
    pass


class _CoupledGuest(CoupledGuest, Assembly, DEVS.CoupledDEVS):  # type: ignore[misc]
    pass


def _first_due(top: BaseDEVS) -> Machine:
    models = [top]
    for model in models:
        if isinstance(model, Assembly):
            models += model.component_set
    return min((model for model in models if isinstance(model, Machine)), key=Machine._due)
