"""Makes a document that failed validation fit its schema, so that the rest of it can still be checked."""

from __future__ import annotations

import difflib
from typing import Any

from .text import Mapping, Sequence, Text, Value, is_empty, located


class Unreadable(Text):
    """Stands for a value whose fault has been reported."""

    original: Value


def salvage(value: Value, schema: dict[str, Any]) -> Value:
    """A copy with misspelt keys set right, and an `Unreadable` for whatever else is wrong or missing."""
    kinds = schema.get("type", ["string"])
    if isinstance(value, Mapping) and "object" in kinds:
        return _salvage_mapping(value, schema)
    if isinstance(value, Sequence) and "array" in kinds:
        entries = Sequence(salvage(entry, schema["items"]) for entry in value)
        entries.position = value.position
        return entries
    fits = isinstance(value, Text) and ("string" in kinds or ("null" in kinds and is_empty(value)))
    return value if fits and value in schema.get("enum", [value]) else _unreadable(value)


def is_damaged(value: Value) -> bool:
    """Whether the value or one of its own entries is unreadable."""
    entries = value.values() if isinstance(value, Mapping) else value if isinstance(value, Sequence) else [value]
    return any(isinstance(entry, Unreadable) for entry in entries)


def _salvage_mapping(mapping: Mapping, schema: dict[str, Any]) -> Mapping:
    known = schema.get("properties", {})
    result = Mapping()
    result.position = mapping.position
    for key, value in mapping.items():
        if entry := known.get(key) or schema["additionalProperties"]:
            result[key] = salvage(value, entry)
        elif value != "" and (meant := difflib.get_close_matches(key.lower(), known, n=1)) and meant[0] not in mapping:
            result[located(meant[0], key.position)] = salvage(value, known[meant[0]])
        else:
            result[key] = _unreadable(value)
    for name in schema.get("required", ()):
        result.setdefault(located(name, mapping.position), _unreadable(mapping))
    return result


def _unreadable(original: Value) -> Unreadable:
    result = Unreadable()
    result.position = original.position
    result.original = original
    return result
