"""What a user asks of a plot."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields

from ...metamodel.diagnostics import fault


@dataclass(frozen=True)
class Choices:
    only: Sequence[str] = field(default=(), metadata={"option": "--only"})
    variables: Sequence[str] = field(default=(), metadata={"option": "--var"})
    start: float | None = field(default=None, metadata={"option": "--from"})
    end: float | None = field(default=None, metadata={"option": "--until"})
    x: str | None = field(default=None, metadata={"option": "--x"})
    y: Sequence[str] = field(default=(), metadata={"option": "--y"})
    at: float | None = field(default=None, metadata={"option": "--at"})
    # Axes of a cell space, each with the coordinate at which it is fixed.
    slice: Sequence[tuple[str, int]] = field(default=(), metadata={"option": "--slice"})

    def allow(self, kind: str, *names: str) -> None:
        """Refuses any other choice, which this kind of plot would pass over in silence."""
        options = {entry.name: entry.metadata["option"] for entry in fields(self)}
        for name, option in options.items():
            if name not in names and getattr(self, name) not in (None, (), []):
                hint = f"its options are {', '.join(options[allowed] for allowed in names)}"
                raise fault(f"{option} does not apply to {kind}", hint=hint)
