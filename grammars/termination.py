"""Finds rules that cannot disable their own match, and so run for ever once they run."""

from __future__ import annotations

import ast
from collections import Counter

from ..metamodel.diagnostics import Diagnostic
from .expressions import Expression
from .rules import Assignment, Pattern, Rule, matches


def warn_if_endless(rule: Rule) -> list[Diagnostic]:
    if rule.refuse or rule.delete_nodes or _removes_edge(rule) or _may_build_forbidden(rule) or _changes_tested(rule):
        return []
    message = f"the rule '{rule.name}' cannot disable its own match, so it may apply for ever"
    hint = "set an attribute that its pattern tests, delete something that it matches, or forbid what it creates"
    return [Diagnostic(message, rule.name.position, hint, "warning")]


def _removes_edge(rule: Rule) -> bool:
    return bool(Counter(edge[:3] for edge in rule.delete_edges) - Counter(edge[:3] for edge in rule.create.edges))


def _may_build_forbidden(rule: Rule) -> bool:
    labels = {edge.label for edge in rule.create.edges}
    types = {kind for node in rule.create.nodes for kind in node.types or ()}
    return any(
        any(edge.label in labels for edge in negative.edges)
        or any(types & (node.types or types) for node in negative.nodes)
        for negative in rule.forbid
    )


def _changes_tested(rule: Rule) -> bool:
    changes = [each for each in rule.set if not _restates(each, rule.match)] + list(rule.append)
    for change in changes:
        if change.slot >= len(rule.match.nodes):
            continue
        if change.attribute == "type" or change.attribute in rule.match.nodes[change.slot].attributes:
            return True
        # A negative condition's own nodes may be the changed one.
        if any(change.attribute in node.attributes for negative in rule.forbid for node in negative.nodes):
            return True
        if any(_may_read(each, change, rule) for part in (rule.match, *rule.forbid) for each in _expressions(part)):
            return True
    return False


def _restates(change: Assignment, match: Pattern) -> bool:
    """Whether it sets the very constant that the pattern asks for."""
    wanted = match.nodes[change.slot].attributes.get(change.attribute) if change.slot < len(match.nodes) else None
    if wanted and isinstance(wanted.tree, ast.Constant) and isinstance(change.value.tree, ast.Constant):
        return matches(change.value.tree.value, wanted.tree.value)
    return False


def _expressions(pattern: Pattern) -> list[Expression]:
    return [*pattern.conditions, *(value for node in pattern.nodes for value in node.attributes.values())]


def _may_read(expression: Expression, change: Assignment, rule: Rule) -> bool:
    others = {node.name for node in rule.match.nodes if node.slot != change.slot}
    for part in ast.walk(expression.tree):
        # A function may read any attribute of the nodes that it is given.
        if isinstance(part, ast.Call) and expression.slots:
            return True
        named = isinstance(part, ast.Attribute) and part.attr == change.attribute and part.value
        if named and not (isinstance(named, ast.Name) and named.id in others):
            return True
    return False
