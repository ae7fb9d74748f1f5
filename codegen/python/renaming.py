"""Replaces the names in a script by the code that stands for them."""

from __future__ import annotations

import ast
from collections.abc import Callable, Mapping
from typing import TypeVar

from ...metamodel.scripts import outer_names
from .conversions import Verbatim, call

T = TypeVar("T", bound=ast.AST)
# Gives the replacement of a call of a built-in name, such as `send`, before its arguments are renamed.
CallRewrite = Callable[[ast.Call], ast.expr]


def renamed(tree: T, bindings: Mapping[str, str], calls: Mapping[str, CallRewrite] | None = None) -> T:
    """`tree` with each outer name in `bindings` replaced by the expression given there."""
    result: T = _Renamer(tree, bindings, calls or {}).visit(tree)
    return result


class _Renamer(ast.NodeTransformer):
    def __init__(self, tree: ast.AST, bindings: Mapping[str, str], calls: Mapping[str, CallRewrite]) -> None:
        self._outer = {name for name in outer_names(tree) if not isinstance(name, Verbatim)}
        self._bindings = bindings
        self._calls = calls

    def visit_Name(self, node: ast.Name) -> ast.expr:
        if node not in self._outer or node.id not in self._bindings:
            return node
        code = self._bindings[node.id]
        # Only a compound expression needs a tree, from which the printer learns where brackets belong.
        return ast.copy_location(_finished(code) if " " in code else Verbatim(code), node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        if isinstance(node.func, ast.Name) and node.func in self._outer and node.func.id in self._calls:
            return self.generic_visit(ast.copy_location(self._calls[node.func.id](node), node))
        return self.generic_visit(node)

    def visit_NamedExpr(self, node: ast.NamedExpr) -> ast.AST:
        owner, dot, attribute = self._bindings.get(node.target.id, "").rpartition(".")
        if not dot or node.target not in self._outer:
            return self.generic_visit(node)
        # `:=` cannot assign an attribute.
        store = call("setattr", Verbatim(owner), ast.Constant(attribute), self.visit(node.value))
        return ast.BoolOp(ast.Or(), [store, Verbatim(f"{owner}.{attribute}")])

    def visit_Nonlocal(self, node: ast.Nonlocal) -> ast.AST:
        names = [self._bindings.get(name, name) for name in node.names]
        locals_ = [name for name in names if name.isidentifier()]
        return ast.copy_location(ast.Nonlocal(locals_) if locals_ else ast.Pass(), node)


def _finished(code: str) -> ast.expr:
    tree = ast.parse(code, mode="eval").body
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):
            node.__class__ = Verbatim
    return tree
