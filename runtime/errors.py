"""The one error that a run raises."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from typing import NamedTuple


class Place(NamedTuple):
    file: str
    line: int
    column: int


class SimulationError(Exception):
    """A fault in a model, its settings or its inputs, with where and when it happened as far as that is known."""

    def __init__(self, message: str, place: Place | None = None, hint: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.place = place
        self.hint = hint
        # Whether the message names the instance and the time already.
        self.complete = False

    def __str__(self) -> str:
        prefix = "{}:{}:{}: ".format(*self.place) if self.place else ""
        return f"{prefix}error: {self.message}" + (f"\n  hint: {self.hint}" if self.hint else "")


def near_miss(name: str, known: Iterable[str]) -> str | None:
    """A hint that names the nearest of `known`, if one is near."""
    nearest = difflib.get_close_matches(name, known, n=1)
    return f"did you mean '{nearest[0]}'?" if nearest else None
