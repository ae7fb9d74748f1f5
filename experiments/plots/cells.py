"""Draws a cell log: the space at one time, a line of cells over time, or an animation."""

from __future__ import annotations

import io
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import BoundaryNorm, ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from PIL import Image

from ...metamodel.diagnostics import fault
from ...runtime.cell_log import value_text
from .cells_log import Changes, read_changes
from .choices import Choices
from .style import label

_KINDS = ("#f3efe4", "#3f8f4a", "#f0592b", "#3a3a3a", "#3b76af", "#e6c229", "#8d6bb8", "#45b5c6", "#d67dbf", "#84584e")
_TWO_KINDS = (_KINDS[0], "#1f3d6b")
_UNDEFINED = "#b9bcc2"
_MOST_FRAMES = 150
_MOST_LINES = 1000
_FRAME_MILLISECONDS = 100
_ANIMATION_DOTS = 90


def draw(source: Path, choices: Choices, notes: list[str]) -> Figure:
    changes = _read(source, choices, notes)
    if len(changes.axes) == 1 and choices.at is None:
        choices.allow("a cell log", "start", "end", "at", "slice")
        return _history(source, changes, choices)
    choices.allow("one frame of a cell log", "at", "slice")
    time = changes.times[-1] if choices.at is None else choices.at
    figure, image = _frame(changes)
    _show(image, source, changes, time, next(changes.frames([time])))
    return figure


def animate(source: Path, choices: Choices, notes: list[str]) -> bytes:
    """A GIF, with a frame for each time at which a cell changed or, if those are many, for evenly spaced times."""
    choices.allow("an animation", "start", "end", "slice")
    changes = _read(source, choices, notes)
    start, end = _span(changes, choices)
    moments = np.unique([start, *changes.times[(changes.times >= start) & (changes.times <= end)]])
    if len(moments) > _MOST_FRAMES:
        notes.append(f"cells change at {len(moments):,} times; the animation shows {_MOST_FRAMES} evenly spaced ones")
        moments = np.linspace(start, moments[-1], _MOST_FRAMES)
    figure, image = _frame(changes)
    figure.set_dpi(_ANIMATION_DOTS)
    canvas: Any = FigureCanvasAgg(figure)
    # Only the cells and the title are drawn anew. The title must have its height when the layout is made.
    title = _show(image, source, changes, start, np.zeros(changes.shape))
    for artist in (image, title):
        artist.set_animated(True)
    canvas.draw()
    background, pictures = canvas.copy_from_bbox(figure.bbox), []
    for time, frame in zip(moments, changes.frames(moments), strict=True):
        canvas.restore_region(background)
        for artist in (_show(image, source, changes, time, frame), image):
            figure.draw_artist(artist)
        picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        pictures.append(picture.quantize(method=Image.Quantize.FASTOCTREE))
    gif, (first, *later) = io.BytesIO(), pictures
    first.save(gif, "gif", save_all=True, append_images=later, duration=_FRAME_MILLISECONDS, loop=0, optimize=False)
    return gif.getvalue()


def _read(source: Path, choices: Choices, notes: list[str]) -> Changes:
    changes = read_changes(source, dict(choices.slice))
    if unasked := [name for name in changes.fixed if name not in dict(choices.slice)]:
        notes.append(f"this is the slice {', '.join(f'{name}=0' for name in unasked)}; --slice chooses another")
    return changes


def _span(changes: Changes, choices: Choices) -> tuple[float, float]:
    start, last = choices.start or 0.0, float(changes.times[-1])
    if start > last and choices.end is None:
        raise fault(f"the log ends at time {value_text(last)}, before --from")
    return start, last if choices.end in (None, np.inf) else choices.end or last


def _frame(changes: Changes) -> tuple[Figure, AxesImage]:
    rows, columns = (1, *changes.shape)[-2:]
    figure, image = _picture(changes, np.zeros((rows, columns)), min(max(rows / columns, 0.12), 2.0))
    image.axes.set_xlabel(changes.axes[-1])
    if len(changes.axes) == 2:
        image.axes.set_ylabel(changes.axes[0])
    image.axes.yaxis.set_visible(len(changes.axes) == 2)
    image.axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return figure, image


def _show(image: AxesImage, source: Path, changes: Changes, time: float, frame: Any) -> Any:
    image.set_data(np.atleast_2d(frame))
    return image.axes.set_title(f"{_subject(source, changes)} at time {time:.6g}")


def _subject(source: Path, changes: Changes) -> str:
    return ", ".join([label(source.stem), *(f"{name} = {x}" for name, x in changes.fixed.items())])


def _history(source: Path, changes: Changes, choices: Choices) -> Figure:
    """Time runs downwards. The last state gets a band of the usual height, as the log does not say when it ends."""
    start, end = _span(changes, choices)
    gaps = np.diff(np.unique(changes.times))
    end += 0.0 if choices.end == end else float(np.median(gaps)) if len(gaps) else 1.0
    lines = max(2, min(_MOST_LINES, 20_000_000 // changes.shape[0]))
    moments = start + (np.arange(lines) + 0.5) * (end - start) / lines
    figure, image = _picture(changes, np.array(list(changes.frames(moments))), 0.7)
    image.set_extent((-0.5, changes.shape[0] - 0.5, end, start))
    image.axes.set(xlabel=changes.axes[0], ylabel="time", title=_subject(source, changes))
    return figure


def _picture(changes: Changes, data: Any, height_by_width: float) -> tuple[Figure, AxesImage]:
    """The colours depend on the whole log, so that they mean the same in every frame."""
    width = min(6.5, 6.0 / height_by_width)
    figure = Figure(figsize=(width + 1.8, width * height_by_width + 0.9))
    axes = figure.add_subplot(box_aspect=height_by_width)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.spines[:].set_visible(False)
    defined = np.unique(changes.values[np.isfinite(changes.values)])
    keys = [Patch(color=_UNDEFINED, label="?")] if len(defined) == 0 or not np.isfinite(changes.values).all() else []
    scale: Normalize
    if is_listed := len(defined) <= len(_KINDS):
        colours = (_TWO_KINDS if len(defined) <= 2 else _KINDS)[: max(len(defined), 1)]
        palette: Any = ListedColormap(colours)
        scale = BoundaryNorm([*defined, np.finfo(float).max] if len(defined) else [0, 1], len(colours))
        keys[:0] = [Patch(color=colour, label=f"{value:.6g}") for value, colour in zip(defined, colours, strict=False)]
    else:
        palette, scale = matplotlib.colormaps["viridis"], Normalize(defined[0], defined[-1])
    image = axes.imshow(data, palette.with_extremes(bad=_UNDEFINED), scale, aspect="auto", interpolation="nearest")
    if not is_listed:
        figure.colorbar(image, ax=axes, label="value")
    if keys:
        figure.legend(handles=keys, loc="outside right upper", title="value" if is_listed else None)
    return figure, image
