"""The text of a CD++ file without its comments and with its macros pasted in, still knowing where it was typed."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ...metamodel.diagnostics import DevsmithError, Position, fault, from_runtime, suggest
from ...metamodel.files import is_file, similar_file
from ...runtime.decoding import read_text
from ...runtime.errors import SimulationError
from ...runtime.limits import FILE_BYTES, NESTING

_DIRECTIVE = re.compile(r"#\s*(include|macro|beginmacro)\s*\(\s*([^()\n]*?)\s*\)|#\s*(endmacro)\b", re.IGNORECASE)


class Line(NamedTuple):
    """A line or a part of one, with its line end."""

    text: str
    position: Position

    def part(self, start: int, stop: int | None = None) -> Line:
        return Line(self.text[start:stop], self.position._replace(column=self.position.column + start))


class Directive(NamedTuple):
    kind: str
    argument: str
    position: Position


def _text_of(path: Path) -> str:
    try:
        return read_text(path)
    except SimulationError as error:
        if not isinstance(error.__cause__, UnicodeDecodeError):
            raise DevsmithError(from_runtime(error)) from error
        # The language is ASCII, so it is no matter what a comment's code page is.
        return path.read_text(encoding="utf-8-sig", errors="replace")


def lines_of(path: Path) -> Iterator[Line]:
    for number, line in enumerate(_text_of(path).split("\n"), 1):
        yield Line(line.partition("%")[0] + "\n", Position(str(path), number, 1))


def side_file(name: str, folder: Path, position: Position) -> Path:
    """A file that a model names. CD++ grew up on Windows, so the case and the slashes may be any."""
    typed = name.strip('"').replace("\\", "/")
    path = folder
    for part in Path(typed).parts:
        alike = (each for each in sorted(path.glob("*")) if each.name.lower() == part.lower())
        path = path / part if is_file(path / part) else next(alike, path / part)
    if not is_file(path):
        raise fault(f"there is no file {folder / typed}", position, similar_file(folder / typed, typed))
    return path


class Source:
    """`macros` has the name of the macro that filled a span of `text`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._definitions: dict[str, list[Line | Directive]] = {}
        self._included = {path.resolve()}
        self._starts: list[int] = []
        self._lines: list[Line] = []
        self._length = 0
        self._spans: list[tuple[int, int, str]] = []
        self._paste(self._read(path), ())
        self.text = "".join(line.text for line in self._lines)
        self.macros = {self._trimmed(start, stop): name for start, stop, name in self._spans}

    def position(self, index: int) -> Position:
        at = max(bisect_right(self._starts, index) - 1, 0)
        return self._lines[at].part(index - self._starts[at], 0).position

    def _read(self, path: Path) -> list[Line | Directive]:
        """Notes the file's macros and those that it includes, and returns the rest."""
        outside: list[Line | Directive] = []
        body, begun = outside, None
        for piece in (piece for line in lines_of(path) for piece in _pieces(line)):
            if isinstance(piece, Line) or piece.kind == "macro":
                body.append(piece)
            elif piece.kind == "include":
                included = side_file(piece.argument, path.parent, piece.position)
                if included.resolve() not in self._included:
                    self._included.add(included.resolve())
                    self._read(included)
            elif piece.kind == "endmacro":
                body, begun = outside, None
            elif begun is None:
                body, begun = [], piece
                self._definitions.setdefault(piece.argument.lower(), body)
            else:
                break
        if begun:
            raise fault(f"the macro '{begun.argument}' has no #EndMacro", begun.position)
        return outside

    def _paste(self, pieces: list[Line | Directive], enclosing: tuple[str, ...]) -> None:
        for piece in pieces:
            if isinstance(piece, Directive):
                self._paste_macro(piece, enclosing)
                continue
            self._starts.append(self._length)
            self._lines.append(piece)
            self._length += len(piece.text)

    def _paste_macro(self, use: Directive, enclosing: tuple[str, ...]) -> None:
        name, start = use.argument.lower(), self._length
        if name not in self._definitions:
            raise fault(f"unknown macro '{use.argument}'", use.position, suggest(name, self._definitions))
        if name in enclosing:
            raise fault(f"the macro '{use.argument}' contains itself", use.position)
        if len(enclosing) >= NESTING.value():
            raise fault(f"macros are nested more than {NESTING.value()} deep", use.position, NESTING.hint)
        # Each line and each macro is also an object of some 100 bytes.
        if self._length + 100 * (len(self._lines) + len(self._spans)) > FILE_BYTES.value():
            raise fault("the macros expand to too much text", use.position, FILE_BYTES.hint)
        self._paste(self._definitions[name], (*enclosing, name))
        self._spans.append((start, self._length, use.argument))

    def _trimmed(self, start: int, stop: int) -> tuple[int, int]:
        part = self.text[start:stop]
        return stop - len(part.lstrip()), start + len(part.rstrip())


def _pieces(line: Line) -> Iterator[Line | Directive]:
    done = 0
    for found in _DIRECTIVE.finditer(line.text):
        yield line.part(done, found.start())
        yield Directive((found[1] or found[3]).lower(), found[2] or "", line.part(found.start()).position)
        done = found.end()
    yield line.part(done)
