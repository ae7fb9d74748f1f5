"""The event loop, for both formalisms."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from heapq import heapify, heappop, heappush
from math import inf
from typing import Any, NamedTuple, TypeAlias

from .clock import Clock
from .environment import Environment
from .faults import located
from .models import AtomicDEVS
from .network import Network
from .ports import Bags, in_port_order
from .recorder import Recorder
from .ties import Ties
from .watchdog import Watchdog

# A model's place in depth-first declaration order.
Rank: TypeAlias = int


class Output(NamedTuple):
    """A message that left the root."""

    time: float
    port: str
    value: Any


class Kernel:
    """Keeps a heap of distinct times and, for each, the models that are due then."""

    def __init__(self, network: Network, clock: Clock, classic: bool) -> None:
        self.clock = clock
        self.environment = Environment()
        self.outputs: list[Output] = []
        self.recorder: Recorder | None = None
        self._transitions = 0
        self._steps_now = 0
        self._times = [inf]
        self._due: dict[float, dict[Rank, AtomicDEVS]] = {inf: {}}
        self._ties = Ties(network, self.environment) if classic else None
        self._watchdog = Watchdog(len(network.actors))
        self.start(network.actors)

    @property
    def transitions(self) -> int:
        return self._transitions - self.environment.steps

    def start(self, models: Iterable[AtomicDEVS]) -> None:
        for model in models:
            model.now = self.clock.now
            model._next = model._deadline = inf
            model._held = model._inputs = None
            try:
                model.enterInitialState()
            except (Exception, SystemExit) as error:
                raise located(error, model, self.clock.now) from error
            self.reschedule(model)

    def next_time(self) -> float:
        while self._times[0] not in self._due:
            heappop(self._times)
        return self._times[0]

    def reschedule(self, model: AtomicDEVS) -> None:
        if model._next != inf:
            self._unschedule(model)
        time = model._next = model._deadline
        if time != inf:
            if time not in self._due:
                self._due[time] = {}
                heappush(self._times, time)
            self._due[time][model._rank] = model

    def run(self, until: float, stop_when: Callable[[], object] | None = None, once: bool = False) -> bool:
        """Takes the steps up to and at `until`, or only one. Returns whether `stop_when` ended the run."""
        # One long loop: each call that it saves is about a twentieth of a transition's cost.
        times, due, ties, recorder, clock = self._times, self._due, self._ties, self.recorder, self.clock
        suspicious = self._watchdog.suspicious
        now, steps = clock.now, self._steps_now
        untested = False
        model: AtomicDEVS | None = None
        try:
            while True:
                time = times[0]
                active = due.get(time)
                if active is None:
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

                if ties is None or (len(active) == 1 and not ties):
                    heappop(times)
                    del due[now]
                else:
                    active = self._choose(ties, active)
                steps += 1
                if steps > suspicious:
                    self._watchdog.watch(steps, active.values(), now)

                senders = sorted(active) if len(active) > 1 else [*active]
                for rank in senders:
                    model = active[rank]
                    model.now = now
                    model._next = inf
                    outputs = model.outputFnc() if model._held is None else _release(model)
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
                            self._unschedule(model)
                        model._next = time
                        if time in due:
                            if time != inf:
                                due[time][rank] = model
                        else:
                            due[time] = {rank: model}
                            heappush(times, time)
                    if recorder is not None:
                        recorder.changed(model)
                self._transitions += len(order)
                if once:
                    return False
        except (Exception, SystemExit) as error:
            raise located(error, model, now) from error
        finally:
            self._steps_now = steps

    def _choose(self, ties: Ties, newly_due: dict[Rank, AtomicDEVS]) -> dict[Rank, AtomicDEVS]:
        """The one sender of a Classic step. While others wait in `ties`, the emptied bucket keeps the instant open."""
        for model in newly_due.values():
            ties.add(model)
        newly_due.clear()
        chosen = ties.pop()
        if not ties:
            del self._due[heappop(self._times)]
        return {chosen._rank: chosen}

    def _unschedule(self, model: AtomicDEVS) -> None:
        bucket = self._due[model._next]
        if bucket.pop(model._rank, None) is None and self._ties is not None:
            self._ties.remove(model)
        if bucket or (self._ties and model._next == self.clock.now):
            return
        del self._due[model._next]
        # The time stays in the heap, so a model that keeps postponing its timeout would fill memory.
        if len(self._times) > 2 * len(self._due) + 64:
            self._times[:] = self._due
            heapify(self._times)


def _release(model: AtomicDEVS) -> Bags:
    """The messages that a model holds, then its output if its timer has run out too."""
    outputs = model.takeSent()
    if model._deadline == model.now:
        for port, values in model.outputFnc().items():
            outputs.setdefault(port, []).extend(values)
    return outputs
