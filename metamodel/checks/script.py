"""One parsed script in its scope: what its names refer to, and what its expressions yield."""

from __future__ import annotations

import ast
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ..diagnostics import Position
from ..inference import Typing, unpack
from ..scripts import (
    COMPREHENSIONS,
    bound_names,
    locate,
    name_bound_by,
    outer_names,
    scope_names,
    scope_nodes,
    scope_parts,
)
from ..structure import branches
from ..types import ANY, DIST, FLOAT, INT, LEVEL, STATISTICS, Type, fits
from .members import label_of
from .scope import Context, Scope, layered, untyped


class Script:
    def __init__(self, context: Context, scope: Scope, text: str, tree: ast.AST, fallback: Position | None) -> None:
        self.context = context
        self.scope = scope
        self.tree = tree
        self.outer = outer_names(tree)
        self.locals = {name for name in bound_names(tree) if not (scope.is_module or self.is_declared(name))}
        # Locals that are another name for a variable, a parameter, a message or a part of one.
        self.aliases: dict[str, ast.expr] = {}
        self.text = text
        self._fallback = fallback
        self._outer = set(self.outer)
        self.typing = self._typing_with_locals()

    def is_declared(self, name: str) -> bool:
        return name in self.scope.variables or self.is_parameter(name)

    def is_parameter(self, name: str) -> bool:
        return self.scope.owner is not None and name in self.scope.owner.parameters and name in self.scope.names

    def name_of(self, node: ast.AST) -> str | None:
        """The name that `node` takes from outside the script, if it is such a name."""
        return node.id if isinstance(node, ast.Name) and node in self._outer and node.id not in self.locals else None

    def is_own(self, name: str) -> bool:
        """Whether the model gives `name` a meaning here, which hides any built-in one."""
        return name in self.scope.names or name in self.context.code_names or name in self.context.events

    def place(self, node: ast.AST) -> Position | None:
        return locate(self.text, node) or self._fallback

    def error(self, message: str, node: ast.AST, hint: str | None = None) -> None:
        if not self.context.findings.full:
            self.context.findings.error(message, self.place(node), hint)

    def expect(self, node: ast.expr, declared: Type, receiver: str, typing: Typing | None = None) -> None:
        """Reports each branch of `node` that cannot be of the declared type."""
        if declared != ANY:
            for branch in branches(node):
                self.expect_type((typing or self.typing).type_of(branch), declared, receiver, branch)

    def expect_type(self, given: Type, declared: Type, receiver: str, node: ast.AST) -> None:
        if not fits(given, declared):
            self.error(f"{receiver} takes {declared}, not {label_of(given)}", node, _conversion_hint(given, declared))

    def visits(self) -> Iterator[Visit]:
        """Every node that runs, parents first."""
        pending = [Visit(self.tree, self.typing)]
        while pending and not self.context.findings.full:
            node, typing = visit = pending.pop()
            yield visit
            outside, inside = scope_parts(node)
            annotations = getattr(node, "annotation", None), getattr(node, "returns", None)
            if inside:
                inner = _typing_inside(node, typing)
                pending += [Visit(child, inner) for child in reversed(inside)]
            pending += [Visit(child, typing) for child in reversed(outside) if child not in annotations]

    def holder_of(self, node: ast.expr) -> ast.expr:
        """The expression whose value `node` is, or is a part of: `queue` for `queue[0].items`."""
        while isinstance(node, ast.Attribute | ast.Subscript) and not isinstance(getattr(node, "slice", 0), ast.Slice):
            node = node.value
        return self.aliases.get(node.id, node) if isinstance(node, ast.Name) and node in self._outer else node

    def _typing_with_locals(self) -> Typing:
        """A local that is bound once has the type of what it is given."""
        typing = self.scope.typing(self.context)
        if not self.locals:
            return typing
        known = untyped(self.locals)
        bindings = Counter(name_bound_by(node) for node in ast.walk(self.tree))
        statements = [node for node in scope_nodes([self.tree]) if isinstance(node, ast.Assign | ast.For)]
        typing = replace(typing, names=layered(known, typing.names), ports=layered(untyped(known), typing.ports))
        for statement in sorted(statements, key=lambda node: (node.lineno, node.col_offset)):
            if isinstance(statement, ast.For):
                target, value, datatype = statement.target, statement.iter, typing.element_type(statement.iter)
            else:
                target, value, datatype = statement.targets[0], statement.value, typing.type_of(statement.value)
            holder = self.holder_of(value)
            copies = {name_bound_by(part.value) for part in ast.walk(target) if isinstance(part, ast.Starred)}
            for name, found in unpack(target, datatype).items():
                if name in known and bindings[name] == 1 and name not in copies:
                    self.aliases[name] = holder
                    # Nothing holds a list that the script made to the type of its first elements.
                    known[name] = found if self.name_of(holder) else _without_contents(found)
        return typing


class Visit(NamedTuple):
    node: ast.AST
    typing: Typing


def _typing_inside(node: ast.AST, typing: Typing) -> Typing:
    if isinstance(node, COMPREHENSIONS):
        return typing.inside(node.generators)
    return typing.having(untyped(scope_names(node)))


def _without_contents(datatype: Type) -> Type:
    if datatype.name in ("list", "deque", "dict"):
        return Type(datatype.name, (ANY,) * len(datatype.arguments))
    return Type(datatype.name, tuple(map(_without_contents, datatype.arguments)))


def _conversion_hint(given: Type, declared: Type) -> str | None:
    if given in STATISTICS:
        return f"read one of its figures, such as .{'value' if given == LEVEL else 'mean'}"
    if given == DIST:
        return "a dist yields a number when it is called: add ()"
    if (given.required, declared.required) == (FLOAT, INT):
        return "use int(...), round(...) or //, or declare a float (0.0 rather than 0)"
    return None
