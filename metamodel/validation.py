"""Checks a YAML document against a JSON Schema, with messages for the person who typed it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from jsonschema import Draft202012Validator, ValidationError, validators

from .diagnostics import Diagnostic, Position, suggest
from .quoting import quote
from .text import Mapping, Sequence, Text, Value, is_empty, typed_text
from .traps import correct_line, space_after_colon

_SPELLINGS = {
    "integer": re.compile(r"[-+]?[0-9]{1,100}"),
    "number": re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?"),
    "boolean": re.compile("true|false|True|False"),
}
_KINDS = {
    "object": "a mapping",
    "array": "a list",
    "string": "text",
    "integer": "a whole number",
    "number": "a number",
    "boolean": "true or false",
}
_MOST_CHOICES_LISTED = 12
_LONGEST_HINT = 300


def validate(document: Value, schema: dict[str, Any]) -> list[Diagnostic]:
    """Every way in which `document` departs from `schema`.

    A scalar is always a "string". It is also an "integer", "number", "boolean" or "null" if it is spelled as one.
    """
    found = (each for error in _validator()(schema).iter_errors(document) for each in _explain(error, document))
    return sorted(set(found), key=lambda each: (each.position, each.message))


@cache
def _validator() -> Any:
    def spelled(pattern: re.Pattern[str]) -> Callable[[object, Any], bool]:
        return lambda _, value: isinstance(value, str) and pattern.fullmatch(value) is not None

    def on_numbers(check: Any) -> Any:
        def keyword(validator: Any, bound: float, value: Any, schema: Any) -> Any:
            return check(plain, bound, float(value), schema) if validator.is_type(value, "number") else ()

        return keyword

    base: Any = Draft202012Validator
    plain = base({})
    kinds = {kind: spelled(pattern) for kind, pattern in _SPELLINGS.items()}
    checker = base.TYPE_CHECKER.redefine_many({**kinds, "null": lambda _, value: is_empty(value)})
    bounds = ("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf")
    keywords = {name: on_numbers(base.VALIDATORS[name]) for name in bounds}
    extend: Any = validators.extend
    return extend(base, {**keywords, "enum": _enum, "const": _const, "type": _type}, type_checker=checker)


def _choices(options: list[Any]) -> list[str]:
    return list(dict.fromkeys(str(each).lower() if isinstance(each, bool) else str(each) for each in options))


def _enum(validator: Any, options: list[Any], value: Any, schema: Any) -> Iterator[ValidationError]:
    if value not in _choices(options):
        yield ValidationError("")


def _const(validator: Any, option: Any, value: Any, schema: Any) -> Iterator[ValidationError]:
    return _enum(validator, [option], value, schema)


def _type(validator: Any, kinds: str | list[str], value: Any, schema: Any) -> Iterator[ValidationError]:
    # jsonschema's own puts the whole value in its message, which is slow for a large one.
    if not any(validator.is_type(value, kind) for kind in _listed(kinds)):
        yield ValidationError("")


def _listed(kinds: str | list[str]) -> list[str]:
    return [kinds] if isinstance(kinds, str) else kinds


def _explain(error: ValidationError, document: Value) -> Iterator[Diagnostic]:
    value: Any = error.instance
    rule: Any = error.validator_value
    schema: Any = error.schema
    subject, position = _subject(error, document)
    if error.validator == "additionalProperties":
        yield from _unknown_keys(value, schema, subject)
    elif error.validator == "required":
        for key in rule:
            if key not in value and not _misspelt(key, value, schema):
                yield Diagnostic(f"{subject} needs the key '{key}'", position)
    elif error.validator == "type":
        yield _wrong_kind(value, _listed(rule), subject)
    elif error.validator in ("enum", "const"):
        choices = _choices(rule if error.validator == "enum" else [rule])
        hint = suggest(value, choices) if isinstance(value, Text) else None
        message = f"{subject} must be {_either([repr(choice) for choice in choices])}, not {_describe(value)}"
        yield Diagnostic(message, value.position, hint)
    elif error.validator in ("anyOf", "oneOf") and error.context:
        yield from _explain_alternatives(error, document, subject)
    elif error.validator in ("minItems", "minProperties", "minLength") and rule == 1:
        yield Diagnostic(f"{subject} must not be empty", position)
    else:
        yield Diagnostic(f"{subject} is not valid: {error.message[:200]}", getattr(value, "position", position))


def _subject(error: ValidationError, document: Any) -> tuple[str, Position]:
    """What to call the faulty value, and where it begins: at its key, if it has one."""
    subject, position, value = "the file", document.position, document
    for step in error.absolute_path:
        if isinstance(step, int):
            subject, position = f"an entry of {subject}", value[step].position
        else:
            subject, position = f"'{step}'", (step if isinstance(step, Text) else value.key(step)).position
        value = value[step]
    return subject, position


def _explain_alternatives(error: ValidationError, document: Value, subject: str) -> Iterator[Diagnostic]:
    """Reports against the alternative that the value comes nearest to."""
    branches: dict[object, list[ValidationError]] = {}
    kinds: list[str] = []
    misfits = set()
    for each in error.context or ():
        branches.setdefault(each.relative_schema_path[0], []).append(each)
        if each.validator == "type" and not each.relative_path:
            rule: Any = each.validator_value
            kinds += _listed(rule)
            misfits.add(each.relative_schema_path[0])
    fitting = [errors for branch, errors in branches.items() if branch not in misfits]
    if not fitting:
        yield _wrong_kind(error.instance, kinds, subject)
    for each in min(fitting, key=len, default=[]):
        yield from _explain(each, document)


def _wrong_kind(value: Any, kinds: list[str], subject: str) -> Diagnostic:
    names = [name for kind, name in _KINDS.items() if kind in kinds]
    if "string" in kinds:
        names = names[: names.index("text") + 1]
    hint = None
    if isinstance(value, Text) and "object" in kinds and (correction := space_after_colon(value[:_LONGEST_HINT])):
        hint = correction.hint
    elif isinstance(value, Mapping) and not value.flow and "array" in kinds:
        hint = "begin each entry of a list with '- '"
    elif not isinstance(value, Text) and "string" in kinds:
        hint = _as_text(value, "array" in kinds)
    return Diagnostic(f"{subject} must be {_either(names or ['empty'])}, not {_describe(value)}", value.position, hint)


def _as_text(value: Mapping | Sequence, may_be_list: bool) -> str | None:
    """How to write a script that YAML took for a list or a mapping."""
    typed = typed_text(value)
    if not typed:
        return None if may_be_list else "for a script of several lines, put '|' after the key and the script below it"
    before, after = value.line[: value.position.column - 1], value.line[value.position.column - 1 + len(typed) :]
    corrected = f"{before}{quote(typed)}{after}".strip()
    return f"YAML reads '{typed[0]}' as its own; write {corrected}" if len(corrected) <= _LONGEST_HINT else None


def _unknown_keys(mapping: Mapping, schema: dict[str, Any], subject: str) -> Iterator[Diagnostic]:
    known = schema.get("properties", {})
    for key in mapping:
        if key in known or any(re.search(pattern, key) for pattern in schema.get("patternProperties", ())):
            continue
        hint = suggest(key, known)
        is_split = mapping.flow and mapping[key] == ""
        if correction := space_after_colon(key) or (is_split and correct_line(mapping.line)):
            hint = correction.hint
        elif not hint and 0 < len(known) <= _MOST_CHOICES_LISTED:
            hint = f"the keys here are {', '.join(known)}"
        yield Diagnostic(f"unknown key '{key}' in {subject}", key.position, hint)


def _misspelt(key: str, mapping: Mapping, schema: dict[str, Any]) -> bool:
    """Whether the message on an unknown key already points to the missing one."""
    known = schema.get("properties", {})
    closed = schema.get("additionalProperties") is False
    return closed and any(suggest(each, known) == suggest(key, [key]) for each in mapping if each not in known)


def _describe(value: Value) -> str:
    if isinstance(value, Mapping | Sequence):
        return "a mapping" if isinstance(value, Mapping) else "a list"
    return repr(value if len(value) <= 40 else f"{value[:37]}...") if value else "empty"


def _either(words: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
