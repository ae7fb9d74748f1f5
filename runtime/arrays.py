"""What generated coupled models hold their components in, and how they find and count them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sized
from itertools import product
from math import prod
from typing import Any

from .errors import SimulationError, near_miss
from .limits import INSTANCES
from .models import BaseDEVS
from .ports import Port


class Array(dict[Any, Any]):
    """Components by their loop values. Iterating it yields the components."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name

    def __iter__(self) -> Iterator[Any]:
        return iter(self.values())

    def __reversed__(self) -> Iterator[Any]:
        return reversed(self.values())

    def __setitem__(self, index: Any, component: Any) -> None:
        if index in self:
            raise SimulationError(f"the array '{self.name}' gets two components at index {index!r}")
        super().__setitem__(index, component)

    def __missing__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return list(self)[index]
        keys = list(self.keys())
        extent = f"whose indexes run from {keys[0]!r} to {keys[-1]!r}" if keys else "which is empty"
        raise SimulationError(f"index {index!r} is outside the array '{self.name}', {extent}")


class Group:
    """The components whose names share a beginning, as `line.first` and `line.second` do."""


def limited(*iterables: Iterable[Any]) -> Iterable[Any]:
    """One loop's values, or the combinations of several loops', refused at once if there are too many."""
    limit = INSTANCES.value()
    try:
        count: float = prod(len(values) for values in iterables if isinstance(values, Sized))
    except OverflowError:
        count = float("inf")
    if count > limit:
        raise SimulationError(f"this loop has more than {limit:,} rounds", hint=INSTANCES.hint)
    if len(iterables) == 1:
        return iterables[0]
    return product(*iterables) if count else ()


def input_port(model: BaseDEVS, name: str) -> Port:
    return _port_named(model, name, model.IPorts, "input")


def output_port(model: BaseDEVS, name: str) -> Port:
    return _port_named(model, name, model.OPorts, "output")


def _port_named(model: BaseDEVS, name: str, ports: list[Port], direction: str) -> Port:
    for port in ports:
        if port.name == name:
            return port
    hint = near_miss(name, [port.name for port in ports])
    raise SimulationError(f"'{model.name}' has no {direction} port '{name}'", hint=hint)
