"""Adds a hint to an error in a script when the cause is the way that YAML read it."""

from __future__ import annotations

import json
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from .diagnostics import Diagnostic, source_lines
from .imports import File
from .quoting import quote
from .text import Mapping, Sequence, Text, Value
from .traps import correct_line

# Where someone who types "word" probably means the string.
_VALUE_KEYS = ("map", "value", "select")


def with_yaml_hints(findings: list[Diagnostic], files: list[File]) -> list[Diagnostic]:
    if all(finding.severity != "error" for finding in findings):
        return findings
    scalars = sorted(
        (entry for file in files for entry in _scalars(file.document)), key=lambda entry: entry[1].position
    )
    starts = [text.position for _, text in scalars]
    lines_of = cache(source_lines)
    hinted = []
    for finding in findings:
        place, hint = finding.position, None
        if place and finding.severity == "error" and (at := bisect_right(starts, place)):
            key, text = scalars[at - 1]
            if text.end and place <= text.end and place.file == text.end.file:
                last_line = "".join(lines_of(place.file)[text.end.line - 1 : text.end.line])
                hint = _hint(finding, key, text, last_line)
        hinted.append(replace(finding, hint=hint) if hint else finding)
    return hinted


def _scalars(document: Value) -> Iterator[tuple[str, Text]]:
    """Each value that is text, with the nearest key above it."""
    pending: list[tuple[str, Value]] = [("", document)]
    while pending:
        key, value = pending.pop()
        if isinstance(value, Mapping):
            pending += value.items()
        elif isinstance(value, Sequence):
            pending += [(key, entry) for entry in value]
        else:
            yield key, value


def _hint(finding: Diagnostic, key: str, text: Text, last_line: str) -> str | None:
    assert text.end
    if (
        not text.style
        and last_line[text.end.column - 1 :].lstrip().startswith("#")
        and (fix := correct_line(last_line))
    ):
        return fix.hint
    is_syntax_error = "syntax" in finding.message
    if is_syntax_error and text.style != "|" and text.end.line > text.position.line:
        return f"YAML joined these lines into one; to keep them apart, put them below '{key}: |'"
    is_words = text.replace(" ", "_").isidentifier() and (is_syntax_error or f"'{text}'" in finding.message)
    if text.style in ("'", '"') and key in _VALUE_KEYS and is_words:
        hint = f"YAML removes the outer quotes; for a string write {key}: {quote(json.dumps(text, ensure_ascii=False))}"
        return f"{hint}; or {finding.hint}" if finding.hint else hint
    return None
