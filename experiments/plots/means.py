"""Plots a sweep: the mean of each report value with its 95% interval, against a varied parameter."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import TypeAlias

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...metamodel.diagnostics import fault, suggest
from ..intervals import mean_interval
from ..traces.paths import listed
from .choices import Choices
from .style import PALETTE, label
from .sweep_table import Run, SweepTable, read_sweep

_DEFAULT_PANELS = 9
_MARKERS = "osD^v<>"
_TICKED_VALUES = 12

Value: TypeAlias = float | str
# The runs at each value of x, for each combination of the other parameters.
Lines: TypeAlias = dict[tuple[Value, ...], dict[Value, list[Run]]]


def draw(source: Path, choices: Choices, notes: list[str]) -> Figure:
    table = read_sweep(source)
    choices.allow("a sweep", "x", "y")
    if table.failed:
        notes.append(f"{table.failed:,} of {table.failed + len(table.runs):,} runs failed and are left out")
    values = {name: _values(table, name) for name in table.parameters}
    varied = [name for name in table.parameters if len(set(values[name])) > 1]
    x = _known(choices.x, table.parameters, "varied parameter") if choices.x else next(iter(varied or values), None)
    others = [name for name in varied if name != x]
    xs = values[x] if x else ["all runs"] * len(table.runs)
    lines: Lines = {}
    for index, run in enumerate(table.runs):
        lines.setdefault(tuple(values[name][index] for name in others), {}).setdefault(xs[index], []).append(run)
    ranks = [{value: rank for rank, value in enumerate(_in_order(values[name]))} for name in others]
    lines = dict(sorted(lines.items(), key=lambda item: [rank[key] for rank, key in zip(ranks, item[0], strict=True)]))

    reports = _reports(table, choices.y, notes)
    figure, panels = _panels(len(reports), has_legend=bool(others))
    for axes, report in zip(panels, reports, strict=True):
        _draw_report(axes, table, report, lines, _in_order(xs), notes)
        axes.set(xlabel=label(x or ""), ylabel=label(report))
    if others:
        _add_legend(figure, others, lines, notes)
    figure.suptitle(_title(lines), fontsize=10)
    return figure


def _values(table: SweepTable, parameter: str) -> list[Value]:
    """A parameter's value in each run: all numbers, or else all text."""
    numbers: list[Value] = [number for run in table.runs if (number := table.number(run, parameter)) is not None]
    return numbers if len(numbers) == len(table.runs) else [run.cells[parameter] for run in table.runs]


def _in_order(values: Sequence[Value]) -> list[Value]:
    distinct = list(dict.fromkeys(values))
    return distinct if isinstance(distinct[0], str) else sorted(distinct)


def _known(name: str, names: list[str], kind: str) -> str:
    if name not in names:
        raise fault(f"the sweep has no {kind} '{name}'", hint=suggest(name, names) or f"it has: {listed(names)}")
    return name


def _reports(table: SweepTable, asked: Sequence[str], notes: list[str]) -> list[str]:
    measured = [name for name in table.reports if table.is_measured(name)]
    for name in asked:
        if _known(name, table.reports, "report value") not in measured:
            raise fault(f"the report value '{name}' holds no numbers", hint=f"these do: {listed(measured)}")
    if not measured:
        raise fault("the sweep has no report value that is a number", hint="add one to the experiment's `report`")
    if not asked and (rest := [name for name in table.reports if name not in measured[:_DEFAULT_PANELS]]):
        notes.append(f"not drawn: {listed(rest)}")
    return list(dict.fromkeys(asked)) or measured[:_DEFAULT_PANELS]


def _panels(count: int, has_legend: bool) -> tuple[Figure, list[Axes]]:
    columns = 1 if count == 1 else 2 if count in (2, 4) else 3
    rows = math.ceil(count / columns)
    width, height = (7.0, 4.4) if count == 1 else (4.0 * columns, 3.1 * rows + 0.3)
    figure = Figure(figsize=(width + 1.2 * has_legend, height))
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def _draw_report(axes: Axes, table: SweepTable, report: str, lines: Lines, xs: list[Value], notes: list[str]) -> None:
    is_text = isinstance(xs[0], str)
    places = {x: float(index if is_text else x) for index, x in enumerate(xs)}
    absent = 0
    for number, points in enumerate(lines.values()):
        # Categories leave room to set the lines' intervals side by side.
        shift = (number - (len(lines) - 1) / 2) * min(0.12, 0.7 / len(lines)) if is_text else 0.0
        drawn = []
        for x in filter(points.__contains__, xs):
            sample = [value for run in points[x] if (value := table.measure(run, report)) is not None]
            absent += len(points[x]) - len(sample)
            drawn.append((places[x] + shift, *mean_interval(sample)))
        positions, centres, errors = zip(*drawn, strict=True)
        colour, marker = _look(number)
        style = "none" if is_text else "-"
        axes.errorbar(positions, centres, errors, color=colour, marker=marker, markersize=4, linestyle=style, capsize=3)
    if absent:
        notes.append(f"'{report}' has no finite value in {absent:,} of the runs, which its means leave out")
    axes.grid(axis="y")
    _mark_values(axes, xs)


def _mark_values(axes: Axes, xs: list[Value]) -> None:
    texts = [label(_text(x), 24) for x in xs]
    if isinstance(xs[0], str):
        is_crowded = max(map(len, texts)) * len(texts) > 45
        axes.set_xticks(range(len(xs)), texts, rotation=35 * is_crowded, ha="right" if is_crowded else "center")
        axes.set_xlim(-0.5, len(xs) - 0.5)
        return
    numbers = [float(x) for x in xs]
    gap = min((after - before for before, after in pairwise(numbers)), default=0.0)
    if len(xs) <= _TICKED_VALUES and gap * 45 >= (numbers[-1] - numbers[0]) * max(map(len, texts)):
        axes.set_xticks(numbers, texts)
    elif numbers[0] > 0 and numbers[-1] >= 100 * numbers[0] and numbers[len(numbers) // 2] < numbers[-1] / 5:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")


def _look(number: int) -> tuple[str, str]:
    return PALETTE[number % len(PALETTE)], _MARKERS[number % len(_MARKERS)]


def _add_legend(figure: Figure, parameters: list[str], lines: Lines, notes: list[str]) -> None:
    texts = [label(", ".join(map(_text, key))) for key in lines]
    room = int(figure.get_figheight() * 4.5) - 2
    if len(texts) > 2 * room:
        notes.append(f"the legend names only the first {2 * room} of {len(texts):,} lines")
        del texts[2 * room :]
    handles = [
        Line2D([], [], color=colour, marker=marker, markersize=4) for colour, marker in map(_look, range(len(texts)))
    ]
    title = label(", ".join(parameters))
    figure.legend(handles, texts, title=title, loc="outside right center", ncols=math.ceil(len(texts) / room))


def _text(value: Value) -> str:
    return value if isinstance(value, str) else f"{value:.12g}"


def _title(lines: Lines) -> str:
    sizes = [len(runs) for points in lines.values() for runs in points.values()]
    if max(sizes) == 1:
        return "One run at each point, so no intervals"
    count = f"{min(sizes):,}" if min(sizes) == max(sizes) else f"{min(sizes):,} to {max(sizes):,}"
    return f"Means of {count} runs, with 95% confidence intervals"
