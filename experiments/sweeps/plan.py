"""Which runs a sweep consists of."""

from __future__ import annotations

import ast
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import TYPE_CHECKING, Any, NamedTuple

from ...metamodel.diagnostics import fault, suggest
from ...metamodel.text import position_of
from ...runtime.results import Request

if TYPE_CHECKING:
    from ...metamodel.loading import Model

# Every row is held in memory, to be put in order.
_MOST_RUNS = 1_000_000
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Run(NamedTuple):
    """`point` has the text of each varied parameter."""

    point: tuple[str, ...]
    seed: int


class Outcome(NamedTuple):
    """A run's report, or why it has none."""

    report: Mapping[str, Any]
    error: str = ""


@dataclass(frozen=True)
class Plan:
    """`common` is what every run asks for, and `reports` are the names in the experiment's report."""

    varied: Mapping[str, Sequence[str]]
    seeds: range
    common: Request
    reports: Sequence[str]

    def runs(self) -> list[Run]:
        """In the order of the finished file: the last parameter varies fastest, and within each point the seed."""
        return [Run(point, seed) for point in product(*self.varied.values()) for seed in self.seeds]

    def request(self, run: Run) -> Request:
        settings = {**self.common.settings, **dict(zip(self.varied, run.point, strict=True))}
        return Request(settings, self.common.until, run.seed)


def split_values(text: str) -> list[str]:
    """Splits at the commas outside brackets, and outside quotes within them. Raises ValueError for a faulty list."""
    values = [""]
    awaited: list[str] = []
    escaped = False
    for character in text:
        if character == "," and not awaited:
            values.append("")
            continue
        if awaited and character == awaited[-1] and not escaped:
            awaited.pop()
        elif awaited and awaited[-1] in "'\"":
            escaped = character == "\\" and not escaped
        elif character in _CLOSERS or (character in "'\"" and (awaited or not values[-1].strip())):
            awaited.append(_CLOSERS.get(character, character))
        values[-1] += character
    values = [value.strip() for value in values]
    if awaited:
        raise ValueError(f"{values[-1]} lacks its closing {awaited[-1]}")
    if "" in values:
        raise ValueError("one of the values is empty")
    if len(set(values)) < len(values):
        raise ValueError(f"{next(value for value in values if values.count(value) > 1)} is listed twice")
    return values


def make_plan(model: Model, varied: Mapping[str, Sequence[str]], replications: int, common: Request) -> Plan:
    """Finds the mistakes that would fail every run. The seeds count up from `common.seed`, else the experiment's."""
    experiment = next(node for node, data in model.graph.nodes(data=True) if data["type"] == "Experiment")
    for root in _linked(model, experiment, "instance_of", "Atomic", "Space", "Coupled"):
        _check_names([*varied, *common.settings], model.graph.nodes[root]["name"], _names(model, root, "Parameter"))
    if any(name.lower() == "seed" for name in varied):
        raise fault("cannot vary 'seed', which is the name of the seeds' column", hint="--replications varies the seed")
    if (runs := replications * prod(map(len, varied.values()))) > _MOST_RUNS:
        raise fault(f"this sweep has {runs:,} runs, and the most is {_MOST_RUNS:,}", hint="split it with --seed")
    first = _own_seed(model.graph.nodes[experiment].get("seed")) if common.seed is None else common.seed
    return Plan(varied, range(first, first + replications), common, _names(model, experiment, "Report"))


def _linked(model: Model, node: int, label: str, *kinds: str) -> list[int]:
    targets = [target for _, target, data in model.graph.out_edges(node, data=True) if data["label"] == label]
    return [target for target in targets if model.graph.nodes[target]["type"] in kinds]


def _names(model: Model, node: int, kind: str) -> list[str]:
    return [str(model.graph.nodes[part]["name"]) for part in _linked(model, node, "contains", kind)]


def _check_names(names: Sequence[str], root: str, parameters: Sequence[str]) -> None:
    for name in names:
        if name not in parameters and name.removesuffix("_") not in parameters:
            hint = suggest(name, parameters) or f"it has: {', '.join(parameters) or 'none'}"
            raise fault(f"the root {root} has no parameter '{name}'", hint=hint)


def _own_seed(text: str | None) -> int:
    try:
        return 1 if text is None else int(ast.literal_eval(text))
    except ValueError:
        message = "a sweep cannot count up from a seed that is worked out"
        raise fault(message, position_of(text or ""), "write a plain number, or give --seed") from None
