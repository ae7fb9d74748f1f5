"""`devsmith plot`."""

from __future__ import annotations

import math
import re
import sys
from pathlib import Path
from typing import Annotated

import typer

from .extras import require
from .options import settings_of

_PICTURES = (".png", ".svg", ".gif")


def plot(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A .jsonl trace, a cell log, or a sweep's CSV file.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT", help="A .png, .svg or .gif file. By default FILE's with .png."),
    ] = None,
    only: Annotated[
        list[str] | None,
        typer.Option("--only", metavar="PATH", help="Trace: draw this model, coupled model or array. May be repeated."),
    ] = None,
    variables: Annotated[
        list[str] | None, typer.Option("--var", metavar="NAME", help="Trace: draw this variable. May be repeated.")
    ] = None,
    start: Annotated[float | None, typer.Option("--from", metavar="T", help="Begin at this time.")] = None,
    end: Annotated[float | None, typer.Option("--until", metavar="T", help="End at this time.")] = None,
    x: Annotated[
        str | None, typer.Option("--x", metavar="NAME", help="Sweep: the parameter along the horizontal axis.")
    ] = None,
    y: Annotated[
        list[str] | None, typer.Option("--y", metavar="NAME", help="Sweep: draw this report value. May be repeated.")
    ] = None,
    at: Annotated[
        float | None, typer.Option("--at", metavar="T", help="Cell log: draw the cells at this time, not the last.")
    ] = None,
    slices: Annotated[
        list[str] | None,
        typer.Option("--slice", metavar="AXIS=N", help="Cell log: fix an axis, as in x2=1. May be repeated."),
    ] = None,
) -> None:
    """Draw a trace as timelines, a sweep as means with their intervals, or a cell log as a frame or an animation."""
    output = output or file.parent / f"{file.stem}.png"
    if output.suffix.lower() not in _PICTURES:
        raise typer.BadParameter(f"expected a name that ends in {' or '.join(_PICTURES)}", param_hint="--output")
    if start is not None and not 0 <= start < math.inf:
        raise typer.BadParameter("expected a time from 0 on", param_hint="--from")
    if end is not None and not end > (start or 0):
        raise typer.BadParameter(f"expected a time after {start or 0:g}", param_hint="--until")
    if at is not None and not at >= 0:
        raise typer.BadParameter("expected a time from 0 on", param_hint="--at")
    fixed = [_fixed_axis(*entry) for entry in settings_of(slices, "--slice").items()]
    for module in ("matplotlib", "orjson"):
        require(module, "viz")
    from ..experiments.plots import plotting
    from ..experiments.plots.choices import Choices

    for note in plotting.plot(file, output, Choices(only or (), variables or (), start, end, x, y or (), at, fixed)):
        print(f"devsmith: note: {note}", file=sys.stderr)
    print(output)


def _fixed_axis(axis: str, coordinate: str) -> tuple[str, int]:
    if not re.fullmatch("[0-9]{1,18}", coordinate.strip()):
        raise typer.BadParameter(f"expected a coordinate, not {coordinate!r}", param_hint="--slice")
    return axis, int(coordinate)
