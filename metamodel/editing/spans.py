"""Finds the stretch of a file's text that each part of its document takes up."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from ..diagnostics import Position
from ..text import Mapping, Sequence, Text, Value

_LINE_END = re.compile(r"\r\n|\r|\n")
_COLON = re.compile(r"[ \t]*:")
_DASHES = re.compile(r"[ -]*-(?=\s|\Z)")
_COMMENT = re.compile(r"[ \t]*#[^\r\n]*")


class Entry(NamedTuple):
    """It begins at its key or dash, and `head` is just past the colon or dash. `end` is its value's."""

    start: int
    head: int
    end: int
    value: Value


class Spans:
    """Offsets count in the text as it is, whatever its line ends."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._starts = [0, *(found.end() for found in _LINE_END.finditer(text))]

    def offset(self, position: Position) -> int:
        return self._starts[min(position.line, len(self._starts)) - 1] + position.column - 1

    def line_start(self, offset: int) -> int:
        return self._starts[bisect_right(self._starts, offset) - 1]

    def line_end(self, offset: int) -> int:
        found = _LINE_END.search(self.text, offset)
        return found.start() if found else len(self.text)

    def next_line(self, offset: int) -> int:
        found = _LINE_END.search(self.text, offset)
        return found.end() if found else len(self.text)

    def column(self, offset: int) -> int:
        return offset - self.line_start(offset)

    def begins_line(self, offset: int) -> bool:
        return not self.text[self.line_start(offset) : offset].strip()

    def is_blank(self, offset: int) -> bool:
        """Whether `offset` is on a line with nothing on it."""
        return 0 <= offset < len(self.text) and not self.text[self.line_start(offset) : self.next_line(offset)].strip()

    def start(self, value: Value) -> int:
        return self.offset(value.position)

    def end(self, value: Value) -> int:
        """Where an alias comes last, the parser's end is that of the anchored value, further up."""
        if isinstance(value, Text) or value.flow or not value:
            return self.offset(value.end or value.position)
        return max(map(self.end, next(reversed(value.items())) if isinstance(value, Mapping) else value[-1:]))

    def entry(self, holder: Mapping | Sequence, place: int) -> Entry:
        if isinstance(holder, Sequence):
            value = holder[place]
            start = self.start(value) if holder.flow else self._dash_before(self.start(value))
            head = start + (not holder.flow)
        else:
            key = list(holder)[place]
            value, start = holder[key], self.start(key)
            colon = _COLON.match(self.text, self.end(key))
            head = colon.end() if colon else self.end(key)
        is_untyped = isinstance(value, Text) and not value and not value.style
        return Entry(start, head, head if is_untyped else max(head, self.end(value)), value)

    def _dash_before(self, offset: int) -> int:
        while not (found := _DASHES.match(self.text, self.line_start(offset), offset)) and self.line_start(offset):
            offset = self.line_start(offset) - 1
        return found.end() - 1 if found else offset

    def comments(self, start: int, end: int, value: Value) -> list[str]:
        """Those between `start` and `end`, where `value` stands, each with the space before it."""
        found = []
        for scalar in _scalars(value):
            if start <= self.start(scalar) <= end:
                found += self.comments_between(start, self.start(scalar))
                start = self.end(scalar)
        return found + self.comments_between(start, end)

    def comments_between(self, start: int, end: int) -> list[str]:
        """Those in a stretch that holds no scalar."""
        return _COMMENT.findall(self.text, start, end)


def _scalars(value: Value) -> Iterator[Text]:
    if isinstance(value, Text):
        yield value
    else:
        for part in [part for pair in value.items() for part in pair] if isinstance(value, Mapping) else value:
            yield from _scalars(part)
