"""`devsmith check` and `devsmith schema`."""

from __future__ import annotations

import json
import sys
from dataclasses import replace
from typing import Any

import typer

from ..metamodel.diagnostics import Diagnostic, render
from .options import AsJson, ModelFile, Strict


def check(model: ModelFile, strict: Strict = False, as_json: AsJson = False) -> None:
    """Find a model's mistakes, without running any of its scripts."""
    from ..metamodel.loading import examine

    findings = examine(model)[1]
    if strict:
        findings = [replace(finding, severity="error") for finding in findings]
    errors = sum(finding.severity == "error" for finding in findings)
    if as_json:
        print(json.dumps({"ok": not errors, "diagnostics": [_as_json(finding) for finding in findings]}))
    elif findings:
        print(render(findings), file=sys.stderr)
    else:
        print(f"{model}: no problems found")
    if errors:
        raise typer.Exit(1)


def _as_json(finding: Diagnostic) -> dict[str, Any]:
    place = dict(zip(("file", "line", "column"), finding.position or (None, None, None), strict=True))
    return {**place, "severity": finding.severity, "message": finding.message, "hint": finding.hint}


def schema() -> None:
    """Print the JSON Schema of model files, for completion in an editor."""
    from ..metamodel.schema import model_schema

    print(json.dumps(model_schema(), indent=2))
