"""What is asked of a run and what comes of it, on any target."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, NamedTuple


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
