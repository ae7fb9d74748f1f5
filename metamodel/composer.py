"""Builds a tree of located values from the YAML parser's events."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

import yaml

from ..runtime.limits import ALIAS_NODES, FILE_BYTES, NESTING
from .diagnostics import Diagnostic, Position, fault, suggest
from .scalars import locate_scalar
from .text import Mapping, Sequence, Text, Value, is_empty, located
from .traps import LONGEST_LINE, is_balanced

_Parser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
# YAML 1.1 ends a line at these. Editors and YAML 1.2 do not, so the parser is given stand-ins.
_OLD_LINE_ENDS = "\x85\u2028\u2029"
_STAND_INS = "\ufdd0\ufdd1\ufdd2"
# A value in memory takes far more than its text, so the limit on a file's size also bounds their number.
_BYTES_PER_VALUE = 32
# An alias of a long script costs as much as one of many values.
_CHARACTERS_PER_VALUE = 50
_STANDARD_TAG = re.compile(r"tag:yaml\.org,2002:(str|int|float|bool|null|map|seq|merge)")


@dataclass(slots=True)
class _Node:
    """A value, with the count of values and the levels that it would have with its aliases written out."""

    value: Value
    anchor: str | None = None
    size: int = 1
    height: int = 0
    # For a mapping: the key that awaits its value, and the line of each key so far.
    key: Value | None = None
    lines: dict[str, int] = field(default_factory=dict)


class Composer:
    """Builds the tree with a stack of its own, as the parser's composer recurses in C and can crash."""

    def __init__(self, lines: list[str], file: str) -> None:
        self.lines = lines
        self.file = file
        self.problems: list[Diagnostic] = []
        # Rows that parsed, but probably not as they were meant, each with the bracket that an earlier row left open.
        self.suspects: dict[int, str] = {}
        self.last_row = 0
        self.no_break_row: int | None = None
        self.restore: dict[int, int] = {}
        self.open: list[_Node] = []
        self.anchors: dict[str, _Node] = {}
        self.documents: list[Value] = []
        self.aliased = 0
        self.max_nesting = NESTING.value()
        self.values = 0
        self.max_values = max(FILE_BYTES.value(), FILE_BYTES.default) // _BYTES_PER_VALUE
        self.max_aliased = ALIAS_NODES.value()

    def compose(self) -> Value:
        """Raises the parser's own errors as they are."""
        text = "\n".join(self.lines)
        if any(character in text for character in _OLD_LINE_ENDS):
            text = text.translate(str.maketrans(_OLD_LINE_ENDS, _STAND_INS))
            self.restore = str.maketrans(_STAND_INS, _OLD_LINE_ENDS)
        for event in yaml.parse(text, _Parser):
            if isinstance(event, yaml.ScalarEvent):
                self._add(_Node(self._scalar(event), event.anchor, 1 + len(event.value) // _CHARACTERS_PER_VALUE))
            elif isinstance(event, yaml.CollectionStartEvent):
                self._begin(event)
            elif isinstance(event, yaml.CollectionEndEvent):
                self._add(self._finish(event))
            elif isinstance(event, yaml.AliasEvent):
                self._add(self._alias(event))
        documents = [document for document in self.documents if document != ""]
        if len(documents) > 1:
            hint = "remove the '---' above it, or move what follows to a file of its own"
            raise fault("a second YAML document starts here", documents[1].position, hint)
        return documents[0] if documents else located("", Position(self.file, 1, 1))

    def opener(self, row: int) -> str:
        """The bracket of the innermost `{...}` or `[...]` that is open from before `row`."""
        for node in reversed(self.open):
            if not isinstance(node.value, Text) and node.value.flow and node.value.position.line <= row:
                return "{" if isinstance(node.value, Mapping) else "["
        return ""

    def _suspect(self, position: Position) -> None:
        self.suspects.setdefault(position.line - 1, self.opener(position.line - 1))

    def _check_tag(self, tag: str | None, position: Position) -> None:
        if tag and not _STANDARD_TAG.fullmatch(tag):
            self._suspect(position)
            hint = "put the value in quotes if the '!' is part of it"
            self.problems.append(Diagnostic("YAML tags mean nothing here", position, hint))

    def _position(self, mark: Any) -> Position:
        return Position(self.file, mark.line + 1, mark.column + 1)

    def _scalar(self, event: yaml.ScalarEvent) -> Text:
        start, end = self._position(event.start_mark), self._position(event.end_mark)
        self.last_row = start.line - 1
        self._check_tag(event.tag, start)
        value = event.value.translate(self.restore) if self.restore else event.value
        text = locate_scalar(value, event.style or "", start, end, self.lines)
        if value[:1] == "\xa0" and self.no_break_row is None and not self.lines[self.last_row][: start.column].strip():
            self.no_break_row = self.last_row
        if self.open and not text.style and _is_cut_short(text, self.open[-1]):
            self._suspect(start)
        return text

    def _begin(self, event: yaml.CollectionStartEvent) -> None:
        value = Mapping() if isinstance(event, yaml.MappingStartEvent) else Sequence()
        value.position = self._position(event.start_mark)
        if event.flow_style:
            value.flow, value.line = True, self.lines[value.position.line - 1]
        self._check_nesting(1, value.position)
        self._check_tag(event.tag, value.position)
        self.open.append(_Node(value, event.anchor, height=1))

    def _finish(self, event: yaml.CollectionEndEvent) -> _Node:
        node = self.open.pop()
        value = node.value
        if not isinstance(value, Text) and value.flow:
            value.end = self._position(event.end_mark)
        if isinstance(value, Mapping) and "<<" in value:
            self._merge(value)
        return node

    def _alias(self, event: yaml.AliasEvent) -> _Node:
        position = self._position(event.start_mark)
        original = self.anchors.get(event.anchor or "")
        if original is None:
            hint = suggest(event.anchor or "", self.anchors) or "put the value in quotes if the '*' is part of it"
            self.last_row = position.line - 1
            mark: Any = event.start_mark
            problem = f"no complete value above has the anchor '&{event.anchor}'"
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=mark, note=hint)
        self.aliased += original.size
        if self.aliased > self.max_aliased:
            raise fault(f"aliases expand to more than {self.max_aliased:,} values", position, ALIAS_NODES.hint)
        self._check_nesting(original.height, position)
        return _Node(original.value, None, original.size, original.height)

    def _check_nesting(self, height: int, position: Position) -> None:
        if len(self.open) + height > self.max_nesting:
            raise fault(f"values are nested more than {self.max_nesting:,} deep", position, NESTING.hint)

    def _add(self, node: _Node) -> None:
        self.values += 1
        if self.values > self.max_values:
            raise fault(f"the file has more than {self.max_values:,} values", node.value.position, FILE_BYTES.hint)
        if node.anchor:
            self.anchors[node.anchor] = node
        if not self.open:
            self.documents.append(node.value)
            return
        parent = self.open[-1]
        parent.size += node.size
        parent.height = max(parent.height, node.height + 1)
        parent.value.end = node.value.end
        if isinstance(parent.value, Sequence):
            parent.value.append(node.value)
        elif parent.key is None:
            parent.key = node.value
        elif isinstance(parent.value, Mapping):
            self._store(parent, parent.value, parent.key, node.value)
            parent.key = None

    def _store(self, node: _Node, mapping: Mapping, key: Value, value: Value) -> None:
        if not isinstance(key, Text):
            self._suspect(key.position)
            self.problems.append(Diagnostic("a key must be text, not a list or a mapping", key.position))
        elif key not in mapping:
            mapping[key] = value
            node.lines[key] = key.position.line
        elif key == "<<":
            mapping[key] = Sequence([*_sources(mapping[key]), *_sources(value)])
        else:
            hint = f"the first is on line {node.lines[key]}"
            self.problems.append(Diagnostic(f"repeated key '{key}'", key.position, hint))
            # An anchored value must not grow, or aliases could expand past their limit.
            if not self.anchors:
                _absorb(mapping[key], value)

    def _merge(self, mapping: Mapping) -> None:
        """Puts the entries that `<<` names in its place. The mapping's own entries win, then the earlier source's."""
        entries = list(mapping.items())
        own = {key: (key, value) for key, value in entries}
        mapping.clear()
        for key, value in entries:
            if key != "<<" or key.style:
                mapping.setdefault(key, value)
                continue
            for source in _sources(value):
                if not isinstance(source, Mapping):
                    self.problems.append(Diagnostic("'<<' merges a mapping or a list of mappings", key.position))
                    continue
                for entry in source.items():
                    mapping.setdefault(*own.get(entry[0], entry))


def _sources(value: Value) -> list[Value]:
    return value if isinstance(value, Sequence) else [value]


def _is_cut_short(text: Text, parent: _Node) -> bool:
    """Whether a plain scalar looks like a piece of a script that a comma in `{...}` or `[...]` has split."""
    if isinstance(parent.value, Text) or not parent.value.flow:
        return False
    if not text and isinstance(parent.key, Text) and isinstance(parent.value, Mapping):
        before = next(reversed(parent.value.values()), "")
        return isinstance(before, Text) and not is_empty(before) and not parent.key.isidentifier()
    return len(text) <= LONGEST_LINE and not is_balanced(text)


def _absorb(first: Value, repeat: Value) -> None:
    """Keeps what a repeated section holds, so that it is not also reported as missing."""
    if isinstance(first, Mapping) and isinstance(repeat, Mapping) and not any(key in first for key in repeat):
        first.update(repeat)
    elif isinstance(first, Sequence) and isinstance(repeat, Sequence):
        first += repeat
