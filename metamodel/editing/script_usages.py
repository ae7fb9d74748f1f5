"""Finds the declared names that one piece of Python uses: as names, attributes, keywords and strings."""

from __future__ import annotations

import ast
import re
from collections import ChainMap
from collections.abc import Iterator
from typing import NamedTuple

from ..diagnostics import DevsmithError
from ..references import mentions_in_code, mentions_in_script
from ..scripts import bound_names, parse_formula
from .changes import Route
from .symbols import LOCAL, OUTSIDE, Scope, Symbol, Symbols

_ATTRIBUTES = ("params", "vars", "components")


class Found(NamedTuple):
    """`spelling` is "script" for an identifier, "string" for a literal with its quotes, else "plain"."""

    start: int
    end: int
    symbol: Symbol
    spelling: str = "script"


class Setting(NamedTuple):
    """What a script sees: `state` is a state of `owners`, and `msg` one of the events `messages`."""

    scope: Scope
    owners: tuple[Route, ...] = ()
    messages: tuple[Route, ...] = ()
    # In `select`, strings name components.
    names_components: bool = False


class ScriptUsages:
    def __init__(self, text: str, symbols: Symbols, setting: Setting) -> None:
        self.text = text
        self.symbols = symbols
        self.setting = setting
        self.lines = text.split("\n")
        self.scope = ChainMap(setting.scope, symbols.top)
        # The kinds of what the script's own names hold.
        self.local: dict[str, list[Route]] = {"msg": list(setting.messages)}

    def __iter__(self) -> Iterator[Found]:
        try:
            tree = parse_formula(self.text)
        except DevsmithError:
            return
        bound = bound_names(tree)
        for mention in dict.fromkeys([*mentions_in_code(self.text), *mentions_in_script(self.text, ())]):
            meant = self.scope.get(mention.name, [])
            if mention.name in bound:
                meant = [each for each in meant if each.home[-1] == "vars"] or [Symbol(LOCAL, mention.name)]
            yield from (Found(mention.start, mention.end, symbol) for symbol in meant)
        nodes = list(ast.walk(tree))
        for node in nodes:
            self._learn(node)
        called = {node.func for node in nodes if isinstance(node, ast.Call)}
        for node in nodes:
            if node not in called:
                yield from self._in_node(node)

    def _learn(self, node: ast.AST) -> None:
        match node:
            case ast.For(ast.Name(name), value) | ast.comprehension(ast.Name(name), value):
                self.local[name] = self._kinds(value)
            case ast.Assign([ast.Name(name)], value) if name not in self.setting.scope:
                self.local[name] = self._kinds(value)

    def _in_node(self, node: ast.AST) -> Iterator[Found]:
        match node:
            case ast.Attribute(holder, name):
                yield from self._word(self._span(node)[1] - len(name), name, self._attribute(holder, name))
            case ast.Call(callee, arguments, keywords):
                for keyword in keywords:
                    start, name = self._span(keyword)[0], keyword.arg or "**"
                    yield from self._word(start, name, self._argument(callee, arguments, name))
            case ast.Compare(left, _, others):
                owners = [owner for side in (left, *others) for owner in self._state_owners(side)]
                for side in (left, *others):
                    for part in side.elts if isinstance(side, ast.Tuple | ast.List | ast.Set) else [side]:
                        yield from self._string(part, owners, "states")
            case ast.Nonlocal():
                start, end = self._span(node)
                for word in re.compile(r"\w+").finditer(self.text, start, end):
                    variables = [each for each in self.scope.get(word[0], ()) if each.home[-1] == "vars"]
                    yield from self._word(word.start(), word[0], variables)
            case ast.Constant() if self.setting.names_components:
                yield from self._string(node, list(self.setting.owners), "components")

    def _word(self, start: int, word: str, meant: list[Symbol]) -> Iterator[Found]:
        # Python 3.11 misplaces what is inside an f-string of several lines.
        if self.text.startswith(word, start):
            yield from (Found(start, start + len(word), symbol) for symbol in meant)

    def _string(self, node: ast.expr, owners: list[Route], section: str) -> Iterator[Found]:
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            start, end = self._span(node)
            for symbol in self.symbols.members(owners, [section], node.value):
                if symbol.name == node.value and self.text[start : start + 1] in ("'", '"'):
                    yield Found(start, end, symbol, "string")

    def _state_owners(self, node: ast.expr) -> list[Route]:
        match node:
            case ast.Name("state") if "state" not in self.setting.scope:
                return list(self.setting.owners)
            case ast.Attribute(holder, "state"):
                return self._kinds(holder)
        return []

    def _attribute(self, holder: ast.expr, name: str) -> list[Symbol]:
        kinds = self._kinds(holder)
        return [*self.symbols.members(kinds, _ATTRIBUTES, name), *self.symbols.fields(kinds, name)]

    def _argument(self, callee: ast.expr, arguments: list[ast.expr], name: str) -> list[Symbol]:
        if not isinstance(callee, ast.Name):
            return []
        is_replace = self.scope.get(callee.id) == [Symbol(OUTSIDE, "replace")] and arguments
        kinds = self._kinds(arguments[0] if is_replace else callee)
        return [*self.symbols.members(kinds, ["params"], name), *self.symbols.fields(kinds, name)]

    def _kinds(self, node: ast.expr) -> list[Route]:
        """The events and definitions that the value may be, or hold: a queue of jobs counts as a job."""
        match node:
            case ast.Name(name):
                return self.local[name] if name in self.local else self.symbols.kinds_of(self.scope.get(name, ()))
            case ast.Attribute(holder, name):
                return self.symbols.kinds_of(self._attribute(holder, name))
            case ast.Subscript(holder) | ast.Call(ast.Attribute(holder)):
                return self._kinds(holder)
            case ast.Call(callee, arguments):
                return self._kinds(callee) or [kind for argument in arguments[:1] for kind in self._kinds(argument)]
            case ast.IfExp(_, first, second):
                return list(dict.fromkeys([*self._kinds(first), *self._kinds(second)]))
        return []

    def _span(self, node: ast.expr | ast.stmt | ast.keyword) -> tuple[int, int]:
        return self._index(node.lineno, node.col_offset), self._index(node.end_lineno, node.end_col_offset)

    def _index(self, line: int | None, byte_offset: int | None) -> int:
        row = min(max(line or 1, 1), len(self.lines)) - 1
        before = self.lines[row].encode()[:byte_offset].decode(errors="ignore")
        return sum(map(len, self.lines[:row])) + row + len(before)
