"""Resolves a coupled model's components and connections."""

from __future__ import annotations

from typing import NamedTuple

from .diagnostics import fault
from .elements import Element, listing
from .members import Members, dotted
from .resolving import OPPOSITE, Candidates, Resolver
from .structure import Segment, parse_endpoint
from .text import Text, located, position_of


class _End(NamedTuple):
    """One end of a connection. `path` is empty for the coupled model's own port."""

    path: tuple[Segment, ...]
    port: str
    direction: str
    components: list[Element]
    owners: Candidates


def resolve_coupled(coupled: Element, resolver: Resolver) -> None:
    wiring = _Wiring(coupled, resolver)
    for connection in coupled.of_type("Connection"):
        if connection.attributes["sender"]:
            with resolver.findings.about(connection):
                wiring.connect(connection)


class _Wiring:
    def __init__(self, coupled: Element, resolver: Resolver) -> None:
        self.coupled = coupled
        self.resolver = resolver
        self.findings = resolver.findings
        self.members = Members()
        self.models: dict[Element, Candidates] = {}
        for component in coupled.of_type("Component"):
            self.models[component] = resolver.instantiate(component)
            with self.findings.about(component):
                self.members.add(component)

    def connect(self, connection: Element) -> None:
        sender, receiver = connection.attributes["sender"], connection.attributes["receiver"]
        source, target = self._end(sender, "out"), self._end(receiver, "in")
        if self._faces_away(source) and self._faces_away(target):
            corrected = " ".join(filter(None, [receiver, "->", sender, connection.attributes["clauses"]]))
            raise fault("this connection runs backwards", sender.position, f"write {corrected}")
        self._attach(connection, "source", source)
        self._attach(connection, "target", target)
        if not source.path and not target.path and not connection.broken:
            message = "a connection cannot run from a model's own input straight to its own output"
            raise fault(message, sender.position, "pass the messages through a component")

    def _end(self, text: Text, direction: str) -> _End:
        path, port = parse_endpoint(text)
        if not path:
            # Seen from inside, a coupled model's own input sends and its own output receives.
            return _End(path, port.name, OPPOSITE[direction], [], [self.coupled])
        components = self.members.find(path)
        if not components and not self.coupled.broken:
            self._report_missing(path, text, port.name)
        owners = list(dict.fromkeys(model for each in components for model in self.models[each]))
        return _End(path, port.name, direction, components, owners or [None])

    def _faces_away(self, end: _End) -> bool:
        has_port = self.resolver.has_port
        return not has_port(end.port, end.direction, end.owners) and has_port(
            end.port, OPPOSITE[end.direction], end.owners
        )

    def _attach(self, connection: Element, label: str, end: _End) -> None:
        is_own_port = any(end.port in ports for ports in self.resolver.ports[self.coupled].values())
        if not end.path and not is_own_port and end.port in self.members.by_name:
            hint = f"name one of its ports: {end.port}.PORT"
            self.findings.error(f"'{end.port}' is a component, not a port", position_of(end.port), hint)
            connection.broken = True
            return
        ports = self.resolver.find_ports(end.port, end.direction, end.owners, dotted(end.path) or self.coupled.name)
        may_be_class = end.components and None in end.owners and not any(each.broken for each in end.components)
        connection.broken |= not ports and not may_be_class
        self.resolver.connect(connection, label, ports)
        self.resolver.connect(connection, f"{label}_component", end.components)

    def _report_missing(self, path: tuple[Segment, ...], text: Text, port: str) -> None:
        name, known = located(dotted(path), text.position_at(1)), self.members.by_name
        typed = text[: text.rfind(f".{port}")] if f".{port}" in text else name
        message = f"'{self.coupled.name}' has no component '{typed}'"
        if namesake := known.get(name):
            if not namesake.broken:
                self.findings.error(message, name.position, f"line {namesake.source.line} declares '{namesake.name}'")
        elif path[0].name in known:
            hint = f"a connection cannot reach inside '{path[0].name}'; give that a port of its own"
            self.findings.error(message, name.position, hint)
        else:
            self.findings.unknown(message, name, known, listing("components", known))
