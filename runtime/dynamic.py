"""Dynamic structure: applies an executive's changes between the steps."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from typing import Any

from .arrays import Array, input_port, output_port
from .atomic import Actor, Rank
from .changes import Change
from .clock import Clock
from .coupled import Composite
from .errors import SimulationError, near_miss
from .faults import FAULTS, located, place_of
from .kernel import Kernel
from .models import BaseDEVS
from .network import Network
from .ports import Port
from .schedule import Crowd
from .wiring import Wiring

_SEGMENT = r"[^\W\d]\w*(?:\[[^\[\]]+\])?"
_PATH = re.compile(rf"{_SEGMENT}(?:\.{_SEGMENT})*")
_ENDPOINT = re.compile(rf"(?:({_PATH.pattern})\.)?({_SEGMENT})")


class DynamicKernel(Kernel):
    """Ranks are paths of numbers here, so that a newcomer can follow its siblings and yet precede their uncles."""

    def __init__(self, network: Network, clock: Clock, classic: bool) -> None:
        self._network = network
        self._wiring = Wiring(network)
        self._numbers = count()
        self._actors: dict[Rank, Actor] = {}
        # By the id of each coupled model that has an executive: its rank, and its components by name.
        self._managed: dict[int, tuple[Rank, dict[str, BaseDEVS]]] = {}
        self._ports: dict[int, dict[tuple[str, bool], Port]] = {}
        self._enrol(network.root, (0,))
        network.actors = self._actors.values()
        super().__init__(network, clock, classic, outside_rank=())

    def finish(self, active: Crowd, sender: Actor | None = None) -> None:
        super().finish(active, sender)
        if self.clock.changes:
            changes, self.clock.changes = self.clock.changes, []
            for change in changes:
                self._apply(change)

    def _apply(self, change: Change) -> None:
        parent = change.executive.parent
        # The model that the change concerns may itself have been removed in this step.
        if parent is None or id(parent) not in self._managed:
            return
        apply = {"add": self._add, "remove": self._remove, "connect": self._connect, "disconnect": self._disconnect}
        try:
            apply[change.kind](parent, change)
        except FAULTS as error:
            if isinstance(error, SimulationError):
                error.place = error.place or place_of(change.file, change.line)
            raise located(error, change.executive, self.clock.now) from error

    def _add(self, parent: Composite, change: Change) -> None:
        name, model = _name(change.text), change.model
        rank, components = self._managed[id(parent)]
        if name in components:
            raise SimulationError(f"cannot add '{name}': there is a component of that name already")
        components[name] = parent.adopt(model, name)
        _expose(parent, name, model)
        newcomers = self._network.unfold(model, len(rank))
        self._enrol(model, (*rank, next(self._numbers)))
        self._network.connect(newcomers)
        if self.schedule.ties is not None:
            self.schedule.ties.admit(model)
        self.start(newcomers)
        if self.recorder is not None:
            for actor in newcomers:
                self.recorder.started(actor)

    def _enrol(self, top: BaseDEVS, top_rank: Rank) -> None:
        pending = [(top, top_rank)]
        while pending:
            model, rank = pending.pop()
            self._wiring.learn([*model.IPorts, *model.OPorts])
            if isinstance(model, Actor):
                actor = self._network.actor_of(model)
                actor._rank = rank
                self._actors[rank] = actor
            elif isinstance(model, Composite):
                pending += reversed([(component, (*rank, next(self._numbers))) for component in model.component_set])
                if model.executiveName is not None:
                    self._managed[id(model)] = rank, {component.name: component for component in model.component_set}

    def _remove(self, parent: Composite, change: Change) -> None:
        model = self._component(parent, _name(change.text))
        del self._managed[id(parent)][1][model.name]
        _expose(parent, model.name, None)
        self._wiring.detach(model.IPorts, model.OPorts)
        for inner in self._release(model):
            self._wiring.forget([*inner.IPorts, *inner.OPorts])
            self._ports.pop(id(inner), None)
            if isinstance(inner, Actor):
                actor = self._actors.pop(self._network.actor_of(inner)._rank)
                actor.passivateIn(actor.state)
                self.schedule.update(actor)
            if self.schedule.ties is not None:
                self.schedule.ties.dismiss(inner)
            self._network.forget(inner)

    def _release(self, top: BaseDEVS) -> Iterator[BaseDEVS]:
        """`top` and all that is in it, no longer managed."""
        pending = [top]
        while pending:
            model = pending.pop()
            if isinstance(model, Composite):
                managed = self._managed.pop(id(model), None)
                pending += managed[1].values() if managed else model.component_set
            yield model

    def _connect(self, parent: Composite, change: Change) -> None:
        source, target = self._ends(parent, change.text)
        self._wiring.connect(source, target, parent.checkedMap(source, target, None, change.file, change.line))

    def _disconnect(self, parent: Composite, change: Change) -> None:
        source, target = self._ends(parent, change.text)
        if not self._wiring.are_connected(source, target):
            raise SimulationError(f"cannot disconnect '{change.text}': there is no such connection")
        self._wiring.disconnect(source, target)

    def _ends(self, parent: Composite, text: str) -> tuple[Port, Port]:
        ends = [_ENDPOINT.fullmatch("".join(end.split())) for end in text.split("->")]
        if len(ends) != 2 or ends[0] is None or ends[1] is None:
            raise SimulationError(f"expected a connection such as 'a.out -> b.in', not {text!r}")
        (sender, output), (receiver, inlet) = ends[0].groups(), ends[1].groups()
        return (
            self._port(self._component(parent, sender) if sender else parent, output, is_input=not sender),
            self._port(self._component(parent, receiver) if receiver else parent, inlet, is_input=bool(receiver)),
        )

    def _component(self, parent: Composite, name: str) -> BaseDEVS:
        components = self._managed[id(parent)][1]
        if name not in components:
            raise SimulationError(f"there is no component '{name}'", hint=near_miss(name, components))
        return components[name]

    def _port(self, model: BaseDEVS, name: str, is_input: bool) -> Port:
        if id(model) not in self._ports:
            self._ports[id(model)] = {(port.name, port.is_input): port for port in (*model.IPorts, *model.OPorts)}
        return self._ports[id(model)].get((name, is_input)) or (input_port if is_input else output_port)(model, name)


def _name(text: str) -> str:
    name = "".join(text.split())
    if not _PATH.fullmatch(name):
        raise SimulationError(f"{text!r} cannot be a component's name", hint="use one such as 'backup' or 'workers[3]'")
    return name


def _expose(parent: Composite, name: str, model: BaseDEVS | None) -> None:
    """Lets reports find a new component. A removed one leaves its array; under a plain name it stays as it ended."""
    attribute, bracket, inside = name.partition("[")
    present = getattr(parent, attribute, None)
    if "." in name or attribute == "parent":
        return
    if not bracket:
        if model is not None and (isinstance(present, BaseDEVS) or not hasattr(parent, attribute)):
            setattr(parent, attribute, model)
        return
    if not hasattr(parent, attribute):
        setattr(parent, attribute, present := Array(attribute))
    if isinstance(present, Array):
        index: Any = inside[:-1]
        with suppress(ValueError, SyntaxError):
            index = ast.literal_eval(index)
        present.pop(index, None)
        if model is not None:
            present[index] = model
