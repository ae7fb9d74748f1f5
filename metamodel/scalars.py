"""Finds where each character of a YAML scalar stands in its file."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .diagnostics import Position
from .text import Text, located, traced

_PROPERTY = re.compile(r"[&!]\S*")
_ESCAPE_WIDTHS = {"x": 4, "u": 6, "U": 10}


def locate_scalar(value: str, style: str, start: Position, end: Position, lines: list[str]) -> Text:
    """The scalar that the parser read as `value` between `start` and `end` of `lines`."""
    quote = style in ("'", '"')
    if start.line == end.line and end.column - start.column == len(value) + 2 * quote:
        text = located(value, start, (start._replace(column=start.column + 1),) if quote else ())
    elif not value:
        text = located(value, start)
    else:
        start = _skip_properties(start, lines)
        if style == "|":
            text, end = _literal(value, start, lines), _block_end(end, lines)
        elif style == ">":
            places = list(_places(value, style, Position(start.file, start.line + 1, 1), lines))
            text, end = traced(value, places[0], places), _block_end(end, lines)
        else:
            text = traced(value, start, _places(value, style, start._replace(column=start.column + quote), lines))
    text.end = end
    if style:
        text.style = style
    return text


def _skip_properties(start: Position, lines: list[str]) -> Position:
    """The parser starts a value at its anchor or tag."""
    row, column = start.line - 1, start.column - 1
    while row < len(lines):
        line = lines[row]
        if column >= len(line) or line[column] == "#":
            row, column = row + 1, 0
        elif line[column] in " \t":
            column += 1
        elif found := _PROPERTY.match(line, column):
            column = found.end()
        else:
            return Position(start.file, row + 1, column + 1)
    return start


def _literal(value: str, header: Position, lines: list[str]) -> Text:
    parts = value.removesuffix("\n").split("\n")
    typed = lines[header.line : header.line + len(parts)]
    indent = next((len(line) - len(part) for line, part in zip(typed, parts, strict=False) if part), 0)
    starts = tuple(Position(header.file, header.line + 1 + row, indent + 1) for row in range(len(parts)))
    return located(value, starts[0], starts)


def _block_end(end: Position, lines: list[str]) -> Position:
    """The parser ends a block after the blank lines that follow it."""
    row = min(end.line, len(lines))
    if lines[row - 1][: end.column - 1].strip():
        return end
    row -= 1
    while row > 1 and not lines[row - 1].strip():
        row -= 1
    return Position(end.file, row, len(lines[row - 1]) + 1)


def _places(value: str, style: str, start: Position, lines: list[str]) -> Iterator[Position]:
    """Walks the value and the file together. Folding changes only white space, so all else is met in order."""
    row, column = min(start.line, len(lines)) - 1, start.column - 1
    for character in value:
        while True:
            line = lines[row]
            typed = line[column : column + 1]
            continued = style == '"' and typed == "\\" and column + 1 == len(line)
            if character in " \t\n" and (typed != "\\" or style != '"') and typed != character:
                width = 0
            elif (not typed or continued) and row + 1 < len(lines):
                row, column = row + 1, len(lines[row + 1]) - len(lines[row + 1].lstrip(" "))
                continue
            elif typed in (" ", "\t") and typed != character:
                column += 1
                continue
            elif style == '"' and typed == "\\":
                width = _ESCAPE_WIDTHS.get(line[column + 1 : column + 2], 2)
            else:
                width = 2 if style == typed == "'" else 1
            break
        yield Position(start.file, row + 1, column + 1)
        column += width
