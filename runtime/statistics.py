"""The variable types `tally` and `level`. Other targets repeat this arithmetic operation for operation.

A statistic notices the end of the warm-up when it is next used. The warm-up is thus no event, and works the same
whatever drives the simulator.
"""

from __future__ import annotations

from math import nan, sqrt
from typing import ClassVar

from .models import BaseDEVS
from .values import as_float


class Statistic:
    __slots__ = ("_clock", "_max", "_min", "_warming")

    # What scripts can read, in the order in which traces and reports show it.
    figures: ClassVar[tuple[str, ...]]

    def __init__(self, model: BaseDEVS) -> None:
        self._clock = model._clock
        self._warming = self._clock.now < self._clock.warmup
        self._min = self._max = nan

    def _restart(self, time: float) -> None:
        raise NotImplementedError

    def _catch_up(self) -> None:
        if self._warming and self._clock.now >= self._clock.warmup:
            self._warming = False
            self._restart(self._clock.warmup)

    @property
    def min(self) -> float:
        self._catch_up()
        return self._min

    @property
    def max(self) -> float:
        self._catch_up()
        return self._max

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={getattr(self, name)!r}" for name in self.figures)
        return f"{type(self).__name__.lower()}({shown})"


class Tally(Statistic):
    """Sums up observations by Welford's method, which a large common offset does not upset."""

    __slots__ = ("_count", "_mean", "_squares")
    figures = ("count", "mean", "stdev", "min", "max")

    def __init__(self, model: BaseDEVS) -> None:
        super().__init__(model)
        self._restart(self._clock.now)

    def _restart(self, time: float) -> None:
        self._count = 0
        self._mean = self._squares = 0.0
        self._min = self._max = nan

    def add(self, x: float) -> None:
        if self._clock.now >= self._clock.warmup and self._warming:
            self._catch_up()
        if type(x) is not float:
            x = as_float(x)
        count = self._count = self._count + 1
        deviation = x - self._mean
        mean = self._mean = self._mean + deviation / count
        self._squares += deviation * (x - mean)
        if x < self._min or count == 1:
            self._min = x
        if x > self._max or count == 1:
            self._max = x

    @property
    def count(self) -> int:
        self._catch_up()
        return self._count

    @property
    def mean(self) -> float:
        return self._mean if self.count else nan

    @property
    def stdev(self) -> float:
        return sqrt(self._squares / (self._count - 1)) if self.count > 1 and self._squares >= 0 else nan


class Level(Statistic):
    """A quantity that keeps its value until it is set again, and is averaged over time."""

    __slots__ = ("_area", "_changed", "_start", "value")
    figures = ("value", "mean", "min", "max")

    def __init__(self, model: BaseDEVS, value: float = 0.0) -> None:
        super().__init__(model)
        self.value = as_float(value)
        self._restart(self._clock.now)

    def _restart(self, time: float) -> None:
        self._start = self._changed = time
        self._area = 0.0
        self._min = self._max = self.value

    def set(self, x: float) -> None:
        now = self._clock.now
        if now >= self._clock.warmup and self._warming:
            self._catch_up()
        if type(x) is not float:
            x = as_float(x)
        if now != self._changed:
            self._area += self.value * (now - self._changed)
            self._changed = now
        self.value = x
        if x < self._min:
            self._min = x
        if x > self._max:
            self._max = x

    @property
    def mean(self) -> float:
        self._catch_up()
        now = self._clock.now
        if now == self._start:
            return nan
        area = self._area if now == self._changed else self._area + self.value * (now - self._changed)
        return area / (now - self._start)
