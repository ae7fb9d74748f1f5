"""Runs every check of a script or an expression."""

from __future__ import annotations

import ast
import warnings
from collections.abc import Collection
from functools import partial

from ..scripts import parse_expression, parse_formula, parse_script, scope_nodes, syntax_fault
from ..types import ANY, DIST, Type
from .calls import check_call
from .changes import check_assignment, check_bindings, check_mutating_call, check_store
from .elements import Element
from .names import check_attribute, check_locals, check_name, check_state_comparison
from .scope import Context, Scope
from .script import Script


def check_expression(
    context: Context, scope: Scope, element: Element, key: str, declared: Type = ANY, receiver: str | None = None
) -> None:
    """Checks the attribute `key` of `element`, if it has one."""
    tree = context.findings.parsed(parse_expression, element[key], element.source)
    if tree is not None:
        script = Script(context, scope, element[key], tree, element.source)
        analyse(script, drawing=[tree] if declared.required == DIST else ())
        script.expect(tree, declared, receiver or scope.place)


def check_formula(context: Context, scope: Scope, element: Element, key: str, declared: Type = ANY) -> None:
    """An `if`, `after` or `at`: one expression, or statements that return."""
    script = _script_of(context, scope, element, key, formula=True)
    if script is None:
        return
    returns = [node for node in scope_nodes([script.tree]) if isinstance(node, ast.Return)]
    if not returns:
        hint = "write one expression, or statements that 'return' the value; '==' compares"
        context.findings.error(f"{scope.place} gives no value", element.place(key), hint)
    for statement in returns:
        if statement.value is not None:
            script.expect(statement.value, declared, scope.place)
        elif declared != ANY:
            script.error(f"this 'return' gives {scope.place} no value", statement)


def check_statements(context: Context, scope: Scope, element: Element, key: str) -> None:
    """A `do` or an `output`."""
    script = _script_of(context, scope, element, key, formula=False)
    if script is None:
        return
    for node in scope_nodes([script.tree]):
        if isinstance(node, ast.Return) and node.value and getattr(node.value, "value", ...) is not None:
            script.error(f"{scope.place} cannot return a value", node, "send(port, value) sends a message")


def _script_of(context: Context, scope: Scope, element: Element, key: str, formula: bool) -> Script | None:
    tree = context.findings.parsed(parse_formula if formula else parse_script, element[key], element.source)
    if tree is None:
        return None
    script = Script(context, scope, element[key], tree, element.source)
    analyse(script)
    return script


def analyse(script: Script, drawing: Collection[ast.AST] = (), skipped: Collection[ast.AST] = ()) -> None:
    """`drawing` are the parts that a `dist` holds; `skipped` are nodes that the caller has dealt with."""
    if isinstance(script.tree, ast.Constant):
        return
    _check_as_function(script)
    check_bindings(script)
    check_locals(script, warn=not (script.scope.owner and script.scope.owner["imported"]))
    check_nodes(script, drawing, skipped)


def check_nodes(script: Script, drawing: Collection[ast.AST] = (), skipped: Collection[ast.AST] = ()) -> None:
    held = {node for part in drawing for node in ast.walk(part)}
    for node, typing in script.visits():
        may_draw = script.scope.may_draw or node in held
        if node in skipped:
            continue
        match node:
            case ast.Name():
                check_name(script, node, may_draw)
            case ast.Call():
                held.update(inner for part in check_call(script, node, typing, may_draw) for inner in ast.walk(part))
                check_mutating_call(script, node, typing)
            case ast.Attribute(ctx=ast.Load()):
                check_attribute(script, node, typing)
            case ast.Attribute() | ast.Subscript(ctx=ast.Store() | ast.Del()):
                check_store(script, node, typing)
            case ast.Assign() | ast.AnnAssign() | ast.AugAssign():
                check_assignment(script, node, typing)
            case ast.Compare():
                check_state_comparison(script, node, typing)


def _check_as_function(script: Script) -> None:
    """Finds what only Python's compiler refuses, and what makes no sense in the body of a transition."""
    misplaced = [node for node in ast.walk(script.tree) if isinstance(node, ast.Global)]
    senseless = ast.Nonlocal | ast.Yield | ast.YieldFrom | ast.Await
    for node in [*misplaced, *(node for node in scope_nodes([script.tree]) if isinstance(node, senseless))]:
        word = "yield" if isinstance(node, ast.YieldFrom) else type(node).__name__.lower()
        hint = "variables under 'vars' need no declaration" if isinstance(node, ast.Global | ast.Nonlocal) else None
        script.error(f"'{word}' makes no sense in a model's script", node, hint)
        return
    # An inner function may name a variable as `nonlocal`.
    shared = {name for node in ast.walk(script.tree) if isinstance(node, ast.Nonlocal) for name in node.names}
    wrapper = ast.parse(f"def script({', '.join(filter(script.is_declared, shared))}): pass")
    function, tree = wrapper.body[0], script.tree
    assert isinstance(function, ast.FunctionDef) and isinstance(tree, ast.Module | ast.expr)
    function.body += tree.body if isinstance(tree, ast.Module) else [ast.copy_location(ast.Return(tree), tree)]
    check_compiles(script, wrapper)


def check_compiles(script: Script, module: ast.Module) -> None:
    script.context.findings.parsed(partial(_compile, module), script.text, script.place(script.tree))


def _compile(module: ast.Module, text: str) -> None:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            compile(module, "", "exec", dont_inherit=True)
    except SyntaxError as error:
        raise syntax_fault(text, error) from None
