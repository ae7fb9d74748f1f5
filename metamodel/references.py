"""Finds where a script mentions top-level names, and replaces such mentions in its text."""

from __future__ import annotations

import ast
import re
from collections.abc import Collection, Iterator
from itertools import accumulate
from typing import NamedTuple

from .diagnostics import DevsmithError
from .scripts import bound_names, name_bound_by, outer_names, parse_formula, parse_script, scope_nodes
from .structure import parse_clauses, parse_path
from .text import Text, places_of, traced


class Mention(NamedTuple):
    """`name` at `text[start:end]`. If an attribute follows, `member` is its name and it ends at `member_end`."""

    name: str
    start: int
    end: int
    member: str | None = None
    member_end: int = 0
    # What precedes a new name: `import json` must become `import json as other`.
    prefix: str = ""


def mentions_in_script(text: str, hidden: Collection[str]) -> list[Mention]:
    """A script that does not parse has none, here and below; the checks report it."""
    try:
        tree = parse_formula(text)
    except DevsmithError:
        return []
    declared = list(_Finder(text).declared_global(tree))
    local = bound_names(tree) - {each.name for each in declared}
    return [
        each for each in (*_Finder(text).names(tree), *declared) if each.name not in hidden and each.name not in local
    ]


def mentions_in_code(text: str) -> list[Mention]:
    """Definitions and imports count as well."""
    try:
        tree = parse_script(text)
    except DevsmithError:
        return []
    finder = _Finder(text)
    return [*finder.names(tree), *finder.declared_global(tree), *finder.bindings(tree)]


def mentions_in_clauses(text: str, hidden: Collection[str]) -> tuple[list[Mention], set[str]]:
    """With them, the loop variables."""
    try:
        clauses = parse_clauses(text)
    except DevsmithError:
        return [], set()
    finder = _Finder(text)
    found: list[Mention] = []
    loop: set[str] = set()
    for clause in clauses:
        if clause.iterable and clause.target:
            found += [each for each in finder.names(clause.iterable) if each.name not in loop]
            loop |= bound_names(clause.target)
        found += [each for condition in clause.conditions for each in finder.names(condition) if each.name not in loop]
    return [each for each in found if each.name not in hidden], loop


def mentions_in_path(text: str, hidden: Collection[str]) -> list[Mention]:
    try:
        indexes = [segment.index for segment in parse_path(text) if segment.index]
    except DevsmithError:
        return []
    return [each for index in indexes for each in _Finder(text).names(index) if each.name not in hidden]


def code_names(text: str) -> dict[str, str | None]:
    """The names that `code` binds, each with the dotted name that it imports if that is all it does.

    `*` stands for a star import, and for code that does not parse: either may bind anything.
    """
    try:
        tree = parse_script(text)
    except DevsmithError:
        return {"*": None}
    names: dict[str, str | None] = {}
    origins: dict[ast.AST, str] = {}
    for node in scope_nodes([tree]):
        if isinstance(node, ast.ImportFrom):
            origins |= {alias: f"{'.' * node.level}{node.module or ''}.{alias.name}" for alias in node.names}
        elif isinstance(node, ast.Import):
            origins |= {alias: alias.name if alias.asname else alias.name.partition(".")[0] for alias in node.names}
        elif name := name_bound_by(node) or (node.name if isinstance(node, ast.alias) else None):
            origin = origins.get(node)
            names[name] = origin if names.get(name, origin) == origin else None
    return names


def splice(text: Text, edits: dict[tuple[int, int], str]) -> Text:
    """`text` with each span replaced. Every other character keeps its place in the file."""
    old = places_of(text)
    parts, places, done = [], [], 0
    for (start, end), replacement in sorted(edits.items()):
        parts += [text[done:start], replacement]
        places += old[done:start] + [old[min(start + offset, end - 1)] for offset in range(len(replacement))]
        done = end
    result = traced("".join(parts) + text[done:], text.position, places + old[done:])
    result.end, result.style = text.end, text.style
    return result


class _Finder:
    def __init__(self, text: str) -> None:
        self.text = text
        self.lines = text.split("\n")
        self.line_starts = [0, *accumulate(len(line) + 1 for line in self.lines)]

    def names(self, tree: ast.AST) -> Iterator[Mention]:
        attributes = {node.value: node for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
        for node in outer_names(tree):
            start, end = self._span(node)
            attribute = attributes.get(node)
            if self.text[start:end] != node.id:
                yield from self._in_long_f_string(node, tree)
            elif attribute and self.text[(whole := self._span(attribute))[0]] != "(":
                yield Mention(node.id, start, end, attribute.attr, whole[1])
            else:
                yield Mention(node.id, start, end)

    def declared_global(self, tree: ast.AST) -> Iterator[Mention]:
        for node in ast.walk(tree):
            if isinstance(node, ast.Global):
                words = list(re.compile(r"\w+").finditer(self.text, *self._span(node)))
                yield from (Mention(word[0], *word.span()) for word in words[1:])

    def bindings(self, tree: ast.AST) -> Iterator[Mention]:
        """Where the top scope binds a name other than by assignment."""
        for node in scope_nodes([tree]):
            name = name_bound_by(node)
            if not name or isinstance(node, ast.Name):
                continue
            span = self._span(node)
            if isinstance(node, ast.alias) and not node.asname:
                yield Mention(name, *span, prefix=f"{node.name}, {name} as " if "." in node.name else f"{name} as ")
                continue
            heads_a_block = isinstance(node, ast.stmt | ast.ExceptHandler)
            pattern = rf"\b(?:def|class|as)\s+({name})\b" if heads_a_block else rf"\b({name})\W*$"
            if found := re.compile(pattern).search(self.text, *span):
                yield Mention(name, *found.span(1))

    def _in_long_f_string(self, name: ast.Name, tree: ast.AST) -> Iterator[Mention]:
        """Python 3.11 misplaces the names in an f-string of several lines, so look between its braces."""
        strings = (node for node in ast.walk(tree) if isinstance(node, ast.JoinedStr) and name in ast.walk(node))
        if not (string := next(strings, None)):
            return
        word = re.compile(rf"""(?<![\w.'"]){name.id}\b(?:\.(\w+))?""")
        for braces in re.compile(r"\{\{|\{[^}]*").finditer(self.text, *self._span(string)):
            for found in word.finditer(self.text, *braces.span()):
                yield Mention(name.id, found.start(), found.start() + len(name.id), found[1], found.end())

    def _span(self, node: ast.AST) -> tuple[int, int]:
        place = vars(node)
        return self._index(place["lineno"], place["col_offset"]), self._index(
            place["end_lineno"], place["end_col_offset"]
        )

    def _index(self, line: int, byte_offset: int) -> int:
        row = min(max(line, 1), len(self.lines)) - 1
        if self.lines[row].isascii():
            return self.line_starts[row] + byte_offset
        return self.line_starts[row] + len(self.lines[row].encode()[:byte_offset].decode(errors="ignore"))
