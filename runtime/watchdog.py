"""Stops a loop that never lets time advance."""

from __future__ import annotations

from collections.abc import Iterable

from .atomic import Actor
from .errors import SimulationError
from .faults import place_of_class, shortened
from .handwritten import written
from .limits import INSTANT_STEPS

STEPS_PER_MODEL = 100
_WATCHED_STEPS = 1000
_NAMED = 8


class Watchdog:
    """Notes the senders of the last steps before the limit: those are the loop."""

    def __init__(self, models: int) -> None:
        self.limit = INSTANT_STEPS.value(STEPS_PER_MODEL * models)
        self.suspicious = self.limit - min(_WATCHED_STEPS, self.limit // 2)
        self._senders: dict[int, Actor] = {}

    def watch(self, steps: int, senders: Iterable[Actor], now: float) -> None:
        if steps == self.suspicious + 1:
            self._senders.clear()
        self._senders.update((sender._rank, sender) for sender in senders)
        if steps <= self.limit:
            return
        loop = [written(self._senders[rank]) for rank in sorted(self._senders)]
        names = ", ".join(shortened(model.getPath() or model.name) for model in loop[:_NAMED])
        if len(loop) > _NAMED:
            names += f" and {len(loop) - _NAMED:,} more"
        message = (
            f"time does not advance: more than {self.limit:,} steps at time {now!r}, in a zero-time loop of {names}"
        )
        error = SimulationError(message, place_of_class(type(loop[0])), INSTANT_STEPS.hint)
        error.complete = True
        raise error
