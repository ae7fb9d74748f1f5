"""Composes the maps of one route, with the conversions that the ports along it made."""

from __future__ import annotations

import ast
from collections.abc import Sequence

from ...grammars.graph import Node
from ...metamodel.scripts import parse_expression
from ...metamodel.types import ANY, BOOL, FLOAT, INT, Type, parse_type
from ..expand.values import printed
from .scripts import chained

# A connection's map, and the declared type of the port that it leads to.
Hop = tuple[str | None, str | None]

_ARITHMETIC = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.FloorDiv, ast.Mod)


def joined(first: Sequence[Hop], second: Sequence[Hop]) -> list[Hop]:
    """The hops of two stretches of a route, less those that do nothing, so that plain levels cost nothing."""
    hops = list(first)
    for mapping, datatype in second:
        if mapping or not hops or datatype not in (None, "any", hops[-1][1]):
            hops.append((mapping, datatype))
    return hops


def composed(sender: Node | None, hops: Sequence[Hop], receiver: Node | None) -> str | None:
    """The map of a connection between two ports that does what `hops` did. A hand-written class has no port here."""
    steps: list[ast.expr] = []
    known, taken = (_type(port.datatype if port else None) for port in (sender, receiver))
    for number, (mapping, datatype) in enumerate(hops, 1):
        declared = _type(datatype)
        if mapping:
            steps.append(parse_expression(mapping))
            known = _result(steps[-1], known, declared)
        # The receiver's port still makes its own conversion.
        if number == len(hops) and declared == taken:
            break
        if (conversion := _conversion("msg", known, declared)) != "msg":
            steps.append(parse_expression(conversion))
        known = known if declared == ANY else declared
    maps = [mapping for mapping, _ in hops if mapping]
    if len(steps) == len(maps) <= 1:
        return next(iter(maps), None)
    return printed(chained(steps, "msg"), next(iter(maps), ""))


def numbered(mapping: str | None, number: int) -> str | None:
    """Tells a further route between two ports from the first, so that it is not taken for a slip of the pen."""
    return mapping if number == 1 else f"{ast.unparse(parse_expression(mapping or 'msg'))}  # route {number}"


def _type(datatype: str | None) -> Type:
    return parse_type(datatype) if datatype else ANY


def _result(node: ast.expr, message: Type, declared: Type) -> Type:
    """The type that a map is sure to give, if its value fits `declared`. Inference only gives one that it fits."""
    match node:
        case ast.Name("msg"):
            return message
        case ast.Constant(float()) | ast.Call(ast.Name("float")) | ast.BinOp(op=ast.Div()) if declared == FLOAT:
            return FLOAT
        case ast.Constant(value) if type(value) is int:
            return INT
        case ast.Call(ast.Name("int" | "len")):
            return INT
        case ast.BinOp(left, operator, right) if isinstance(operator, _ARITHMETIC):
            if declared == INT:
                return INT
            if declared == FLOAT and FLOAT in (_result(left, message, FLOAT), _result(right, message, FLOAT)):
                return FLOAT
    return ANY


def _conversion(value: str, known: Type, declared: Type) -> str:
    """Source for `value` as a port of the declared type would pass it on."""
    if known == declared:
        return value
    if declared == FLOAT:
        return f"float({value})"
    if declared == INT:
        # Unlike `int`, a sign makes a number of a bool and does not cut a float short.
        return f"int({value})" if known == BOOL else f"+{value}"
    if declared.name == "optional":
        present = _conversion(value, known.required, declared.required)
        return value if present == value else f"(None if {value} is None else {present})"
    if declared.name == "dict":
        sources = known.arguments if known.name == "dict" else (ANY, ANY)
        key, item = map(_conversion, ("key", "item"), sources, declared.arguments)
        return value if (key, item) == ("key", "item") else f"{{{key}: {item} for key, item in {value}.items()}}"
    if declared.name == "tuple" and not declared.is_variadic:
        parts = (_conversion(f"{value}[{at}]", ANY, part) for at, part in enumerate(declared.arguments))
        return f"({''.join(f'{part}, ' for part in parts)})"
    if declared.name in ("list", "deque", "tuple"):
        is_uniform = known.name in ("list", "deque") or known.is_variadic
        item = _conversion("item", known.arguments[0] if is_uniform else ANY, declared.arguments[0])
        if item == "item":
            return value if known.name == declared.name else f"{declared.name}({value})"
        items = f"[{item} for item in {value}]"
        return items if declared.name == "list" else f"{declared.name}({items})"
    return value
