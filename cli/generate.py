"""`devsmith generate`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ..codegen.targets import resolve
from .options import DerivationTrace, ModelFile, Strict, Target, warn


def generate(
    model: ModelFile,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write into.")],
    target: Target = "python",
    trace: DerivationTrace = None,
    strict: Strict = False,
) -> None:
    """Write a model's code for a target."""
    from ..codegen.generation import generate_files, write_generated
    from ..metamodel.loading import load

    rules = resolve(target)
    loaded = load(model, strict=strict)
    generated = generate_files(loaded, rules, trace)
    warn(generated.warnings, strict)
    for path in write_generated(loaded, generated, output):
        print(path)
