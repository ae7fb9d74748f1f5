"""Gathers from a trace the states, variables and messages that a timeline shows."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import nan
from typing import Any

from ...runtime.recorder import Record
from .columns import COLUMNS, LARGEST, Lane, Marks, Steps, Window
from .curves import Curve, is_signal

OTHER_STATES = "(others)"
# Hand-written states and the keys of dicts may be different in every record.
_MOST_STATES = 19
_MOST_FIELDS = 20
_NUMBERS = (float, int, bool)
_NOT_FINITE = ("inf", "-inf", "nan")


class History:
    """One model's part of a trace. `wanted` names the variables to keep, or is empty for all."""

    def __init__(self, window: Window, wanted: Sequence[str]) -> None:
        self.states = Lane(window)
        self.series: dict[str, Steps] = {}
        self.curves: dict[str, Curve] = {}
        self.texts: dict[str, Lane] = {}
        self.sent: defaultdict[str, Marks] = defaultdict(Marks)
        self.received: defaultdict[str, Marks] = defaultdict(Marks)
        self.signal_ports: set[str] = set()
        # What a series shows of a variable that is more than a number.
        self.aspects: dict[str, str] = {}
        self.names: dict[str, None] = {}
        self._window = window
        self._wanted = wanted
        self._next: Any = None
        self._fields: dict[str, dict[str, Steps]] = {}
        # The variables that have been one series so far.
        self._plain: dict[str, Steps] = {}

    def add(self, record: Record) -> None:
        # Run for each of a million records, so the usual cases take no detour.
        time, (start, end) = record["time"], self._window
        self._next = record.get("next")
        if record["state"] != self.states.state:
            _enter(self.states, time, record["state"])
        if time < start:
            column = -1
        else:
            column = COLUMNS - 1 if time >= end else int((time - start) / (end - start) * COLUMNS)
            for port, messages in record["inputs"].items():
                if port not in self.received:
                    self._note_port(port, messages)
                self.received[port].add(time, column, messages)
            for port, messages in record["outputs"].items():
                if port not in self.sent:
                    self._note_port(port, messages)
                self.sent[port].add(time, column, messages)
        for name, value in record["vars"].items():
            kind, steps = type(value), self._plain.get(name)
            if steps is None or column < 0 or not (kind is list or (kind in _NUMBERS and abs(value) < LARGEST)):
                self._add_variable(name, value, time, column)
            elif (number := len(value) if kind is list else value) != steps.value:
                steps.add(time, column, float(number))

    def finish(self) -> None:
        """A model that misses its next time has been removed, or the run is over; nothing is known of it from then."""
        end = min(self._next, self._window.end) if type(self._next) in _NUMBERS else self._window.end
        for lane in (self.states, *self.texts.values()):
            lane.enter(end, None)
        for curve in self.curves.values():
            curve.finish(end)
        if end < self._window.end:
            for steps in self.series.values():
                steps.add(max(end, self._window.start), COLUMNS if end > self._window.start else -1, nan)

    def _note_port(self, port: str, messages: Any) -> None:
        if type(messages) is list and any(map(is_signal, messages)):
            self.signal_ports.add(port)

    def _add_variable(self, name: str, value: Any, time: float, column: int) -> None:
        if name not in self.names:
            self.names[name] = None
            is_asked = any(asked.partition(".")[0] == name for asked in self._wanted)
            if is_asked or not (self._wanted or name.startswith("_")):
                self._fields[name] = {}
        known = self._fields.get(name)
        if known is None:
            return
        if name in self.curves or (is_signal(value) and not known and self._is_wanted(name)):
            (self.curves.get(name) or self.curves.setdefault(name, Curve(self._window))).follow(time, value)
            return
        if name in self._wanted and (name in self.texts or (type(value) is str and value not in _NOT_FINITE)):
            _enter(self.texts.get(name) or self.texts.setdefault(name, Lane(self._window)), time, str(value))
            return
        numbers = dict(self._numbers(name, value))
        for key in numbers:
            if key not in known and len(known) < _MOST_FIELDS and self._is_wanted(key):
                known[key] = self.series[key] = Steps()
                self._plain.pop(name, None)
                if list(known) == [name]:
                    self._plain[name] = known[name]
        for key, steps in known.items():
            steps.add(time if column >= 0 else self._window.start, column, numbers.get(key, nan))

    def _is_wanted(self, key: str) -> bool:
        return not self._wanted or any(names_series(asked, key) for asked in self._wanted)

    def _numbers(self, name: str, value: Any) -> Iterator[tuple[str, float]]:
        kind = type(value)
        if kind in _NUMBERS:
            if abs(value) < LARGEST:
                yield name, float(value)
        elif kind is list:
            self.aspects[name] = "length"
            yield name, float(len(value))
        elif kind is dict:
            main = _statistic(value)
            if main:
                self.aspects[name] = main
                yield from self._numbers(name, value[main])
            for key, part in value.items():
                if not main or f"{name}.{key}" in self._wanted:
                    yield from self._numbers(f"{name}.{key}", part)


def names_series(asked: str, key: str) -> bool:
    return key == asked or key.startswith(f"{asked}.")


def _statistic(value: dict[str, Any]) -> str | None:
    """The part that stands for a `level` or a `tally`."""
    if "mean" not in value:
        return None
    return "value" if "value" in value else "mean" if "count" in value else None


def _enter(lane: Lane, time: float, state: str) -> None:
    lane.enter(time, state if len(lane.durations) < _MOST_STATES or state in lane.durations else OTHER_STATES)
