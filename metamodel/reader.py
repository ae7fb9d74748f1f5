"""Reads YAML into values that keep their text and their place."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from ..runtime.decoding import read_text
from ..runtime.errors import SimulationError
from ..runtime.limits import ALIAS_NODES, NESTING
from .diagnostics import DevsmithError, Diagnostic, Position, fault, from_runtime
from .scalars import locate_scalar
from .text import Mapping, Sequence, Text, Value, located

_Parser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]")


def read_yaml(path: str | Path, problems: list[Diagnostic]) -> Value:
    """The document in a file. Errors that leave it readable go to `problems`; others raise DevsmithError."""
    try:
        text = read_text(path)
    except SimulationError as error:
        raise DevsmithError(from_runtime(error)) from error
    return parse_yaml(text, str(path), problems)


def parse_yaml(text: str, file: str, problems: list[Diagnostic]) -> Value:
    """As `read_yaml`, for text that is already in memory."""
    try:
        return _Composer(text, file, problems).compose()
    except SimulationError as error:
        raise DevsmithError(from_runtime(error)) from error
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        raise fault(
            f"this is not valid YAML: {error.problem}", Position(file, mark.line + 1, mark.column + 1) if mark else None
        ) from error
    except yaml.YAMLError as error:
        raise fault(f"this is not valid YAML: {error}", Position(file, 1, 1)) from error


@dataclass(slots=True)
class _Node:
    """A value, with the count of values and the levels that it would have with its aliases written out."""

    value: Value
    anchor: str | None = None
    size: int = 1
    height: int = 0
    key: Value | None = None


class _Composer:
    """Builds the tree with a stack of its own, as the parser's composer recurses in C and can crash."""

    def __init__(self, text: str, file: str, problems: list[Diagnostic]) -> None:
        self.text = text
        self.lines = text.split("\n")
        self.file = file
        self.problems = problems
        self.open: list[_Node] = []
        self.anchors: dict[str, _Node] = {}
        self.documents: list[Value] = []
        self.aliased = 0
        self.max_nesting = NESTING.value()
        self.max_aliased = ALIAS_NODES.value()

    def compose(self) -> Value:
        for event in yaml.parse(self.text, _Parser):
            if isinstance(event, yaml.ScalarEvent):
                self._add(_Node(self._scalar(event), event.anchor))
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

    def _position(self, mark: Any) -> Position:
        return Position(self.file, mark.line + 1, mark.column + 1)

    def _scalar(self, event: yaml.ScalarEvent) -> Text:
        start, end = self._position(event.start_mark), self._position(event.end_mark)
        return locate_scalar(event.value, event.style or "", start, end, self.lines)

    def _begin(self, event: yaml.CollectionStartEvent) -> None:
        value = Mapping() if isinstance(event, yaml.MappingStartEvent) else Sequence()
        value.position = self._position(event.start_mark)
        if event.flow_style:
            value.flow, value.line = True, self.lines[value.position.line - 1]
        self._check_nesting(1, value.position)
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
            raise fault(f"no complete value above has the anchor '&{event.anchor}'", position)
        self.aliased += original.size
        if self.aliased > self.max_aliased:
            raise fault(f"aliases expand to more than {self.max_aliased:,} values", position, ALIAS_NODES.hint)
        self._check_nesting(original.height, position)
        return _Node(original.value, None, original.size, original.height)

    def _check_nesting(self, height: int, position: Position) -> None:
        if len(self.open) + height > self.max_nesting:
            raise fault(f"values are nested more than {self.max_nesting:,} deep", position, NESTING.hint)

    def _add(self, node: _Node) -> None:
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
            self._store(parent.value, parent.key, node.value)
            parent.key = None

    def _store(self, mapping: Mapping, key: Value, value: Value) -> None:
        if not isinstance(key, Text):
            self.problems.append(Diagnostic("a key must be text, not a list or a mapping", key.position))
        elif key in mapping:
            first = next(known for known in mapping if known == key)
            self.problems.append(
                Diagnostic(f"repeated key '{key}'", key.position, f"the first is on line {first.position.line}")
            )
        else:
            mapping[key] = value

    def _merge(self, mapping: Mapping) -> None:
        """Puts the entries that `<<` names in its place. The mapping's own entries win, then the earlier source's."""
        entries = list(mapping.items())
        own = {key: (key, value) for key, value in entries}
        mapping.clear()
        for key, value in entries:
            if key != "<<" or key.style:
                mapping.setdefault(key, value)
                continue
            for source in value if isinstance(value, Sequence) else [value]:
                if not isinstance(source, Mapping):
                    self.problems.append(Diagnostic("'<<' merges a mapping or a list of mappings", key.position))
                    continue
                for entry in source.items():
                    mapping.setdefault(*own.get(entry[0], entry))
