"""Checks of a cell space that need parameter values: its size, and the positions and offsets that it names."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from functools import partial

from ...runtime.errors import SimulationError
from ...runtime.grid import Coordinates, beyond, checked_size, coordinates_of, not_a_neighbour, offsets_within
from ..diagnostics import Position
from ..evaluation import UNKNOWN, Evaluator
from ..positions import NEIGHBOURHOODS, parse_positions, parse_size
from ..scripts import locate, outer_names, parse_formula
from ..tables import read_table
from ..text import position_of
from ..types import ANY
from ..vocabulary import cell_names
from .cells import RULE_KEYS, is_built_in
from .constants import number_of, quietly, unknown_names
from .elements import Element
from .expansion import Instance
from .scope import Context


def faults_of_instance(
    context: Context, evaluator: Evaluator, instance: Instance
) -> Iterator[tuple[Element, str, Position | None, str | None]]:
    """What is certainly wrong for these parameter values: the element, the message, the place and a hint."""
    space = instance.definition
    dimensions, values = space["dimensions"], {**unknown_names(space), **instance.values}
    cell_values = dict.fromkeys([*cell_names(dimensions, ANY), "msg", "index", "now"], UNKNOWN) | values

    def coordinates(element: Element, key: str) -> list[Coordinates] | None:
        tree = quietly(partial(parse_positions, dimensions=dimensions), element[key])
        try:
            return coordinates_of(evaluator.value(tree, cell_values), dimensions)
        except SimulationError:
            return None

    size, offsets, key = None, coordinates(space, "offsets"), "size"
    lengths = [evaluator.value(length, values) for length in quietly(parse_size, space["size"]) or ()]
    radius = 1 if space["radius"] is None else number_of(evaluator, space, "radius", values)
    try:
        size = checked_size(lengths) if lengths and all(isinstance(each, int) for each in lengths) else None
        key = "radius"
        if space["neighbourhood"] in NEIGHBOURHOODS and isinstance(radius, int) and not evaluator.exhausted:
            offsets = offsets_within(radius, dimensions, space["neighbourhood"] == "moore")
            evaluator.spent += len(offsets) // 16
    except SimulationError as error:
        yield space, error.message, space.place(key), error.hint
    for element in [space, *space.sound("Rule")]:
        for key in ("delay", "tolerance"):
            if (number := number_of(evaluator, element, key, cell_values)) is not None and not number >= 0:
                yield element, f"'{key}' cannot be {'negative' if number < 0 else 'NaN'}", element.place(key), None
        if offsets is not None and is_built_in(context, space, "near"):
            for offset, place in _offsets_read(element, dimensions):
                if any(offset) and offset not in offsets:
                    yield element, not_a_neighbour(offset), place, "a cell is evaluated only when a neighbour changes"
    for element in [*space.sound("Initial"), *space.sound("Inlet")] if size else ():
        corners = coordinates(element, "at") if element["at"] else [(0,) * dimensions]
        for position, place in _cells_named(space, element, corners or []):
            if size and (problem := beyond(position, size)):
                yield element, problem, place, None
                break


def _offsets_read(element: Element, dimensions: int) -> Iterator[tuple[Coordinates, Position | None]]:
    """The constant offsets in calls of `near`, and their places."""
    for text in (element[key] for key in RULE_KEYS):
        tree = quietly(parse_formula, text) if text and "near" in text else None
        names = [name for name in outer_names(tree) if name.id == "near"] if tree else []
        if tree is None or any(not isinstance(name.ctx, ast.Load) for name in names):
            continue
        for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call) and node.func in names):
            offset = tuple(Evaluator((), 1000).value(argument, {}) for argument in call.args)
            if len(offset) == dimensions and all(isinstance(distance, int) for distance in offset):
                yield offset, locate(text, call) or element.source


def _cells_named(
    space: Element, element: Element, corners: list[Coordinates]
) -> Iterator[tuple[Coordinates, Position | None]]:
    """The positions of `at`, or for a table the ends of its runs, and their places."""
    if element["grid"] is None:
        yield from ((corner, element.place("at")) for corner in corners)
        return
    read = partial(read_table, dimensions=space["dimensions"], datatype=space.datatype)
    for run in (quietly(read, element["grid"]) if corners and space.datatype != ANY else None) or ():
        for corner in (corners[0], corners[-1]):
            *row, first = (x + distance for x, distance in zip(corner, run.start, strict=True))
            for last in (first, first + len(run.values) - 1):
                yield (*row, last), position_of(element["grid"], run.line) or element.source
