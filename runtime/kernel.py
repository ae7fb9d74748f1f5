"""The event loop, for both formalisms."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from heapq import heappop, heappush
from math import inf
from typing import Any, NamedTuple

from .atomic import Actor
from .clock import Clock
from .environment import Environment
from .faults import located
from .network import Network
from .ports import Bags, in_port_order
from .recorder import Recorder
from .schedule import Schedule
from .ties import Ties
from .watchdog import Watchdog


class Output(NamedTuple):
    """A message that left the root."""

    time: float
    port: str
    value: Any


class Kernel:
    def __init__(self, network: Network, clock: Clock, classic: bool) -> None:
        self.clock = clock
        self.environment = Environment()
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
            except (Exception, SystemExit) as error:
                raise located(error, model, self.clock.now) from error
            self.schedule.update(model)

    def run(self, until: float, stop_when: Callable[[], object] | None = None, once: bool = False) -> bool:
        """Takes the steps up to and at `until`, or only one. Returns whether `stop_when` ended the run."""
        # One long loop: each call that it saves is about a twentieth of a transition's cost.
        schedule, recorder, clock = self.schedule, self.recorder, self.clock
        times, due, ties = schedule.times, schedule.due, schedule.ties
        suspicious = self.watchdog.suspicious
        now, steps = clock.now, self.steps_now
        untested = False
        model: Actor | None = None
        try:
            while True:
                time = times[0]
                entry = due.get(time)
                if entry is None:
                    heappop(times)
                    continue
                if time != now:
                    if stop_when is not None and untested:
                        model = None
                        if stop_when():
                            return True
                    if time > until or time == inf:
                        return False
                    now = clock.now = time
                    steps = 0
                untested = True

                if isinstance(entry, dict):
                    active = schedule.take_imminent(entry)
                    senders = sorted(active)
                else:
                    del due[heappop(times)]
                    senders = [entry._rank]
                    active = {entry._rank: entry}
                steps += 1
                if steps > suspicious:
                    self.watchdog.watch(steps, active.values(), now)

                for rank in senders:
                    model = active[rank]
                    model.now = now
                    model._next = inf
                    outputs = model.outputFnc() if model._held is None else release(model)
                    if len(outputs) > 1:
                        outputs = in_port_order(outputs)
                    if recorder is not None:
                        recorder.sent(model, outputs)
                    for port in outputs:
                        values = outputs[port]
                        for receiver, target, translate in port.routes:
                            arriving = values[:] if translate is None else [*map(translate, values)]
                            if receiver is None:
                                self.outputs += [Output(now, target.name, value) for value in arriving]
                            elif (inputs := receiver._inputs) is None:
                                receiver._inputs = {target: arriving}
                                active[receiver._rank] = receiver
                            elif target in inputs:
                                inputs[target] += arriving
                            else:
                                inputs[target] = arriving

                order = sorted(active)
                if ties is not None and order[0] != senders[0]:
                    order.remove(senders[0])
                    order.insert(0, senders[0])
                for rank in order:
                    model = active[rank]
                    inputs = model._inputs
                    if recorder is not None:
                        recorder.received(inputs)
                    if inputs is None:
                        if model._deadline == now:
                            model.intTransition()
                    else:
                        model._inputs = None
                        model.now = now
                        if model._deadline == now and ties is None:
                            model.confTransition(inputs)
                        else:
                            model.extTransition(inputs)
                    time = model._deadline if model._held is None else now
                    if time != model._next:
                        if model._next != inf:
                            schedule.remove(model)
                        model._next = time
                        if time != inf:
                            entry = due.setdefault(time, model)
                            if entry is model:
                                heappush(times, time)
                            elif isinstance(entry, dict):
                                entry[rank] = model
                            else:
                                due[time] = {entry._rank: entry, rank: model}
                    if recorder is not None:
                        recorder.changed(model)
                self.counted += len(order)
                if once:
                    return False
        except (Exception, SystemExit) as error:
            raise located(error, model, now) from error
        finally:
            self.steps_now = steps


def release(model: Actor) -> Bags:
    """The messages that a model holds, then its output if its timer has run out too."""
    outputs = model.takeSent()
    if model._deadline == model.now:
        for port, values in model.outputFnc().items():
            outputs.setdefault(port, []).extend(values)
    return outputs
