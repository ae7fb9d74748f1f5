"""The shape of each request's body, as a JSON Schema."""

from __future__ import annotations

from typing import Any

_TEXT = {"type": "string"}
_ROUTE = {"type": "array", "items": {"type": ["string", "integer"], "minimum": 0}, "maxItems": 16}
_END = {"type": "array", "items": {"type": ["integer", "null"]}, "minItems": 1, "maxItems": 2}
_KIND = {"enum": ["timeout", "input", "connection"]}
_VALUE = {
    "type": ["string", "null", "array", "object"],
    "items": {"$ref": "#/properties/value"},
    "additionalProperties": {"$ref": "#/properties/value"},
}
_NEEDS_OF_EDITS = {
    **{action: ["route"] for action in ("set", "add", "delete", "raise", "lower")},
    **{"undo": [], "redo": [], "rename": ["route", "name"], "link": ["route", "kind", "source", "target"]},
}
_NEEDS_OF_COMMANDS = {"reset": [], "look": [], "interrupt": [], "advance": ["steps"], "inject": ["port", "value"]}


def _record(*required: str, **properties: Any) -> dict[str, Any]:
    return {"type": "object", "required": list(required), "properties": properties}


def _one_of(key: str, needs: dict[str, list[str]], *required: str, **properties: Any) -> dict[str, Any]:
    cases = [{"if": _record(**{key: {"const": name}}), "then": _record(*keys)} for name, keys in needs.items()]
    return {**_record(key, *required, **properties, **{key: {"enum": list(needs)}}), "allOf": cases}


QUESTIONS = {
    "schema": _record(),
    "outline": _record(),
    "findings": _record(),
    "targets": _record(),
    "view": _record("route", route=_ROUTE),
    "ends": _record("route", "kind", route=_ROUTE, kind=_KIND, source=_END),
    "edit": _one_of(
        "action",
        _NEEDS_OF_EDITS,
        "version",
        version=_TEXT,
        route={**_ROUTE, "minItems": 1},
        name=_TEXT,
        value=_VALUE,
        kind=_KIND,
        source=_END,
        target=_END,
    ),
    "simulation": _one_of(
        "command",
        _NEEDS_OF_COMMANDS,
        scope={"type": "array", "items": _TEXT},
        steps={"type": "integer", "minimum": 1},
        port=_TEXT,
        value=_TEXT,
    ),
    "derivation": _record("target", "question", target=_TEXT, question={"type": "object"}),
    "element": _record("file", "line", "column", file=_TEXT, line={"type": "integer"}, column={"type": "integer"}),
}
