"""The arguments that several commands share, so that each is spelled and explained once."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ..metamodel.diagnostics import DevsmithError, Diagnostic, render


def _time(value: float | None) -> float | None:
    if value is not None and not value >= 0:
        raise typer.BadParameter("expected a time from 0 on")
    return value


ModelFile = Annotated[str, typer.Argument(metavar="MODEL", help="The model's YAML file.", show_default=False)]
Target = Annotated[
    str,
    typer.Option("--target", "-t", metavar="TARGET", help="A name from `devsmith targets`, or a rule set's folder."),
]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Set a parameter of the root. May be repeated.")
]
Until = Annotated[
    float | None, typer.Option("--until", metavar="T", callback=_time, help="Run up to and including this time.")
]
Seed = Annotated[int | None, typer.Option("--seed", metavar="N", help="The seed of the random streams.")]
Inputs = Annotated[
    Path | None,
    typer.Option("--inputs", metavar="CSV", help="Take the outside inputs from this file: time, port, value."),
]
Strict = Annotated[bool, typer.Option("--strict", help="Treat warnings as errors.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
DerivationTrace = Annotated[
    Path | None, typer.Option("--trace", metavar="FILE", help="Record the derivation, for `devsmith explain`.")
]


def settings_of(given: list[str] | None, option: str = "--set") -> dict[str, str]:
    settings = {}
    for text in given or ():
        name, equals, value = text.partition("=")
        if not equals or not name.strip():
            raise typer.BadParameter(f"expected NAME=VALUE, not {text!r}", param_hint=option)
        settings[name.strip()] = value
    return settings


def warn(warnings: Iterable[Diagnostic], strict: bool = False) -> None:
    found = list(warnings)
    if found and strict:
        raise DevsmithError(*(replace(warning, severity="error") for warning in found))
    if found:
        print(render(found), file=sys.stderr)
