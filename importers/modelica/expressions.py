"""Translates Modelica expressions into Python's."""

from __future__ import annotations

import ast
import re
from functools import reduce

from lark import Token

from ...codegen.modelica import shifted
from ...metamodel.diagnostics import suggest
from ...metamodel.types import STR
from .scope import Scope
from .slots import python_name
from .syntax import Node, names_in, plain, unescaped

_WORDS = {
    **{"true": "True", "True": "True", "false": "False", "False": "False", "null": "None", "None": "None"},
    **{"INFINITY": "inf", "Modelica.Constants.inf": "inf", "Modelica.Constants.pi": "pi"},
    "Modelica.Constants.e": "exp(1)",
}
_OPERATORS = {"+": ast.Add, "-": ast.Sub, "*": ast.Mult, "/": ast.Div, "^": ast.Pow}
_RELATIONS = {"<": ast.Lt, "<=": ast.LtE, ">": ast.Gt, ">=": ast.GtE, "==": ast.Eq, "<>": ast.NotEq, "!=": ast.NotEq}
_LONGEST_NUMBER = 4000
PATH = re.compile(r"(?:[^\W\d]\w*(?:\[-?\d+(?:, ?-?\d+)*\])?(?:\.(?=.)|$))+")


def call(function: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Name(function), list(arguments), [])


def expression(node: Node, scope: Scope, end: ast.expr | None = None) -> ast.expr:
    """`end` is what that word means in the subscript at hand."""

    def inner(child: Node) -> ast.expr:
        return expression(child, scope, end)

    match node.data, node.children:
        case "number", [digits] if len(digits) < _LONGEST_NUMBER:
            return ast.Constant(int(digits) if digits.isdigit() else float(digits))
        case "string", [text]:
            return ast.Constant(unescaped(text))
        case "end", _ if end:
            return end
        case "reference", _:
            return reference(node, scope)
        case "call", _:
            return scope.package.translate_call(node, scope)
        case "array", elements:
            return ast.List([inner(element) for element in elements])
        case "comprehension", _:
            return comprehension(node, scope)
        case "signed", [sign, operand]:
            return ast.UnaryOp(ast.USub() if sign == "-" else ast.UAdd(), inner(operand))
        case "not", [operand]:
            return negated(inner(operand))
        case "disjunction" | "conjunction", operands:
            return ast.BoolOp(ast.Or() if node.data == "disjunction" else ast.And(), list(map(inner, operands)))
        case "binary", [left, symbol, right]:
            return _arithmetic(inner(left), symbol, inner(right), scope)
        case "relation", [left, symbol, right]:
            return _relation(left, symbol, right, scope)
        case "conditional", [*branches, otherwise]:
            pairs = reversed(list(zip(map(inner, branches[::2]), map(inner, branches[1::2]), strict=True)))
            return reduce(lambda rest, pair: ast.IfExp(pair[0], pair[1], rest), pairs, inner(otherwise))
        case "range", bounds:
            return _range(list(map(inner, bounds)), node, scope)
    problem = "this number is too long" if node.data == "number" else "this has no value here"
    raise scope.source.fault(problem, node)


def negated(test: ast.expr) -> ast.expr:
    if isinstance(test, ast.Compare) and isinstance(test.ops[0], ast.In):
        return ast.Compare(test.left, [ast.NotIn()], test.comparators)
    return ast.UnaryOp(ast.Not(), test)


def _arithmetic(left: ast.expr, symbol: Token, right: ast.expr, scope: Scope) -> ast.expr:
    for operand in (left, right):
        if isinstance(operand, ast.List | ast.ListComp) or ((slot := scope.slot_named(operand)) and slot.is_array):
            raise scope.source.fault("arithmetic on whole arrays is not supported", symbol, "use a `for` loop")
    return ast.BinOp(left, _OPERATORS[symbol](), right)


def _relation(left: Node, symbol: Token, right: Node, scope: Scope) -> ast.expr:
    one, other = expression(left, scope), expression(right, scope)
    if symbol not in ("==", "<>", "!=") and any(_literal(names_in(side), scope) for side in (left, right)):
        raise scope.source.fault("the literals of an enumeration can be compared only with == and <>", symbol)
    for value, null in ((one, other), (other, one)):
        if isinstance(null, ast.Constant) and null.value is None and symbol in ("==", "<>", "!="):
            return ast.Compare(value, [ast.Is() if symbol == "==" else ast.IsNot()], [null])
    return ast.Compare(one, [_RELATIONS[symbol]()], [other])


def _range(bounds: list[ast.expr], node: Node, scope: Scope) -> ast.expr:
    match bounds:
        case [ast.Constant(int(0)), last]:
            return call("range", shifted(last, 1))
        case [first, last]:
            return call("range", first, shifted(last, 1))
        case [first, ast.Constant(int()) as step, last]:
            return call("range", first, shifted(last, 1), step)
        case [first, ast.UnaryOp(ast.USub(), ast.Constant(int())) as step, last]:
            return call("range", first, shifted(last, -1), step)
    raise scope.source.fault("the step of a range must be a whole number", node)


def loops(iterators: Node, scope: Scope) -> list[ast.comprehension]:
    """Binds the loop variables in `scope`."""
    found = []
    for name, values in zip(iterators.children[::2], iterators.children[1::2], strict=True):
        iterable, tests = expression(values, scope), []
        slot = scope.bind(name, scope.typing().element_type(iterable))
        match iterable:
            case ast.ListComp(ast.Name(kept), [ast.comprehension(ast.Name(variable), source, conditions)]):
                if kept == variable == slot.name:
                    iterable, tests = source, conditions
        found.append(ast.comprehension(ast.Name(slot.name), iterable, tests, 0))
    return found


def comprehension(node: Node, scope: Scope) -> ast.ListComp:
    """With several iterators Modelica makes a matrix, whose rows go by the last."""
    inner = scope.inner()
    first, *others = loops(node.children[1], inner)
    result = ast.ListComp(expression(node.children[0], inner), [first])
    return reduce(lambda row, loop: ast.ListComp(row, [loop]), others, result)


def index(node: Node, scope: Scope, owner: ast.expr | None = None) -> ast.expr:
    """Modelica counts from 1."""
    last = call("len", owner) if owner else None
    match position := expression(node, scope, last):
        case ast.Constant(0):
            raise scope.source.fault("Modelica counts from 1", node)
        case ast.Call(ast.Name("range")):
            raise scope.source.fault("a range of subscripts is not supported", node, "use a `for` loop")
        case ast.BinOp(left, ast.Sub(), ast.Constant(int(back))) if left is last:
            return ast.Constant(-1 - back)
    return ast.Constant(-1) if position is last else shifted(position, -1)


def joint_index(subscripts: Node, scope: Scope, owner: ast.expr | None = None) -> ast.expr:
    indexes = [index(each, scope, owner) for each in subscripts.children]
    return ast.Tuple(indexes) if indexes[1:] else indexes[0]


def _literal(names: list[Token], scope: Scope) -> ast.expr | None:
    enumeration = scope.library.find(names[:-1], scope.owner) if len(names) > 1 else None
    if not enumeration or not enumeration.literals:
        return None
    if names[-1] not in enumeration.literals:
        message = f"'{enumeration.name}' has no literal '{names[-1]}'"
        raise scope.source.fault(message, names[-1], suggest(names[-1], enumeration.literals))
    return ast.Constant(plain(names[-1]))


def reference(node: Node, scope: Scope) -> ast.expr:
    parts = node.children
    for length in range(len(parts), 0, -1):
        if all(isinstance(part, Token) for part in parts[:length]) and (slot := scope.slots.get(tuple(parts[:length]))):
            return _followed(ast.Name(slot.name), parts[length:], scope)
    if parts[0] == "rootModel" and scope.observes and parts[1:]:
        return _followed(None, parts[1:], scope)
    for start in (0, 1) if parts[0] == scope.library.package.name and parts[1:] else (0,):
        if constant := scope.package.constant(parts[start]):
            return _followed(ast.Name(constant), parts[start + 1 :], scope)
    if parts[0] in scope.words:
        return _followed(ast.Name(scope.words[parts[0]]), parts[1:], scope)
    if word := _WORDS.get(".".join(names_in(node))):
        return ast.parse(word, mode="eval").body
    if literal := _literal(names_in(node), scope):
        return literal
    name = ".".join(part for part in parts if isinstance(part, Token))
    known = [*map(".".join, scope.slots), *scope.words, *_WORDS]
    is_port = any(name == port for _, port in scope.ports)
    raise scope.source.fault(
        f"unknown name '{name}'", node, "a port is read with peek" if is_port else suggest(name, known)
    )


def _followed(value: ast.expr | None, parts: list[Node | Token], scope: Scope) -> ast.expr:
    """`value` is None for the root model, whose members a report names directly."""
    in_model = scope.observes
    while parts:
        part, length = parts[0], 1
        if isinstance(part, Token):
            name, length = scope.package.observed(parts) if in_model else (python_name(part), 1)
            in_model &= tuple(parts[:length]) not in scope.package.variable_names
            value = ast.Attribute(value, name) if value else ast.Name(name)
        elif value is None:
            raise scope.source.fault("the root model is no array", part)
        elif in_model and scope.type_of(value).name != "list":
            value = ast.Subscript(value, joint_index(part, scope, value))
        else:
            for each in part.children:
                value = ast.Subscript(value, index(each, scope, value))
        parts = parts[length:]
    assert value
    return value


def text_of(value: ast.expr, scope: Scope) -> ast.expr:
    return value if scope.type_of(value) == STR else call("str", value)
