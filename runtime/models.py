"""What every model has. Method names follow the formalism, as PythonPDEVS spells them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .clock import Clock
from .errors import SimulationError
from .limits import INSTANCES
from .ports import Port, PortArray
from .values import as_int

if TYPE_CHECKING:
    from .coupled import Composite

_UNSTARTED = Clock()


class BaseDEVS:
    """What atomic and coupled models share: a name, a parent and ports."""

    _port_type = Port

    def __init__(self, name: str | None = None) -> None:
        self.name = type(self).__name__ if name is None else name
        self.parent: Composite | None = None
        self.IPorts: list[Port] = []
        self.OPorts: list[Port] = []
        self._clock = _UNSTARTED

    def addInPort(self, name: str | None = None, declared: Any = Any) -> Port:
        return self._add_port(self.IPorts, name, declared)

    def addOutPort(self, name: str | None = None, declared: Any = Any) -> Port:
        return self._add_port(self.OPorts, name, declared)

    def addInPorts(self, name: str, size: int, declared: Any = Any) -> PortArray:
        return self._add_ports(self.IPorts, name, size, declared)

    def addOutPorts(self, name: str, size: int, declared: Any = Any) -> PortArray:
        return self._add_ports(self.OPorts, name, size, declared)

    def _add_port(self, ports: list[Port], name: str | None, declared: Any) -> Port:
        name = name or f"port{len(self.IPorts) + len(self.OPorts)}"
        port = self._port_type(self, name, declared, ports is self.IPorts, len(ports))
        ports.append(port)
        return port

    def _add_ports(self, ports: list[Port], name: str, size: int, declared: Any) -> PortArray:
        if as_int(size) < 0:
            raise SimulationError(f"the port array '{name}' has the negative size {size}")
        if size > INSTANCES.value():
            raise SimulationError(f"the port array '{name}' has {size:,} members", hint=INSTANCES.hint)
        return PortArray(name, [self._add_port(ports, f"{name}[{index}]", declared) for index in range(size)])

    def getModelName(self) -> str:
        return self.name

    def getModelFullName(self) -> str:
        path = self.getPath()
        root = self
        while root.parent is not None:
            root = root.parent
        return f"{root.name}.{path}" if path else root.name

    def getPath(self) -> str:
        """The names from the root's component down to this model, such as `line.servers[3]`; empty for the root."""
        # Not stored: a million models a thousand levels deep would need gigabytes for it.
        names = []
        model = self
        while model.parent is not None:
            names.append(str(model.name))
            model = model.parent
        return ".".join(reversed(names))

    def currentTime(self) -> float:
        return self._clock.now

    def _situation(self) -> str | None:
        """What an error's message adds to the model's path."""
        state = getattr(self, "state", None)
        return f"state '{state}'" if isinstance(state, str) else None
