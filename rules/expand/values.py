"""Evaluates plain expressions, and writes known values into the others."""

from __future__ import annotations

import ast
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, TypeAlias

from ...metamodel.diagnostics import fault
from ...metamodel.evaluation import UNKNOWN, Evaluator
from ...metamodel.references import code_names
from ...metamodel.scripts import bound_names, locate, name_bound_by, outer_names, parse_formula, parse_script
from ...metamodel.text import located, position_of

# Each name's value as source text, which a trace can record; None for a value that only a run knows.
Scope: TypeAlias = Mapping[str, str | None]

SCALARS = (bool, int, float, str, type(None))
# The evaluator has its own, lower bound for each expression.
_BUDGET = 10**9


def evaluator() -> Evaluator:
    return Evaluator((), _BUDGET)


def evaluate(node: ast.expr, scope: Scope) -> Any:
    names = (each.id for each in ast.walk(node) if isinstance(each, ast.Name))
    return evaluator().value(node, {name: _value_of(scope[name]) for name in names if name in scope})


def required(node: ast.expr, scope: Scope, text: str) -> Any:
    """The value of a part of `text` on which the structure depends."""
    value = evaluate(node, scope)
    if value is not UNKNOWN:
        return value
    names = [name.id for name in outer_names(node) if name.id in scope]
    if unknown := [name for name in names if scope[name] is None]:
        message = f"cannot expand this: '{unknown[0]}' has no value until the model's code runs"
        hint = "structure may depend on numbers, text and lists of those; pass the value as a plain argument"
    else:
        message = f"cannot expand this: {ast.unparse(node)} fails, or is not a plain expression"
        hint = ", ".join(f"{name} is {scope[name]!s:.40}" for name in dict.fromkeys(names))
    raise fault(message, locate(text, node), hint or None)


def source(value: Any) -> str | None:
    """Text that evaluates to `value`, if there is any."""
    return repr(value) if value is not UNKNOWN and _value_of(repr(value)) is not UNKNOWN else None


@lru_cache(maxsize=4096)
def _value_of(text: str | None) -> Any:
    return UNKNOWN if text is None else evaluator().value(ast.parse(text, mode="eval").body, {})


def constants(code: str, earlier: Scope) -> dict[str, str | None]:
    """`earlier` and the names that `code` binds. One that is assigned once and never changed has a value."""
    tree = parse_script(code)
    bindings = Counter(map(name_bound_by, ast.walk(tree)))
    uses = Counter(name.id for name in outer_names(tree))
    scope = {**earlier, **dict.fromkeys(code_names(code))}
    for statement in tree.body:
        match statement:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, ast.expr() as value):
                found = evaluate(value, scope)
                if bindings[name] == 1 and (uses[name] == 1 or _is_immutable(found)):
                    scope[name] = source(found)
    return scope


def _is_immutable(value: Any) -> bool:
    return all(map(_is_immutable, value)) if isinstance(value, tuple) else isinstance(value, (*SCALARS, range))


def names_in(script: str | None) -> list[str]:
    return sorted({name.id for name in outer_names(parse_formula(script or "None"))})


def attributes_in(script: str | None) -> list[str]:
    return sorted({node.attr for node in ast.walk(parse_formula(script or "None")) if isinstance(node, ast.Attribute)})


def substituted(script: str | None, scope: Scope) -> str | None:
    """`script` with the values of `scope` in place of their names; as it was typed, if it uses none of them."""
    if script is None or all(scope.get(name) is None for name in names_in(script)):
        return script
    tree = fill_in(parse_formula(script), scope)
    match tree:
        case ast.Module([ast.Return(ast.expr() as value)]):
            tree = value
    return printed(tree, script)


def fill_in(tree: ast.AST, scope: Scope) -> Any:
    """Changes `tree`, and returns it or what replaces it."""
    local = bound_names(tree)
    known = {name for name in outer_names(tree) if name.id not in local and scope.get(name.id) is not None}
    return _Substitution(known, scope).visit(tree)


def printed(tree: ast.AST, original: str) -> str:
    """The text of `tree`, placed where `original` was typed."""
    position = position_of(original)
    try:
        text = ast.unparse(tree)
    except ValueError as error:
        raise fault(f"cannot write the values into this expression: {error}", position) from error
    return located(text, position) if position else text


class _Substitution(ast.NodeTransformer):
    """Also works out what the values settle, so that `speeds[i] * 2` does not repeat the whole list."""

    def __init__(self, known: set[ast.Name], scope: Scope) -> None:
        self._known = known
        self._scope = scope

    def visit(self, node: ast.AST) -> Any:
        if isinstance(node, ast.IfExp) and (test := self._settled(node.test)) is not UNKNOWN:
            return self.visit(node.body if test else node.orelse)
        value = self._settled(node)
        if (node in self._known or isinstance(value, SCALARS)) and (text := source(value)):
            return ast.parse(text, mode="eval").body
        return self.generic_visit(node)

    def _settled(self, node: ast.AST) -> Any:
        names = {each for each in ast.walk(node) if isinstance(each, ast.Name)}
        is_settled = names and names <= self._known
        return evaluate(node, self._scope) if is_settled and isinstance(node, ast.expr) else UNKNOWN
