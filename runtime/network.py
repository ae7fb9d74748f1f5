"""Direct connection: unfolds a hierarchy into its atomic models and the routes between them."""

from __future__ import annotations

from collections.abc import Collection, Iterable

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
        self.has_executive = False
        self._clock = clock
        self._classic = classic
        self._adapters: dict[int, Adapter] = {}
        self._instances = 0
        self.actors: Collection[Actor] = self.unfold(root)
        self.connect(self.actors)
        for port in root.IPorts:
            port.routes = self.routes_from(port)

    def actor_of(self, model: Actor) -> Actor:
        return self._adapters.get(id(model), model)

    def forget(self, model: BaseDEVS) -> None:
        self._adapters.pop(id(model), None)
        self._instances -= 1

    def unfold(self, top: BaseDEVS, depth: int = 0) -> list[Actor]:
        """Builds all that is in `top`, which lies `depth` levels down, and returns its atomic models."""
        max_depth, max_instances = DEPTH.value(), INSTANCES.value()
        actors: list[Actor] = []
        self._count(top, 1, max_instances)
        levels = [iter([top])]
        while levels:
            for model in levels[-1]:
                model._clock = self._clock
                if isinstance(model, Actor):
                    actors.append(self._adapted(model))
                    actors[-1]._rank = len(actors) - 1
                elif isinstance(model, Composite):
                    self._count(model, len(self._build(model)), max_instances)
                    if depth + len(levels) > max_depth:
                        message = f"models nest more than {max_depth:,} deep"
                        raise located(SimulationError(message, hint=DEPTH.hint), model)
                    levels.append(iter(model.component_set))
                    break
            else:
                levels.pop()
        return actors

    def _count(self, model: BaseDEVS, instances: int, limit: int) -> None:
        self._instances += instances
        if self._instances > limit:
            raise located(SimulationError(f"the model has more than {limit:,} instances", hint=INSTANCES.hint), model)

    def _build(self, model: Composite) -> list[BaseDEVS]:
        self.has_executive |= model.executiveName is not None
        if not model.component_set:
            try:
                model.addComponents()
            except FAULTS as error:
                raise located(error, model) from error
        return model.component_set

    def _adapted(self, model: Actor) -> Actor:
        if not isinstance(model, AtomicDEVS) or keeps_own_timer(model):
            return model
        adapter = self._adapters[id(model)] = Adapter(model, self._classic)
        adapter._clock = self._clock
        return adapter

    def connect(self, actors: Iterable[Actor]) -> None:
        """Resolves the routes from the outputs of `actors`."""
        # Many senders often feed one port of their parent, whose routes are then followed once.
        beyond: dict[Port, list[Route]] = {}
        for actor in actors:
            for port in written(actor).OPorts:
                match port.links:
                    case [(boundary, None)] if not boundary.is_input:
                        if boundary not in beyond:
                            beyond[boundary] = self.routes_from(boundary)
                        port.routes = beyond[boundary]
                    case links if links or port.host is self.root:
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
                pending += [(target, maps if z is None else (*maps, z)) for target, z in reversed(port.links)]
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
