"""Picks the signals that say most about a block diagram, from the shape of each model's variables."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

from ..traces.paths import family, listed
from ..traces.reading import Trace
from .columns import Steps
from .curves import is_signal
from .history import History

# The variable in which a block keeps its output.
_OUTPUT = "signal"
_FIRST_RECORDS = 10_000


def is_block(history: History) -> bool:
    return _OUTPUT in history.curves


def _is_bare(variables: Iterable[str]) -> bool:
    return [name for name in variables if not name.startswith("_")] == [_OUTPUT]


def bare_blocks(trace: Trace) -> set[str]:
    """The models that start with a signal and nothing else to show: the first to give way when there are too many."""
    records = islice(trace.records(trace.models, 0.0), min(len(trace.models), _FIRST_RECORDS))
    return {record["model"] for record in records if _is_bare(record["vars"]) and is_signal(record["vars"][_OUTPUT])}


def _varies(history: History) -> bool:
    return is_block(history) and history.curves[_OUTPUT].changes > 1


def telling(histories: dict[str, History], notes: list[str]) -> dict[str, History]:
    """Leaves out the blocks that only rework their inputs, if others have a state of their own, as integrators do."""
    varying = {model: history for model, history in histories.items() if _varies(history)}
    if all(_is_bare(history.names) for history in varying.values()):
        return histories
    relays = [model for model, history in varying.items() if _is_bare(history.names) and history.received]
    if relays:
        notes.append(f"not drawn, as they follow from other signals: {listed(relays)}; choose with --only")
    return {model: history for model, history in histories.items() if model not in relays}


def by_title(histories: dict[str, History], is_chosen: bool) -> dict[str, dict[str, Steps]]:
    """The curves of each panel, by model. Constant ones are left out, unless they are chosen or there is no other."""
    curves = [(model, name, curve) for model, history in histories.items() for name, curve in history.curves.items()]
    varying = [(model, name, curve) for model, name, curve in curves if curve.changes > 1]
    found: dict[str, dict[str, Steps]] = {}
    for model, name, curve in curves if is_chosen else varying or curves:
        found.setdefault(family(model) if name == _OUTPUT else f"{family(model)}.{name}", {})[model] = curve
    return found
