"""Reduces what a trace streams to what the columns of a picture can show, so memory does not grow with its length."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from math import inf, nan
from typing import NamedTuple

# A little more than the pixels that a plot is wide.
COLUMNS = 1200
# States are drawn one by one up to here, and beyond as shares of time, over columns wide enough to show a trend.
EXACT_SPELLS = 400
SHARE_COLUMNS = 240
# Beyond this an axis overflows.
LARGEST = 1e300


class Window(NamedTuple):
    start: float
    end: float

    def column(self, time: float, columns: int) -> int:
        return min(int((time - self.start) / (self.end - self.start) * columns), columns - 1)

    def time(self, column: float, columns: int) -> float:
        return self.start + (self.end - self.start) * (column / columns)


class Steps:
    """A variable over time. Of each column it keeps the first, lowest, highest and last value, so no spike is lost."""

    def __init__(self) -> None:
        self.value = nan
        self.changes = 0
        self._points: list[tuple[float, float]] = []
        self._column = -1
        self._first = self._low = self._high = self._last = (0.0, nan)

    def add(self, time: float, column: int, value: float) -> None:
        """NaN stands for no value. Column -1 is all that came before the window, of which only the last counts."""
        if value == self.value or (value != value and self.value != self.value):
            return
        self._keep(time, column, value)
        self.changes += value == value

    def _keep(self, time: float, column: int, value: float) -> None:
        point = (time, value)
        if column != self._column or column < 0:
            if column >= 0:
                self._points += self._pending()
            else:
                self.changes = 0
            self._column = column
            self._first = self._low = self._high = point
        elif value == value:
            if not value >= self._low[1]:
                self._low = point
            if not value <= self._high[1]:
                self._high = point
        self._last, self.value = point, value

    def points(self) -> list[tuple[float, float]]:
        return self._points + self._pending()

    def _pending(self) -> list[tuple[float, float]]:
        if not self.changes and not self._points:
            return []
        kept = [self._first, *sorted([self._low, self._high], key=lambda point: point[0]), self._last]
        return [point for index, point in enumerate(kept) if not index or point != kept[index - 1]]


class Spell(NamedTuple):
    start: float
    end: float
    state: str


class Lane:
    """A state over time: each spell while they are few, and the time spent in each state by column."""

    def __init__(self, window: Window) -> None:
        self.spells: list[Spell] | None = []
        self.durations: dict[str, list[float]] = {}
        self._window = window
        self.state: str | None = None
        self._since = -inf

    def enter(self, time: float, state: str | None) -> None:
        """Ends the present spell, unless `state` goes on. None ends the lane."""
        if state == self.state:
            return
        if self.state is not None and (time > self._window.start or self._since == self._window.start):
            self._add(max(self._since, self._window.start), time, self.state)
        self.state, self._since = state, time

    def _add(self, start: float, end: float, state: str) -> None:
        if self.spells is not None:
            self.spells.append(Spell(start, end, state))
            if len(self.spells) > EXACT_SPELLS:
                self.spells = None
        window = self._window
        durations = self.durations.get(state) or self.durations.setdefault(state, [0.0] * SHARE_COLUMNS)
        first, last = window.column(start, SHARE_COLUMNS), window.column(end, SHARE_COLUMNS)
        for column in range(first, last):
            edge = window.time(column + 1, SHARE_COLUMNS)
            durations[column] += max(edge - start, 0.0)
            start = edge
        # A state that takes no time was still visited, and must be seen.
        durations[last] += max(end - start, 5e-324)


class Marks:
    """The messages on a port: how many fall in each column, and the time of the first there."""

    def __init__(self) -> None:
        self.counts: Counter[int] = Counter()
        self.times: dict[int, float] = {}

    def add(self, time: float, column: int, messages: object) -> None:
        if column not in self.times:
            self.times[column] = time
        self.counts[column] += len(messages) if type(messages) is list else 1

    @classmethod
    def merged(cls, parts: Iterable[Marks]) -> Marks:
        whole = cls()
        for part in parts:
            whole.counts += part.counts
            whole.times |= part.times
        return whole
