"""YAML values that remember where they were typed."""

from __future__ import annotations

from typing import TypeAlias

from .diagnostics import Position


class Text(str):
    """A scalar, exactly as typed. An empty value (`idle:`) is an empty text."""

    position: Position
    # Where each line of the text begins in the file, when that differs from `position`.
    starts: tuple[Position, ...] = ()

    def position_at(self, line: int, offset: int = 0) -> Position:
        """The place of character `offset` (from 0) in line `line` (from 1) of this text."""
        if not self.starts:
            return self.position._replace(column=self.position.column + offset) if line == 1 else self.position
        start = self.starts[min(max(line, 1), len(self.starts)) - 1]
        return start._replace(column=start.column + offset)


class Mapping(dict[Text, "Value"]):
    position: Position


class Sequence(list["Value"]):
    position: Position


Value: TypeAlias = Text | Mapping | Sequence


def located(text: str, position: Position, starts: tuple[Position, ...] = ()) -> Text:
    result = Text(text)
    result.position = position
    if starts:
        result.starts = starts
    return result


def position_of(text: str, line: int = 1, offset: int = 0) -> Position | None:
    """Where a part of `text` was typed; None for a plain string, such as one that a rule computed."""
    return text.position_at(line, offset) if isinstance(text, Text) else None
