"""The mixins of generated classes: `Machine` for an Atomic, `Assembly` for a Coupled."""

from __future__ import annotations

from typing import Any, ClassVar

from xdevs import models  # type: ignore[import-untyped]

from ....runtime.atomic import Actor
from ....runtime.models import BaseDEVS
from ....runtime.ports import Bags, Port
from ...peers.common.bridge.guests import AtomicGuest, CoupledGuest
from ...peers.common.bridge.members import AtomicMember, CoupledMember, Member
from .times import Span


class _Port(Port, models.Port):  # type: ignore[misc]
    def __init__(self, host: Any, name: str, declared: Any, is_input: bool, order: int) -> None:
        models.Port.__init__(self, None, name)
        Port.__init__(self, host, name, declared, is_input, order)
        (host._peer.add_in_port if is_input else host._peer.add_out_port)(self)

    def add(self, value: Any) -> None:
        """The message goes into the step's parcel, which is what xdevs finds on this port."""
        assert isinstance(self.host, Actor)
        self.host.hold(self, value)


class _Component(Member):
    _port_type = _Port
    add_in_port, add_in_ports = BaseDEVS.addInPort, BaseDEVS.addInPorts
    add_out_port, add_out_ports = BaseDEVS.addOutPort, BaseDEVS.addOutPorts


class Machine(_Component, AtomicMember):
    # The initial state is entered during set-up, so xdevs's call of `initialize` finds nothing left to do.
    _answers: ClassVar = {"initialize": "exit", "lambdaf": "_output"} | dict.fromkeys(
        ("deltint", "deltext", "deltcon"), "_transition"
    )
    hold_in, hold_until, passivate = Actor.holdIn, Actor.holdUntil, Actor.passivateIn
    # The messages of this step, by port.
    arrived: Bags

    @property
    def phase(self) -> Any:
        return self.state

    @phase.setter
    def phase(self, state: Any) -> None:
        self.state = state

    def initialize(self) -> None:
        pass

    def exit(self) -> None:
        pass

    def lambdaf(self) -> None:
        pass

    def deltint(self) -> None:
        pass

    def deltext(self, e: float) -> None:
        pass

    def deltcon(self) -> None:
        self.deltint()
        self.deltext(0.0)

    def ta(self) -> float:
        self.sigma = Span(self._steps.clock.now, self._due())
        return self.sigma

    def _output(self) -> None:
        for port, parcel in self._send().items():
            models.Port.add(port, parcel)

    def _transition(self, elapsed: float = 0.0) -> None:
        self.elapsed = float(elapsed)
        self._receive([(port, parcel) for port in self._peer.used_in_ports for parcel in port.values])

    # The same functions, by the names under which the runtime calls them.

    def enterInitialState(self) -> None:
        self.initialize()

    def outputFnc(self) -> Bags:
        self.lambdaf()
        return self.takeSent()

    def intTransition(self) -> None:
        self.deltint()

    def extTransition(self, inputs: Bags) -> None:
        self.arrived = inputs
        self.deltext(self.elapsed)

    def confTransition(self, inputs: Bags) -> None:
        self.arrived = inputs
        self.deltcon()


class Assembly(_Component, CoupledMember):
    add_component, add_coupling = CoupledMember.addSubModel, CoupledMember.connectPorts

    def add_components(self) -> None:
        """Adds the components and their couplings."""

    def addComponents(self) -> None:
        self.add_components()

    def _include(self, model: BaseDEVS) -> None:
        self.component_set.append(model)
        self._peer.add_component(model)

    def _couple(self, source: Port, target: Port) -> None:
        self._peer.add_coupling(source, target)

    def _stand_in(self, original: Any) -> Member:
        return (_AtomicGuest if hasattr(original, "timeAdvance") else _CoupledGuest)(original)


class _AtomicGuest(AtomicGuest, Machine, models.Atomic):  # type: ignore[misc]
    pass


class _CoupledGuest(CoupledGuest, Assembly, models.Coupled):  # type: ignore[misc]
    pass
