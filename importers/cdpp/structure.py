"""Translates the sections that the top model is made of, and its file of events."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any, NamedTuple

from ...metamodel.diagnostics import fault, suggest
from ...metamodel.layout import ShortMapping
from ...runtime.limits import NESTING
from .links import End, Interface, links_of
from .names import Names, class_name
from .sections import Section, Sections, Word
from .source import lines_of
from .spaces import Space
from .syntax import milliseconds, value_of
from .terms import spelled


class Definition(NamedTuple):
    name: str
    interface: Interface


class Structure:
    """`cells` and `coupled` are the model's sections of those names."""

    def __init__(self, sections: Sections) -> None:
        self._sections = sections
        self._names = Names(["None_", "True_", "False_"])
        self._definitions: dict[str, Definition] = {}
        self.cells: dict[str, Any] = {}
        self.coupled: dict[str, Any] = {}

    def define(self, name: Word, enclosing: tuple[str, ...] = ()) -> Definition:
        if "@" in name.text:
            component, _, kind = name.text.partition("@")
            hint = "import the model without it, and write it under 'atomic'"
            raise fault(
                f"'{component}' is the C++ atomic class '{kind}', which cannot be imported", name.position, hint
            )
        if name.text in enclosing:
            raise fault(f"[{name.text}] contains itself", name.position)
        if len(enclosing) >= NESTING.value():
            raise fault(f"models are nested more than {NESTING.value()} deep", name.position, NESTING.hint)
        if name.text not in self._definitions:
            section = self._sections.named(name, "this component")
            self._definitions[name.text] = self._definition(section, (*enclosing, name.text))
        return self._definitions[name.text]

    def _definition(self, section: Section, enclosing: tuple[str, ...]) -> Definition:
        name, kind = self._names.new(class_name(section.name.text)), section.word("type")
        if kind and kind.text in ("cell", "flat"):
            space = Space(section, self._sections)
            self.cells[name] = space.written()
            return Definition(name, space.interface)
        if kind and kind.text != "coupled":
            raise fault(f"the type '{kind.text}' is not supported", kind.position, suggest(kind.text, ["cell"]))
        if not section.words("components"):
            raise fault(f"[{section.name.text}] needs 'components', or 'type : cell'", section.name.position)
        section.check_keys(("type", "components", "in", "out", "link"))
        interface, names = Interface(section, Names(), Names()), Names()
        members = {word.text: self.define(word, enclosing) for word in section.words("components")}
        labels = {member: names.new(member) for member in members}

        def endpoint(end: End, own: str, inner: str) -> str:
            if end.cell is not None:
                raise fault("only a cell space's own links can reach its cells", end.port.position)
            if end.owner is None:
                return interface.port(end.port, own)
            if end.owner.text not in members:
                hint = suggest(end.owner.text, members)
                raise fault(f"[{section.name.text}] has no component '{end.owner.text}'", end.owner.position, hint)
            return f"{labels[end.owner.text]}.{members[end.owner.text].interface.port(end.port, inner)}"

        connections: dict[str, None] = {}
        for source, target in links_of(section):
            if (source.owner and source.owner.text) == (target.owner and target.owner.text):
                raise fault("a link from a model to itself is not supported", source.port.position)
            connections[f"{endpoint(source, 'in', 'out')} -> {endpoint(target, 'out', 'in')}"] = None
        self.coupled[name] = {
            **interface.written(),
            "components": {labels[member]: definition.name for member, definition in members.items()},
            **({"connections": list(connections)} if connections else {}),
        }
        return Definition(name, interface)


def read_events(path: Path, top: Interface) -> list[dict[str, str]]:
    rows = []
    for line in lines_of(path):
        words = [Word(word[0].lower(), line.part(word.start()).position) for word in re.finditer(r"\S+", line.text)]
        if len(words) == 3:
            time, port, value = milliseconds(words[0]), top.port(words[1], "in"), value_of(words[2])
            rows.append((time, ShortMapping(time=spelled(time), port=port, value=spelled(value))))
        elif words:
            raise fault("expected hh:mm:ss:ms PORT VALUE", words[0].position)
    return [row for _, row in sorted(rows, key=lambda row: row[0])]
