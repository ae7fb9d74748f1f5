"""Assignments and changes in place: where they are allowed, and whether the value fits."""

from __future__ import annotations

import ast

from ..inference import Typing, binary_result
from ..scripts import name_bound_by, scope_nodes
from ..types import ANY, FLOAT, NONE, STATISTICS, Type
from ..vocabulary import FIGURES, MUTATORS, RECORDERS
from .arguments import is_unpacking
from .script import Script

_CONTAINERS = ("list", "deque", "dict")
# On a value of unknown type, the other methods may belong to something that they leave unchanged.
_CERTAIN_MUTATORS = MUTATORS - {"insert", "remove", "reverse", "rotate", "sort", "update"}
_MUTATING_FUNCTIONS = ("heappush", "heappop", "heapify", "heapreplace", "heappushpop", "insort")


def check_bindings(script: Script) -> None:
    for node in scope_nodes([script.tree]):
        name = name_bound_by(node)
        if name and script.is_declared(name):
            _check_permission(script, name, node)
            if isinstance(getattr(node, "ctx", None), ast.Del) and script.scope.may_change:
                script.error(f"'{name}' is declared, so it cannot be deleted", node)
            elif script.scope.may_change and (datatype := script.scope.names[name]) in STATISTICS:
                _report_assigned(script, name, datatype, node)


def _report_assigned(script: Script, name: str, statistic: Type, node: ast.AST) -> None:
    script.error(f"'{name}' is a {statistic}, which cannot be assigned", node, f"use {name}.{RECORDERS[statistic]}(x)")


def check_store(script: Script, target: ast.Attribute | ast.Subscript, typing: Typing) -> None:
    owner = typing.type_of(target.value).required
    if _check_change(script, target.value, target):
        return
    if owner in STATISTICS:
        _report_assigned(script, ast.unparse(target.value), owner, target)
    elif isinstance(target, ast.Attribute) and owner.name in script.context.events:
        hint = f"make a changed copy: replace({ast.unparse(target.value)}, {target.attr}=...)"
        script.error(f"{owner} is an event, and events cannot be changed", target, hint)


def check_mutating_call(script: Script, call: ast.Call, typing: Typing) -> None:
    match call:
        case ast.Call(ast.Name(name) | ast.Attribute(_, name), [heap, *_]) if name in _MUTATING_FUNCTIONS:
            _check_change(script, heap, call)
        case ast.Call(ast.Attribute(owner, method)) if (statistic := typing.type_of(owner)) in STATISTICS:
            if method == RECORDERS[statistic]:
                _check_recording(script, call, owner, method, typing)
            elif method in FIGURES[statistic]:
                script.error(f"'{method}' is a number, and cannot be called", call, "leave out the brackets")
        case ast.Call(ast.Attribute(owner, method), arguments) if method in MUTATORS:
            container = typing.type_of(owner).required
            if container.name in _CONTAINERS or (container == ANY and method in _CERTAIN_MUTATORS):
                _check_change(script, owner, call)
            if container.name in ("list", "deque") and method in ("append", "appendleft") and len(arguments) == 1:
                _check_element(script, owner, arguments[0], typing)


def _check_recording(script: Script, call: ast.Call, statistic: ast.expr, method: str, typing: Typing) -> None:
    if not _check_change(script, statistic, call) and not script.scope.may_change:
        hint = "only a transition's 'do' may change variables"
        script.error(f"{script.scope.place} cannot change '{ast.unparse(statistic)}'", call, hint)
    if is_unpacking(call):
        return
    if len(call.args) != 1 or call.keywords:
        script.error(f"{method} takes one number", call, f"{ast.unparse(statistic)}.{method}(x)")
    else:
        script.expect(call.args[0], FLOAT, method, typing)


def check_assignment(script: Script, node: ast.Assign | ast.AnnAssign | ast.AugAssign, typing: Typing) -> None:
    if node.value is None or not script.scope.may_change:
        return
    for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
        if script.name_of(target) in script.scope.variables:
            receiver = f"the variable '{ast.unparse(target)}'"
            declared = typing.type_of(target)
            if declared in STATISTICS:
                continue
            if not isinstance(node, ast.AugAssign):
                script.expect(node.value, declared, receiver, typing)
            else:
                script.expect_type(
                    binary_result(declared, node.op, typing.type_of(node.value)), declared, receiver, node
                )
        elif isinstance(target, ast.Subscript) and not isinstance(target.slice, ast.Slice):
            value = node.value
            if isinstance(node, ast.AugAssign):
                value = ast.copy_location(ast.BinOp(target, node.op, value), node)
            _check_element(script, target.value, value, typing)


def _check_element(script: Script, container: ast.expr, value: ast.expr, typing: Typing) -> None:
    datatype = typing.type_of(container).required
    declared = datatype.name in _CONTAINERS and script.name_of(script.holder_of(container)) in script.scope.variables
    # None often marks a free slot.
    if declared and typing.type_of(value) != NONE:
        script.expect(value, datatype.arguments[-1], f"'{ast.unparse(container)}'", typing)


def _check_change(script: Script, changed: ast.expr, node: ast.AST) -> bool:
    """Reports a change to `changed`, or to a part of it, if this place may not make it."""
    holder = script.holder_of(changed)
    name = script.name_of(holder)
    if name and script.is_declared(name):
        return _check_permission(script, name, node)
    if isinstance(holder, ast.Call):
        function = script.name_of(holder.func)
        # `bag` gives a list of its own, but not messages of its own.
        is_message = function == "peek" or (function == "bag" and isinstance(changed, ast.Subscript | ast.Attribute))
        is_message = is_message and not script.is_own(function or "")
    else:
        is_message = name == "msg" and name in script.scope.names
    if is_message and not script.scope.may_change:
        script.error(f"{script.scope.place} cannot change a message", node, "only 'do' may change anything")
        return True
    return False


def _check_permission(script: Script, name: str, node: ast.AST) -> bool:
    if script.is_parameter(name):
        script.error(
            f"the parameter '{name}' cannot be changed", node, "copy it to a variable or a local of another name"
        )
    elif not script.scope.may_change:
        hint = "only a transition's 'do' may change variables"
        script.error(f"{script.scope.place} cannot change the variable '{name}'", node, hint)
    else:
        return False
    return True
