"""Located errors and warnings, and how they are shown."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..runtime.decoding import read_text
from ..runtime.errors import SimulationError

_EXCERPT_WIDTH = 160


class Position(NamedTuple):
    """A place in a file; lines and columns count from 1."""

    file: str
    line: int
    column: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


@dataclass(frozen=True)
class Diagnostic:
    message: str
    position: Position | None = None
    hint: str | None = None
    severity: Literal["error", "warning"] = "error"

    def __str__(self) -> str:
        return render([self])


class DevsmithError(Exception):
    """A fault in a model, a rule set or a run. `diagnostics` holds every finding, warnings included."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = list(diagnostics)

    def __str__(self) -> str:
        return render(self.diagnostics)


def fault(message: str, position: Position | None = None, hint: str | None = None) -> DevsmithError:
    return DevsmithError(Diagnostic(message, position, hint))


@contextmanager
def collected(problems: list[Diagnostic]) -> Iterator[None]:
    """Adds a fault in the block to `problems` and goes on, so that all of a file's errors come at once."""
    try:
        yield
    except DevsmithError as error:
        problems.extend(error.diagnostics)


def from_runtime(error: SimulationError) -> Diagnostic:
    return Diagnostic(error.message, Position(*error.place) if error.place else None, error.hint)


def suggest(name: str, known: Iterable[str]) -> str | None:
    """A hint that names the nearest of `known`, if one is near."""
    by_lower_case = {candidate.lower(): candidate for candidate in sorted(known)}
    nearest = difflib.get_close_matches(name.lower(), by_lower_case, n=1)
    return f"did you mean '{by_lower_case[nearest[0]]}'?" if nearest else None


def render(diagnostics: Iterable[Diagnostic]) -> str:
    """Each finding as `file:line:column: error: message`, then its line, a caret and the hint."""
    sources: dict[str, list[str]] = {}
    lines = []
    for diagnostic in diagnostics:
        position = diagnostic.position
        lines.append(f"{position or 'devsmith'}: {diagnostic.severity}: {diagnostic.message}")
        if position:
            if position.file not in sources:
                sources[position.file] = source_lines(position.file)
            lines += _excerpt(sources[position.file], position)
        if diagnostic.hint:
            lines.append(f"  hint: {diagnostic.hint}")
    return "\n".join(lines)


def source_lines(file: str) -> list[str]:
    try:
        return read_text(file).split("\n")
    except SimulationError:
        return []


def _excerpt(source: list[str], position: Position) -> list[str]:
    if not 1 <= position.line <= len(source):
        return []
    start = max(0, position.column - _EXCERPT_WIDTH + 40)
    visible = source[position.line - 1][start : start + _EXCERPT_WIDTH]
    text = "".join(character if character.isprintable() else " " for character in visible)
    number = str(position.line)
    return [f"  {number} | {text}", f"  {' ' * len(number)} | {' ' * (position.column - 1 - start)}^"]
