"""Reworks translated scripts, and writes them as text that remembers its lines in the Modelica file."""

from __future__ import annotations

import ast
from collections.abc import Iterator, Mapping
from copy import deepcopy
from typing import Any, TypeVar

from ...codegen.modelica import has_effects
from ...metamodel.diagnostics import Position
from ...metamodel.text import Text, located
from ...metamodel.vocabulary import DRAWS, MUTATORS

# Stand for the call that starts the timer and for the words on whole bags, until transitions are made of them.
RESTART, ARRIVED, CONSUME = "<restart>", "<arrived>", "<consume>"
Tree = TypeVar("Tree", bound=ast.AST)


def walk(body: list[ast.stmt]) -> Iterator[ast.AST]:
    return (node for statement in body for node in ast.walk(statement))


def names(*trees: ast.AST) -> set[str]:
    return {node.id for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Name)}


def draws(*trees: ast.AST) -> bool:
    """A parameter that is called is a distribution; the file's functions that draw have been inlined."""
    calls = (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call))
    return any(isinstance(call.func, ast.Name) and (call.func.id in DRAWS or not call.args) for call in calls)


def written(body: list[ast.stmt]) -> set[str]:
    """The names that are assigned, or whose values are changed in place."""
    targets: list[ast.expr] = []
    for node in walk(body):
        match node:
            case ast.Assign([ast.Tuple(several)]):
                targets += several
            case ast.Assign([target]) | ast.AnnAssign(target) | ast.For(target):
                targets.append(target)
            case ast.Call(ast.Attribute(owner, method)) if method in (*MUTATORS, "add", "set"):
                targets.append(owner)
    found = set()
    for target in targets:
        while isinstance(target, ast.Subscript | ast.Attribute):
            target = target.value
        found |= names(target)
    return found


class _Substitution(ast.NodeTransformer):
    def __init__(self, values: Mapping[str, ast.expr]) -> None:
        self.values = values

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return deepcopy(self.values.get(node.id, node))


def substituted(tree: Tree, values: Mapping[str, ast.expr]) -> Tree:
    result: Tree = _Substitution(values).visit(deepcopy(tree))
    return result


class _Folding(ast.NodeTransformer):
    def visit_Compare(self, node: ast.Compare) -> ast.expr:
        match self.generic_visit(node):
            case ast.Compare(ast.Constant(one), [ast.Eq() | ast.NotEq() as test], [ast.Constant(other)]):
                return ast.Constant((one == other) == isinstance(test, ast.Eq))
        return node

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.expr:
        match self.generic_visit(node):
            case ast.UnaryOp(ast.Not(), ast.Constant(value)):
                return ast.Constant(not value)
        return node

    def visit_BoolOp(self, node: ast.BoolOp) -> ast.expr:
        self.generic_visit(node)
        first, *rest = node.values
        if not isinstance(first, ast.Constant):
            return node
        if bool(first.value) == isinstance(node.op, ast.Or):
            return first
        return self.visit_BoolOp(ast.BoolOp(node.op, rest)) if rest[1:] else rest[0]

    def visit_IfExp(self, node: ast.IfExp) -> ast.expr:
        self.generic_visit(node)
        return (node.body if node.test.value else node.orelse) if isinstance(node.test, ast.Constant) else node

    def visit_If(self, node: ast.If) -> Any:
        self.generic_visit(node)
        return (node.body if node.test.value else node.orelse) if isinstance(node.test, ast.Constant) else node


def settled(body: list[ast.stmt], state: str) -> list[ast.stmt]:
    """What remains of statements in one state."""
    module = substituted(ast.Module(body, []), {"state": ast.Constant(state)})
    return list(_Folding().visit(module).body)


def folded(test: ast.expr) -> ast.expr:
    """A condition without the parts that are constant."""
    result: ast.expr = _Folding().visit(test)
    if isinstance(result, ast.BoolOp) and not has_effects(result):
        decisive = isinstance(result.op, ast.Or)
        open_parts = [folded(part) for part in result.values if not isinstance(part, ast.Constant)]
        if any(isinstance(part, ast.Constant) and bool(part.value) == decisive for part in result.values):
            return ast.Constant(decisive)
        return ast.BoolOp(result.op, open_parts) if open_parts[1:] else open_parts[0]
    return result


def returning(body: list[ast.stmt], result: str) -> list[ast.stmt]:
    """Returns each last value of the output variable directly."""
    merged = _merge_returns(body, result)
    match merged[-1:]:
        case [ast.Return()]:
            return merged
        case [ast.If(test, yes, no) as last] if result in written([last]) or _returns(yes) or _returns(no):
            ends = ast.If(test, returning(yes, result), returning(no, result))
            return [*merged[:-1], ast.copy_location(ends, last)]
    return _merge_returns([*merged, ast.Return(None)], result)


def _returns(body: list[ast.stmt]) -> bool:
    return bool(body) and isinstance(body[-1], ast.Return)


def _merge_returns(body: list[ast.stmt], result: str) -> list[ast.stmt]:
    merged: list[ast.stmt] = []
    for statement in body:
        if isinstance(statement, ast.If | ast.For | ast.While):
            statement.body = _merge_returns(statement.body, result)
            statement.orelse = _merge_returns(statement.orelse, result)
        if not isinstance(statement, ast.Return) or statement.value:
            merged.append(statement)
            continue
        match merged[-1:]:
            case [ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, value)] if name == result:
                merged[-1] = ast.copy_location(ast.Return(value), merged[-1])
            case _:
                merged.append(ast.Return(ast.Name(result)))
        break
    return merged


def _first_use(body: list[ast.stmt], name: str) -> str | None:
    """Whether some way through reads the name before writing it ("read"), or every way writes it first."""
    for statement in body:
        match statement:
            case ast.Assign([ast.Name() | ast.Tuple() as target], value) | ast.AnnAssign(
                target, _, ast.expr() as value
            ):
                if name in names(value, target):
                    return "read" if name in names(value) else "write"
            case ast.If(test, yes, no):
                uses = {_first_use(yes, name), _first_use(no, name)}
                if name in names(test) or "read" in uses or uses == {"write"}:
                    return "write" if uses == {"write"} and name not in names(test) else "read"
            case ast.For(target, test, inner) | ast.While(test as target, inner):
                if name in names(test) or (name not in names(target) and _first_use(inner, name) == "read"):
                    return "read"
            case _ if name in names(statement):
                return "read"
            case ast.Return():
                return "write"
    return None


def tidied(body: list[ast.stmt], starts: Mapping[str, ast.stmt]) -> list[ast.stmt]:
    """Gives the local variables their `starts`, and then drops the values that nothing reads."""
    kept: list[ast.stmt] = []
    for statement in reversed([*starts.values(), *body]):
        match statement:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, ast.expr() as value):
                is_idle = statement is starts.get(name) or not has_effects(value)
                if name in starts and is_idle and _first_use(kept, name) != "read":
                    continue
        kept.insert(0, statement)
    return kept


class _Polish(ast.NodeTransformer):
    def visit_Assign(self, node: ast.Assign) -> ast.stmt:
        match node:
            case ast.Assign([ast.Name(name)], ast.BinOp(ast.Name(first), sign, ast.Constant(int() | float()) as step)):
                if name == first and isinstance(sign, ast.Add | ast.Sub):
                    return ast.copy_location(ast.AugAssign(ast.Name(name), sign, step), node)
        return node

    def generic_visit(self, node: ast.AST) -> ast.AST:
        if isinstance(node, ast.If | ast.For | ast.While | ast.FunctionDef) and not node.body:
            node.body = [ast.Pass()]
        return super().generic_visit(node)


def script(body: list[ast.stmt], place: Position) -> Text:
    """A lone `return` is written as its value."""
    module = ast.Module(deepcopy(body), [])
    match module.body:
        case [ast.Return(ast.expr() as value) as only]:
            module.body = [ast.copy_location(ast.Expr(value), only)]
    _Polish().visit(module)
    for node in ast.walk(module):
        if isinstance(node, ast.stmt) and not hasattr(node, "lineno"):
            node.lineno, node.col_offset = place.line, place.column
    lone = module.body[0] if len(module.body) == 1 else None
    text = ast.unparse(lone.value if isinstance(lone, ast.Expr) else module)
    starts = [place] * (text.count("\n") + 1)
    for ours, parsed in zip(_statements(module), _statements(ast.parse(text)), strict=False):
        starts[parsed.lineno - 1] = Position(place.file, ours.lineno, ours.col_offset)
    return located(text + "\n" * ("\n" in text), starts[0], tuple(starts))


def _statements(module: ast.AST) -> Iterator[ast.stmt]:
    return (node for node in ast.walk(module) if isinstance(node, ast.stmt))
