"""Picks the kind of plot by what a file holds, and saves the picture."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable
from pathlib import Path

import matplotlib.style
from matplotlib.figure import Figure

from ...codegen.files import protect, write_files
from ...metamodel.diagnostics import fault
from ..traces.reading import is_json_lines
from . import cells, means, timeline
from .cells_log import is_cell_log
from .choices import Choices
from .style import SETTINGS

# Draws a file, and adds to the list what the user should know of the picture.
Kind = Callable[[Path, Choices, list[str]], Figure]


def plot(source: Path, output: Path, choices: Choices) -> list[str]:
    """Writes the picture, and returns notes on what it leaves out."""
    protect([source], [output])
    notes: list[str] = []
    picture = io.BytesIO()
    extension = output.suffix.lower().lstrip(".")
    with matplotlib.style.context(["default", SETTINGS]), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        kind = _kind_of(source)
        if extension != "gif":
            figure = kind(source, choices, notes)
            figure.savefig(picture, format=extension, metadata={"Date": None} if extension == "svg" else None)
        elif kind is cells.draw:
            picture.write(cells.animate(source, choices, notes))
        else:
            raise fault("only a cell log can be drawn as a .gif", hint="name a .png or .svg file")
    if extension != "svg" and any("missing from" in str(warning.message) for warning in caught):
        notes.append("the font lacks some characters; an .svg file leaves them to the viewer's fonts")
    write_files({output: picture.getvalue()})
    return notes


def _kind_of(source: Path) -> Kind:
    if is_json_lines(source):
        return timeline.draw
    return cells.draw if is_cell_log(source) else means.draw
