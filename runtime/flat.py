"""What the `flat` target's code stands on. That code holds the behaviour, inlined into the kernel's phases."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from heapq import heappop
from itertools import islice
from math import inf
from operator import attrgetter
from types import MethodType
from typing import Any, NoReturn, Self, TypeAlias

from .atomic import Actor, AtomicDEVS, bad_deadline, bad_time_advance
from .clock import Clock
from .coupled import Composite
from .errors import SimulationError
from .faults import FAULTS, located
from .kernel import Condition, Kernel, Sent
from .models import BaseDEVS
from .network import Network
from .ports import Bags, Port, PortArray, in_port_order
from .schedule import Crowd
from .simulator import Simulator
from .values import Converter

__all__ = [
    "FAULTS",
    "SILENCE",
    "Composite",
    "Condition",
    "FlatKernel",
    "FlatSimulator",
    "Inside",
    "Part",
    "Sent",
    "bad_deadline",
    "bad_time_advance",
    "in_port_order",
    "located",
]

# Beyond this, the saving is small beside the memory for a second table of routes.
_MOST_DIRECT_ROUTES = 256


# The receiver, its handler, its port's index, and the rest of the chain, which unlike a list needs no iterator.
Chain: TypeAlias = "tuple[Actor, int, int, Chain] | tuple[()]"


class DirectPort(Port):
    """`direct` holds the receivers, if one message from here needs no bag to reach them."""

    __slots__ = ("direct", "special", "transitions", "translate")

    def lead(self, direct: Chain | None, receivers: int = 0, translate: Converter | None = None) -> Self:
        self.direct = direct
        self.translate = translate
        self.special = direct is None or translate is not None
        self.transitions = 1 + receivers
        return self


class Part(Actor):
    """An atomic model's ports and state, without its behaviour."""

    _port_type = DirectPort
    # The case that the generated loops have for this definition, and for each input that can do without a bag.
    _number = 0
    _handlers: Sequence[tuple[str, int]] = ()

    def __init__(self) -> None:
        super().__init__()
        self._kind = self._number

    def takeOne(self) -> tuple[Port, Any]:
        """The port and value of the one message that is held; of several, all of them."""
        held, self._held = self._held, None
        if held is None:
            return SILENCE, None
        if len(held) == 1:
            ((port, values),) = held.items()
            if len(values) == 1:
                return port, values[0]
        return _SEVERAL, held

    def _refuse(self, inputs: object = None) -> NoReturn:
        raise SimulationError(f"{type(self).__name__} is only a part of a flat model", hint="use the Flat... class")

    outputFnc = intTransition = extTransition = _refuse


# Where a state with no output sends its nothing, and what stands for the ports of several messages.
SILENCE = DirectPort(Part(), "silence", Any, False, 0).lead(())
_SEVERAL = DirectPort(Part(), "several", Any, False, 0).lead(None)


def _resolve(port: DirectPort) -> None:
    port.lead(None)
    routes = list(islice(port.routes, _MOST_DIRECT_ROUTES + 1))
    if len(routes) > _MOST_DIRECT_ROUTES or len({receiver for receiver, _, _ in routes}) < len(routes):
        return
    direct: Chain = ()
    for receiver, target, translate in reversed(routes):
        name, _, index = target.name.partition("[")
        handler = dict(receiver._handlers).get(name) if isinstance(receiver, Part) else None
        if receiver is None or handler is None or (translate is not None and len(routes) > 1):
            return
        direct = receiver, handler, int(index[:-1] or 0), direct
    port.lead(direct, len(routes), routes[0][2] if routes else None)


class FlatKernel(Kernel):
    """Takes its phases from the static methods of the generated class `flat`."""

    def __init__(self, network: Network, clock: Clock, classic: bool, flat: Any) -> None:
        super().__init__(network, clock, classic)
        for actor in network.actors:
            for port in actor.OPorts:
                if isinstance(port, DirectPort):
                    _resolve(port)
        self._collect = MethodType(flat.collectOutputs, self)
        self._transit = MethodType(flat.takeTransitions, self)
        self.shortcut = MethodType(flat.runAlone, self)

    def collect(self, senders: Iterable[Actor], now: float) -> Sent:
        sent: Sent = self._collect(senders, now)
        return sent

    def transit(self, models: Iterable[Actor], now: float) -> None:
        self._transit(models, now)

    def collect_other(self, model: Actor, now: float) -> Sent:
        """For outside inputs and imported classes, which have no case in the generated loops."""
        return super().collect((model,), now)

    def transit_other(self, model: Actor, now: float) -> None:
        super().transit((model,), now)

    def finish_with_bags(self, sender: Actor, port: Port, value: Any) -> None:
        """Completes a step that `runAlone` began, but whose messages cannot go directly."""
        heappop(self.schedule.times)
        sender._next = inf
        active = {sender._rank: sender}
        self.route(in_port_order(value).items() if port is _SEVERAL else [(port, [value])], active)
        self.finish(active, sender)


class FlatSimulator(Simulator):
    """Runs a flat model as the root."""

    def __init__(self, flat: type[AtomicDEVS], model: BaseDEVS, **options: Any) -> None:
        super().__init__(model, **options)
        self._flat = flat

    def _make_kernel(self, network: Network) -> Kernel:
        return FlatKernel(network, self._clock, self._classic, self._flat)


class Inside:
    """Closure under coupling: runs the network `root` as the state of the atomic model `host`."""

    def __init__(self, host: AtomicDEVS, root: BaseDEVS, classic: bool, time_decimals: int | None) -> None:
        self.root = root
        self._host = host
        self._classic = classic
        self._time_decimals = time_decimals
        self._active: Crowd = {}
        for port in root.IPorts:
            host.addInPort(port.name, port.declared)
        self._outputs = {port.name: host.addOutPort(port.name, port.declared) for port in root.OPorts}

    def outer(self, port: Any) -> Any:
        """The host's port, or array of ports, that stands for one of the root's."""
        if isinstance(port, PortArray):
            return PortArray(port.name, [self.outer(member) for member in port])
        return (self._host.IPorts if port.is_input else self._host.OPorts)[port.order]

    def start(self) -> float:
        """Each of these methods returns the time of the next step inside."""
        # The components get the paths, and so the draws, that they would have without flattening.
        self.root.name, self.root.parent = self._host.name, self._host.parent
        clock = Clock(self._host._clock.seed, self._time_decimals)
        clock.now = self._host.now
        self._kernel = FlatKernel(Network(self.root, clock, self._classic), clock, self._classic, type(self._host))
        return self._kernel.schedule.next_time()

    def send(self) -> Bags:
        """The first half of a step: the imminent models send."""
        kernel, schedule = self._kernel, self._kernel.schedule
        now = kernel.clock.now = schedule.next_time()
        entry = schedule.due[now]
        self._active = schedule.take_imminent(entry if isinstance(entry, dict) else {entry._rank: entry})
        kernel.route(kernel.collect(sorted(self._active.values(), key=attrgetter("_rank")), now), self._active)
        outputs: Bags = {}
        for output in kernel.outputs:
            outputs.setdefault(self._outputs[output.port], []).append(output.value)
        kernel.outputs.clear()
        return outputs

    def transit(self, inputs: Bags) -> float:
        """The second half, with any input from outside; or, if none was begun, a step for that input alone."""
        kernel = self._kernel
        if self._classic and inputs and self._active:
            self.transit({})
        kernel.clock.now = self._host.now
        active, self._active = self._active, {}
        # Outside input comes first in each bag.
        inner = [(model, model._inputs) for model in active.values() if model._inputs] if inputs else []
        for model, _ in inner:
            model._inputs = None
        kernel.route([(self.root.IPorts[port.order], values) for port, values in in_port_order(inputs).items()], active)
        for model, bags in inner:
            model._inputs = model._inputs or {}
            for port, values in bags.items():
                model._inputs.setdefault(port, []).extend(values)
        kernel.finish(active)
        return kernel.schedule.next_time()
