"""Which models are due when."""

from __future__ import annotations

from heapq import heapify, heappop, heappush
from math import inf
from typing import TypeAlias

from .atomic import Actor, Rank
from .ties import Ties

Crowd: TypeAlias = dict[Rank, Actor]


class Schedule:
    """A heap of distinct times, and for each the one model or the crowd of models that is due then.

    The event loops read and write `times` and `due` themselves. A time that is no longer in `due` stays in the heap
    until it comes up. In Classic DEVS the models that are tied now wait in `ties`, and while any do, a crowd, possibly
    empty, keeps the instant open.
    """

    def __init__(self, ties: Ties | None) -> None:
        self.times = [inf]
        self.due: dict[float, Actor | Crowd] = {inf: {}}
        self.ties = ties
        self._open: float | None = None

    def next_time(self) -> float:
        while self.times[0] not in self.due:
            heappop(self.times)
        return self.times[0]

    def update(self, model: Actor) -> None:
        """Enters a model for its deadline, in place of any other time."""
        if model._next != inf:
            self.remove(model)
        model._next = model._deadline
        if model._next != inf:
            self.add(model, model._next)

    def add(self, model: Actor, time: float) -> None:
        entry = self.due.get(time)
        if entry is None:
            self.due[time] = model
            heappush(self.times, time)
        elif isinstance(entry, dict):
            entry[model._rank] = model
        else:
            self.due[time] = {entry._rank: entry, model._rank: model}

    def remove(self, model: Actor) -> None:
        time = model._next
        entry = self.due[time]
        if isinstance(entry, dict):
            if entry.pop(model._rank, None) is None and self.ties is not None:
                self.ties.remove(model)
            if entry or (self.ties and time == self._open):
                return
        del self.due[time]
        # Else a model that keeps postponing its timeout would fill memory.
        if len(self.times) > 2 * len(self.due) + 64:
            self.times[:] = self.due
            heapify(self.times)

    def take_imminent(self, crowd: Crowd) -> Crowd:
        """Takes out the senders of the next step, given the first time's crowd: all, or in Classic DEVS one."""
        if self.ties is not None:
            for model in crowd.values():
                self.ties.add(model)
            crowd.clear()
            chosen = self.ties.pop()
            crowd = {chosen._rank: chosen}
            self._open = self.times[0]
        if not self.ties:
            del self.due[heappop(self.times)]
        return crowd
