"""Checks the YAML that a file has become, and places what is wrong in that file."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import yaml

from ...metamodel.diagnostics import Diagnostic, Position
from ...metamodel.loading import examine
from ...metamodel.text import Text


def findings(text: str, document: dict[str, Any], start: Position) -> list[Diagnostic]:
    """`text` is `document` laid out."""
    with TemporaryDirectory() as folder:
        draft = Path(folder, "model.yaml")
        draft.write_text(text, encoding="utf-8")
        found = examine(draft)[1]
    places = [((0, 0), start), *_places(yaml.compose(text, yaml.BaseLoader), document)] if found else []

    def moved(finding: Diagnostic) -> Diagnostic:
        at = finding.position[1:] if finding.position else (0, 0)
        return replace(finding, position=max(pair for pair in places if pair[0] <= at)[1])

    return list(map(moved, found))


def _places(node: Any, data: Any) -> Iterator[tuple[tuple[int, int], Position]]:
    """Where texts begin in the YAML, and where they came from."""
    line, column = node.start_mark.line + 1, node.start_mark.column + 1
    if isinstance(data, Text):
        yield (line, column), data.position
        if getattr(node, "style", None) == "|":
            yield from (((line + number, 0), place) for number, place in enumerate(data.starts, 1))
    elif isinstance(data, dict | list) and data:
        entries = [part for pair in data.items() for part in pair] if isinstance(data, dict) else data
        nodes = [part for pair in node.value for part in pair] if isinstance(data, dict) else node.value
        inner = [place for pair in zip(nodes, entries, strict=False) for place in _places(*pair)]
        # A fault of a whole entry is shown at its first part that has a place.
        yield from [((line, column), place) for _, place in inner[:1]] + inner
