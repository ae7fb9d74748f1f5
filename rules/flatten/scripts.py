"""Moves expressions into another scope, and joins them, without one name capturing another."""

from __future__ import annotations

import ast
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import deepcopy

from ...metamodel.scripts import SCOPES, bound_names, outer_names, parse_expression, script_name
from ..expand.values import printed

# Scripts may nest only so deeply, and so may the clauses of one comprehension.
_LONGEST_CHAIN = 16
_LARGEST_INLINED = 60


def words_in(*texts: str | None) -> list[str]:
    """Everything in the texts that could be a name."""
    return [script_name(word) for text in texts for word in re.findall(r"\w+", text or "")]


def fresh(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "_"
    return name


def rename(tree: ast.expr, names: Mapping[str, str]) -> bool:
    """Changes the names that `tree` takes from outside, and tells whether it had any. The new ones must be fresh."""
    local = bound_names(tree)
    found = [name for name in outer_names(tree) if name.id not in local and names.get(name.id, name.id) != name.id]
    for name in found:
        name.id = names[name.id]
    return bool(found)


def renamed(text: str | None, names: Mapping[str, str]) -> str | None:
    if text is None or not names:
        return text
    tree = parse_expression(text)
    return printed(tree, text) if rename(tree, names) else text


def assigns(tree: ast.AST) -> bool:
    """Python allows no `:=` in what a comprehension loops over."""
    return any(isinstance(node, ast.NamedExpr) for node in ast.walk(tree))


def chained(steps: Sequence[ast.expr], variable: str) -> ast.expr:
    """One expression for the last step's value, where each step reads the value of the one before as `variable`."""
    joined = [steps[0]]
    for step in steps[1:]:
        if inlined := _inlined(joined[-1], step, variable):
            joined[-1] = inlined
        else:
            joined.append(step)
    link = _calls if any(map(assigns, joined)) else _comprehension
    while len(joined) > 1:
        joined = [link(joined[at : at + _LONGEST_CHAIN], variable) for at in range(0, len(joined), _LONGEST_CHAIN)]
    return joined[0]


def _inlined(value: ast.expr, step: ast.expr, variable: str) -> ast.expr | None:
    """`step` with `value` written in, if that still evaluates it exactly once."""
    nodes = list(ast.walk(step))
    uses = [node for node in nodes if isinstance(node, ast.Name) and node.id == variable]
    unsafe = (*SCOPES, ast.IfExp, ast.BoolOp, ast.Compare, ast.JoinedStr, ast.NamedExpr)
    if len(uses) != 1 or any(isinstance(node, unsafe) for node in nodes):
        return None
    if assigns(value) or sum(1 for _ in ast.walk(value)) > _LARGEST_INLINED:
        return None
    result: ast.expr = _Replacement(variable, value).visit(deepcopy(step))
    return result


class _Replacement(ast.NodeTransformer):
    def __init__(self, variable: str, value: ast.expr) -> None:
        self._variable = variable
        self._value = value

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return self._value if node.id == self._variable else node


def _comprehension(steps: Sequence[ast.expr], variable: str) -> ast.expr:
    """`[last for a in [first] for b in [second]][0]`, which the C++ targets can type, as they cannot a lambda."""
    if len(steps) == 1:
        return steps[0]
    taken = set(_identifiers(steps))
    clauses = []
    value = steps[0]
    for number, step in enumerate(map(deepcopy, steps[1:]), 1):
        name = fresh(f"{variable}_{number}", taken)
        clauses.append(ast.comprehension(ast.Name(name, ast.Store()), ast.List([value], ast.Load()), [], 0))
        rename(step, {variable: name})
        value = step
    return ast.Subscript(ast.ListComp(value, clauses), ast.Constant(0), ast.Load())


def _calls(steps: Sequence[ast.expr], variable: str) -> ast.expr:
    value: ast.expr = ast.Name(variable, ast.Load())
    for step in steps:
        value = ast.Call(ast.Lambda(ast.arguments([], [ast.arg(variable)], None, [], [], None, []), step), [value], [])
    return value


def _identifiers(trees: Iterable[ast.expr]) -> Iterable[str]:
    for node in (node for tree in trees for node in ast.walk(tree)):
        if isinstance(node, ast.Name | ast.arg):
            yield node.id if isinstance(node, ast.Name) else node.arg
