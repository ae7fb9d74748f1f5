"""What writing and reading the Modelica dialect must agree on: its words for Python's, and how indexes shift."""

from __future__ import annotations

import ast

from ..metamodel.vocabulary import DRAWS, MATH_FUNCTIONS

TYPES = {
    **{"int": "Integer", "float": "Real", "bool": "Boolean", "str": "String", "any": "DevsValue", "none": "DevsValue"},
    **{"list": "DevsList", "deque": "DevsQueue", "dict": "DevsMap", "tuple": "DevsTuple", "optional": "DevsOptional"},
    **{"dist": "DevsDistribution", "tally": "DevsTally", "level": "DevsLevel"},
}
OPERATOR_FUNCTIONS = {
    **{ast.Mod: "mod", ast.FloorDiv: "floorDiv", ast.BitAnd: "bitAnd", ast.BitOr: "bitOr", ast.BitXor: "bitXor"},
    **{ast.LShift: "shiftLeft", ast.RShift: "shiftRight"},
}
_SAME_NAME = """abs all any bag bool chr deque dict divmod enumerate format list max min ord peek pow range replace repr
    reversed round snap sorted sum tuple zip"""
FUNCTIONS = {name: name for name in (*_SAME_NAME.split(), *MATH_FUNCTIONS, *DRAWS)} | {
    "int": "toInteger",
    "float": "toReal",
    "str": "String",
}


def shifted(node: ast.expr, by: int) -> ast.expr:
    """`node + by`, folded into a trailing whole number where there is one."""
    match node:
        case ast.Constant(int(value)):
            return ast.Constant(value + by)
        case ast.BinOp(left, ast.Add() | ast.Sub() as sign, ast.Constant(int(value))):
            node, by = left, by + (value if isinstance(sign, ast.Add) else -value)
    return ast.BinOp(node, ast.Add() if by > 0 else ast.Sub(), ast.Constant(abs(by))) if by else node


def has_effects(node: ast.AST) -> bool:
    """Whether evaluating it twice might differ from evaluating it once."""
    harmless = ("len", "abs", "min", "max", "int", "float", "sum", "peek", "bag", *MATH_FUNCTIONS)
    return any(isinstance(part, ast.Call) and ast.unparse(part.func) not in harmless for part in ast.walk(node))
