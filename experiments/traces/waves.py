"""A trace as a Value Change Dump, for waveform viewers.

A dump begins by declaring every signal, with its type, and the length of a tick. None of that is known until the run
is over, so the records stream to a temporary file, and from there to the dump.
"""

from __future__ import annotations

import json
import re
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import IO

from ...runtime.recorder import Record, Tracer
from ...runtime.tracers import trace_file
from .signals import Dump, Scope, Shape

_DIRECTIONS = ("inputs", "outputs")
_UNITS = ("s", "ms", "us", "ns", "ps", "fs")
# What a double holds for certain, and what a viewer's 64-bit count of ticks does.
_TIME_DIGITS = 15
_TICK_DIGITS = 18
_NAME = re.compile(r"(?:\[[^\]]*\]|[^.])+")

# One model's shapes, by the record's key and the name within it.
Shapes = defaultdict[tuple[str, str], Shape]


@contextmanager
def vcd_trace(path: Path, header: Record) -> Iterator[Tracer]:
    with trace_file(path) as file, tempfile.TemporaryFile("w+", encoding="ascii") as spool:
        tracer = _Spooler(spool)
        try:
            yield tracer
        finally:
            tracer.convert(file, header["root"])


class _Spooler:
    def __init__(self, spool: IO[str]) -> None:
        self._spool = spool
        self._models: defaultdict[str, Shapes] = defaultdict(lambda: defaultdict(Shape))
        self._time = 0.0
        self._decimals = 0

    def write(self, record: Record) -> None:
        shapes = self._models[record["model"]]
        for name, value in record["vars"].items():
            shapes["vars", name].learn(value)
        for direction in _DIRECTIONS:
            for port, messages in record[direction].items():
                for message in messages:
                    shapes[direction, port].learn(message)
        if record["time"] != self._time:
            self._time = record["time"]
            if self._decimals < _TIME_DIGITS:
                self._decimals = max(self._decimals, -int(_decimal(self._time).as_tuple().exponent))
        self._spool.write(json.dumps(record) + "\n")

    def convert(self, file: IO[str], root: str) -> None:
        digits = max(_decimal(self._time).adjusted() + 1, 0)
        decimals = min(self._decimals, max(_TIME_DIGITS - digits, 0), _TICK_DIGITS - digits)
        dump = Dump(file, _timescale(max(decimals, 0)), f"One tick is 1e{-decimals} of the model's unit of time.")
        models = {path: _Signals(dump, _scope(dump, root, path), shapes) for path, shapes in self._models.items()}
        self._spool.seek(0)
        time, tick, is_begun = 0.0, 0, False
        try:
            for record in map(json.loads, self._spool):
                if not is_begun and record["kind"] != "init":
                    # Else steps at time 0 would replace the initial values.
                    dump.writer.flush()
                    is_begun = True
                if record["time"] != time:
                    time = record["time"]
                    tick = round(_decimal(time).scaleb(decimals))
                models[record["model"]].change(tick, record)
        finally:
            dump.writer.close(tick)


class _Signals:
    """One model's state, variables, and for each port its last message and how many there have been."""

    def __init__(self, dump: Dump, scope: Scope, shapes: Shapes) -> None:
        self._state = dump.text(scope, "state")
        self._values = {
            (key, name): dump.declare(scope if key == "vars" else dump.scope(scope, key), name, shape, key == "vars")
            for (key, name), shape in shapes.items()
        }
        ports = [(key, name) for key, name in shapes if key != "vars"]
        self._counters = {
            (key, name): dump.counter(dump.scope(scope, key), f"{name.removesuffix(']')}_count") for key, name in ports
        }
        self._counts: Counter[tuple[str, str]] = Counter()

    def change(self, tick: int, record: Record) -> None:
        self._state(tick, record["state"])
        for (key, name), change in self._values.items():
            if key == "vars":
                change(tick, record[key].get(name))
                continue
            for message in record[key].get(name, ()):
                change(tick, message)
                self._counts[key, name] += 1
                self._counters[key, name](tick, self._counts[key, name])


def _scope(dump: Dump, root: str, path: str) -> Scope:
    scope = dump.scope((), root)
    for name in _NAME.findall(path):
        scope = dump.scope(scope, name)
    return scope


def _decimal(time: float) -> Decimal:
    """`time` without the last bit's rounding, which makes 0.7999999999999999 of 0.8."""
    return Decimal(int(time)) if time == int(time) else Decimal(f"{time:.{_TIME_DIGITS}g}")


def _timescale(decimals: int) -> str:
    thousands = -(-decimals // 3)
    return f"{10 ** (3 * thousands - decimals)} {_UNITS[thousands]}"
