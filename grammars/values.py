"""Copies of attribute values, made only as deep as they must be."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from ..metamodel.diagnostics import Position
from ..metamodel.text import Text
from .graph import Collected, Node

# Values that hold no others.
PLAIN = frozenset({type(None), bool, int, float, str, Text, Position})
_SEQUENCES = (list, tuple, set, frozenset)


def unshared(value: Any) -> Any:
    """`value` as it is now, whatever `append` does later to a list in it."""
    if isinstance(value, Iterator):
        # A generator would read the graph after the rewrite, and only once.
        value = list(value)
    return replace_nodes(value, lambda node: node)


def replace_nodes(value: Any, replace: Callable[[Node], Node]) -> Any:
    """`value` with each node replaced and each collected list copied; `value` itself if that changes nothing."""
    kind = type(value)
    if kind is Node:
        return replace(value)
    if kind is Collected:
        return [replace_nodes(each, replace) for each in value]
    if kind in _SEQUENCES:
        items = [each if type(each) in PLAIN else replace_nodes(each, replace) for each in value]
        return value if all(new is old for new, old in zip(items, value, strict=True)) else kind(items)
    if kind is dict:
        pairs = list(value.items())
        replaced = replace_nodes(pairs, replace)
        return value if replaced is pairs else dict(replaced)
    return value
