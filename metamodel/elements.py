"""The parts of a model between its file and its graph: nodes-to-be that still refer to each other by name."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from .diagnostics import DevsmithError, Diagnostic, Position, suggest
from .text import Text, position_of

DEFINITIONS = ("Atomic", "Space", "Coupled")
_MOST_NAMES_LISTED = 8


@dataclass(slots=True, eq=False)
class Element:
    type: str
    source: Position
    attributes: dict[str, Any] = field(default_factory=dict)
    children: list[Element] = field(default_factory=list)
    # The names that become edges, by the edge's label.
    links: dict[str, list[Text]] = field(default_factory=dict)
    # The zone or inlet that a rule belongs to.
    within: Element | None = None
    # Its fault has been reported, so nothing more should be said of it.
    broken: bool = False

    @property
    def name(self) -> Text:
        name: Text = self.attributes["name"]
        return name

    def of_type(self, *types: str) -> list[Element]:
        return [child for child in self.children if child.type in types]


class Findings(list[Diagnostic]):
    # A suggestion compares a name with every candidate, so thousands of faults must not all get one.
    _comparisons_left = 200_000

    def error(self, message: str, position: Position | None, hint: str | None = None) -> None:
        self.append(Diagnostic(message, position, hint))

    def unknown(self, message: str, name: str, known: Collection[str], hint: str | None = None) -> None:
        """An error at `name`, with the nearest known name or else `hint`."""
        self._comparisons_left -= len(known)
        if self._comparisons_left > 0:
            hint = suggest(name, known) or hint
        self.error(message, position_of(name), hint)

    @contextmanager
    def about(self, element: Element) -> Iterator[None]:
        """Collects a fault raised inside, and marks `element` as broken if anything was found."""
        before = len(self)
        try:
            yield
        except DevsmithError as error:
            self.extend(error.diagnostics)
        element.broken |= len(self) > before


def listing(what: str, names: Collection[str]) -> str:
    """A hint for a name that is near to none of `names`."""
    if not names:
        return f"it has no {what}"
    more = ", ..." if len(names) > _MOST_NAMES_LISTED else ""
    return f"its {what} are {', '.join(islice(names, _MOST_NAMES_LISTED))}{more}"
