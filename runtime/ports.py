"""Ports, and the links that connections leave on them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Reversible
from operator import attrgetter
from typing import TYPE_CHECKING, Any, TypeAlias

from .errors import SimulationError
from .values import Converter

if TYPE_CHECKING:
    from .atomic import Actor
    from .models import BaseDEVS

Bags: TypeAlias = "dict[Port, list[Any]]"
# The port that a connection leads to, and its map.
Link: TypeAlias = "tuple[Port, Converter | None]"
# A chain of links to its end: the atomic receiver (None for an output of the root), its port, and the composed maps.
Route: TypeAlias = "tuple[Actor | None, Port, Converter | None]"


class Port:
    __slots__ = ("declared", "host", "is_input", "links", "name", "order", "routes")

    def __init__(self, host: BaseDEVS, name: str, declared: Any, is_input: bool, order: int) -> None:
        self.host = host
        self.name = name
        self.declared = declared
        self.is_input = is_input
        self.order = order
        # Most ports of a large model have no link, so they share one empty tuple.
        self.links: Reversible[Link] = ()
        self.routes: Iterable[Route] = ()

    def link(self, target: Port, translate: Converter | None) -> None:
        if isinstance(self.links, list):
            self.links.append((target, translate))
        else:
            self.links = [(target, translate)]

    def getPortName(self) -> str:
        return self.name

    def getPortFullName(self) -> str:
        return f"{self.host.getModelFullName()}.{self.name}"

    def __repr__(self) -> str:
        return f"<port {self.name}>"


class PortArray(list[Port]):
    def __init__(self, name: str, members: list[Port]) -> None:
        super().__init__(members)
        self.name = name

    def at(self, index: int) -> Port:
        """A member for a connection, where a negative index is a mistake and does not count from the end."""
        if not 0 <= index < len(self):
            raise SimulationError(f"index {index} is outside the port array '{self.name}' of size {len(self)}")
        return self[index]


_order = attrgetter("order")


def in_port_order(bags: Bags) -> Bags:
    return {port: bags[port] for port in sorted(bags, key=_order)}


def arrivals(inputs: Bags, ports: PortArray) -> Iterator[tuple[int, Any]]:
    """The index and message of each arrival at a port array. Costs by the arrivals, not by the array's size."""
    first = ports[0].order if ports else 0
    for port in sorted(inputs, key=_order):
        if 0 <= port.order - first < len(ports):
            for message in inputs[port]:
                yield port.order - first, message


def bag(inputs: Bags, port: Port | PortArray) -> list[Any]:
    if isinstance(port, PortArray):
        return [message for _, message in arrivals(inputs, port)]
    return list(inputs.get(port, ()))


def peek(inputs: Bags, port: Port | PortArray) -> Any:
    return next(iter(bag(inputs, port)), None)


def without(inputs: Bags, *consumed: Port | PortArray) -> Bags:
    ports = {port for entry in consumed for port in (entry if isinstance(entry, PortArray) else [entry])}
    return {port: messages for port, messages in inputs.items() if port not in ports}
