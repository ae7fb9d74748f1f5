"""Bounds on what a file or a run may ask for, each adjustable through an environment variable."""

from __future__ import annotations

import os
from dataclasses import dataclass

from .errors import SimulationError


@dataclass(frozen=True)
class Limit:
    variable: str
    default: int

    def value(self, allowance: int = 0) -> int:
        """The limit in force. `allowance` is added to the default only: a user's own figure is taken as it is."""
        text = os.environ.get(self.variable)
        if not text:
            return self.default + allowance
        if not text.isdecimal() or len(text) > 18:
            raise SimulationError(f"{self.variable} must be a whole number of at most 18 digits, not {text!r}")
        return int(text)

    @property
    def hint(self) -> str:
        return f"if this is intended, raise the limit with the environment variable {self.variable}"


FILE_BYTES = Limit("DEVSMITH_MAX_FILE_BYTES", 32 * 1024 * 1024)
NESTING = Limit("DEVSMITH_MAX_NESTING", 100)
ALIAS_NODES = Limit("DEVSMITH_MAX_ALIAS_NODES", 1_000_000)
DEPTH = Limit("DEVSMITH_MAX_DEPTH", 10_000)
INSTANCES = Limit("DEVSMITH_MAX_INSTANCES", 10_000_000)
CELLS = Limit("DEVSMITH_MAX_CELLS", 100_000_000)
NEIGHBOURS = Limit("DEVSMITH_MAX_NEIGHBOURS", 100_000)
INSTANT_STEPS = Limit("DEVSMITH_MAX_INSTANT_STEPS", 100_000)
