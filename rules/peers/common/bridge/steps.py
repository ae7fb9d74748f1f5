"""What a model does when the peer calls it. The peer decides who is called and when, and carries the parcels."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import inf
from typing import Any, NamedTuple, TypeAlias

from .....runtime.atomic import Actor
from .....runtime.clock import Clock
from .....runtime.environment import Environment
from .....runtime.faults import FAULTS, located
from .....runtime.ports import Bags, Port, in_port_order
from .....runtime.recorder import Record, Recorder, Tracer
from .....runtime.watchdog import Watchdog


class Output(NamedTuple):
    """A message that left the root."""

    time: float
    port: str
    value: Any


@dataclass(eq=False)
class Parcel:
    """All that one model sends in one step, mapped and copied for each port at which it can arrive.

    The peers merge repeated routes, lose all but one of a port's messages in Classic DEVS, and have maps that are
    wrong or none. A parcel survives that: it only has to arrive at least once.
    """

    rank: int
    inputs: Bags = field(default_factory=dict)
    leaving: list[Output] = field(default_factory=list)

    def __str__(self) -> str:
        bags = [f"{port.getPortFullName()}: {values}" for port, values in self.inputs.items()]
        return ", ".join(bags + [f"{output.port}: {output.value!r}" for output in self.leaving])


Deliveries: TypeAlias = Iterable[tuple[Port, Parcel]]


class Steps:
    """Follows the peer from step to step, for the clock that scripts read, the trace and the end of the run."""

    def __init__(self, clock: Clock, classic: bool, models: int) -> None:
        self.clock = clock
        self.classic = classic
        self.until = inf
        self.stop_when: Callable[[], object] | None = None
        self.is_over = self.was_stopped = False
        # Whether a model's own code is running, so that a call of its functions does not come from the peer.
        self.is_acting = False
        self.transitions = 0
        self.outputs: list[Output] = []
        self.tracers: list[Tracer] = []
        self._watchdog = Watchdog(models)
        self._recorder = Recorder()
        self._recorder.tracers.append(self)
        self._records: list[Record] = []
        self._senders: list[Actor] = []
        self._changed: list[Actor] = []
        self._steps_now = 0

    def reach(self, time: float) -> bool:
        """Takes note that the peer's next step is at `time`. Returns whether that step belongs to the run."""
        if self._changed:
            self._close_step()
        if time != self.clock.now and not self.is_over:
            with self.acting(None):
                self.was_stopped = bool(self._steps_now and self.stop_when and self.stop_when())
            self.is_over = self.was_stopped or time > self.until or time == inf
            if not self.is_over:
                self.clock.now, self._steps_now = time, 0
        return not self.is_over

    @contextmanager
    def acting(self, model: Actor | None) -> Iterator[None]:
        self.is_acting = True
        try:
            yield
        except FAULTS as error:
            raise located(error, model, self.clock.now) from error
        finally:
            self.is_acting = False

    def send(self, model: Actor) -> dict[Port, Parcel]:
        """The parcel of an imminent model, on each port that it sends on."""
        if not self.reach(model._next):
            return {}
        now = model.now = self.clock.now
        self._senders.append(model)
        parcel = Parcel(model._rank)
        with self.acting(model):
            outputs = in_port_order(model.release())
            if self.tracers:
                self._recorder.sent(model, outputs)
            for port, values in outputs.items():
                for receiver, target, translate in port.routes:
                    arriving = values if translate is None else map(translate, values)
                    if receiver is None:
                        parcel.leaving += [Output(now, target.name, value) for value in arriving]
                    else:
                        parcel.inputs.setdefault(target, []).extend(arriving)
        return dict.fromkeys(outputs, parcel)

    def transit(self, model: Actor, deliveries: Deliveries) -> None:
        if self.is_over:
            return
        now = model.now = self.clock.now
        inputs: Bags = {}
        for port, parcel in sorted(dict.fromkeys(deliveries), key=lambda delivery: delivery[1].rank):
            inputs.setdefault(port, []).extend(parcel.inputs.get(port, ()))
        if self.tracers:
            self._recorder.received(inputs)
        with self.acting(model):
            # A model that is due only to send what it holds is imminent to the peer, but its timer has not run out.
            if model._deadline == now and not inputs:
                model.intTransition()
            elif model._deadline == now and not self.classic:
                model.confTransition(inputs)
            elif inputs:
                model.extTransition(inputs)
        model._next = model._deadline if model._held is None else now
        self._changed.append(model)
        if not isinstance(model, Environment):
            self.transitions += 1
        if self.tracers:
            self._recorder.changed(model)

    def leave(self, deliveries: Deliveries) -> None:
        """Takes the parcels that the peer brought to the root's outputs."""
        parcels = {parcel.rank: parcel for _, parcel in deliveries}
        self.outputs += [output for rank in sorted(parcels) for output in parcels[rank].leaving]

    def write(self, record: Record) -> None:
        self._records.append(record)

    def flush(self) -> None:
        """Passes on a step's records in declaration order, but a Classic sender's first. A peer has its own order."""
        models = [model for model in self._changed if not isinstance(model, Environment)]
        places = [(self.classic and model not in self._senders, model._rank) for model in models]
        records, self._records, self._changed = self._records, [], []
        for _, record in sorted(zip(places, records, strict=False)):
            for tracer in self.tracers:
                tracer.write(record)

    def _close_step(self) -> None:
        self.flush()
        self._steps_now += 1
        if self._steps_now > self._watchdog.suspicious:
            self._watchdog.watch(self._steps_now, self._senders, self.clock.now)
        self._senders = []
