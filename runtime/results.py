"""What is asked of a run and what comes of it, on any target."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, NamedTuple

from .recorder import Record, Tracer
from .tracers import json_lines


class Progress(NamedTuple):
    time: float
    until: float | None
    transitions: int


@dataclass(frozen=True)
class Request:
    """Departures from the experiment as it is written. `settings` holds parameter values as text."""

    settings: Mapping[str, str] = field(default_factory=dict)
    until: float | None = None
    seed: int | None = None
    inputs: Path | None = None
    trace: Path | None = None
    # Called a few times a second, possibly from another thread.
    progress: Callable[[Progress], None] | None = None
    # In place of a JSON Lines file at `trace`: given the header, opens the tracer that takes the records.
    tracer: Callable[[Record], AbstractContextManager[Tracer]] | None = None
    cell_log: Path | None = None
    # The path of the cell space to log, where there are several.
    space: str | None = None

    @property
    def is_traced(self) -> bool:
        return self.trace is not None or self.tracer is not None

    def open_trace(self, root: str, classic: bool, seed: int) -> AbstractContextManager[Tracer]:
        formalism = "classic" if classic else "parallel"
        header = {"devsmith": 1, "trace": "simulation", "root": root, "formalism": formalism, "seed": seed}
        if self.tracer is not None:
            return self.tracer(header)
        assert self.trace is not None
        return json_lines(self.trace, header)


@dataclass(frozen=True)
class Result:
    """The outcome of a run, as plain JSON data."""

    time: float
    transitions: int
    outputs: list[dict[str, Any]]
    report: dict[str, Any]
    seconds: dict[str, float]

    def to_json(self) -> dict[str, Any]:
        return {entry.name: getattr(self, entry.name) for entry in fields(self)}


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a run. `result` tells how far it got, and has no report."""

    def __init__(self, result: Result) -> None:
        super().__init__(f"interrupted at time {result.time!r}, after {result.transitions:,} transitions")
        self.result = result
