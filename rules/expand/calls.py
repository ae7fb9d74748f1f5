"""Evaluates and rewrites the expression that makes one component."""

from __future__ import annotations

import ast
from collections.abc import Mapping, Sequence
from typing import Any

from ...grammars.graph import Node
from ...metamodel.diagnostics import DevsmithError, fault, suggest
from ...metamodel.evaluation import UNKNOWN
from ...metamodel.scripts import parse_expression, script_name
from ...metamodel.structure import branches
from ...metamodel.text import position_of
from ...metamodel.types import ANY, Type, parse_type
from .values import Scope, evaluate, evaluator, fill_in, printed, required, source


def branch(text: str, scope: Scope, constants: Scope) -> str:
    """The call that a component's conditional yields, with the values of `scope` in its arguments."""
    node = parse_expression(text)
    while isinstance(node, ast.IfExp):
        node = node.body if required(node.test, {**constants, **scope}, text) else node.orelse
    if isinstance(node, ast.Call):
        node.args = [fill_in(argument, scope) for argument in node.args]
        node.keywords = [fill_in(keyword, scope) for keyword in node.keywords]
    return printed(node, text)


def model_names(text: str) -> list[str]:
    return [ast.unparse(_model(each)) for each in branches(parse_expression(text))]


def fixed_arguments(call: str, parameters: Sequence[Node], caller: Scope, constants: Scope) -> dict[str, str | None]:
    """Each parameter's value in `call`. There is none for a `dist`, nor for what is not plain."""
    given = arguments_of(call, parameters)
    scope: dict[str, str | None] = {}
    for parameter in parameters:
        name = script_name(parameter.name)
        if name in given:
            value = evaluate(given[name], {**constants, **caller})
        elif parameter.default:
            value = evaluate(parse_expression(parameter.default), {**constants, **scope})
        else:
            raise fault(f"{model_names(call)[0]} needs a value for '{parameter.name}'", position_of(call))
        scope[name] = source(_conformed(value, parse_type(parameter.datatype) if parameter.datatype else ANY))
    return scope


def open_arguments(call: str, parameters: Sequence[Node], fixed: Scope) -> str:
    """The brackets of `call`, with only those arguments that have no value in `fixed`."""
    given = arguments_of(call, parameters).items()
    keywords = [ast.keyword(name, value) for name, value in given if fixed.get(name) is None]
    return ast.unparse(ast.Call(ast.Name(""), [], keywords)) if keywords else ""


def with_settings(call: str, parameters: Sequence[Node], settings: Mapping[str, str]) -> str:
    """`call` with the arguments that `--set` gives, read as a run reads them."""
    if not settings:
        return call
    given = arguments_of(call, parameters)
    declared = {script_name(parameter.name): parameter.datatype for parameter in parameters}
    for name, text in settings.items():
        if script_name(name) not in declared:
            hint = suggest(name, declared) or f"it has: {', '.join(declared) or 'none'}"
            raise fault(f"the root {model_names(call)[0]} has no parameter '{name}'", hint=hint)
        given[script_name(name)] = _setting(name, text, declared[script_name(name)])
    keywords = [ast.keyword(name, value) for name, value in given.items()]
    return printed(ast.Call(_model(parse_expression(call)), [], keywords), call)


def _setting(name: str, text: str, datatype: str | None) -> ast.expr:
    declared = parse_type(datatype) if datatype else ANY
    if declared.name == "str" or (declared.required.name == "str" and text != "None"):
        return ast.Constant(text)
    try:
        node = parse_expression(text.strip())
    except DevsmithError as error:
        raise fault(f"cannot set {name}={text}: {text!r} is not an expression") from error
    value = evaluate(node, {})
    if declared.name in ("int", "float", "bool") and value is not UNKNOWN and _conformed(value, declared) is UNKNOWN:
        raise fault(f"cannot set {name}={text}: expected {declared}")
    return node


def _model(node: ast.expr) -> ast.expr:
    return node.func if isinstance(node, ast.Call) else node


def arguments_of(call: str, parameters: Sequence[Node]) -> dict[str, ast.expr]:
    node = parse_expression(call)
    if not isinstance(node, ast.Call):
        return {}
    if any(isinstance(each, ast.Starred) for each in node.args) or not all(each.arg for each in node.keywords):
        raise fault("cannot expand arguments that are unpacked with * or **", position_of(call), "write them out")
    names = (script_name(parameter.name) for parameter in parameters)
    return dict(zip(names, node.args, strict=False)) | {str(each.arg): each.value for each in node.keywords}


def _conformed(value: Any, declared: Type) -> Any:
    if declared.required.name != "dict" or not isinstance(value, dict):
        return evaluator().conform(value, declared)
    keys, items = declared.required.arguments
    pairs = [(_conformed(key, keys), _conformed(item, items)) for key, item in value.items()]
    return UNKNOWN if any(part is UNKNOWN for pair in pairs for part in pair) else dict(pairs)
