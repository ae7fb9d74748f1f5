"""Draws the three kinds of panel in a timeline."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from .columns import COLUMNS, SHARE_COLUMNS, Lane, Marks, Spell, Steps, Window
from .curves import Curve
from .style import INK, PALETTE, label

_LANE_HEIGHT = 0.76
# The least of a lane's height that a state gets in a column where it occurs.
_LEAST_SHARE = 0.07
_CHARACTERS_ACROSS = 125
_MOST_MARKS = 400
_LEGEND_ROWS = 20
_RESTING = "#d9d9d9"
# A state called red that is drawn in green would mislead.
_NAMED_COLOURS = {
    **{"blue": PALETTE[0], "orange": PALETTE[1], "green": PALETTE[2], "red": PALETTE[3]},
    **{"yellow": "#f2d03b", "amber": "#f5b72f", "black": "#222222"},
    **dict.fromkeys(("idle", "passive", "empty", "off"), _RESTING),
}


class PortRow(NamedTuple):
    name: str
    is_output: bool
    marks: Marks


def _states(lanes: Iterable[Lane]) -> list[str]:
    return list(dict.fromkeys(state for lane in lanes for state in lane.durations))


def legend_inches(lanes: Iterable[Lane]) -> float:
    return 0.18 * min(len(_states(lanes)), _LEGEND_ROWS)


def _state_colours(states: Sequence[str]) -> dict[str, str]:
    colours: dict[str, str] = {}
    for state in states:
        if (named := _NAMED_COLOURS.get(state.lower())) and named not in colours.values():
            colours[state] = named
    free = [colour for colour in PALETTE if colour not in colours.values()]
    unnamed = [state for state in states if state not in colours]
    colours |= {state: free[index % len(free)] for index, state in enumerate(unnamed)}
    return {state: colours[state] for state in states}


def draw_lanes(axes: Axes, lanes: Mapping[str, Lane], window: Window) -> None:
    colours = _state_colours(_states(lanes.values()))
    for row, lane in enumerate(lanes.values()):
        if lane.spells is None:
            _draw_shares(axes, row, lane, colours, window)
        else:
            _draw_spells(axes, row, lane.spells, colours, window)
    is_dense = any(lane.spells is None for lane in lanes.values())
    _name_rows(
        axes, list(lanes), "states (stacked by share of time where they change quickly)" if is_dense else "states"
    )
    named = list(colours)[: 2 * _LEGEND_ROWS]
    _legend(axes, [Patch(color=colours[state]) for state in named], named)


def _draw_spells(axes: Axes, row: int, spells: list[Spell], colours: Mapping[str, str], window: Window) -> None:
    span, top = window.end - window.start, row - _LANE_HEIGHT / 2
    bars = [(start, end - start) for start, end, _ in spells]
    axes.broken_barh(bars, (top, _LANE_HEIGHT), facecolors=[colours[spell.state] for spell in spells], linewidth=0)
    if brief := [spell for spell in spells if (spell.end - spell.start) * COLUMNS < span]:
        times, shades = [spell.start for spell in brief], [colours[spell.state] for spell in brief]
        axes.vlines(times, top, top + _LANE_HEIGHT, colors=shades, linewidth=0.8, clip_on=False, zorder=3)
    for start, end, state in spells:
        text = label(state)
        if (end - start) / span * _CHARACTERS_ACROSS > len(text) + 1:
            ink = "black" if sum(to_rgb(colours[state])) > 1.85 else "white"
            axes.text((start + end) / 2, row, text, ha="center", va="center_baseline", color=ink, fontsize=8)


def _draw_shares(axes: Axes, row: int, lane: Lane, colours: Mapping[str, str], window: Window) -> None:
    states = sorted((state for state in colours if state in lane.durations), key=lambda s: colours[s] == _RESTING)
    columns = [_shares(durations) for durations in zip(*(lane.durations[state] for state in states), strict=True)]
    floor = [row + _LANE_HEIGHT / 2] * SHARE_COLUMNS
    for index, state in enumerate(states):
        ceiling = [level - shares[index] * _LANE_HEIGHT for level, shares in zip(floor, columns, strict=True)]
        axes.stairs(ceiling, _edges(window), baseline=floor, fill=True, color=colours[state], linewidth=0)
        floor = ceiling


def _shares(durations: Sequence[float]) -> list[float]:
    total = sum(durations)
    raised = [max(duration / total, _LEAST_SHARE) if duration else 0.0 for duration in durations]
    return [share and share / sum(raised) for share in raised]


def draw_marks(axes: Axes, rows: Sequence[PortRow], window: Window) -> None:
    colours = {True: INK, False: PALETTE[0]}
    title = "messages"
    width = 1.4 if all(len(row.marks.times) < _MOST_MARKS / 4 for row in rows) else 0.7
    for index, (_, is_output, marks) in enumerate(rows):
        if len(marks.times) > _MOST_MARKS:
            title = "messages (as a rate where marks would run together)"
            _draw_rate(axes, index, marks, colours[is_output], window)
        else:
            times = list(marks.times.values())
            axes.vlines(times, index - 0.33, index + 0.33, colors=colours[is_output], linewidth=width, clip_on=False)
    _name_rows(axes, [row.name for row in rows], title)
    axes.tick_params(axis="y", labelsize=8)
    axes.grid(axis="y", visible=title == "messages")
    kinds = sorted({row.is_output for row in rows}, reverse=True)
    handles = [Line2D([], [], color=colours[kind], marker="|", markeredgewidth=1.4, linestyle="none") for kind in kinds]
    _legend(axes, handles, ["sent" if kind else "received" for kind in kinds])


def _draw_rate(axes: Axes, row: int, marks: Marks, colour: str, window: Window) -> None:
    counts = [0] * SHARE_COLUMNS
    for column, count in marks.counts.items():
        counts[column * SHARE_COLUMNS // COLUMNS] += count
    floor, most = row + _LANE_HEIGHT / 2, max(*counts, 1)
    tops = [floor - _LANE_HEIGHT * (count and max(count / most, _LEAST_SHARE)) for count in counts]
    axes.stairs(tops, _edges(window), baseline=floor, fill=True, color=colour, alpha=0.75, linewidth=0)


def _edges(window: Window) -> list[float]:
    return [window.time(column, SHARE_COLUMNS) for column in range(SHARE_COLUMNS + 1)]


def draw_steps(axes: Axes, title: str, lines: Mapping[str, Steps], colours: Mapping[str, str], window: Window) -> None:
    handles, is_whole = [], True
    for model, steps in lines.items():
        is_curve = isinstance(steps, Curve)
        times, values = zip(*steps.points(), (window.end, math.nan if is_curve else steps.value), strict=True)
        is_dense = steps.changes > COLUMNS / 3 and not is_curve
        look: dict[str, Any] = {"linewidth": 0.6 if is_dense else 1.2, "alpha": 0.7 if len(lines) > 1 else 1.0}
        axes.plot(times, values, drawstyle="default" if is_curve else "steps-post", color=colours[model], **look)
        handles.append(Line2D([], [], color=colours[model]))
        is_whole = is_whole and all(value.is_integer() for value in values if value == value)
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=is_whole, min_n_ticks=1 if is_whole else 2))
    axes.set_title(label(title, 80))
    axes.grid()
    if list(lines) != [title]:
        _legend(axes, handles, list(lines))


def _name_rows(axes: Axes, names: Sequence[str], title: str) -> None:
    axes.set_yticks(range(len(names)), [label(name) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.set_title(title)


def _legend(axes: Axes, handles: Sequence[Any], names: Sequence[str]) -> None:
    if names:
        columns = math.ceil(len(names) / _LEGEND_ROWS)
        texts = [label(name, 30) for name in names]
        axes.legend(
            handles,
            texts,
            loc="upper left",
            bbox_to_anchor=(1.015, 1),
            borderaxespad=0,
            borderpad=0,
            fontsize=8,
            ncols=columns,
        )
