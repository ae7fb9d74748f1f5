"""What can be told of connections without knowing any parameter's value."""

from __future__ import annotations

import ast
from typing import NamedTuple

from ..inference import common
from ..structure import Clause, Endpoint, Segment, parse_clauses, parse_endpoint, target_names
from ..types import ANY, FLOAT, INT, Type, fits
from .analysis import analyse, check_expression
from .constants import quietly
from .coupled import check_clauses
from .elements import Element
from .members import yields_only_definitions
from .scope import Context, Scope, layered
from .script import Script


class End(NamedTuple):
    """One end of a connection: its attribute, its parsed text, and what it can name."""

    key: str
    endpoint: Endpoint
    components: list[Element]
    ports: list[Element]


def _ends_of(context: Context, connection: Element) -> tuple[End, End] | None:
    sender, receiver = (
        context.findings.parsed(parse_endpoint, connection[key], connection.source) for key in ("sender", "receiver")
    )
    if sender is None or receiver is None:
        return None
    linked = connection.linked
    return (
        End("sender", sender, linked["source_component"], linked["source"]),
        End("receiver", receiver, linked["target_component"], linked["target"]),
    )


def check_connections(context: Context, coupled: Element, scope: Scope) -> dict[Element, tuple[End, End]]:
    """Returns the ends of the connections in which nothing was found."""
    sound = {}
    first: dict[object, Element] = {}
    for connection in coupled.sound("Connection"):
        errors = context.findings.errors
        ends, inner = _ends_of(context, connection), check_clauses(context, scope, connection)
        if ends is None or inner is None:
            continue
        for end in ends:
            _check_indexes(context, inner.at("an index"), connection, end)
        _check_types(context, inner, connection, *ends)
        sender, receiver = (_shape(end.endpoint.component) for end in ends)
        if sender == receiver:
            report_loop(context, connection, "keep the value in a variable, or pass it through another component")
        ports = _shape(tuple(end.endpoint.port for end in ends))
        earlier = first.setdefault((sender, receiver, ports, connection["clauses"], connection["map"]), connection)
        if earlier is not connection and not coupled["imported"]:
            report_repeat(context, connection, earlier)
        elif context.findings.errors == errors:
            sound[connection] = ends
    # An executive may connect anything later.
    if coupled.is_whole("Connection", "Component") and not coupled["imported"] and coupled["executive"] is None:
        _check_ports_connected(context, coupled)
    return sound


def report_loop(context: Context, connection: Element, hint: str) -> None:
    context.findings.error("a connection cannot lead from a component to itself", connection.source, hint)


def report_repeat(context: Context, connection: Element, earlier: Element) -> None:
    other = "itself in its loop" if earlier is connection else "an earlier one"
    other = f"the one at line {earlier.source.line}" if earlier.source and earlier is not connection else other
    context.findings.warning(f"this connection repeats {other}", connection.source, "each message will arrive twice")


def _shape(path: tuple[Segment, ...]) -> tuple[object, ...]:
    return tuple((segment.name, segment.index and ast.dump(segment.index)) for segment in path)


def _check_indexes(context: Context, scope: Scope, connection: Element, end: End) -> None:
    path, port = end.endpoint
    place, error = connection.place(end.key), context.findings.error
    for segment in (*path, port):
        if segment.index is not None:
            script = Script(context, scope, connection[end.key], segment.index, connection.source)
            analyse(script)
            script.expect(segment.index, INT if segment is port else ANY, "a port's index")
    arrays = {found["size"] is not None for found in end.ports}
    if not any(found.broken for found in end.ports):
        if arrays == {True} and port.index is None:
            error(f"the port array '{port.name}' needs an index", place, f"{port.name}[i] for i in range(...)")
        elif arrays == {False} and port.index is not None:
            error(f"the port '{port.name}' is not an array", place)
    if len(end.components) == 1 and not end.components[0].broken:
        component, index = end.components[0], path[-1].index
        clauses: list[Clause] = quietly(parse_clauses, component["clauses"]) or []
        wanted = len(target_names(clauses))
        if wanted and index is None:
            error(f"the array '{component.name}' needs an index", place, f"{component.name}[i] for i in range(...)")
        elif wanted > 1 and index is not None and _index_count(context, scope, index) not in (None, wanted):
            error(f"the array '{component.name}' takes {wanted} indexes", place)


def _index_count(context: Context, scope: Scope, index: ast.expr) -> int | None:
    datatype = scope.typing(context).type_of(index)
    if datatype.name == "tuple" and not datatype.is_variadic:
        return len(datatype.arguments)
    return 1 if datatype.name in ("int", "str") else None


def _check_types(context: Context, scope: Scope, connection: Element, sender: End, receiver: End) -> None:
    sent, taken = (
        list(dict.fromkeys(port.datatype for port in end.ports))
        if end.ports and all(map(yields_only_definitions, end.components))
        else [ANY]
        for end in (sender, receiver)
    )
    if connection["map"] is not None:
        names = layered(scope.names, {"msg": common(sent), "now": FLOAT})
        inside = Scope("a 'map'", names, scope.owner, may_change=True)
        check_expression(context, inside, connection, "map", common(taken), f"'{connection['receiver']}'")
    elif not any(fits(source, target) for source in sent for target in taken):
        report_misfit(context, connection, sent[0], taken[0])


def report_misfit(context: Context, connection: Element, sent: Type, taken: Type) -> None:
    message = f"'{connection['sender']}' sends {sent}, but '{connection['receiver']}' takes {taken}"
    context.findings.error(message, connection.source, "translate the messages with 'connect' and 'map'")


def _check_ports_connected(context: Context, coupled: Element) -> None:
    connected: dict[Element, set[Element]] = {}
    for connection in coupled.parts["Connection"]:
        for label in ("source", "target"):
            for holder in connection.linked[f"{label}_component"] or [coupled]:
                connected.setdefault(holder, set()).update(connection.linked[label])
    for port in coupled.sound("Port"):
        if port not in connected.get(coupled, ()):
            message = f"the {_noun(port)} '{port.name}' is not connected to any component of {coupled.name}"
            context.findings.warning(message, port.source)
    for component in coupled.parts["Component"]:
        used = connected.get(component, set())
        # A library's blocks have optional ports, so only one that is left out altogether is suspect.
        definitions = [found for found in component.linked["instance_of"] if not (found["imported"] and used)]
        for port in (port for definition in definitions for port in definition.sound("Port") if port not in used):
            message = f"the {_noun(port)} '{component.name}.{port.name}' is not connected"
            context.findings.warning(message, component.source)


def _noun(port: Element) -> str:
    return "input" if port["direction"] == "in" else "output"
