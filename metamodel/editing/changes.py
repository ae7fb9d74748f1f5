"""The changes that can be made to a document, and what each means for its plain data."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

from ..diagnostics import fault
from ..layout import Data
from ..schema import model_schema
from ..text import Mapping, Sequence, Value, is_empty

# The keys and indexes that lead to a value.
Route: TypeAlias = tuple[str | int, ...]


@dataclass(frozen=True)
class Put:
    """Sets a value, and makes whatever leads to it. The index just past a list's end appends."""

    route: Route
    value: Data


@dataclass(frozen=True)
class Remove:
    route: Route


@dataclass(frozen=True)
class Rekey:
    route: Route
    key: str


@dataclass(frozen=True)
class Raise:
    """Swaps an entry with the one before it."""

    route: Route


Change: TypeAlias = Put | Remove | Rekey | Raise

_schema = cache(model_schema)


def plain(value: Value) -> Any:
    """A copy in dicts, lists, strings and None, which shares nothing where the document has aliases."""
    if isinstance(value, Mapping):
        return {str(key): plain(entry) for key, entry in value.items()}
    if isinstance(value, Sequence):
        return [plain(entry) for entry in value]
    return None if is_empty(value) and not value.style else str(value)


def has(holder: Any, step: str | int) -> bool:
    if isinstance(holder, list):
        return isinstance(step, int) and 0 <= step < len(holder)
    return isinstance(holder, dict) and step in holder


def find(data: Any, route: Route) -> Any:
    """The value at `route`, or None."""
    for step in route:
        if not has(data, step):
            return None
        data = data[step]
    return data


def entries(holder: Any) -> list[tuple[Any, Any]]:
    """The steps into a list or a mapping, each with its value."""
    return list(holder.items() if isinstance(holder, dict) else enumerate(holder) if isinstance(holder, list) else ())


def nested(route: Route, value: Data) -> Data:
    """The least data that has `value` at `route`."""
    for step in reversed(route):
        value = [value] if isinstance(step, int) else {step: value}
    return value


def schema_at(route: Route) -> dict[str, Any]:
    """Empty where the schema allows nothing."""
    schema: dict[str, Any] = _schema()
    for step in route:
        if isinstance(step, int):
            schema = schema.get("items", {})
        else:
            schema = schema.get("properties", {}).get(step) or schema.get("additionalProperties") or {}
    return schema


def place_for(route: Route, holder: Any) -> int:
    """Where a new entry goes: a key of the language in the schema's order, anything else last."""
    order = list(schema_at(route[:-1]).get("properties", ()))
    if route[-1] not in order:
        return len(holder)
    earlier = order[: order.index(route[-1])]
    return max((place + 1 for place, key in enumerate(holder) if key in earlier), default=0)


def changed(data: Any, change: Change, depth: int = 0) -> Any:
    """`data` after `change`. It is not itself altered."""
    route = change.route
    if isinstance(change, Put) and (depth == len(route) or data is None):
        return nested(route[depth:], change.value)
    step, pairs = route[depth], entries(data)
    if not has(data, step):
        takes_it = isinstance(data, dict) if isinstance(step, str) else isinstance(data, list) and step == len(data)
        if not isinstance(change, Put) or not takes_it:
            raise fault(f"the model has no {spelled(route[: depth + 1])}")
        pairs.insert(place_for(route[: depth + 1], data), (step, nested(route[depth + 1 :], change.value)))
        return _rebuilt(data, pairs)
    at = [key for key, _ in pairs].index(step)
    if isinstance(change, Put) or depth + 1 < len(route):
        pairs[at] = (step, changed(data[step], change, depth + 1))
    elif isinstance(change, Remove):
        del pairs[at]
    elif isinstance(change, Rekey):
        if isinstance(data, list) or (change.key != step and change.key in data):
            raise fault(f"the name '{change.key}' is taken")
        pairs[at] = (change.key, data[step])
    elif at:
        pairs[at - 1 : at + 1] = pairs[at], pairs[at - 1]
    else:
        raise fault(f"{spelled(route)} is the first already")
    return _rebuilt(data, pairs)


def _rebuilt(original: Any, pairs: list[tuple[Any, Any]]) -> Any:
    return dict(pairs) if isinstance(original, dict) else [value for _, value in pairs]


def meaning(data: Any) -> Any:
    """A form to compare in. Order counts; the way in which emptiness or a last line end is spelled does not."""
    if isinstance(data, str):
        return data.removesuffix("\n")
    return [(step, meaning(value)) for step, value in entries(data)] or None


def spelled(route: Route) -> str:
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in route).lstrip(".")
