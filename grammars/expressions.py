"""Python expressions in rules: parsed, checked for unknown names, and compiled to functions of a match."""

from __future__ import annotations

import ast
import builtins
import copy
import warnings
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from types import CodeType
from typing import Any, TypeAlias

from ..metamodel.diagnostics import DevsmithError, Position, fault, suggest
from ..metamodel.text import Sequence, Text, Value, located
from .graph import Match

Evaluate: TypeAlias = Callable[[Match], Any]

_MATCH = "__match__"
_LITERALS = {"true": "True", "false": "False", "null": "None", "none": "None"}


@dataclass(frozen=True, eq=False)
class Expression:
    text: str
    position: Position
    tree: ast.expr
    code: CodeType
    # The slots of the nodes that it names, and the attributes that it reads straight from them.
    slots: frozenset[int]
    reads: tuple[tuple[int, str], ...]
    # The slot and the name, if it is nothing but `node.attribute`.
    attribute: tuple[int, str] | None
    # Both sides, if it is nothing but `left == right`.
    sides: tuple[Expression, ...] = ()

    def bind(self, namespace: dict[str, Any]) -> Evaluate:
        function: Evaluate = eval(self.code, namespace)
        return function


@dataclass(frozen=True)
class Scope:
    """The names that an expression may use: nodes, each with its slot in a match, and globals."""

    slots: Mapping[str, int]
    globals: Collection[str]

    def compile(self, value: Value) -> Expression:
        """A YAML list or mapping stands for the list or dictionary of the expressions in it."""
        if isinstance(value, Text):
            return self.compile_part(parse(value), value)
        return self._finish(self._gather(value), value.position)

    def compile_part(self, tree: ast.expr, text: Text) -> Expression:
        """`tree` is a part of `parse(text)`."""
        return self._finish(tree, place_of(tree, text), text)

    def _gather(self, value: Value) -> ast.expr:
        if isinstance(value, Text):
            return self.compile(value).tree
        if isinstance(value, Sequence):
            return ast.List([self._gather(each) for each in value], ast.Load())
        return ast.Dict([self._key(key) for key in value], [self._gather(each) for each in value.values()])

    def _key(self, key: Text) -> ast.expr:
        return ast.Constant(str(key)) if key.style else self._gather(key)

    def _finish(self, tree: ast.expr, position: Position, text: Text | None = None) -> Expression:
        resolver = _Resolver(self, text)
        try:
            function = ast.Lambda(
                ast.arguments([], [ast.arg(_MATCH)], None, [], [], None, []), resolver.visit(copy.deepcopy(tree))
            )
            with warnings.catch_warnings(action="ignore"):
                code = compile(ast.fix_missing_locations(ast.Expression(function)), "<rule>", "eval")
            shown = ast.unparse(tree)
        except SyntaxError as error:
            raise fault(f"this expression is not valid: {error.msg}", position) from error
        except (RecursionError, ValueError) as error:
            raise fault("this expression is too large or too deeply nested", position) from error
        attribute = None
        sides: tuple[Expression, ...] = ()
        match tree:
            case ast.Attribute(ast.Name(name), member) if name in self.slots:
                attribute = self.slots[name], member
            case ast.Compare(left, [ast.Eq()], [right]) if not _assigned(tree):
                sides = self._finish(left, position, text), self._finish(right, position, text)
        slots = frozenset(resolver.slots)
        return Expression(shown, position, tree, code, slots, tuple(resolver.reads), attribute, sides)


def attribute_expression(slot: int, name: str, position: Position) -> Expression:
    return Scope({"node": slot}, ()).compile(located(f"node.{name}", position))


def parse(text: Text, what: str = "expression") -> ast.expr:
    if not text.strip():
        raise fault(f"this {what} is empty", text.position)
    try:
        with warnings.catch_warnings(action="ignore"):
            try:
                return ast.parse(text, mode="eval").body
            except SyntaxError:
                if "\n" not in text and not text[0].isspace():
                    raise
                # Brackets let it run over several lines.
                return ast.increment_lineno(ast.parse(f"(\n{text}\n)", mode="eval").body, -1)
    except SyntaxError as error:
        line = (error.lineno or 1) - ("\n" in text or text[0].isspace())
        position = text.position_at(max(line, 1), max((error.offset or 1) - 1, 0))
        hint = "inside [...] or {...}, YAML ends a value at a comma" if "never closed" in error.msg else None
        raise fault(f"this {what} does not parse: {error.msg}", position, hint) from error
    except (RecursionError, MemoryError, ValueError) as error:
        raise fault(f"this {what} is too deeply nested, or holds a null character", text.position) from error


def place_of(tree: ast.expr | ast.keyword, text: Text) -> Position:
    if tree.lineno < 1:
        return text.position
    # Python counts columns in bytes.
    before = text.split("\n")[tree.lineno - 1].encode()[: tree.col_offset]
    return text.position_at(tree.lineno, len(before.decode(errors="ignore")))


def conjuncts(tree: ast.expr) -> list[ast.expr]:
    """The parts of `a and b`, so that a search can test each as soon as its nodes are chosen."""
    if isinstance(tree, ast.BoolOp) and isinstance(tree.op, ast.And) and not _assigned(tree):
        return [part for value in tree.values for part in conjuncts(value)]
    return [tree]


def failure(error: Exception, position: Position) -> Exception:
    """What to raise for an exception in users' code."""
    return error if isinstance(error, DevsmithError) else CodeError(f"{type(error).__name__}: {error}", position)


class CodeError(Exception):
    """A fault in applying a rule. The engine adds the step and the rule to its message."""

    def __init__(self, message: str, position: Position, hint: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.position = position
        self.hint = hint


def _assigned(tree: ast.AST) -> set[str]:
    return {each.target.id for each in ast.walk(tree) if isinstance(each, ast.NamedExpr)}


class _Resolver(ast.NodeTransformer):
    """Turns the names of nodes into look-ups in the match, and refuses names that nothing defines."""

    def __init__(self, scope: Scope, text: Text | None) -> None:
        self.scope = scope
        self.text = text
        self.local: set[str] | None = None
        self.slots: set[int] = set()
        self.reads: dict[tuple[int, str], None] = {}

    def visit(self, node: ast.AST) -> Any:
        outer = self.local = _assigned(node) if self.local is None else self.local
        if isinstance(node, ast.Lambda):
            self.generic_visit(node.args)
            self.local = outer | {each.arg for each in ast.walk(node.args) if isinstance(each, ast.arg)}
            node.body = self.visit(node.body)
        elif isinstance(node, ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp):
            # The first iterable is evaluated outside the comprehension's scope.
            first = node.generators[0]
            iterable, first.iter = self.visit(first.iter), ast.Constant(None)
            targets = (part for each in node.generators for part in ast.walk(each.target))
            self.local = outer | {each.id for each in targets if isinstance(each, ast.Name)}
            self.generic_visit(node)
            first.iter = iterable
        elif isinstance(node, ast.Yield | ast.YieldFrom):
            raise SyntaxError("it cannot yield")
        else:
            node = super().visit(node)
        self.local = outer
        return node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        slot = self._slot(node.value.id) if isinstance(node.value, ast.Name) else None
        if slot is None or node.attr.startswith("__"):
            return self.generic_visit(node)
        self.reads[slot, node.attr] = None
        return ast.parse(f"{_MATCH}[{slot}].attributes.get({node.attr!r})", mode="eval").body

    def visit_Name(self, node: ast.Name) -> ast.AST:
        name = node.id
        if (slot := self._slot(name)) is not None:
            return ast.parse(f"{_MATCH}[{slot}].node", mode="eval").body
        if name in (self.local or ()) or name in self.scope.globals or hasattr(builtins, name):
            return node
        hint = suggest(name, [*self.scope.slots, *self.scope.globals])
        if name in _LITERALS:
            hint = f"expressions are Python: write {_LITERALS[name]}"
        elif not hint and self.text == name:
            hint = f"""for text, write "'{name}'": YAML takes away the outer quotes"""
        raise fault(f"unknown name '{name}'", place_of(node, self.text) if self.text else None, hint)

    def _slot(self, name: str) -> int | None:
        if name in (self.local or ()) or name not in self.scope.slots:
            return None
        self.slots.add(self.scope.slots[name])
        return self.scope.slots[name]
