"""The parts of a cell space that are lists of coordinates: its size, its neighbours and `at`."""

from __future__ import annotations

import ast
from typing import NamedTuple

from .diagnostics import fault
from .scripts import locate, parse_expression
from .text import Sequence, Text, Value, excerpt, located, places_of, traced

NEIGHBOURHOODS = ("moore", "von_neumann")


class Neighbourhood(NamedTuple):
    """The attributes of a `Space` that its key `neighbours` gives."""

    neighbourhood: str
    radius: Text | None = None
    offsets: Text | None = None


def joined(value: Value, nested: bool = False) -> Text:
    """A YAML list as the Python that it resembles, still located. A list within it becomes a tuple."""
    if not isinstance(value, Sequence):
        assert isinstance(value, Text)
        return value
    if not value:
        return located("()" if nested else "[]", value.position)
    text, places = "(" * nested, [value.position] * nested
    for index, entry in enumerate(joined(entry, nested=True) for entry in value):
        text += ", " * bool(index) + entry
        places += [entry.position] * (2 * bool(index)) + places_of(entry)
    return traced(text + ")" * nested, value.position, places + places[-1:] * nested)


def parse_size(text: str) -> list[ast.expr]:
    """The length of each axis."""
    tree = parse_expression(text)
    lengths = tree.elts if isinstance(tree, ast.Tuple | ast.List) else [tree]
    if not lengths or any(isinstance(each, ast.Starred | ast.GeneratorExp | ast.ListComp) for each in lengths):
        raise fault("'size' must list the length of each axis", locate(text, tree), "size: [rows, columns]")
    return lengths


def parse_positions(text: str, dimensions: int) -> ast.expr:
    """An expression that yields one position or offset, or a list of them."""
    tree = parse_expression(text)
    match tree:
        case ast.GeneratorExp(position, clauses):
            return ast.copy_location(ast.ListComp(position, clauses), tree)
        case ast.Tuple(parts) if dimensions == 1 or any(isinstance(part, ast.Tuple) for part in parts):
            return ast.copy_location(ast.List(parts, ast.Load()), tree)
    return tree


def split_neighbourhood(text: Text | None) -> Neighbourhood:
    if text is None:
        return Neighbourhood(NEIGHBOURHOODS[0])
    match parse_expression(text):
        case ast.Name(name) if name in NEIGHBOURHOODS:
            return Neighbourhood(name)
        case ast.Call(ast.Name(name), arguments, keywords) as call if name in NEIGHBOURHOODS:
            if len(arguments) != 1 or keywords or not text.startswith(name):
                raise fault(f"{name} takes its radius, and nothing else", locate(text, call), f"write {name}(2)")
            return Neighbourhood(name, radius=excerpt(text, text.index("(") + 1, text.rindex(")")))
    return Neighbourhood("listed", offsets=text)
