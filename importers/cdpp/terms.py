"""CD++'s numbers and three-valued conditions as plain Python, with NaN for the undefined value."""

from __future__ import annotations

import ast
from typing import NamedTuple

from ...runtime.cell_log import value_text

_OPPOSITES: dict[type[ast.cmpop], type[ast.cmpop]] = {ast.Lt: ast.GtE, ast.LtE: ast.Gt, ast.Eq: ast.NotEq}
_OPPOSITES |= {opposite: relation for relation, opposite in _OPPOSITES.items()}
_ORDERS: dict[str, type[ast.cmpop]] = {"<": ast.Lt, "<=": ast.LtE, ">": ast.Gt, ">=": ast.GtE}


class Real(NamedTuple):
    """What is certain of a number lets it be written more plainly."""

    code: ast.expr
    is_defined: bool = False
    # Whether it is whole wherever it is defined.
    is_whole: bool = False


class Truth(NamedTuple):
    """The tests for a condition's being true and being false. If it is undefined, both fail."""

    true: ast.expr
    false: ast.expr
    is_defined: bool = False


def spelled(value: float) -> str:
    return value_text(value).replace("?", "undefined")


def expression(text: str) -> ast.expr:
    return ast.parse(text, mode="eval").body


def call(function: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Name(function, ast.Load()), list(arguments), [])


def constant_of(node: ast.expr) -> float | None:
    match node:
        case ast.Constant(int() | float() as number):
            return number
        case ast.UnaryOp(ast.USub(), ast.Constant(int() | float() as number)):
            return -number
    return None


def two_valued(test: ast.expr) -> Truth:
    match test:
        case ast.Constant(value):
            return Truth(test, ast.Constant(not value), True)
        case ast.Compare(left, [relation], right):
            return Truth(test, ast.Compare(left, [_OPPOSITES[type(relation)]()], right), True)
    return Truth(test, ast.UnaryOp(ast.Not(), test), True)


def negated(truth: Truth) -> Truth:
    return Truth(truth.false, truth.true, truth.is_defined)


def joined(operator: type[ast.boolop], *tests: ast.expr) -> ast.expr:
    """Without the constants that change nothing, and without brackets between operators of one kind."""
    neutral = operator is ast.And
    parts: list[ast.expr] = []
    for test in tests:
        if isinstance(test, ast.BoolOp) and isinstance(test.op, operator):
            parts += test.values
        elif not isinstance(test, ast.Constant):
            parts.append(test)
        elif test.value != neutral:
            return test
    return ast.BoolOp(operator(), parts) if len(parts) > 1 else parts[0] if parts else ast.Constant(neutral)


def connected(left: Truth, connective: str, right: Truth) -> Truth:
    """By Kleene's tables."""
    match connective:
        case "and":
            tests = joined(ast.And, left.true, right.true), joined(ast.Or, left.false, right.false)
            return Truth(*tests, left.is_defined and right.is_defined)
        case "or":
            return negated(connected(negated(left), "and", negated(right)))
        case "imp":
            return connected(negated(left), "or", right)
        case "eqv":
            return negated(connected(left, "xor", right))
    if left.is_defined and right.is_defined:
        return two_valued(ast.Compare(left.true, [ast.NotEq()], [right.true]))
    return connected(connected(left, "and", negated(right)), "or", connected(negated(left), "and", right))


def compared(left: Real, relation: str, right: Real) -> Truth:
    if relation in _ORDERS:
        # Python's comparisons fail on NaN, so each and its opposite are the two tests.
        truth = two_valued(ast.Compare(left.code, [_ORDERS[relation]()], [right.code]))
        return truth._replace(is_defined=left.is_defined and right.is_defined)
    others = [side.code for side in (left, right) if getattr(side.code, "id", None) != "undefined"]
    if len(others) < 2:
        equal = two_valued(call("isnan", *others) if others else ast.Constant(True))
    elif left.is_whole and right.is_whole and (left.is_defined or right.is_defined):
        equal = two_valued(ast.Compare(left.code, [ast.Eq()], [right.code]))
    else:
        equal = two_valued(call("same", left.code, right.code))
    return equal if relation == "=" else negated(equal)


def calculated(left: Real, operator: str, right: Real) -> Real:
    is_defined = left.is_defined and right.is_defined
    if operator != "/":
        code = ast.BinOp(left.code, {"+": ast.Add, "-": ast.Sub, "*": ast.Mult}[operator](), right.code)
        return Real(code, is_defined, left.is_whole and right.is_whole)
    if constant_of(right.code):
        return Real(ast.BinOp(left.code, ast.Div(), right.code), is_defined)
    return Real(call("divide", left.code, right.code))


def chosen(test: ast.expr, then: Real, otherwise: Real) -> Real:
    code = ast.IfExp(test, then.code, otherwise.code)
    return Real(code, then.is_defined and otherwise.is_defined, then.is_whole and otherwise.is_whole)
