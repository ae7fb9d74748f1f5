"""Recognises the signals of the continuous library in a trace, and follows them between events."""

from __future__ import annotations

from math import copysign, nan, sqrt
from typing import Any, NamedTuple

from .columns import COLUMNS, LARGEST, Steps, Window

_NUMBERS = frozenset((float, int))


class Polynomial(NamedTuple):
    time: float
    value: float
    slope: float
    quadratic: float
    cubic: float

    def at(self, time: float) -> float:
        h = time - self.time
        return self.value + h * (self.slope + h * (self.quadratic + h * self.cubic))

    def turning_times(self) -> list[float]:
        discriminant = self.quadratic * self.quadratic - 3 * self.cubic * self.slope
        if not discriminant > 0:
            return []
        half = -(self.quadratic + copysign(sqrt(discriminant), self.quadratic))
        waits = [self.slope / half, half / (3 * self.cubic)] if self.cubic else [self.slope / half]
        return [self.time + wait for wait in waits]


_FIELDS = frozenset(Polynomial._fields)
_UNKNOWN = Polynomial(0.0, nan, 0.0, 0.0, 0.0)


def is_signal(value: Any) -> bool:
    return type(value) is dict and value.keys() == _FIELDS


def _polynomial(value: Any) -> Polynomial:
    if is_signal(value) and all(type(part) in _NUMBERS and abs(part) < LARGEST for part in value.values()):
        return Polynomial(**value)
    return _UNKNOWN


class Curve(Steps):
    """A signal over time: points to join by lines, at its events, at its turns and in every column."""

    def __init__(self, window: Window) -> None:
        super().__init__()
        self._window = window
        self._signal: Any = None
        self._piece = _UNKNOWN
        self._since = window.start

    def follow(self, time: float, signal: Any) -> None:
        """From `time` on the curve is `signal`, or has a gap if that is none."""
        if signal != self._signal:
            self._draw_to(time)
            self._signal, self._piece = signal, _polynomial(signal)

    def finish(self, end: float) -> None:
        self._draw_to(end)
        if end >= self._window.start:
            self._mark(end, self._window.column(end, COLUMNS))

    def _draw_to(self, end: float) -> None:
        """A piece that lasts no time is only a stage in the settling of an instant, and is not drawn."""
        start, window = self._since, self._window
        if end <= start:
            return
        self._since = end
        first, last = window.column(start, COLUMNS), window.column(end, COLUMNS)
        inner = self._piece.turning_times()
        if last > first:
            inner += [window.time(column + 0.5, COLUMNS) for column in range(first, last + 1)]
        for time in (start, *sorted(time for time in inner if start < time < end), end):
            self._mark(time, first if last == first else window.column(time, COLUMNS))

    def _mark(self, time: float, column: int) -> None:
        value = self._piece.at(time)
        if not abs(value) < LARGEST:
            value = nan
        has_changed = value == value and value != self.value
        self._keep(time, column, value)
        self.changes += has_changed
