"""`devsmith draw`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from .options import ModelFile, warn


def draw(
    model: ModelFile,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The picture: .svg, .png, .pdf or .dot.")
    ],
    definition: Annotated[
        str | None, typer.Option(metavar="NAME", help="Draw only this definition and those that it uses.")
    ] = None,
) -> None:
    """Draw a model's structure and state diagrams."""
    from ..codegen.drawing import FORMATS, model_dot, picture
    from ..codegen.files import protect, write_files
    from ..metamodel.loading import load
    from .extras import require

    suffix = output.suffix.lower().removeprefix(".")
    if suffix not in FORMATS:
        endings = ", ".join(f".{each}" for each in FORMATS)
        raise typer.BadParameter(f"the name must end in one of {endings}", param_hint="--output")
    if suffix != "dot":
        require("pygraphviz", "viz")
    loaded = load(model)
    warn(loaded.warnings)
    protect(loaded.files, [output])
    write_files({output: picture(model_dot(loaded.graph, definition), suffix)})
