"""Unknown names, fields and states in a script, and locals that look like slips."""

from __future__ import annotations

import ast
from collections import deque
from collections.abc import Collection, Iterator
from itertools import chain

from ..inference import Typing
from ..scripts import name_bound_by, scope_nodes
from ..types import Type
from ..vocabulary import COMMON_NAMES, DRAWS, FIGURES, PYTHON_NAMES, RECORDERS, STRUCTURE_CHANGES
from .members import ARRAY, label_of
from .script import Script

# A number in a container keeps the type that it came with, so an int's methods and a float's both pass.
_NUMBER_ATTRIBUTES = frozenset((*dir(int), *dir(float)))
_ATTRIBUTES = {
    **{kind.__name__: frozenset(dir(kind)) for kind in (str, list, deque, dict, tuple)},
    **dict.fromkeys(("bool", "int", "float"), _NUMBER_ATTRIBUTES),
}
_DECLARE = "to keep a value between scripts, declare it under 'vars'"
_HOMES = {
    "send": "'output' and 'do'",
    **dict.fromkeys(("bag", "peek"), "the 'if' and 'do' of a transition with 'on' or 'on_any'"),
    "msg": "a 'map', and the 'if' and 'do' of a transition with 'on'",
    "index": "the 'if' and 'do' of a transition whose 'on' names a port array",
    **dict.fromkeys(STRUCTURE_CHANGES, "the 'do' of an atomic model that some coupled model names as its 'executive'"),
}


def check_name(script: Script, node: ast.Name, may_draw: bool) -> None:
    name, scope = script.name_of(node), script.scope
    if name is None or _is_visible(script, name) or (may_draw and name in DRAWS):
        return
    if script.context.any_name_may_exist or scope.open:
        return
    if name in scope.absent:
        script.error(f"'{name}' cannot be used in {scope.place}", node, scope.absent[name])
    elif name in DRAWS:
        report_draw(script, name, node)
    elif name in _HOMES:
        script.error(f"'{name}' cannot be used in {scope.place}", node, f"it belongs in {_HOMES[name]}")
    else:
        script.error(f"unknown name '{name}'", node, _hint_for(script, name))


def report_draw(script: Script, name: str, node: ast.AST) -> None:
    hint = "draw in an atomic model's scripts or initial values, or in the value of a parameter of type dist"
    script.error(f"'{name}' draws a random number, which {script.scope.place} may not do", node, hint)


def _is_visible(script: Script, name: str) -> bool:
    # Python gives names such as `__file__` and `__class__` to modules and classes.
    built_in = name in COMMON_NAMES or name in PYTHON_NAMES or name.startswith("__")
    return built_in or script.is_own(name) or name in script.scope.functions


def _hint_for(script: Script, name: str) -> str | None:
    context, scope = script.context, script.scope
    if name in (scope.states_of(None) or ()):
        return f'a state\'s name is text: "{name}"'
    if name == "self":
        return "scripts name variables and parameters directly, without 'self.'"
    own = chain(scope.names, script.locals, context.code_names, context.events, scope.functions)
    return context.findings.suggest(name, own) or context.findings.suggest(name, COMMON_NAMES | PYTHON_NAMES)


def check_attribute(script: Script, node: ast.Attribute, typing: Typing) -> None:
    owner, name = typing.type_of(node.value).required, node.attr
    suggest = script.context.findings.suggest
    if name.startswith("__"):
        return
    if owner.name in typing.events:
        members = typing.events[owner.name]
        if name not in members:
            noun = "field" if owner.name in script.context.events else "member"
            script.error(f"{label_of(owner)} has no {noun} '{name}'", _last_name(node), suggest(name, members))
    elif owner in FIGURES:
        known = [*FIGURES[owner], RECORDERS[owner]]
        if name not in known:
            listing = f"it has {', '.join(FIGURES[owner])} and {RECORDERS[owner]}(x)"
            script.error(f"a {owner} has no '{name}'", _last_name(node), suggest(name, known) or listing)
    elif owner.name == ARRAY and not hasattr(dict, name):
        script.error(f"an array has no member '{name}'", _last_name(node), "pick a component by its index first")
    elif owner.name in _ATTRIBUTES and name not in _ATTRIBUTES[owner.name]:
        hint = suggest(name, _ATTRIBUTES[owner.name])
        hint = "declare it as a deque" if owner.name == "list" and name in _ATTRIBUTES["deque"] else hint
        script.error(f"a value of type {label_of(owner)} has no '{name}'", _last_name(node), hint)


def _last_name(node: ast.Attribute) -> ast.AST:
    start = max((node.end_col_offset or 0) - len(node.attr.encode()), 0)
    return ast.Name(node.attr, lineno=node.end_lineno or node.lineno, col_offset=start)


def check_state_comparison(script: Script, node: ast.Compare, typing: Typing) -> None:
    """`state == "bussy"` is never true."""
    match node:
        case ast.Compare(left, [ast.Eq() | ast.NotEq()], [right]):
            pairs = [(left, right), (right, left)]
        case ast.Compare(left, [ast.In() | ast.NotIn()], [ast.Tuple(items) | ast.List(items) | ast.Set(items)]):
            pairs = [(left, item) for item in items]
        case _:
            return
    for subject, text in pairs:
        if isinstance(text, ast.Constant) and isinstance(text.value, str):
            states = _states_of(script, subject, typing)
            if states is not None and text.value not in states:
                script.error(f"unknown state '{text.value}'", text, script.context.findings.suggest(text.value, states))


def _states_of(script: Script, subject: ast.expr, typing: Typing) -> Collection[str] | None:
    owner: Type | None = None
    if isinstance(subject, ast.Attribute) and subject.attr == "state":
        owner = typing.type_of(subject.value)
    elif script.name_of(subject) != "state" or script.is_declared("state") or "state" in script.context.code_names:
        return None
    return script.scope.states_of(owner)


def check_locals(script: Script, warn: bool) -> None:
    """A misspelt variable turns into a local: one that is never read, or is read before it has a value."""
    if not script.locals:
        return
    nodes = list(scope_nodes([script.tree]))
    updated = {target for node in nodes for target in _updated_targets(node)}
    given = {name_bound_by(node) for node in nodes if node not in updated}
    seen = {name.id for name in script.outer if isinstance(name.ctx, ast.Load)}
    plain = {target for node in nodes for target in _plain_targets(node)}
    suggest = script.context.findings.suggest
    reported = set()
    for node in script.outer:
        name = node.id
        if name not in script.locals or name in reported:
            continue
        if node in updated and name not in given and not _is_visible(script, name):
            script.error(f"unknown name '{name}'", node, suggest(name, script.scope.variables) or _DECLARE)
            reported.add(name)
        elif warn and node in plain and name not in seen and not name.startswith("_"):
            hint = "'to' changes the state" if name == "state" else suggest(name, script.scope.variables)
            script.context.findings.warning(
                f"'{name}' is assigned but never read", script.place(node), hint or _DECLARE
            )
            reported.add(name)


def _plain_targets(node: ast.AST) -> list[ast.expr]:
    """Loops and unpacking are left out: they often bind more than is needed."""
    if isinstance(node, ast.Assign):
        return node.targets
    return [node.target] if isinstance(node, ast.AugAssign | ast.AnnAssign | ast.NamedExpr) else []


def _updated_targets(node: ast.AST) -> Iterator[ast.expr]:
    """The target of `x += 1` or `x = x + 1`, which needs a value beforehand."""
    match node:
        case ast.AugAssign(target):
            yield target
        case ast.Assign([ast.Name(name) as target], ast.BinOp(left, _, right)):
            if any(isinstance(operand, ast.Name) and operand.id == name for operand in (left, right)):
                yield target
