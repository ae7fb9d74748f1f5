"""The geometry of a cell space: neighbourhoods, and where each cell lies in one flat array."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod
from operator import mul
from typing import Any, NoReturn, TypeAlias

from .errors import SimulationError
from .limits import CELLS, NEIGHBOURS
from .values import as_int

Coordinates: TypeAlias = tuple[int, ...]


def spelled(coordinates: Sequence[int]) -> str:
    return f"({', '.join(map(str, coordinates))})"


def checked_size(size: Sequence[int]) -> Coordinates:
    lengths = tuple(map(as_int, size))
    if min(lengths) < 1:
        raise SimulationError(f"a space needs at least one cell along each axis, but its size is {spelled(lengths)}")
    _check_cells(prod(lengths))
    return lengths


def _check_cells(cells: int) -> None:
    if cells > CELLS.value():
        raise SimulationError(f"the space needs more than {CELLS.value():,} cells", hint=CELLS.hint)


def offsets_within(radius: int, dimensions: int, diagonal: bool) -> list[Coordinates]:
    """Moore's neighbourhood, or without `diagonal` von Neumann's, in ascending order and without the cell itself."""
    if as_int(radius) < 0:
        raise SimulationError(f"the radius is negative: {radius}")
    offsets: list[Coordinates] = [()]
    for _ in range(dimensions):
        reaches = [radius if diagonal else radius - sum(map(abs, offset)) for offset in offsets]
        if sum(2 * reach + 1 for reach in reaches) - 1 > NEIGHBOURS.value():
            raise SimulationError(f"a cell has more than {NEIGHBOURS.value():,} neighbours", hint=NEIGHBOURS.hint)
        offsets = [(*begun, k) for begun, reach in zip(offsets, reaches, strict=True) for k in range(-reach, reach + 1)]
    return [offset for offset in offsets if any(offset)]


def coordinates_of(given: Any, dimensions: int) -> list[Coordinates]:
    """A list holds several positions or offsets, and anything else is one. In one dimension a number will do."""
    found = [each if isinstance(each, tuple) else (each,) for each in (given if isinstance(given, list) else [given])]
    for each in found:
        if len(each) != dimensions:
            raise SimulationError(f"expected {dimensions} coordinate{'s' * (dimensions > 1)}, not {len(each)}")
    return [tuple(map(as_int, each)) for each in found]


def beyond(position: Coordinates, size: Coordinates) -> str | None:
    """What is wrong with a position, if it names no cell."""
    if all(0 <= x < length for x, length in zip(position, size, strict=True)):
        return None
    return f"there is no cell {spelled(position)} in a space of size {spelled(size)}"


def not_a_neighbour(offset: Coordinates) -> str:
    return f"the offset {spelled(offset)} is not among the 'neighbours'"


class Steps(dict[Coordinates, int]):
    """How far along the flat array each neighbour lies."""

    def __missing__(self, offset: Coordinates) -> NoReturn:
        raise SimulationError(not_a_neighbour(offset))


class Grid:
    """The array has a margin as wide as the neighbourhood, so every cell finds its neighbours by the same steps.

    The margin of an open space holds a constant. That of a wrapped one mirrors the cells on the far side.
    """

    def __init__(self, size: Coordinates, offsets: Sequence[Coordinates], wrapped: bool) -> None:
        self.size = size
        itself = (0,) * len(size)
        short = {offset: tuple(map(_wrap if wrapped else _clamp, offset, size)) for offset in (itself, *offsets)}
        self._margin = [max(map(abs, along)) for along in zip(*short.values(), strict=True)]
        padded = [length + 2 * margin for length, margin in zip(size, self._margin, strict=True)]
        self.length = prod(padded)
        # In many dimensions the margin is far larger than the space.
        _check_cells(self.length // 4)
        self._strides = [prod(padded[axis + 1 :]) for axis in range(len(size))]
        self._first = self._distance(self._margin)
        self.steps = Steps({offset: self._distance(reduced) for offset, reduced in short.items()})
        self.around = [self.steps[offset] for offset in offsets]
        self._reach = set(self.steps.values())
        self._homes = dict(self._mirrored()) if wrapped else {}
        self.mirrors: dict[int, list[int]] = {}
        for mirror, home in self._homes.items():
            self.mirrors.setdefault(home, []).append(mirror)

    def _distance(self, offset: Sequence[int]) -> int:
        return sum(map(mul, offset, self._strides))

    def _mirrored(self) -> Iterator[tuple[int, int]]:
        """Each place in the margin, with the cell that it shows."""
        *leading, last = (range(-m, length + m) for length, m in zip(self.size, self._margin, strict=True))
        ends = [*range(last.start, 0), *range(self.size[-1], last.stop)]
        for row in product(*leading):
            home = tuple(x % length for x, length in zip(row, self.size, strict=False))
            start, home_start = self._first + self._distance(row), self._first + self._distance(home)
            for x in ends if row == home else last:
                yield start + x, home_start + x % self.size[-1]

    def place(self, position: Coordinates) -> int:
        if problem := beyond(position, self.size):
            raise SimulationError(problem)
        return self._first + self._distance(position)

    def position(self, place: int) -> Coordinates:
        position = []
        for stride, margin in zip(self._strides, self._margin, strict=True):
            x, place = divmod(place, stride)
            position.append(x - margin)
        return tuple(position)

    def rows(self) -> Iterator[slice]:
        """Where each run of cells along the last axis lies."""
        for row in product(*map(range, self.size[:-1])):
            start = self._first + self._distance(row)
            yield slice(start, start + self.size[-1])

    def places(self) -> Iterator[int]:
        for row in self.rows():
            yield from range(row.start, row.stop)

    def readers(self, places: Sequence[int]) -> list[int]:
        """In order, the cells that have one of `places` as a neighbour. In an open space some lie in the margin."""
        found = {place - step for step in self._reach for place in places}
        mirrors = self._homes.keys() & found
        found -= mirrors
        found.update(map(self._homes.__getitem__, mirrors))
        return sorted(found)


def _wrap(distance: int, length: int) -> int:
    """The shortest way to the same cell."""
    return (distance + length // 2) % length - length // 2


def _clamp(distance: int, length: int) -> int:
    """All that lies beyond the border is alike."""
    return max(-length, min(distance, length))
