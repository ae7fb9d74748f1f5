"""Rules as plain data. A rule's nodes are numbered by slot: matched ones first, in the pattern's order."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from ..metamodel.diagnostics import Position
from ..metamodel.text import Text
from .expressions import Expression


@dataclass(frozen=True)
class NodePattern:
    name: Text
    slot: int
    # None accepts any type. A node to create has exactly one.
    types: frozenset[str] | None
    attributes: dict[str, Expression]


class EdgePattern(NamedTuple):
    source: int
    label: str
    target: int
    text: Text


@dataclass(frozen=True)
class Pattern:
    """A rule's `match` or `create`, or a negative condition. The slots of the last two follow those of `match`."""

    nodes: tuple[NodePattern, ...]
    edges: tuple[EdgePattern, ...]
    conditions: tuple[Expression, ...]
    position: Position


class Assignment(NamedTuple):
    slot: int
    attribute: str
    value: Expression
    position: Position


class Emit(NamedTuple):
    template: Text
    to: Text
    prepend: bool


@dataclass(frozen=True, eq=False)
class Rule:
    name: Text
    doc: str
    priority: float
    match: Pattern
    forbid: tuple[Pattern, ...]
    refuse: Text | None
    emit: tuple[Emit, ...]
    delete_nodes: tuple[int, ...]
    delete_edges: tuple[EdgePattern, ...]
    create: Pattern
    set: tuple[Assignment, ...]
    append: tuple[Assignment, ...]


def matches(held: object, wanted: object) -> bool:
    """Whether an attribute's value fits a pattern's. A missing attribute matches False, but not 0."""
    return bool(held == wanted) or (held is None and wanted is False)
