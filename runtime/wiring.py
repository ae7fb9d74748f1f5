"""Connections that can be made and broken during a run, at a cost that follows the routes that they touch."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import count

from .atomic import Actor
from .network import Network
from .ports import Link, Port, Route
from .values import Converter


class _Links:
    """A port's links in connection order, from which those to one target can be dropped without a search."""

    def __init__(self, links: Iterable[Link]) -> None:
        self._links: dict[int, Link] = {}
        self._numbers: dict[Port, list[int]] = {}
        self._count = count()
        for link in links:
            self.append(link)

    def append(self, link: Link) -> None:
        number = next(self._count)
        self._links[number] = link
        self._numbers.setdefault(link[0], []).append(number)

    def drop(self, target: Port) -> None:
        for number in self._numbers.pop(target):
            del self._links[number]

    def __iter__(self) -> Iterator[Link]:
        return iter(self._links.values())

    def __reversed__(self) -> Iterator[Link]:
        return reversed(self._links.values())


class _Stale:
    """Stands for a port's routes until it next sends, so many changes in a row cost one search."""

    def __init__(self, network: Network, port: Port) -> None:
        self._network = network
        self._port = port

    def __iter__(self) -> Iterator[Route]:
        self._port.routes = self._network.routes_from(self._port)
        return iter(self._port.routes)


class Wiring:
    def __init__(self, network: Network) -> None:
        self._network = network
        # The ports that have a link to each port. A dict keeps the order of a list and the speed of a set.
        self._sources: dict[Port, dict[Port, None]] = {}

    def learn(self, ports: Iterable[Port]) -> None:
        """Takes note of the links that ports were built with."""
        for port in ports:
            for target, _ in port.links:
                self._sources.setdefault(target, {})[port] = None

    def forget(self, ports: Iterable[Port]) -> None:
        for port in ports:
            self._sources.pop(port, None)

    def are_connected(self, source: Port, target: Port) -> bool:
        return source in self._sources.get(target, ())

    def connect(self, source: Port, target: Port, convert: Converter | None) -> None:
        self._links_of(source).append((target, convert))
        self._sources.setdefault(target, {})[source] = None
        self._outdate(source)

    def disconnect(self, source: Port, target: Port) -> None:
        self._links_of(source).drop(target)
        del self._sources[target][source]
        self._outdate(source)

    def detach(self, inputs: Iterable[Port], outputs: Iterable[Port]) -> None:
        """Breaks the connections that lead to a component's inputs and from its outputs."""
        for port in inputs:
            for source in list(self._sources.get(port, ())):
                self.disconnect(source, port)
        for port in outputs:
            for target, _ in port.links:
                self._sources[target].pop(port, None)

    def _links_of(self, port: Port) -> _Links:
        if not isinstance(port.links, _Links):
            port.links = _Links(port.links)
        return port.links

    def _outdate(self, changed: Port) -> None:
        """Marks the routes of every sender whose messages pass through `changed`."""
        pending, seen = [changed], {changed}
        while pending:
            port = pending.pop()
            if isinstance(port.host, Actor) or (port.is_input and port.host is self._network.root):
                port.routes = _Stale(self._network, port)
            else:
                earlier = [source for source in self._sources.get(port, ()) if source not in seen]
                seen.update(earlier)
                pending += earlier
