"""Runs a model on several targets, and holds each to the first."""

from __future__ import annotations

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ..codegen.cache import program_for
from ..codegen.program import Program
from ..codegen.targets import installed_rule_sets, load_target, resolve
from ..metamodel.diagnostics import DevsmithError, Diagnostic, fault
from ..metamodel.loading import load
from ..runtime.results import Request, Result
from .attribution import lines_behind
from .differences import MISSING, Difference, in_results, in_traces

# The targets that promise the very same trace. The first is the one that the others are held to.
EXACT_TARGETS = ("python", "flat", "native")


@dataclass
class Verdict:
    """One target beside the baseline. `records` counts those that agree, and is None if either wrote no trace."""

    target: str
    tolerance: float
    records: int | None = None
    differences: list[Difference] = field(default_factory=list)
    # Where both stop at the same line, the fault as each of them words it.
    shared_fault: tuple[Diagnostic, Diagnostic] | None = None


@dataclass(frozen=True)
class Comparison:
    """`skipped` has the reason of each target that nobody asked for, and that cannot build this model."""

    baseline: str
    verdicts: list[Verdict]
    skipped: dict[str, Diagnostic]
    warnings: list[Diagnostic]

    @property
    def is_equal(self) -> bool:
        return not any(verdict.differences for verdict in self.verdicts)


class _Run(NamedTuple):
    target: str
    trace: Path
    outcome: Result | Diagnostic

    @property
    def has_records(self) -> bool:
        return self.trace.exists() or isinstance(self.outcome, Diagnostic)


def compare(model: str, targets: Sequence[str], request: Request, tolerance: float | None = None) -> Comparison:
    """With no target, takes all the exact ones; with one, holds it to `python`. `tolerance` overrides the declared."""
    chosen = list(targets) or [name for name in EXACT_TARGETS if name in installed_rule_sets()]
    baseline, *others = [EXACT_TARGETS[0], *chosen] if len(chosen) == 1 else chosen
    declared = {target: _declared_tolerance(target) for target in (baseline, *others)}
    program = program_for(model, baseline)
    comparison = Comparison(baseline, [], {}, program.warnings)
    # Traces go through files, which every launcher can write, and which keep memory flat however long the run.
    with tempfile.TemporaryDirectory(prefix="devsmith-") as folder:
        first = _traced(baseline, program, request, Path(folder, "baseline.jsonl"))
        if isinstance(first.outcome, Diagnostic) and not first.trace.exists() and not _is_in(program, first.outcome):
            # The settings or the input file are at fault, so there is nothing to compare.
            raise DevsmithError(first.outcome)
        judge = _Judge(model, request, program, first)
        for target in others:
            verdict = Verdict(target, max(declared[baseline], declared[target]) if tolerance is None else tolerance)
            try:
                other = program_for(model, target)
            except DevsmithError as refusal:
                if not targets:
                    comparison.skipped[target] = _first_error(refusal)
                    continue
                verdict.differences.append(Difference("fault", (_fault(first.outcome), _first_error(refusal))))
            else:
                judge.fill_in(verdict, other)
            comparison.verdicts.append(verdict)
    if not comparison.verdicts:
        raise DevsmithError(Diagnostic(f"no target but {baseline} can run this model"), *comparison.skipped.values())
    return comparison


class _Judge:
    def __init__(self, model: str, request: Request, program: Program, first: _Run) -> None:
        self._model = model
        self._request = request
        self._program = program
        self._first = first

    def fill_in(self, verdict: Verdict, program: Program) -> None:
        first = self._first
        second = _traced(verdict.target, program, self._request, first.trace.with_name("target.jsonl"))
        if first.has_records and second.has_records:
            verdict.records, found = in_traces(first.trace, second.trace, verdict.tolerance)
            verdict.differences += [self._located(found, second)] if found else []
        verdict.differences += _in_outcomes(first.outcome, second.outcome, verdict.tolerance)
        if not verdict.differences:
            # A target may take other, faster paths when nobody is tracing.
            found_untraced = _in_outcomes(self._untraced, _outcome(program, self._request), verdict.tolerance)
            verdict.differences += [replace(each, is_traced=False) for each in found_untraced]
        if isinstance(first.outcome, Diagnostic) and isinstance(second.outcome, Diagnostic) and not verdict.differences:
            verdict.shared_fault = first.outcome, second.outcome

    @cached_property
    def _untraced(self) -> Result | Diagnostic:
        return _outcome(self._program, self._request)

    def _located(self, difference: Difference, second: _Run) -> Difference:
        """Adds the lines behind the baseline's record, or behind the target's where the baseline has none."""
        assert difference.number is not None
        for run, record in zip((self._first, second), difference.sides, strict=True):
            if isinstance(record, dict):
                request = replace(self._request, trace=_unused(run.trace.with_name("counted.jsonl")))
                lines = lines_behind(
                    load(self._model), run.target, request, difference.number, record, difference.field
                )
                subject = f"on {run.target}, {record['model'] or 'the root'}"
                return replace(difference, lines=tuple(replace(it, message=f"{subject} {it.message}") for it in lines))
        return difference


def _declared_tolerance(target: str) -> float:
    declared = load_target(resolve(target))[1]
    if declared.launcher is None:
        raise fault(f"the target '{target}' cannot be run", hint="`devsmith targets` shows those that can")
    return declared.tolerance


def _unused(path: Path) -> Path:
    path.unlink(missing_ok=True)
    return path


def _traced(target: str, program: Program, request: Request, trace: Path) -> _Run:
    return _Run(target, trace, _outcome(program, replace(request, trace=_unused(trace))))


def _outcome(program: Program, request: Request) -> Result | Diagnostic:
    try:
        return program.run(request)
    except DevsmithError as error:
        return _first_error(error)


def _first_error(error: DevsmithError) -> Diagnostic:
    return min(error.diagnostics, key=lambda each: each.severity != "error")


def _is_in(program: Program, error: Diagnostic) -> bool:
    return error.position is not None and error.position.file in program.sources.values()


def _fault(outcome: Result | Diagnostic) -> object:
    return outcome if isinstance(outcome, Diagnostic) else MISSING


def _in_outcomes(one: Result | Diagnostic, other: Result | Diagnostic, tolerance: float) -> list[Difference]:
    if isinstance(one, Result) and isinstance(other, Result):
        return in_results(one, other, tolerance)
    if isinstance(one, Diagnostic) and isinstance(other, Diagnostic) and _is_same_fault(one, other):
        return []
    return [Difference("fault", (_fault(one), _fault(other)))]


def _is_same_fault(one: Diagnostic, other: Diagnostic) -> bool:
    """Targets in different languages word a fault differently, so its line decides."""
    return one.position[:2] == other.position[:2] if one.position and other.position else one.message == other.message
