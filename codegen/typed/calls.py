"""Calls: finds what is called, and matches the arguments with its parameters."""

from __future__ import annotations

import ast
from typing import TYPE_CHECKING

from ...metamodel.diagnostics import suggest
from ...metamodel.types import DIST, FLOAT
from ...metamodel.vocabulary import DRAWS
from . import builtins, iterables, mathematics, methods, parts, records
from .form import Effect, Expr, Refusal, operation
from .lattice import PART

if TYPE_CHECKING:
    from .script import Script

# What may be imported, as far as the language has it anyway.
MODULES = ("math", "collections")


def imported_name(module: str, name: str) -> str:
    """The built-in name for something in one of `MODULES`. Three of math's mean something else by themselves."""
    return f"math.{name}" if module == "math" and name in ("pow", "gamma", "e") else name


def call(script: Script, node: ast.Call) -> Expr:
    function, program = node.func, script.program
    if any(keyword.arg is None for keyword in node.keywords):
        raise Refusal("** in a call is not supported", "write the arguments out")
    if name := script.built_in_name(function):
        return _built_in(script, name, node)
    if isinstance(function, ast.Attribute):
        if script.built_in_name(function.value) == "dict" and function.attr == "fromkeys":
            return iterables.from_keys(script, node)
        owner = script.value(function.value)
        if owner.type.name == PART and not node.keywords:
            return parts.method(script, owner, function.attr, node.args)
        return methods.call(script, owner, function.attr, node)
    if isinstance(function, ast.Name) and not script.is_value(function):
        if function.id in program.events:
            return records.construct(script, function.id, node)
        if function.id in program.functions:
            return program.invoke(script, function.id, node)
    called = script.anything(function)
    if called.type != DIST or node.args or node.keywords or not script.scope.may_draw:
        raise Refusal(f"`{ast.unparse(function)[:40]}` cannot be called here", "call a function that `code` defines")
    return operation("draw", FLOAT, called, own=Effect.DRAW | Effect.FAULT)


def _built_in(script: Script, name: str, node: ast.Call) -> Expr:
    if name in script.scope.functions:
        return script.scope.functions[name](script, node)
    if name in DRAWS and script.scope.may_draw:
        return mathematics.draw(script, name, node)
    if translate := builtins.FUNCTIONS.get(name):
        return translate(script, node)
    if name in mathematics.NAMES:
        return mathematics.call(script, name, node)
    hint = "use a list, or the keys of a dict" if name in ("set", "frozenset") else None
    raise Refusal(f"'{name}' is not supported here", hint or suggest(name, [*builtins.FUNCTIONS, *mathematics.NAMES]))
