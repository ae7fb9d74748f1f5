"""The ports of a CD++ section, and the ends of its links."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from ...metamodel.diagnostics import fault, suggest
from ...metamodel.layout import ShortMapping
from .names import Names
from .sections import Entry, Section, Word
from .syntax import Node, coordinates, parse, word_of


class End(NamedTuple):
    """`port`, `port@owner` or `port@owner(cell)`."""

    port: Word
    owner: Word | None
    cell: tuple[int, ...] | None


def end_of(entry: Entry, node: Node) -> End:
    parts: list[Any] = [*node.children, None, None]
    port, owner, cell = parts[:3]
    return End(word_of(entry, port), owner and word_of(entry, owner), cell and coordinates(entry, cell))


def links_of(section: Section) -> Iterator[tuple[End, End]]:
    for entry in section.every("link"):
        ends = [end_of(entry, node) for node in parse(entry, "links")]
        yield from zip(ends[::2], ends[1::2], strict=True)


class Interface:
    """A section's ports by direction, each with its new name."""

    def __init__(self, section: Section, inputs: Names, outputs: Names) -> None:
        self._owner = section.name.text
        self._ports = {
            direction: {name: names.new(name) for name in dict.fromkeys(word.text for word in section.words(direction))}
            for direction, names in (("in", inputs), ("out", outputs))
        }

    def port(self, name: Word, direction: str) -> str:
        known = self._ports[direction]
        if name.text not in known:
            hint = suggest(name.text, known) or f"declare it there: {direction} : {name.text}"
            raise fault(f"[{self._owner}] has no {direction}put '{name.text}'", name.position, hint)
        return known[name.text]

    def written(self) -> dict[str, Any]:
        return {
            f"{direction}puts": ShortMapping(dict.fromkeys(ports.values(), "float"))
            for direction, ports in self._ports.items()
            if ports
        }
