"""A quicker way through the commonest step of all: one model sends on one port to one receiver."""

from __future__ import annotations

from heapq import heappop, heappush
from itertools import repeat
from math import inf
from typing import Any

from .clock import Clock
from .faults import FAULTS, located
from .kernel import Condition, Kernel
from .network import Network
from .ports import in_port_order


class LoneStepKernel(Kernel):
    shortcut_takes_all = True

    def __init__(self, network: Network, clock: Clock, classic: bool) -> None:
        super().__init__(network, clock, classic)
        self.shortcut = self._run_alone

    def _run_alone(self, until: float, stop_when: Condition | None) -> bool:
        # The three phases in one loop, since their calls and lists are a third of such a step's cost.
        clock, schedule, classic = self.clock, self.schedule, self.classic
        times, due = schedule.times, schedule.due
        now, steps, suspicious = clock.now, self.steps_now, self.watchdog.suspicious
        counted = 0
        model: Any = None
        try:
            # It pauses now and then, so that the count shows progress.
            for _ in repeat(None, 10_000):
                time = times[0]
                sender: Any = due.get(time)
                if sender is None or type(sender) is dict:
                    break
                if time == now:
                    if steps >= suspicious:
                        break
                    steps += 1
                elif time > until:
                    break
                elif stop_when is not None and self.holds(stop_when):
                    return True
                else:
                    now = clock.now = time
                    steps = 1
                del due[heappop(times)]

                model = sender
                model.now = now
                model._next = inf
                outputs = model.outputFnc() if model._held is None else model.release()
                receiver = None
                if len(outputs) == 1:
                    (port,) = outputs
                    if len(port.routes) == 1:
                        receiver, target, translate = port.routes[0]
                if receiver is None or port.is_input:
                    active = {sender._rank: sender}
                    self.route(in_port_order(outputs).items(), active)
                    self.finish(active, sender)
                    continue

                values = outputs[port][:] if translate is None else [*map(translate, outputs[port])]
                for model in (sender, receiver) if sender._rank < receiver._rank or classic else (receiver, sender):
                    if model is receiver:
                        model.now = now
                        model.extTransition({target: values})
                    elif model._deadline == now:
                        model.intTransition()
                    time = model._deadline if model._held is None else now
                    if time != model._next:
                        if model._next != inf:
                            schedule.remove(model)
                        model._next = time
                        if time == inf:
                            continue
                        if due.setdefault(time, model) is model:
                            heappush(times, time)
                        else:
                            schedule.add(model, time)
                counted += 2
        except FAULTS as error:
            raise located(error, model, now) from error
        finally:
            self.counted += counted
            self.steps_now = steps
        return False
