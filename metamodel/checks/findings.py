"""Collects what the checks find."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeVar

from ..diagnostics import DevsmithError, Diagnostic, Position, suggest

T = TypeVar("T")

# Locating a finding and looking for a near miss both cost time by the model's size.
_MOST_FINDINGS = 1000
_MOST_SUGGESTIONS = 100


class Findings:
    def __init__(self) -> None:
        self._found: dict[Diagnostic, None] = {}
        self._counts: Counter[str] = Counter()
        self._suggestions = 0

    @property
    def errors(self) -> int:
        return self._counts["error"]

    @property
    def full(self) -> bool:
        return self.errors > _MOST_FINDINGS

    def error(self, message: str, position: Position | None, hint: str | None = None) -> None:
        self._add(Diagnostic(message, position, hint))

    def warning(self, message: str, position: Position | None, hint: str | None = None) -> None:
        self._add(Diagnostic(message, position, hint, "warning"))

    def suggest(self, name: str, known: Iterable[str]) -> str | None:
        self._suggestions += 1
        return suggest(name, known) if self._suggestions <= _MOST_SUGGESTIONS else None

    def parsed(self, parse: Callable[[str], T], text: str | None, fallback: Position | None = None) -> T | None:
        """What `parse` makes of `text`; None if it was left out or is at fault."""
        try:
            return None if text is None else parse(text)
        except DevsmithError as error:
            self.record(error, fallback)
            return None

    def record(self, error: DevsmithError, fallback: Position | None = None) -> None:
        for diagnostic in error.diagnostics:
            self._add(replace(diagnostic, position=diagnostic.position or fallback))

    def in_order(self) -> list[Diagnostic]:
        found = sorted(self._found, key=lambda diagnostic: diagnostic.position or Position("", 0, 0))
        if self.full:
            found.append(Diagnostic(f"only the first {_MOST_FINDINGS:,} errors are shown"))
        return found

    def _add(self, diagnostic: Diagnostic) -> None:
        if diagnostic not in self._found:
            self._counts[diagnostic.severity] += 1
            if self._counts[diagnostic.severity] <= _MOST_FINDINGS:
                self._found[diagnostic] = None
