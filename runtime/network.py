"""Direct connection: unfolds a hierarchy into its atomic models and the routes between them."""

from __future__ import annotations

from collections.abc import Sequence

from .atomic import Actor, AtomicDEVS, keeps_own_timer
from .clock import Clock
from .coupled import Composite
from .errors import SimulationError
from .faults import FAULTS, located
from .handwritten import Adapter, written
from .limits import DEPTH, INSTANCES
from .models import BaseDEVS
from .ports import Port, Route
from .values import Converter, is_immutable, isolate


class Network:
    """`actors` are the atomic models in depth-first declaration order, with hand-written ones adapted."""

    def __init__(self, root: BaseDEVS, clock: Clock, classic: bool) -> None:
        self.root = root
        self.actors: list[Actor] = []
        self._clock = clock
        self._classic = classic
        self._adapters: dict[int, Adapter] = {}
        self._unfold()
        self._connect()

    def actor_of(self, model: Actor) -> Actor:
        return self._adapters.get(id(model), model)

    def _unfold(self) -> None:
        max_depth, max_instances = DEPTH.value(), INSTANCES.value()
        instances = 1
        levels = [iter([self.root])]
        while levels:
            for model in levels[-1]:
                model._clock = self._clock
                if isinstance(model, Actor):
                    self._enrol(model)
                elif isinstance(model, Composite):
                    instances += len(self._build(model))
                    if len(levels) > max_depth:
                        raise located(
                            SimulationError(f"models nest more than {max_depth:,} deep", hint=DEPTH.hint), model
                        )
                    if instances > max_instances:
                        message = f"the model has more than {max_instances:,} instances"
                        raise located(SimulationError(message, hint=INSTANCES.hint), model)
                    levels.append(iter(model.component_set))
                    break
            else:
                levels.pop()

    def _build(self, model: Composite) -> list[BaseDEVS]:
        if not model.component_set:
            try:
                model.addComponents()
            except FAULTS as error:
                raise located(error, model) from error
        return model.component_set

    def _enrol(self, model: Actor) -> None:
        if isinstance(model, AtomicDEVS) and not keeps_own_timer(model):
            adapter = self._adapters[id(model)] = Adapter(model, self._classic)
            adapter._clock = self._clock
            model = adapter
        model._rank = len(self.actors)
        self.actors.append(model)

    def _connect(self) -> None:
        # Many senders often feed one port of their parent, whose routes are then followed once.
        beyond: dict[Port, Sequence[Route]] = {}
        for actor in self.actors:
            for port in written(actor).OPorts:
                if len(port.links) == 1 and port.links[0][1] is None and not port.links[0][0].is_input:
                    boundary = port.links[0][0]
                    if boundary not in beyond:
                        beyond[boundary] = self.routes_from(boundary)
                    port.routes = beyond[boundary]
                elif port.links or written(actor) is self.root:
                    port.routes = self.routes_from(port)
        for port in self.root.IPorts:
            port.routes = self.routes_from(port)

    def routes_from(self, start: Port) -> list[Route]:
        """Every end that messages on `start` reach, in connection order."""
        routes: list[Route] = []
        pending: list[tuple[Port, tuple[Converter, ...]]] = [(start, ())]
        while pending:
            port, maps = pending.pop()
            if port.is_input and isinstance(port.host, Actor):
                routes.append((self.actor_of(port.host), port, _translation(start, maps)))
            elif not port.is_input and port.host is self.root:
                routes.append((None, port, _translation(start, maps)))
            else:
                pending += [(target, (*maps, z) if z else maps) for target, z in reversed(port.links)]
        return routes


def _translation(start: Port, maps: tuple[Converter, ...]) -> Converter | None:
    """What becomes of each message on one route; None where it arrives as it is."""
    shared = is_immutable(start.declared)
    if not maps:
        return None if shared else isolate
    # A map may change its argument, and may return something that it keeps, such as a parameter.
    steps = (*maps, isolate) if shared else (isolate, *maps, isolate)

    def translate(value: object) -> object:
        for step in steps:
            value = step(value)
        return value

    return translate
