"""Splits a model file into its sections and their keys."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from ...metamodel.diagnostics import Diagnostic, Position, fault, suggest
from .source import Source

# A value runs up to the next key, wherever that stands.
_HEAD = re.compile(r"^[ \t]*\[\s*([^\]\n]*?)\s*\]|(?<![^\s}\]])([A-Za-z][\w-]*)[^\S\n]*:(?!=)", re.MULTILINE)
_UNSUPPORTED = {
    "neighborports": "cells with several ports",
    "statevariables": "state variables",
    "statevalues": "state variables",
    "initialvariablesvalue": "state variables",
    "quantum": "quantised cells",
}


class Word(NamedTuple):
    """In lower case."""

    text: str
    position: Position


@dataclass(frozen=True)
class Entry:
    """One `key : value`. The value is `source.text[start:stop]`."""

    key: Word
    source: Source
    start: int
    stop: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.stop]

    def position(self, index: int) -> Position:
        return self.source.position(self.start + index)

    def words(self) -> list[Word]:
        return [Word(word[0].lower(), self.position(word.start())) for word in re.finditer(r"\S+", self.text)]


@dataclass
class Section:
    name: Word
    warn: Callable[[Diagnostic], None]
    entries: list[Entry] = field(default_factory=list)

    def every(self, key: str) -> list[Entry]:
        return [entry for entry in self.entries if entry.key.text == key and entry.text.strip()]

    def words(self, key: str) -> list[Word]:
        return [word for entry in self.every(key) for word in entry.words()]

    def word(self, key: str) -> Word | None:
        """A repeated key appends, so of one that takes a single value the first counts."""
        words = self.words(key)
        for other in (other for other in words if other.text != words[0].text):
            self.caution(f"'{key}' has a value already, so '{other.text}' is passed over", other.position)
        return next(iter(words), None)

    def caution(self, message: str, position: Position, hint: str | None = None) -> None:
        self.warn(Diagnostic(message, position, hint, "warning"))

    def check_keys(self, known: Collection[str]) -> None:
        """CD++ passes over what it does not know. `select` orders ties, and cells that act together have none."""
        for key in (entry.key for entry in self.entries):
            if key.text in _UNSUPPORTED:
                raise fault(f"{_UNSUPPORTED[key.text]} are not supported", key.position)
            if key.text not in known and key.text != "select":
                self.caution(f"the key '{key.text}' means nothing here", key.position, suggest(key.text, known))


class Sections(dict[str, Section]):
    def __init__(self, source: Source, warn: Callable[[Diagnostic], None]) -> None:
        super().__init__()
        section = None
        for head, following in pairwise([*_HEAD.finditer(source.text), None]):
            assert head
            group = 1 if head[2] is None else 2
            name = Word(head[group].lower(), source.position(head.start(group)))
            entry = Entry(name, source, head.end(), following.start() if following else len(source.text))
            if group == 1:
                section = self.setdefault(name.text, Section(name, warn))
                for word in entry.words()[:1]:
                    raise fault("expected KEY : VALUE", word.position)
            elif section:
                section.entries.append(entry)

    def named(self, name: Word, purpose: str) -> Section:
        if name.text not in self:
            raise fault(f"there is no section [{name.text}] for {purpose}", name.position, suggest(name.text, self))
        return self[name.text]
