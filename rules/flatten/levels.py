"""Carries the parameters and the ports of one removed level over to the root."""

from __future__ import annotations

import ast
from collections.abc import Collection, Mapping, Sequence

from ...grammars.graph import Node
from ...metamodel.diagnostics import fault
from ...metamodel.scripts import free_names, parse_expression, script_name
from ...metamodel.structure import parse_endpoint
from ...metamodel.text import position_of
from ..expand.calls import arguments_of
from ..expand.values import Scope, evaluate, printed, required
from .scripts import fresh, rename, renamed

# What composed maps and selections call on, which no parameter of the root may hide.
_WRITTEN = frozenset({"msg", "now", "imminent", "float", "int", "len", "list", "deque", "dict", "tuple"})


def outside_names(element: Node, parameters: Sequence[Node]) -> list[str]:
    """The names that an element's scripts take from `code`, the definitions or the built-ins."""
    texts = element.default, element.expression, element.map, element.select
    trees = [parse_expression(text) for text in texts if text]
    ports = (parse_endpoint(text).port for text in (element.sender, element.receiver) if text)
    names = {name for tree in (*trees, *(port.index for port in ports)) if tree for name in free_names(tree)}
    own = {script_name(each.name) for each in parameters if element.type != "Parameter" or each.id < element.id}
    return sorted(names - own)


def root_names(parameters: Sequence[Node], outside: Collection[str], taken: Collection[str]) -> dict[str, str]:
    """The root's parameters keep their names, unless a script from another level means something else by one."""
    names = level_names(parameters, 0, taken)
    return {name: other if name in outside or name in _WRITTEN else name for name, other in names.items()}


def level_names(parameters: Sequence[Node], number: int, taken: Collection[str]) -> dict[str, str]:
    return {script_name(each.name): fresh(f"{script_name(each.name)}_{number}", taken) for each in parameters}


def argument(parameter: Node, level: Node) -> str | None:
    """What `parameter` was given at that level, in the names of the root."""
    given = arguments_of(level.call, level.plan.parameters).get(script_name(parameter.name))
    if given is not None:
        rename(given, level.caller)
        return printed(given, level.call)
    earlier = [script_name(each.name) for each in level.plan.parameters if each.id < parameter.id]
    return renamed(parameter.default, {name: level.names[name] for name in earlier})


def path_to(prefix: str, name: str) -> str:
    return f"{prefix}.{name}" if prefix else str(name)


def port_text(endpoint: str, names: Mapping[str, str]) -> str:
    port = parse_endpoint(endpoint).port
    if port.index is None:
        return str(port.name)
    rename(port.index, names)
    return f"{port.name}[{ast.unparse(port.index)}]"


def port_index(
    endpoint: str, port: Node, constants: Scope, names: Mapping[str, str], own: Sequence[Node]
) -> int | None:
    """Which member of a removed level's port array an endpoint names. `own` are the parameters that its size sees."""
    node = parse_endpoint(endpoint).port.index
    if node is None:
        return None
    index = required(node, {**constants, **dict.fromkeys(names)}, endpoint)
    size = evaluate(parse_expression(port.size), {**constants, **{script_name(each.name): None for each in own}})
    if not isinstance(index, int) or index < 0 or (isinstance(size, int) and index >= size):
        raise fault(
            f"for these arguments, index {index!r} is outside the port array '{port.name}'", position_of(endpoint)
        )
    return int(index)
