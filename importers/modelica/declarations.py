"""What declarations and calls say: start values, types and arguments."""

from __future__ import annotations

import ast

from lark import Token

from ...metamodel.diagnostics import suggest
from ...metamodel.types import ANY, Type
from .expressions import call, expression
from .library import EVENT
from .scope import Scope
from .slots import Slot, zero
from .syntax import Element, Node, names_in

# Attributes of Modelica's numbers that do not bear on a run.
_INERT = ("start", "fixed", "unit", "displayUnit", "quantity", "min", "max", "nominal")


def annotation(datatype: Type) -> ast.expr | None:
    return None if datatype == ANY else ast.parse(str(datatype), mode="eval").body


def start_value(element: Element, scope: Scope) -> ast.expr | None:
    """The value that a declaration gives, in any of its ways."""
    modifiers, found = element.modifiers, scope.library.find(element.type_name, scope.owner)
    start = next((value for name, value in modifiers.named.items() if name == "start"), None)
    if element.value:
        return expression(element.value, scope)
    if found and scope.library.role(found) == EVENT and not start and (modifiers.positional or modifiers.named):
        arguments = [expression(each, scope) for each in modifiers.positional]
        keywords = {name: expression(each, scope) for name, each in modifiers.named.items()}
        return scope.package.constructed(found, arguments, keywords, element.name, scope)
    scope.library.check_names(modifiers, list(_INERT), element.name)
    if start and "start" not in modifiers.each:
        return expression(start, scope)
    if not element.sizes or any(size.data == "colon" for size in element.sizes):
        return None
    datatype = scope.library.type_of(element, scope.owner)
    for _ in element.sizes:
        datatype = datatype.arguments[0]
    value = expression(start, scope) if start else zero(datatype)
    for size in reversed(element.sizes):
        value = ast.ListComp(value, [ast.comprehension(ast.Name("_"), call("range", expression(size, scope)), [], 0)])
    return value


def bound(
    slots: dict[str, Slot], arguments: list[ast.expr], keywords: dict[Token, ast.expr], place: Token, scope: Scope
) -> dict[str, ast.expr]:
    """The arguments of a call by their names in scripts. The slots learn their types."""
    if len(arguments) > len(slots):
        raise scope.source.fault(f"'{place}' takes {len(slots)} arguments at most, not {len(arguments)}", place)
    given = dict(zip(slots, arguments, strict=False))
    for name, value in keywords.items():
        if name not in slots or name in given:
            problem = f"'{name}' is given twice" if name in given else f"'{place}' has no parameter '{name}'"
            raise scope.source.fault(problem, name, suggest(name, set(slots) - set(given)))
        given[name] = value
    for key, value in given.items():
        slots[key].learn(scope.type_of(value))
    return {slots[key].name: value for key, value in given.items()}


def assigned_paths(nodes: list[Node]) -> list[tuple[Token, ...]]:
    """The plain references that are assigned, in the order of the file."""
    paths = []
    for node in nodes:
        if node.data in ("assignment", "unpacking"):
            paths += [tuple(path) for target in node.children[:-1] if (path := names_in(target))]
        elif node.data in ("block", "if", "for", "while"):
            paths += assigned_paths(node.children)
    return paths
