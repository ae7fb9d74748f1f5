"""Attribute values as JSON. What JSON lacks is an object with one key that starts with `$`."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Callable, Mapping
from typing import Any

from ..metamodel.diagnostics import Position
from ..metamodel.text import Text
from ..runtime.limits import NESTING
from .graph import Node, Vertex, vertex_of
from .origins import ESCAPED_MARKER

_AS_IS = frozenset({type(None), bool, int, str, Text})
_POSITION = re.compile(r"(.+):([0-9]{1,9}):([0-9]{1,9})", re.DOTALL)
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")
_TAGS = ("$node", "$position", "$float", "$dict", "$text")


def json_text(data: object) -> str:
    text = json.dumps(data, check_circular=False)
    return ESCAPED_MARKER.sub("", text) if "\\udb" in text else text


class Encoder:
    def __init__(self) -> None:
        # The vertices that values have referred to.
        self.mentioned: list[Vertex] = []
        # Whether some value cannot be read back as it was.
        self.lossy = False

    def attributes(self, attributes: dict[str, Any]) -> dict[str, Any]:
        if _AS_IS.issuperset(map(type, attributes.values())) and "source" not in attributes:
            return attributes
        return {name: self.attribute(name, value) for name, value in attributes.items()}

    def attribute(self, name: str, value: object) -> Any:
        if name == "source" and isinstance(value, Position):
            return str(value)
        if name == "source" and isinstance(value, str) and _POSITION.fullmatch(value):
            return {"$text": value}
        return self.value(value)

    def value(self, value: Any) -> Any:
        if type(value) in _AS_IS:
            return value
        if type(value) is Node:
            self.mentioned.append(vertex_of(value))
            return {"$node": value.id}
        if isinstance(value, Position):
            return {"$position": str(value)}
        if isinstance(value, float):
            return value if math.isfinite(value) else {"$float": str(value)}
        if isinstance(value, list):
            return [self.value(each) for each in value]
        if isinstance(value, Mapping):
            if all(isinstance(key, str) and key not in _TAGS for key in value):
                return {key: self.value(each) for key, each in value.items()}
            return {"$dict": [[self.value(key), self.value(each)] for key, each in value.items()]}
        self.lossy = True
        if isinstance(value, tuple):
            return [self.value(each) for each in value]
        if isinstance(value, set | frozenset):
            return sorted((self.value(each) for each in value), key=json_text)
        return _ADDRESS.sub("", str(value))


class Decoder:
    """Raises ValueError, TypeError or LookupError for data that no Encoder wrote."""

    def __init__(self, node_of: Callable[[Any], Node]) -> None:
        self._node_of = node_of
        self._deepest = NESTING.value()

    def attributes(self, data: dict[str, Any]) -> dict[str, Any]:
        return {name: self.attribute(name, value) for name, value in data.items()}

    def attribute(self, name: str, data: Any) -> Any:
        if name == "id":
            return as_key(data)
        if name == "source" and isinstance(data, str) and _POSITION.fullmatch(data):
            return parse_position(data)
        return self.value(data)

    def value(self, data: Any, depth: int = 1) -> Any:
        if not isinstance(data, list | dict):
            return data
        if depth > self._deepest:
            raise ValueError(f"a value is nested more than {self._deepest} deep; {NESTING.hint}")
        if isinstance(data, list):
            return [self.value(each, depth + 1) for each in data]
        match data if len(data) == 1 else None:
            case {"$node": key}:
                return self._node_of(as_key(key))
            case {"$position": text}:
                return parse_position(text)
            case {"$float": text}:
                return float(text)
            case {"$text": text}:
                return str(text)
            case {"$dict": pairs}:
                return {as_key(self.value(key, depth + 1)): self.value(each, depth + 1) for key, each in pairs}
        return {key: self.value(each, depth + 1) for key, each in data.items()}


def as_key(data: Any) -> Any:
    """A tuple that served as an id or a key was written as a list."""
    return tuple(map(as_key, data)) if isinstance(data, list) else data


def parse_position(text: str) -> Position:
    parts = _POSITION.fullmatch(text)
    if not parts:
        raise ValueError(f"{text!r} is not file:line:column")
    return Position(parts[1], int(parts[2]), int(parts[3]))
