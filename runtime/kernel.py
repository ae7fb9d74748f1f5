"""The event loop, for both formalisms."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from heapq import heappop, heappush
from math import inf
from operator import attrgetter
from typing import Any, NamedTuple, TypeAlias

from .atomic import Actor, Rank
from .clock import Clock
from .environment import Environment
from .faults import FAULTS, located
from .network import Network
from .ports import Port, in_port_order
from .recorder import Recorder
from .schedule import Crowd, Schedule
from .ties import Ties
from .watchdog import Watchdog

# The messages of one step, by sender and then by port.
Sent: TypeAlias = list[tuple[Port, list[Any]]]
Condition: TypeAlias = Callable[[], object]

_rank = attrgetter("_rank")


class Output(NamedTuple):
    """A message that left the root."""

    time: float
    port: str
    value: Any


class Kernel:
    """A step has three phases: `collect` what the imminent models send, `route` it, and let all affected `transit`."""

    # A quicker way through the steps that have one sender, if a subclass knows one. It says whether it was stopped.
    shortcut: Callable[[float, Condition | None], bool] | None = None
    # Whether it takes every model, or only those whose behaviour it has inlined.
    shortcut_takes_all = False

    def __init__(self, network: Network, clock: Clock, classic: bool, outside_rank: Rank = -1) -> None:
        self.clock = clock
        self.classic = classic
        self.environment = Environment(outside_rank)
        self.schedule = Schedule(Ties(network, self.environment) if classic else None)
        self.watchdog = Watchdog(len(network.actors))
        self.outputs: list[Output] = []
        self.recorder: Recorder | None = None
        # The environment's steps are counted too, to spare the loop a test.
        self.counted = 0
        self.steps_now = 0
        self.start(network.actors)

    @property
    def transitions(self) -> int:
        return self.counted - self.environment.steps

    def record(self) -> Recorder:
        self.recorder = self.recorder or Recorder()
        return self.recorder

    def start(self, models: Iterable[Actor]) -> None:
        for model in models:
            model.now = self.clock.now
            model._next = model._deadline = inf
            model._held = model._inputs = None
            try:
                model.enterInitialState()
            except FAULTS as error:
                raise located(error, model, self.clock.now) from error
            self.schedule.update(model)

    def run(self, until: float, stop_when: Condition | None = None, once: bool = False) -> bool:
        """Takes the steps up to and at `until`, or only one. Returns whether `stop_when` ended the run."""
        clock, times, due = self.clock, self.schedule.times, self.schedule.due
        suspicious, recorder = self.watchdog.suspicious, self.recorder
        shortcut = None if once or recorder else self.shortcut
        stepped = False
        while True:
            now = times[0]
            entry = due.get(now)
            if entry is None:
                heappop(times)
                continue
            if now != clock.now:
                if stepped and stop_when is not None and self.holds(stop_when):
                    return True
                if now > until or now == inf:
                    return False
                clock.now = now
                self.steps_now = 0
            stepped = True
            senders: Sequence[Actor]
            if isinstance(entry, dict):
                active = self.schedule.take_imminent(entry)
                senders = sorted(active.values(), key=_rank)
            elif shortcut is not None and (entry._kind or self.shortcut_takes_all) and self.steps_now < suspicious:
                if shortcut(until, stop_when):
                    return True
                continue
            else:
                del due[heappop(times)]
                active, senders = {entry._rank: entry}, (entry,)
            self.steps_now += 1
            if self.steps_now > suspicious:
                self.watchdog.watch(self.steps_now, senders, now)
            self.route(self.collect(senders, now) if recorder is None else self._collect_recorded(senders), active)
            self.finish(active, senders[0])
            if once:
                return False

    def holds(self, condition: Condition) -> bool:
        try:
            return bool(condition())
        except FAULTS as error:
            raise located(error, None, self.clock.now) from error

    def collect(self, senders: Iterable[Actor], now: float) -> Sent:
        sent: Sent = []
        for model in senders:
            model.now = now
            model._next = inf
            try:
                outputs = model.outputFnc() if model._held is None else model.release()
            except FAULTS as error:
                raise located(error, model, now) from error
            sent += (in_port_order(outputs) if len(outputs) > 1 else outputs).items()
        return sent

    def _collect_recorded(self, senders: Iterable[Actor]) -> Sent:
        assert self.recorder
        sent: Sent = []
        for model in senders:
            own = self.collect((model,), self.clock.now)
            self.recorder.sent(model, dict(own))
            sent += own
        return sent

    def route(self, sent: Iterable[tuple[Port, list[Any]]], active: Crowd) -> None:
        """Fills the receivers' bags, and adds the receivers to `active`."""
        for port, values in sent:
            for receiver, target, translate in port.routes:
                if translate is None:
                    arriving = values[:]
                else:
                    try:
                        arriving = [*map(translate, values)]
                    except FAULTS as error:
                        raise located(
                            error, self.environment if port.is_input else port.host, self.clock.now
                        ) from error
                if receiver is None:
                    self.outputs += [Output(self.clock.now, target.name, value) for value in arriving]
                elif (inputs := receiver._inputs) is None:
                    receiver._inputs = {target: arriving}
                    active[receiver._rank] = receiver
                elif target in inputs:
                    inputs[target] += arriving
                else:
                    inputs[target] = arriving

    def finish(self, active: Crowd, sender: Actor | None = None) -> None:
        """Lets the step's models transit in declaration order, but a Classic sender first."""
        order = sorted(active.values(), key=_rank)
        if self.classic and sender is not None and order[0] is not sender:
            order.remove(sender)
            order.insert(0, sender)
        if self.recorder is None:
            self.transit(order, self.clock.now)
        else:
            for model in order:
                model.now = self.clock.now
                self.recorder.received(model._inputs)
                self.transit((model,), self.clock.now)
                self.recorder.changed(model)
        self.counted += len(order)

    def transit(self, models: Iterable[Actor], now: float) -> None:
        for model in models:
            inputs = model._inputs
            try:
                if inputs is None:
                    if model._deadline == now:
                        model.intTransition()
                else:
                    model._inputs = None
                    model.now = now
                    if model._deadline == now and not self.classic:
                        model.confTransition(inputs)
                    else:
                        model.extTransition(inputs)
            except FAULTS as error:
                raise located(error, model, now) from error
            time = model._deadline if model._held is None else now
            if time != model._next:
                if model._next != inf:
                    self.schedule.remove(model)
                model._next = time
                if time != inf:
                    # The common case of `Schedule.add`, without the call.
                    if self.schedule.due.setdefault(time, model) is model:
                        heappush(self.schedule.times, time)
                    else:
                        self.schedule.add(model, time)
