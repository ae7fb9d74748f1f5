"""`devsmith plot`."""

from __future__ import annotations

import math
import sys
from pathlib import Path
from typing import Annotated

import typer

from .extras import require

_PICTURES = (".png", ".svg")


def plot(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A .jsonl trace, or the CSV file of a sweep.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT", help="A .png or .svg file. By default FILE's name with .png."),
    ] = None,
    only: Annotated[
        list[str] | None,
        typer.Option("--only", metavar="PATH", help="Trace: draw this model, coupled model or array. May be repeated."),
    ] = None,
    variables: Annotated[
        list[str] | None, typer.Option("--var", metavar="NAME", help="Trace: draw this variable. May be repeated.")
    ] = None,
    start: Annotated[float | None, typer.Option("--from", metavar="T", help="Trace: begin at this time.")] = None,
    end: Annotated[float | None, typer.Option("--until", metavar="T", help="Trace: end at this time.")] = None,
    x: Annotated[
        str | None, typer.Option("--x", metavar="NAME", help="Sweep: the parameter along the horizontal axis.")
    ] = None,
    y: Annotated[
        list[str] | None, typer.Option("--y", metavar="NAME", help="Sweep: draw this report value. May be repeated.")
    ] = None,
) -> None:
    """Draw a trace as timelines, or a sweep as means with their intervals."""
    output = output or file.parent / f"{file.stem}.png"
    if output.suffix.lower() not in _PICTURES:
        raise typer.BadParameter(f"expected a name that ends in {' or '.join(_PICTURES)}", param_hint="--output")
    if start is not None and not 0 <= start < math.inf:
        raise typer.BadParameter("expected a time from 0 on", param_hint="--from")
    if end is not None and not end > (start or 0):
        raise typer.BadParameter(f"expected a time after {start or 0:g}", param_hint="--until")
    for module in ("matplotlib", "orjson"):
        require(module, "viz")
    from ..experiments.plots import plotting
    from ..experiments.plots.choices import Choices

    for note in plotting.plot(file, output, Choices(only or (), variables or (), start, end, x, y or ())):
        print(f"devsmith: note: {note}", file=sys.stderr)
    print(output)
