"""Translates the expressions of an experiment."""

from __future__ import annotations

import ast
from collections.abc import Sequence

from ...metamodel.scripts import free_names, parse_expression, script_name
from ...metamodel.structure import parse_path
from .conversions import Verbatim, call
from .module import Module
from .names import attribute_name
from .printing import print_expression
from .renaming import renamed
from .scope import Scope


def root_factory(text: str, module: Module) -> str:
    """The experiment's `model` as something to call, whose arguments a run can still replace."""
    node = parse_expression(text)
    assert isinstance(node, ast.Name | ast.Attribute | ast.Call)
    made = Scope(module).instantiation(node, {})
    if not made.args and not made.keywords:
        return print_expression(made.func)
    return print_expression(ast.Call(Verbatim(module.ref("partial")), [made.func, *made.args], made.keywords))


def observation(text: str, module: Module, root: Scope | None, declared: Sequence[str], grows: bool = False) -> str:
    """A report or `stop_when`. `declared` are the names, in any definition, whose attributes are spelled otherwise.

    If the root `grows`, a name that nothing declares is taken for a component that its executive adds.
    """
    owner = module.ref("root")
    bindings = Scope(module).bindings({"state": f"{owner}.state"})
    bindings |= {name: f"{owner}.{attribute}" for name, attribute in (root.reported if root else {}).items()}
    if grows:
        added = (name for name in free_names(parse_expression(text)) if not module.is_global(name) and name != "now")
        bindings = {name: f"{owner}.{name}" for name in added} | bindings
    escaped = {script_name(segment.name) for name in declared for segment in parse_path(name)}
    return print_expression(_Members(module, escaped).visit(renamed(parse_expression(text), bindings)))


def is_escaped(name: str, owned: frozenset[str]) -> bool:
    return any(attribute_name(segment.name, owned) != script_name(segment.name) for segment in parse_path(name))


class _Members(ast.NodeTransformer):
    """Only at run time is it known whether `x.name` reads a model's variable or an event's field."""

    def __init__(self, module: Module, escaped: set[str]) -> None:
        self._module = module
        self._escaped = escaped

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        self.generic_visit(node)
        attribute = attribute_name(node.attr, self._module.owned)
        if node.attr not in self._escaped or attribute == node.attr:
            return node
        return call(self._module.ref("member"), node.value, ast.Constant(node.attr), ast.Constant(attribute))
