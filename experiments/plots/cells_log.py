"""Reads a cell log, keeping the slice that is to be drawn."""

from __future__ import annotations

import codecs
import csv
import re
from array import array
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import inf, nan
from pathlib import Path
from typing import IO, Any

import numpy as np

from ...metamodel.diagnostics import Position, fault
from ...runtime.limits import CELLS

_HEADER = re.compile(r'"?time\w*"?([,;\t])("?x[0-9]+"?\1)+"?value"?\s*', re.IGNORECASE)


@dataclass(frozen=True)
class Changes:
    """The rows of a slice in order of time. `cells` are indexes into an array of `shape`, whose axes are `axes`."""

    axes: list[str]
    fixed: dict[str, int]
    shape: tuple[int, ...]
    times: Any
    cells: Any
    values: Any

    def frames(self, moments: Any) -> Iterator[Any]:
        """The slice at each of the ascending `moments`, with NaN where a cell is undefined."""
        frame, done = np.full(self.shape, nan), 0
        for stop in np.searchsorted(self.times, moments, side="right"):
            # A cell's last row counts, and NumPy does not promise that of a repeated index.
            cells, last = np.unique(self.cells[done:stop][::-1], return_index=True)
            frame.flat[cells] = self.values[done:stop][::-1][last]
            done = stop
            yield frame.copy()


def _opened(path: Path) -> IO[str]:
    with path.open("rb") as file:
        is_wide = file.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
    return path.open(encoding="utf-16" if is_wide else "utf-8-sig", errors="replace", newline="")


def is_cell_log(path: Path) -> bool:
    with _opened(path) as file:
        return _HEADER.fullmatch(file.readline(10_000)) is not None


def read_changes(path: Path, chosen: Mapping[str, int]) -> Changes:
    """Of the axes that `chosen` leaves free, those after the first two are fixed at 0."""
    with _opened(path) as file:
        header = _HEADER.fullmatch(line := file.readline())
        assert header
        names = [f"x{axis}" for axis in range(line.count(header[1]) - 1)]
        axes = [name for name in names if name not in chosen][:2]
        if not axes or chosen.keys() - set(names):
            raise fault(f"--slice must fix some of the axes {', '.join(names)}, but not all")
        fixed = {name: chosen.get(name, 0) for name in names if name not in axes}
        drawn, wanted = list(map(names.index, axes)), [(names.index(name), x) for name, x in fixed.items()]
        times, positions, values = array("d"), array("q"), array("d")
        for time, position, value in _rows(file, header[1], len(names), str(path)):
            if all(position[axis] == x for axis, x in wanted):
                times.append(time)
                positions.extend([position[axis] for axis in drawn])
                values.append(value)
    if not times:
        raise fault(f"{path} has no cells{' in that slice' if fixed else ''}")
    coordinates = np.array(positions).reshape(-1, len(axes))
    shape = tuple(int(last) + 1 for last in coordinates.max(axis=0))
    if np.prod(shape, dtype=float) > CELLS.value():
        raise fault(f"{path} describes more than {CELLS.value():,} cells", hint=CELLS.hint)
    order, cells = np.argsort(times, kind="stable"), np.ravel_multi_index(tuple(coordinates.T), shape)
    return Changes(axes, fixed, shape, np.array(times)[order], cells[order], np.array(values)[order])


def _rows(file: IO[str], separator: str, dimensions: int, name: str) -> Iterator[tuple[float, list[int], float]]:
    reader = csv.reader(file, delimiter=separator)
    try:
        for first, *coordinates, last in filter(any, reader):
            time, position = float(first.replace(",", ".")), list(map(int, coordinates))
            if len(position) != dimensions or not all(0 <= x < 2**31 for x in position) or not 0 <= time < inf:
                raise ValueError
            yield time, position, nan if last.strip() == "?" else float(last.replace(",", "."))
    except (ValueError, csv.Error):
        message = f"expected a time, {dimensions} coordinate{'s' * (dimensions > 1)} and a value"
        raise fault(message, Position(name, reader.line_num + 1, 1)) from None
