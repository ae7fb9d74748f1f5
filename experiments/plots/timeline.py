"""Plots a trace: states as lanes, messages as marks, variables as steps and signals as curves."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import TypeVar

from matplotlib.figure import Figure

from ...metamodel.diagnostics import fault, suggest
from ..traces.paths import covers, family, listed, path_hint, tidy, unmatched
from ..traces.reading import Trace
from . import panels, signals
from .choices import Choices
from .columns import COLUMNS, Marks, Steps, Window
from .history import History, names_series
from .style import PALETTE, WIDTH_INCHES, label

T = TypeVar("T")

# Each pair is the most that is drawn by default, and when the user has chosen.
_MODELS = (16, 40)
_PANELS = (5, 12)
_CURVES = (8, 12)
_LINES = (4, 10)
_PORT_ROWS = 24
_UNTANGLED_PANELS = 8


def draw(source: Path, choices: Choices, notes: list[str]) -> Figure:
    choices.allow("a trace", "only", "variables", "start", "end")
    trace = Trace(source)
    if trace.is_cut_short:
        notes.append("the trace's last line is incomplete and is left out")
    root = str(trace.header.get("root") or "root")
    window = _window(trace, choices)
    histories = _read(trace, root, window, choices, notes)
    curves = _curves(histories, choices, notes)
    # Beside curves, the workings of the blocks that make them are noise, unless the user asks for those models.
    is_brief = bool(curves) and not choices.only
    others = {model: history for model, history in histories.items() if not (is_brief and signals.is_block(history))}
    lanes = {model: history.states for model, history in others.items()}
    lanes |= {f"{model}.{name}": lane for model, history in histories.items() for name, lane in history.texts.items()}
    ports = _port_rows(others, is_brief, notes)
    variables = _untangled(_variables(histories if choices.variables else others, choices, notes))

    heights = [max(0.3 * len(lanes) + 0.15, panels.legend_inches(lanes.values()))] * bool(lanes)
    heights += [0.19 * len(ports) + 0.2] * bool(ports)
    heights += [max(1.8 if len(curves) <= 3 else 1.1, 0.17 * len(lines)) for _, lines in curves]
    heights += [max(1.1 if len(variables) <= 5 else 0.85, 0.17 * len(lines)) for _, lines in variables]
    figure = Figure(figsize=(WIDTH_INCHES, sum(heights) + 0.33 * len(heights) + 0.7))
    axes = list(figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0])
    axes[-1].set(xlim=window, xlabel="time")
    part = f": {len(histories)} of {len(trace.models):,} models" if len(histories) < len(trace.models) else ""
    figure.suptitle(label(root, 80) + part, fontweight="bold")
    if lanes:
        panels.draw_lanes(axes.pop(0), lanes, window)
    if ports:
        panels.draw_marks(axes.pop(0), ports, window)
    drawn = dict.fromkeys(model for _, lines in curves + variables for model in lines)
    colours = {model: PALETTE[index % len(PALETTE)] for index, model in enumerate(drawn)}
    for panel, (title, lines) in zip(axes, curves + variables, strict=True):
        panels.draw_steps(panel, title, lines, colours, window)
    return figure


def _window(trace: Trace, choices: Choices) -> Window:
    start = choices.start or 0.0
    if start > trace.end or (start and start == trace.end and choices.end is None):
        raise fault(f"the trace ends at time {trace.end:.15g}, so there is nothing to draw from {start:.15g} on")
    if choices.end is None or choices.end == float("inf"):
        return Window(start, trace.end or 1.0)
    return Window(start, choices.end)


def _read(trace: Trace, root: str, window: Window, choices: Choices, notes: list[str]) -> dict[str, History]:
    paths = {path or root: path for path in trace.models}
    patterns = [tidy(pattern) for pattern in choices.only]
    for pattern in unmatched(patterns, paths):
        raise fault(f"the trace has no model '{pattern}'", hint=path_hint(pattern, paths))
    matching = [name for name in paths if not patterns or any(covers(pattern, name) for pattern in patterns)]
    matching = [name for name in matching if trace.models[paths[name]] <= window.end]
    if not matching:
        raise fault(f"none of these models exists by time {window.end:.15g}")
    most = _MODELS[bool(patterns)]
    relays = signals.bare_blocks(trace) if len(matching) > most else set()
    chosen = set(_spread([name for name in matching if paths[name] not in relays], most))
    chosen.update(_spread([name for name in matching if paths[name] in relays], most - len(chosen)))
    shown = [name for name in matching if name in chosen]
    if len(shown) < len(matching):
        notes.append(f"{len(shown)} of {len(matching):,} models are drawn; choose with --only")
    histories = {paths[name]: History(window, choices.variables) for name in shown}
    for record in trace.records(histories, window.end):
        histories[record["model"]].add(record)
    for history in histories.values():
        history.finish()
    return {name: histories[paths[name]] for name in shown}


def _spread(paths: Collection[str], most: int) -> list[str]:
    """At most `most` paths, in their order: some of every array, evenly spaced from its first member to its last."""
    families: dict[str, list[str]] = {}
    for path in paths:
        families.setdefault(family(path), []).append(path)
    chosen: set[str] = set()
    groups = sorted(_evenly(list(families.values()), most), key=len)
    for index, members in enumerate(groups):
        chosen.update(_evenly(members, (most - len(chosen)) // (len(groups) - index)))
    return [path for path in paths if path in chosen]


def _evenly(items: Sequence[T], most: int) -> Sequence[T]:
    if len(items) <= most:
        return items
    return [items[index * (len(items) - 1) // max(most - 1, 1)] for index in range(most)]


def _port_rows(histories: dict[str, History], is_brief: bool, notes: list[str]) -> list[panels.PortRow]:
    rows = [
        panels.PortRow(f"{model}.{port}", ports is history.sent, marks)
        for model, history in histories.items()
        for ports in (history.received, history.sent)
        for port, marks in sorted(ports.items())
        if not (is_brief and port in history.signal_ports)
    ]
    if len(rows) <= _PORT_ROWS:
        return rows
    notes.append(f"the {len(rows):,} ports are drawn as one row of sent messages for each model; choose with --only")
    return [
        panels.PortRow(model, True, Marks.merged(history.sent.values()))
        for model, history in histories.items()
        if history.sent
    ]


def _curves(histories: dict[str, History], choices: Choices, notes: list[str]) -> list[tuple[str, dict[str, Steps]]]:
    """A panel for each signal, as their units differ. The members of an array share one."""
    is_chosen = bool(choices.only or choices.variables)
    found = signals.by_title(histories if is_chosen else signals.telling(histories, notes), is_chosen)
    titles, most, lines = list(found), _CURVES[is_chosen], _LINES[1]
    if titles[most:]:
        notes.append(f"not drawn: {listed(titles[most:])}; choose with --only")
    if crowded := [title for title in titles[:most] if len(found[title]) > lines]:
        notes.append(f"only {lines} models are drawn for {listed(crowded)}; choose with --only")
    return [(title, {model: found[title][model] for model in _spread(found[title], lines)}) for title in titles[:most]]


def _variables(histories: dict[str, History], choices: Choices, notes: list[str]) -> dict[str, dict[str, Steps]]:
    """The lines of each panel, by its title and their models. Unless asked for, what never changes is left out."""
    for asked in choices.variables:
        _check_variable(asked, histories.values())
    found: dict[str, dict[str, Steps]] = {}
    for model, history in histories.items():
        for name, steps in history.series.items():
            if choices.variables or steps.changes > 1:
                title = f"{name} ({history.aspects[name]})" if name in history.aspects else name
                found.setdefault(title, {})[model] = steps
    # Statistics and lengths come before plain numbers, which are mostly counters, and the fields of events last.
    titles = sorted(found, key=lambda title: ("." in title, not title.endswith(")")))
    most = _PANELS[bool(choices.variables)]
    if titles[most:]:
        notes.append(f"not drawn: {listed(titles[most:])}; choose with --var")
    lines = _LINES[bool(choices.only or choices.variables)]
    if crowded := [title for title in titles[:most] if len(found[title]) > lines]:
        notes.append(f"only {lines} models are drawn for {listed(crowded)}; choose with --only")
    return {title: {model: found[title][model] for model in _spread(found[title], lines)} for title in titles[:most]}


def _untangled(variables: dict[str, dict[str, Steps]]) -> list[tuple[str, dict[str, Steps]]]:
    """While there is room, lines so dense that they would hide each other get a panel each."""
    result: list[tuple[str, dict[str, Steps]]] = []
    room = _UNTANGLED_PANELS - len(variables)
    for title, lines in variables.items():
        if len(lines) - 1 <= room and sum(steps.changes > 5 * COLUMNS for steps in lines.values()) > 1:
            room -= len(lines) - 1
            result += [(title, {model: steps}) for model, steps in lines.items()]
        else:
            result.append((title, lines))
    return result


def _check_variable(asked: str, histories: Collection[History]) -> None:
    drawn = (name for history in histories for name in (*history.series, *history.curves, *history.texts))
    if any(names_series(asked, name) for name in drawn):
        return
    names = dict.fromkeys(name for history in histories for name in history.names)
    if asked.partition(".")[0] in names:
        raise fault(f"'{asked}' never holds a number, a list or text in this part of the trace")
    model, _, last = asked.rpartition(".")
    hint = f"write --only {model} --var {last}" if last in names else suggest(asked, names)
    raise fault(f"none of the models drawn has a variable '{asked}'", hint=hint or f"they have: {listed(names)}")
