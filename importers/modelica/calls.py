"""Translates calls: of the dialect's functions, of methods, of constructors and of the file's own functions."""

from __future__ import annotations

import ast
from collections import deque

from lark import Token

from ...codegen.modelica import FUNCTIONS, OPERATOR_FUNCTIONS, has_effects, shifted
from ...metamodel.diagnostics import suggest
from .expressions import call, comprehension, expression, index, reference, text_of
from .library import ATOMIC, COUPLED, EVENT
from .scope import Scope
from .scripts import RESTART, substituted
from .slots import Slot, python_name
from .syntax import Node, names_in, read_modifiers

_SAME = {word: name for name, word in FUNCTIONS.items()} | {"integer": "floor", "len": "len"}
_OPERATORS = {word: operator for operator, word in OPERATOR_FUNCTIONS.items()} | {"repeat": ast.Mult}
# `a`, `b`, `c` and `d` are the arguments.
_FORMULAS = {
    ("div", 2): "trunc(a / b)",
    ("rem", 2): "a - trunc(a / b) * b",
    ("sign", 1): "int(a > 0) - int(a < 0)",
    ("fill", 2): "[a] * b",
    ("fill", 3): "[[a] * c for _ in range(b)]",
    ("zeros", 1): "[0] * a",
    ("ones", 1): "[1] * a",
    ("product", 1): "prod(a)",
    ("contains", 2): "b in a",
    ("lookup", 2): "a[b]",
    ("DevsList", 0): "[]",
    ("DevsQueue", 0): "deque()",
    ("noEvent", 1): "a",
}
_METHODS = {name for kind in (list, deque, dict, str) for name in dir(kind) if name[0] != "_"} | {"add", "set"}
_QUESTIONS = {"length": "len(a)", "size": "len(a)", "isEmpty": "len(a) == 0"}
_OTHERS = ("size", "cat", "where", "concatenate", "tupleOf", "mapOf", "field", "item", "part", "invoke", "poke")


def translate_call(node: Node, scope: Scope) -> ast.expr:
    callee, *given = node.children
    names = names_in(callee)
    name = callee.children[-1]
    if not isinstance(name, Token):
        raise scope.source.fault("this cannot be called", node)
    if special := len(names) == 1 and _port_call(name, given, scope):
        return special
    arguments, keywords = _arguments(given, scope)
    found = scope.library.find(names, scope.owner) if names and not _is_value(names, scope) else None
    if found and found is scope.timer:
        return call(RESTART)
    if found and found.kind == "function":
        return scope.package.function(found, scope).called(arguments, keywords, name, scope)
    if found and scope.library.role(found) in (EVENT, ATOMIC, COUPLED):
        return scope.package.constructed(found, arguments, keywords, name, scope)
    named = [ast.keyword(python_name(key), value) for key, value in keywords.items()]
    if tuple(names) in scope.slots:
        return ast.Call(reference(callee, scope), arguments, named)
    if len(callee.children) > 1 and names[:1] not in (["Modelica"], ["devs"]):
        owner = reference(Node("reference", callee.children[:-1], callee.meta), scope)
        return _method(owner, name, arguments, named, name, scope)
    if name == "where" and given and given[0].data == "comprehension":
        return _filtered(comprehension(given[0], scope))
    if built := _built_in(name, arguments, named, scope):
        return built
    known = [*_SAME, *_OPERATORS, *(word for word, _ in _FORMULAS), *_OTHERS]
    if name in known:
        raise scope.source.fault(f"'{name}' does not take these arguments", name)
    raise scope.source.fault(f"there is no function '{name}'", name, suggest(name, [*known, *scope.library.classes]))


def _is_value(names: list[Token], scope: Scope) -> bool:
    is_constant = len(names) > 1 and scope.package.constant(names[0])
    return bool(is_constant) or any(tuple(names[: length + 1]) in scope.slots for length in range(len(names)))


def _arguments(given: list[Node], scope: Scope) -> tuple[list[ast.expr], dict[Token, ast.expr]]:
    if given and given[0].data == "comprehension":
        inner = scope.inner()
        made = comprehension(given[0], inner)
        # In a reduction, several iterators run through all their combinations.
        for _ in given[0].children[1].children[2::2]:
            assert isinstance(made.elt, ast.ListComp)
            made = ast.ListComp(made.elt.elt, made.generators + made.elt.generators)
        return [ast.GeneratorExp(made.elt, made.generators)], {}
    modifiers = read_modifiers(given, scope.source)
    keywords = {name: expression(value, scope) for name, value in modifiers.named.items()}
    return [expression(value, scope) for value in modifiers.positional], keywords


def _filtered(tests: ast.ListComp) -> ast.expr:
    loop = tests.generators[0]
    return ast.ListComp(loop.target, [ast.comprehension(loop.target, loop.iter, [*loop.ifs, tests.elt], 0)])


def port(node: Node, direction: str, scope: Scope) -> tuple[ast.expr, Slot]:
    name, rest = (node.children[0], node.children[1:]) if node.data == "reference" else ("", [])
    if not (slot := scope.ports.get((direction, str(name)))) or rest[1:] or (rest and isinstance(rest[0], Token)):
        known = [each for way, each in scope.ports if way == direction]
        raise scope.source.fault(f"expected an {direction} port", node, suggest(str(name), known))
    return (
        ast.Subscript(ast.Name(slot.name), index(rest[0].children[0], scope)) if rest else ast.Name(slot.name)
    ), slot


def _port_call(name: Token, given: list[Node], scope: Scope) -> ast.expr | None:
    if name not in ("poke", "hold", "peek", "bag", "arrived", "consume") or scope.library.find([name], scope.owner):
        return None
    if (name,) in scope.slots:
        return None
    if any(each.data != "argument" or each.children[2] for each in given):
        raise scope.source.fault(f"'{name}' does not take these arguments", name)
    match name, [each.children[1] for each in given]:
        case "poke" | "hold", [where, what]:
            (target, slot), value = port(where, "output", scope), expression(what, scope)
            slot.learn(scope.type_of(value))
            return call("send", target, value)
        case "peek" | "bag", [where]:
            return call(str(name), port(where, "input", scope)[0])
        case "arrived" | "consume", [_, *_] as ports:
            return call(f"<{name}>", *(port(each, "input", scope)[0] for each in ports))
    raise scope.source.fault(f"'{name}' takes a port{' and a value' * (name in ('poke', 'hold'))}", name)


def _formula(text: str, arguments: list[ast.expr]) -> ast.expr:
    return substituted(ast.parse(text, mode="eval").body, dict(zip("abcd", arguments, strict=False)))


def _method(
    owner: ast.expr, name: str, arguments: list[ast.expr], named: list[ast.keyword], place: Token, scope: Scope
) -> ast.expr:
    name = python_name(name)
    if name in _QUESTIONS and not arguments:
        return _formula(_QUESTIONS[name], [owner])
    if name not in _METHODS:
        raise scope.source.fault(f"there is no method '{name}'", place, suggest(name, [*_METHODS, *_QUESTIONS]))
    if name in ("append", "appendleft", "insert") and arguments and (slot := scope.slot_named(owner)):
        slot.learn_element(scope.type_of(arguments[-1]))
    return ast.Call(ast.Attribute(owner, name), arguments, named)


def _built_in(name: Token, arguments: list[ast.expr], named: list[ast.keyword], scope: Scope) -> ast.expr | None:
    match name, arguments:
        case "invoke", [owner, ast.Constant(str(method)), *rest]:
            return _method(owner, method, rest, named, name, scope)
        case "String", [value] if not named:
            return text_of(value, scope)
        case _ if name in _SAME and not (name == "String" and named):
            return ast.Call(ast.Name(_SAME[name]), arguments, named)
        case _ if named:
            return None
        case _, [left, right] if name in _OPERATORS:
            return ast.BinOp(left, _OPERATORS[name](), right)
        case "rem" | "sign", _ if any(map(has_effects, arguments)):
            raise scope.source.fault(f"assign this argument of '{name}' to a variable first", name)
        case _ if (name, len(arguments)) in _FORMULAS:
            return _formula(_FORMULAS[name, len(arguments)], arguments)
    return _container_function(name, arguments)


def _container_function(name: str, arguments: list[ast.expr]) -> ast.expr | None:
    match name, arguments:
        case "size", [sequence] | [sequence, ast.Constant(1)]:
            return call("len", sequence)
        case "size", [matrix, ast.Constant(2)]:
            return _formula("len(a[0])", [matrix])
        case "cat", [ast.Constant(1), left, right]:
            return ast.BinOp(left, ast.Add(), right)
        case "tupleOf" | "DevsMember", _:
            return ast.Tuple(arguments)
        case "mapOf", _ if len(arguments) % 2 == 0:
            return ast.Dict([*arguments[::2]], arguments[1::2])
        case "mapOf", [ast.ListComp(ast.Tuple([key, value]), loops)]:
            return ast.DictComp(key, value, loops)
        case "field", [owner, ast.Constant(str(field))]:
            return ast.Attribute(owner, python_name(field))
        case "item", [owner, position]:
            return ast.Subscript(owner, shifted(position, -1))
        case "part", [owner, *bounds] if len(bounds) == 3:
            given = [None if isinstance(each, ast.Constant) and each.value is None else each for each in bounds]
            return ast.Subscript(owner, ast.Slice(*given))
        case "concatenate", [ast.ListComp(ast.ListComp(element, inner), outer)]:
            return ast.ListComp(element, outer + inner)
        case "concatenate", [ast.GeneratorExp(ast.ListComp(element, inner), outer)]:
            return ast.GeneratorExp(element, outer + inner)
    return None
