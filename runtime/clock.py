"""What all the models of one run share."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .changes import Change
from math import inf

# From here on a double holds whole numbers only, so there is nothing to round.
_WHOLE = 2.0**52


class Clock:
    __slots__ = ("changes", "now", "scale", "seed", "warmup")

    def __init__(self, seed: int = 1, time_decimals: int | None = None) -> None:
        self.now = 0.0
        self.seed = seed
        # What executives have asked for in this step.
        self.changes: list[Change] = []
        # When statistics start afresh.
        self.warmup = inf
        self.scale = None if time_decimals is None else 10.0**time_decimals

    def snap(self, time: float) -> float:
        """The nearest time on the grid of `time_decimals`."""
        if self.scale is None or not abs(time * self.scale) < _WHOLE:
            return time + 0.0
        return round(time * self.scale) / self.scale


def time_grid(time_decimals: int | None) -> Callable[[float], float]:
    """The `snap` function of scripts."""
    return Clock(time_decimals=time_decimals).snap
