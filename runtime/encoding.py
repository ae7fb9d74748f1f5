"""Values as results and traces show them: plain JSON data."""

from __future__ import annotations

import dataclasses
import json
import numbers
from collections import deque
from collections.abc import ItemsView, Iterator, KeysView, Mapping, Sequence, Set, ValuesView
from enum import Enum
from math import isfinite
from typing import Any

from .arrays import Array
from .models import BaseDEVS
from .ports import Port
from .statistics import Statistic
from .values import Event


def to_json(value: Any, enclosing: tuple[int, ...] = ()) -> Any:
    """Events and statistics become objects, sequences arrays, and non-finite numbers "inf", "-inf" and "nan"."""
    kind = type(value)
    if kind is float:
        return value if isfinite(value) else repr(value)
    if kind is int or kind is str or kind is bool or value is None:
        return value
    if id(value) in enclosing:
        return "..."
    enclosing = (*enclosing, id(value))
    if isinstance(value, Event):
        return {name: to_json(getattr(value, attribute), enclosing) for name, attribute in value.__fields__.items()}
    if isinstance(value, Statistic):
        return {name: to_json(getattr(value, name)) for name in value.figures}
    if isinstance(value, list | tuple | deque | Array):
        return [to_json(item, enclosing) for item in value]
    if isinstance(value, Mapping):
        return {_key(key): to_json(item, enclosing) for key, item in value.items()}
    return to_json(_simplified(value), enclosing)


def _key(key: Any) -> str:
    plain = to_json(key)
    return plain if isinstance(plain, str) else json.dumps(plain, ensure_ascii=False)


def _simplified(value: Any) -> Any:
    """What stands for a value that is none of the language's own types."""
    if isinstance(value, Enum | Port):
        return value.name
    if isinstance(value, BaseDEVS):
        return value.getPath()
    if isinstance(value, str | bytes):
        return "".join(value) if isinstance(value, str) else repr(value)
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    if isinstance(value, Sequence | Iterator | KeysView | ValuesView | ItemsView):
        return list(value)
    if isinstance(value, Set):
        return sorted(value, key=lambda item: (0, item) if isinstance(item, int | float) else (1, _key(item)))
    if hasattr(value, "tolist"):
        return value.tolist()
    return attributes_of(value) or text_of(value)


def attributes_of(value: Any) -> dict[str, Any]:
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    return {name: item for name, item in getattr(value, "__dict__", {}).items() if not name.startswith("_")}


def text_of(value: Any) -> str:
    """`str(value)`, but never with an address, which would differ from run to run."""
    text = str(value)
    return type(value).__name__ if " at 0x" in text else text
