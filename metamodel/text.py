"""YAML values that remember where they were typed."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from .diagnostics import Position
from .quoting import EMPTY_WORDS


class Jump(NamedTuple):
    """From `offset` in `line` of a text onwards, its characters are found at `position`."""

    line: int
    offset: int
    position: Position


class Text(str):
    """A scalar, exactly as typed. An empty value (`idle:`) is an empty text."""

    position: Position
    # Just past the value as it was typed, closing quote included. None for a text that no reader made.
    end: Position | None = None
    # How it was typed: empty for a plain scalar, else its quote, `|` or `>`.
    style: str = ""
    # Where each line of the text begins in the file, when that differs from `position`.
    starts: tuple[Position, ...] = ()
    # Where a line of the text stops following the file: after a fold, an escape or a replaced name.
    jumps: tuple[Jump, ...] = ()

    def position_at(self, line: int, offset: int = 0) -> Position:
        """The place of character `offset` (from 0) in line `line` (from 1) of this text."""
        passed = bisect_right(self.jumps, (line, offset), key=lambda jump: jump[:2])
        if passed and (jump := self.jumps[passed - 1]).line == line:
            return _moved(jump.position, offset - jump.offset)
        if not self.starts:
            return _moved(self.position, offset) if line == 1 else self.position
        return _moved(self.starts[min(max(line, 1), len(self.starts)) - 1], offset)

    def position_of_index(self, index: int) -> Position:
        return self.position_at(self.count("\n", 0, index) + 1, index - self.rfind("\n", 0, index) - 1)


class _Collection:
    position: Position
    end: Position | None = None
    # Whether it was typed in `{...}` or `[...]`, and if so the line of the file on which it begins.
    flow: bool = False
    line: str = ""


class Mapping(_Collection, dict[Text, "Value"]):
    def key(self, name: str) -> Text:
        """The key that equals `name`, for its position."""
        return next(key for key in self if key == name)


class Sequence(_Collection, list["Value"]):
    pass


Value: TypeAlias = Text | Mapping | Sequence


def located(text: str, position: Position, starts: tuple[Position, ...] = ()) -> Text:
    result = Text(text)
    result.position = position
    if starts:
        result.starts = starts
    return result


def traced(text: str, position: Position, places: Iterable[Position]) -> Text:
    """A text whose characters were typed at `places`, one for each."""
    starts: list[Position] = []
    jumps = []
    offset, expected = 0, position
    for character, place in zip(text, places, strict=False):
        if offset == 0:
            starts.append(place)
        elif place != expected:
            jumps.append(Jump(len(starts), offset, place))
        offset = 0 if character == "\n" else offset + 1
        expected = _moved(place, 1)
    result = located(text, position, tuple(starts))
    result.jumps = tuple(jumps)
    return result


def places_of(text: Text) -> list[Position]:
    """Where each character of `text` was typed."""
    lines = enumerate(text.split("\n"), 1)
    return [text.position_at(number, offset) for number, line in lines for offset in range(len(line) + 1)][:-1]


def excerpt(text: Text, start: int, stop: int | None = None) -> Text:
    """`text[start:stop]` without the space around it, and still located."""
    part = text[start:stop]
    start += len(part) - len(part.lstrip())
    part = part.strip()
    position = text.position_of_index(start)
    if text.jumps or "\n" in part:
        return traced(part, position, places_of(text)[start:])
    return located(part, position)


def position_of(text: str, line: int = 1, offset: int = 0) -> Position | None:
    """Where a part of `text` was typed; None for a plain string, such as one that a rule computed."""
    return text.position_at(line, offset) if isinstance(text, Text) else None


def is_empty(value: Value) -> bool:
    """Whether nothing was typed, or only the word with which JSON and YAML writers say so."""
    return isinstance(value, Text) and (not value or (not value.style and value in EMPTY_WORDS))


def typed_text(value: Value) -> str | None:
    """A `{...}` or `[...]` as it was typed, if that was on one line."""
    if isinstance(value, Text) or not value.flow or not value.end or value.end.line != value.position.line:
        return None
    return value.line[value.position.column - 1 : value.end.column - 1]


def _moved(position: Position, columns: int) -> Position:
    return Position(position.file, position.line, position.column + columns)
