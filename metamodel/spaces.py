"""Turns a definition under `cells` into elements."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

from ..runtime.cells import TIMINGS
from ..runtime.decoding import read_text
from ..runtime.errors import SimulationError
from .diagnostics import DevsmithError, Position, fault, from_runtime
from .elements import Element
from .files import is_file, similar_file
from .positions import joined, parse_size, split_neighbourhood
from .reading import Reader, entries_of, items_of
from .salvage import is_damaged
from .schema import BORDERS
from .text import Sequence, Text, Value, is_empty, located

_SCRIPTS = {name: name for name in ("outside", "delay", "tolerance", "output")}


class SpaceReader(Reader):
    def _space(self, name: Text, body: Value) -> Element:
        keys = entries_of(body)
        space = self._definition("Space", name, body, datatype="type", **_SCRIPTS)
        attributes = space.attributes
        attributes["datatype"] = attributes["datatype"] or located("int", name.position)
        attributes.update(border=keys.get("border") or BORDERS[0], timing=keys.get("timing") or TIMINGS[0])
        self._interface(space, keys)
        with self.findings.about(space):
            self._check_distinct(space.of_type("Parameter"))
            attributes["size"] = self._coordinates(keys, "size", space)
            attributes["dimensions"] = len(parse_size(attributes["size"] or "1"))
            attributes.update(split_neighbourhood(self._coordinates(keys, "neighbours", space))._asdict())
        # The meaning of every script depends on these.
        space.broken |= not attributes.get("size") or is_damaged(keys.get("type", name))
        initial = keys.get("initial")
        layers = initial if isinstance(initial, Sequence) else [] if initial is None else [initial]
        space.children += [self._initial(layer) for layer in layers]
        self._rules(space, keys, None)
        for zone_name, zone in entries_of(keys.get("zones")).items():
            self._rules(space, entries_of(zone), self._zone(zone_name, zone))
        for inlet in items_of(keys.get("inlets")):
            self._rules(space, entries_of(inlet), self._inlet(inlet))
        return space

    def _coordinates(self, keys: Any, key: str, owner: Element) -> Text | None:
        value = keys.get(key)
        if value is not None and (is_damaged(value) or any(map(is_damaged, items_of(value)))):
            owner.broken = True
            return None
        return joined(value) if isinstance(value, Sequence) else self._text(keys, key, owner)

    def _initial(self, body: Value) -> Element:
        keys = entries_of(body)
        initial = self._element("Initial", body.position, body, doc="doc", value="value", grid="grid", file="file")
        attributes = initial.attributes
        attributes["at"] = self._coordinates(keys, "at", initial)
        if isinstance(body, Text) and not is_empty(body):
            attributes["value"] = body
        with self.findings.about(initial):
            if sum(attributes[key] is not None for key in ("value", "grid", "file")) != 1 and not initial.broken:
                raise fault("an initial entry has one of 'value', 'grid' and 'file'", body.position)
            if attributes["file"]:
                attributes["grid"] = _read_table(attributes["file"])
        return initial

    def _zone(self, name: Text, body: Value) -> Element:
        zone = self._element("Zone", name.position, body, doc="doc", where="where")
        zone.attributes["name"] = name
        return zone

    def _inlet(self, body: Value) -> Element:
        inlet = self._element("Inlet", body.position, body, doc="doc")
        inlet.attributes["at"] = self._coordinates(entries_of(body), "at", inlet)
        inlet.links["trigger"] = self._names(entries_of(body), "on", inlet)
        return inlet

    def _rules(self, space: Element, keys: Any, owner: Element | None) -> None:
        """Adds `owner`, a zone or an inlet, and the rules among `keys`."""
        space.children += filter(None, [owner])
        for body in items_of(keys.get("rules")):
            rule = self._element("Rule", body.position, body, doc="doc", guard="if", value="value", delay="delay")
            rule.within = owner
            space.children.append(rule)


def _read_table(name: Text) -> Text:
    """The file's text, located in that file. Its path is relative to the model file that names it."""
    path = Path(name.position.file).parent / name.replace("\\", "/")
    if not is_file(path):
        raise fault(f"there is no file {path}", name.position, similar_file(path, name))
    try:
        text = read_text(path)
    except SimulationError as error:
        problem = from_runtime(error)
        raise DevsmithError(replace(problem, position=problem.position or name.position)) from error
    starts = tuple(Position(str(path), line + 1, 1) for line in range(text.count("\n") + 1))
    return located(text, starts[0], starts)
