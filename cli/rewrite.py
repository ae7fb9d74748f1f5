"""`devsmith rewrite`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated

import typer

from ..codegen.targets import resolve
from .options import DerivationTrace, settings_of, warn

_OUTPUT = "A .yaml file for a model, a .json file for a graph, or a folder for emitted files alone."


def rewrite(
    grammar: Annotated[
        str, typer.Argument(metavar="GRAMMAR", help="A name from `devsmith targets`, or a rule set's folder.")
    ],
    source: Annotated[Path, typer.Argument(metavar="INPUT", help="A model, or a graph in node-link JSON.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="OUT", help=_OUTPUT)],
    trace: DerivationTrace = None,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Give the rules a setting. May be repeated.")
    ] = None,
) -> None:
    """Apply a rule set to a model or a graph."""
    from ..codegen.rewriting import rewrite_file

    values = settings_of(settings)
    rewritten = rewrite_file(resolve(grammar), source, output, trace, values)
    warn(rewritten.warnings)
    for path in rewritten.paths:
        print(path)
    print(f"Rewritten in {rewritten.steps:,} step{'s' * (rewritten.steps != 1)}.", file=sys.stderr)
