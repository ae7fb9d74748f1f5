"""`devsmith compare`."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator
from contextlib import redirect_stdout
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..experiments.differences import MISSING, Difference, unequal_fields
from ..metamodel.diagnostics import Diagnostic
from ..runtime.results import Request
from .options import AsJson, Inputs, ModelFile, Seed, Settings, Until, settings_of, warn

if TYPE_CHECKING:
    from ..experiments.compare import Comparison, Verdict

_WIDEST_VALUE = 48
_SUBJECTS = {"report": "the report", "time": "the time reached", "transitions": "the number of transitions"}


def _tolerance(value: float | None) -> float | None:
    if value is not None and not 0 <= value < 1:
        raise typer.BadParameter("expected a number from 0 to below 1")
    return value


Targets = Annotated[
    list[str] | None,
    typer.Option("--target", "-t", metavar="TARGET", help="Repeat it: the others are held to the first, or to python."),
]
Tolerance = Annotated[
    float | None,
    typer.Option("--tolerance", metavar="X", callback=_tolerance, help="How far floats may differ. 0 is exact."),
]


def compare(
    model: ModelFile,
    targets: Targets = None,
    settings: Settings = None,
    until: Until = None,
    seed: Seed = None,
    inputs: Inputs = None,
    tolerance: Tolerance = None,
    as_json: AsJson = False,
) -> None:
    """Run a model on several targets and show the first difference. This runs the model's code."""
    from ..experiments.compare import compare

    request = Request(settings_of(settings), until, seed, inputs)
    with redirect_stdout(sys.stderr):
        comparison = compare(model, targets or [], request, tolerance)
    warn(comparison.warnings)
    for target, reason in comparison.skipped.items():
        warn([replace(reason, message=f"{target} is left out: {reason.message}", severity="warning")])
    if as_json:
        print(json.dumps(_as_json(comparison)))
    else:
        print("\n\n".join("\n".join(_readable(comparison.baseline, verdict)) for verdict in comparison.verdicts))
    if not comparison.is_equal:
        sys.stdout.flush()
        raise typer.Exit(1)


def _readable(baseline: str, verdict: Verdict) -> Iterator[str]:
    within = f" (tolerance {verdict.tolerance:g})" if verdict.tolerance else ""
    agrees = f"{verdict.target} agrees with {baseline}{within}"
    if verdict.differences:
        yield f"{verdict.target} differs from {baseline}{within}."
    elif verdict.shared_fault:
        yield f"{agrees}: both stop at the same fault, after {_records(verdict)}."
        yield from map(str, dict.fromkeys(verdict.shared_fault))
    elif verdict.records is None:
        yield f"{agrees} on the result. One of them wrote no trace."
    else:
        yield f"{agrees} on {_records(verdict)} and on the result."
    for difference in verdict.differences:
        yield ""
        yield from _shown(difference, (baseline, verdict.target), verdict.tolerance)


def _records(verdict: Verdict) -> str:
    return f"{verdict.records or 0:,} record{'s' * (verdict.records != 1)}"


def _shown(difference: Difference, targets: tuple[str, str], tolerance: float) -> Iterator[str]:
    when = "" if difference.is_traced else "Without a trace, "
    if difference.part == "fault":
        for target, side in zip(targets, difference.sides, strict=True):
            yield f"{when}{target} has no fault." if side is MISSING else f"{when}{target} has a fault:\n{side}"
        return
    subject = _SUBJECTS.get(difference.part) or f"{difference.part} {difference.number:,}"
    sentence = f"{when}{subject} differs" + (f" in {difference.field}:" if difference.field else ":")
    yield sentence[0].upper() + sentence[1:]
    yield from _side_by_side(difference, targets, tolerance)
    for line in difference.lines:
        yield str(line).replace(": error: ", ": note: ", 1)


def _side_by_side(difference: Difference, targets: tuple[str, str], tolerance: float) -> Iterator[str]:
    """A row for each field, marked where it differs. A long value is cut, so the first difference gets its own row."""
    one, other = (_fields(side, difference.part) for side in difference.sides)
    pairs = {name: (one.get(name, MISSING), other.get(name, MISSING)) for name in one | other}
    if difference.field:
        pairs.setdefault(difference.field, difference.values)
    rows = [(" ", "", *targets)]
    for name, values in pairs.items():
        mark = ">" if any(unequal_fields(*values, tolerance)) else " "
        left, right = (_text(value, is_whole=name == difference.field) for value in values)
        rows.append((mark, name, left, right))
    names, lefts = (max(len(row[column]) for row in rows) for column in (1, 2))
    yield from (f"{mark} {name:<{names}}  {left:<{lefts}}  {right}" for mark, name, left, right in rows)


def _fields(side: Any, part: str) -> dict[str, Any]:
    if not isinstance(side, dict):
        return {} if side is MISSING else {part: side}
    fields: dict[str, Any] = {}
    for name, value in side.items():
        is_nested = part == "record" and isinstance(value, dict)
        fields |= {f"{name}.{key}": item for key, item in value.items()} if is_nested else {name: value}
    return fields


def _text(value: Any, is_whole: bool) -> str:
    text = "-" if value is MISSING else json.dumps(value, ensure_ascii=False)
    return text if is_whole or len(text) <= _WIDEST_VALUE else f"{text[: _WIDEST_VALUE - 3]}..."


def _as_json(comparison: Comparison) -> dict[str, Any]:
    verdicts = [
        {
            "target": verdict.target,
            "equal": not verdict.differences,
            "tolerance": verdict.tolerance,
            "records": verdict.records,
            "fault": verdict.shared_fault and _plain(verdict.shared_fault[0]),
            "differences": list(map(_difference_as_json, verdict.differences)),
        }
        for verdict in comparison.verdicts
    ]
    skipped = [{"target": target, "reason": _plain(reason)} for target, reason in comparison.skipped.items()]
    return {"equal": comparison.is_equal, "baseline": comparison.baseline, "targets": verdicts, "skipped": skipped}


def _difference_as_json(difference: Difference) -> dict[str, Any]:
    return {
        "part": difference.part,
        "number": difference.number,
        "field": difference.field or None,
        "traced": difference.is_traced,
        "baseline": _plain(difference.sides[0]),
        "target": _plain(difference.sides[1]),
        "lines": list(map(_plain, difference.lines)),
    }


def _plain(value: Any) -> Any:
    if isinstance(value, Diagnostic):
        file, line, column = value.position or (None, None, None)
        return {"file": file, "line": line, "column": column, "message": value.message}
    return None if value is MISSING else value
