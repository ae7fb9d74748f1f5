"""Coupled models."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from .errors import SimulationError
from .faults import pinned
from .models import BaseDEVS
from .ports import Port
from .values import Converter, converter

M = TypeVar("M", bound=BaseDEVS)


class Composite(BaseDEVS):
    """Components and their connections. The `flat` target's layouts extend it directly."""

    # For Classic DEVS: the names of the components that go first. An array's name stands for its members.
    componentPriority: Sequence[str] = ()
    # The component that may change this model's structure.
    executiveName: str | None = None

    def __init__(self, name: str | None = None) -> None:
        super().__init__(name)
        self.component_set: list[BaseDEVS] = []
        self.componentSet = self.component_set

    def addComponents(self) -> None:
        """Adds the components and their connections."""

    def addSubModel(self, model: M, name: str | None = None) -> M:
        self.component_set.append(self.adopt(model, name))
        return model

    def adopt(self, model: M, name: str | None) -> M:
        if not isinstance(model, BaseDEVS):
            raise SimulationError(f"a component must be an AtomicDEVS or a CoupledDEVS, not {model!r}")
        if not hasattr(model, "IPorts"):
            raise SimulationError(f"{type(model).__name__}.__init__ must call the __init__ of its base class")
        if model.parent is not None:
            raise SimulationError(f"'{model.name}' is a component of '{model.parent.name}' already")
        if name is not None:
            model.name = name
        model.parent = self
        return model

    def connectPorts(self, p1: Port, p2: Port, z: Converter | None = None) -> None:
        caller = sys._getframe(1)
        z = self.checkedMap(p1, p2, z, caller.f_code.co_filename, caller.f_lineno)
        p1.link(p2, z)

    def checkedMap(self, source: Port, target: Port, z: Converter | None, file: str, line: int) -> Converter | None:
        """What a connection made at that line does to a message: `z`, then any conversion to the target's type."""
        self._check_connection(source, target)
        if target.declared is Any or (z is None and source.declared == target.declared):
            return z
        convert = pinned(converter(target.declared), file, line)
        return convert if z is None else compose(z, convert)

    def _check_connection(self, source: Port, target: Port) -> None:
        if not isinstance(source, Port) or not isinstance(target, Port):
            raise SimulationError("a connection joins two single ports; a port array needs an index")
        if source.host is target.host:
            raise SimulationError(f"a connection cannot lead from '{source.host.name}' straight back to it")
        if (source.host if source.is_input else source.host.parent) is not self:
            raise SimulationError(f"'{source.name}' is neither an own input nor a component's output")
        if (target.host.parent if target.is_input else target.host) is not self:
            raise SimulationError(f"'{target.name}' is neither a component's input nor an own output")

    def selectByName(self, imminent: list[str]) -> str:
        """Breaks a tie in Classic DEVS, given the tied components' names in declaration order."""
        return imminent[0]


class CoupledDEVS(Composite):
    """A network of models.

    A class adds its components in `__init__`, as for PythonPDEVS, or in `addComponents`, as generated ones do. The
    simulator calls that level by level, so a hierarchy of any depth is built without recursion.
    """

    def select(self, imminent: list[Any]) -> Any:
        """Breaks a tie in Classic DEVS. A class that adds its components in `__init__` gets them sorted by name."""
        return imminent[0]


def compose(first: Converter, second: Converter) -> Converter:
    return lambda value: second(first(value))


def overrides(model: Composite, method: Callable[..., Any]) -> bool:
    return getattr(type(model), method.__name__, method) is not method
