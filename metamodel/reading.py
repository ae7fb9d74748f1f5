"""What the readers of all sections share: texts, names, declarations and ports."""

from __future__ import annotations

import keyword
import re
from typing import Any

from .declarations import split_declaration
from .diagnostics import Position
from .elements import Element, Findings
from .salvage import Unreadable, is_damaged
from .scripts import script_name
from .text import Mapping, Sequence, Text, Value, excerpt, is_empty, located
from .traps import space_after_colon
from .types import TYPE_NAMES

_PORT_ARRAY = re.compile(r"([^\[\]]+)\[(\s*+.+)\]", re.DOTALL)
_SECTIONS = (
    *("import", "code", "events", "atomic", "cells", "coupled"),
    *("params", "inputs", "outputs", "vars", "states", "transitions", "components", "connections"),
)
_MAY_BE_EMPTY = ("doc", "code", "do", "output")


def entries_of(value: Any) -> Any:
    """A mapping's entries; an empty or unreadable value has none."""
    return value if isinstance(value, Mapping) else {}


def items_of(value: Any) -> list[Any]:
    return value if isinstance(value, Sequence) else []


class Reader:
    def __init__(self, findings: Findings) -> None:
        self.findings = findings

    def _element(self, type: str, source: Position, body: Value, **keys: str) -> Element:
        """An element with an attribute for each of `keys`, which name the YAML keys that hold them."""
        element = Element(type, source, broken=is_damaged(body))
        element.attributes = {name: self._text(entries_of(body), key, element) for name, key in keys.items()}
        return element

    def _text(self, keys: Any, key: str, owner: Element) -> Text | None:
        value: Text | None = keys.get(key)
        if value is None or isinstance(value, Unreadable):
            return None
        if key in _MAY_BE_EMPTY:
            return value if value.strip() and not is_empty(value) else None
        if not value.strip():
            self.findings.error(f"'{key}' is empty", keys.key(key).position, "give it a value or leave it out")
            owner.broken = True
            return None
        return value

    def _names(self, keys: Any, key: str, owner: Element) -> list[Text]:
        value = keys.get(key)
        if not isinstance(value, Sequence):
            name = self._text(keys, key, owner)
            return [name] if name else []
        owner.broken |= is_damaged(value)
        if not value and key != "priority":
            self.findings.error(f"'{key}' is an empty list", value.position, "give it a name or leave it out")
            owner.broken = True
        return [name for name in items_of(value) if not isinstance(name, Unreadable)]

    def _definition(self, type: str, name: Text, body: Value, **keys: str) -> Element:
        definition = self._element(type, name.position, body, doc="doc", **keys)
        definition.attributes["name"] = name
        if isinstance(body, Mapping):
            definition.broken = any(may_define_names(key, value) for key, value in body.items())
        if keyword.iskeyword(name) or (type == "Event" and name in TYPE_NAMES):
            self.findings.error(f"'{name}' is a reserved word", name.position, f"name it {name.title()}{type}")
        self._check_name(name)
        return definition

    def _check_name(self, name: Text) -> None:
        if name.isidentifier():
            return
        corrected = re.sub(r"\W+", "_", name).strip("_")
        hint = "a name has letters, digits and underscores, and does not begin with a digit"
        if correction := space_after_colon(name):
            hint = correction.hint
        elif corrected.isidentifier():
            hint = f"write {corrected}"
        self.findings.error(f"'{name}' is not a valid name", name.position, hint)

    def _check_distinct(self, elements: list[Element]) -> None:
        first: dict[str, Element] = {}
        for element in sorted(elements, key=lambda each: each.source):
            known = first.setdefault(script_name(element.name), element)
            if known is not element:
                hint = f"the {known.type.lower()} '{known.name}' is on line {known.source.line}"
                self.findings.error(f"'{element.name}' is already defined", element.source, hint)
                element.broken = known.broken = True

    def _declare(self, owner: Element, type: str, declarations: Any) -> None:
        earlier: dict[str, str] = {each.name: each.attributes["datatype"] for each in owner.of_type("Parameter")}
        for name, text in declarations.items():
            attributes: dict[str, Any] = {"name": name, "datatype": located("any", name.position), "default": None}
            element = Element(type, name.position, attributes, broken=is_damaged(text))
            with self.findings.about(element):
                self._check_name(name)
                if name.isidentifier():
                    attributes["datatype"], attributes["default"] = split_declaration(name, text, earlier)
            if element.broken:
                # So that it is not also missed as an argument.
                attributes["default"] = attributes["default"] or located("None", name.position)
            earlier[name] = attributes["datatype"]
            owner.children.append(element)

    def _interface(self, definition: Element, keys: Any) -> None:
        self._declare(definition, "Parameter", entries_of(keys.get("params")))
        for direction, section in (("in", keys.get("inputs")), ("out", keys.get("outputs"))):
            definition.broken |= isinstance(section, Sequence) and is_damaged(section)
            listed = [(name, None) for name in items_of(section) if not isinstance(name, Unreadable)]
            ports = [self._port(direction, *entry) for entry in listed or entries_of(section).items()]
            self._check_distinct(ports)
            definition.children += ports

    def _port(self, direction: str, name: Text, datatype: Text | None) -> Element:
        size = None
        if array := _PORT_ARRAY.fullmatch(name):
            name, size = excerpt(name, *array.span(1)), excerpt(name, *array.span(2))
        self._check_name(name)
        if datatype is None or is_empty(datatype) or not datatype:
            datatype = located("any", name.position)
        return Element(
            "Port", name.position, {"name": name, "direction": direction, "datatype": datatype, "size": size}
        )

    def _check_exclusive(self, keys: Any, one: str, other: str, owner: str) -> None:
        if one in keys and other in keys:
            later = max(keys.key(one).position, keys.key(other).position)
            self.findings.error(f"{owner} cannot have both '{one}' and '{other}'", later)


def may_define_names(key: str, value: Value) -> bool:
    """Whether an entry is unreadable and may hold something that the rest of the file refers to."""
    if not isinstance(value, Unreadable) or key in ("experiment", "doc"):
        return False
    return key in _SECTIONS or not isinstance(value.original, Text)
