"""Finds where two traces or two results first differ."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest
from math import isclose
from pathlib import Path
from typing import Any

from ..metamodel.diagnostics import Diagnostic
from ..runtime.results import Result

# Stands for a field or an item that only the other side has.
MISSING: Any = type("Missing", (), {"__repr__": lambda self: "nothing"})()
# A cause before its effects.
_RECORD_FIELDS = ("time", "model", "kind", "inputs", "outputs", "state", "vars", "next")
_SUMMARY = ("report", "time", "transitions")


@dataclass
class Difference:
    """`sides` are the baseline's and the target's record, output, report or fault; `values` are theirs at `field`."""

    part: str
    sides: tuple[Any, Any]
    field: str = ""
    values: tuple[Any, Any] = (MISSING, MISSING)
    # Which record or output it is, from 1.
    number: int | None = None
    is_traced: bool = True
    lines: tuple[Diagnostic, ...] = ()


def unequal_fields(one: Any, other: Any, tolerance: float, path: str = "") -> Iterator[tuple[str, Any, Any]]:
    """The path and both values wherever two pieces of JSON data differ. Types count, so 1 is not 1.0."""
    if isinstance(one, dict) and isinstance(other, dict):
        for key in one | other:
            inner = f"{path}.{key}" if path else key
            yield from unequal_fields(one.get(key, MISSING), other.get(key, MISSING), tolerance, inner)
    elif isinstance(one, list) and isinstance(other, list):
        for index, (left, right) in enumerate(zip_longest(one, other, fillvalue=MISSING)):
            yield from unequal_fields(left, right, tolerance, f"{path}[{index}]")
    elif tolerance and isinstance(one, float) and isinstance(other, float):
        if not isclose(one, other, rel_tol=tolerance, abs_tol=tolerance):
            yield path, one, other
    elif repr(one) != repr(other):
        yield path, one, other


def _difference(part: str, one: Any, other: Any, tolerance: float, number: int | None = None) -> Difference | None:
    for path, left, right in unequal_fields(one, other, tolerance):
        return Difference(part, (one, other), path, (left, right), number)
    return None


def record_lines(trace: Path) -> Iterator[str]:
    """The lines after the header. A run that fails during its set-up leaves no file."""
    if trace.is_file():
        with trace.open(encoding="utf-8", errors="replace") as file:
            next(file, None)
            yield from file


def parsed(line: str | None) -> Any:
    """A record with its fields in the order in which they are compared. A damaged line stays text."""
    if line is None:
        return MISSING
    try:
        record = json.loads(line)
        return {key: record[key] for key in _RECORD_FIELDS} | record
    except (ValueError, KeyError, TypeError):
        return line.strip()


def in_traces(one: Path, other: Path, tolerance: float) -> tuple[int, Difference | None]:
    """How many records agree, and the first that does not. Holds one line of each file at a time."""
    number = 0
    for number, (left, right) in enumerate(zip_longest(record_lines(one), record_lines(other)), 1):
        if left != right and (found := _difference("record", parsed(left), parsed(right), tolerance, number)):
            return number - 1, found
    return number, None


def in_results(one: Result, other: Result, tolerance: float) -> list[Difference]:
    """The first output that differs, then the report, the time and the count."""
    pairs = enumerate(zip_longest(one.outputs, other.outputs, fillvalue=MISSING), 1)
    outputs = (_difference("output", left, right, tolerance, number) for number, (left, right) in pairs)
    rest = (_difference(part, getattr(one, part), getattr(other, part), tolerance) for part in _SUMMARY)
    return [found for found in (next(filter(None, outputs), None), *rest) if found]
