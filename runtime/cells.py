"""A Cell-DEVS space: one atomic model to the kernel, with a schedule of its own inside."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Iterator
from heapq import heappop, heappush
from math import inf
from typing import TYPE_CHECKING, Any

from .atomic import AtomicDEVS
from .errors import SimulationError
from .grid import Coordinates, Grid, checked_size, coordinates_of, offsets_within, spelled
from .ports import Bags

if TYPE_CHECKING:
    from .cell_log import CellLog

TIMINGS = ("transport", "inertial", "cdpp-transport")
# The numbers of the rules that apply to a place in the flat array; the zones follow.
_MARGIN, _OWN_RULES = 0, 1


def _identical(one: Any, other: Any) -> bool:
    return bool(one == other or (one != one and other != other))


class CellSpace(AtomicDEVS):
    """Generated classes lay the space out in `enterInitialState`, and hold its scripts. `at` is a cell's place."""

    tracedVariables = (("changes", "lastChanges"),)
    cellType: Callable[[Any], Any] = int
    isWrapped = False
    delayKind = TIMINGS[0]
    # The script that runs for each publication, if there is one.
    sendFromCell: Callable[[int, Any], None] | None = None

    def __init__(self) -> None:
        super().__init__()
        self.cellValues: list[Any] = []
        self.stepTo: dict[Coordinates, int] = {}
        self._tolerance = 0.0
        self._log: CellLog | None = None
        # The cell whose script is running.
        self._at: int | None = None
        # Until the first step, in which every cell publishes its initial value.
        self._is_new = True
        # What waits to be published, by time and cell. The heap may keep times whose values were all withdrawn.
        self._waiting: dict[float, dict[int, Any]] = {}
        self._times: list[float] = []
        # With inertial delays, the time of each cell's one waiting value.
        self._due: dict[int, float] = {}
        # What the cells that published in the last step held before it.
        self._before: dict[int, Any] = {}

    # Setting up, in this order.

    def setSize(self, *size: int) -> None:
        self._size = checked_size(size)

    def setRadius(self, radius: int, diagonal: bool) -> None:
        self._offsets = offsets_within(radius, len(self._size), diagonal)

    def setOffsets(self, offsets: Any) -> None:
        self._offsets = coordinates_of(offsets, len(self._size))

    def setTolerance(self, tolerance: float) -> None:
        if not tolerance >= 0:
            raise SimulationError(f"the tolerance must be a number from 0 on, not {tolerance!r}")
        self._tolerance = tolerance

    def layOut(self, blank: Any, outside: Any) -> None:
        grid = self._grid = Grid(self._size, self._offsets, self.isWrapped)
        self.cellValues, self.stepTo = [outside] * grid.length, grid.steps
        self._rules: list[Callable[[int], None]] = [lambda at: None, self.applyRules]
        self._zones = array("I", [_MARGIN]) * grid.length
        for row in grid.rows():
            self.cellValues[row] = [blank] * self._size[-1]
            self._zones[row] = array("I", [_OWN_RULES]) * self._size[-1]

    def everyCell(self) -> Iterator[int]:
        return self._visiting(self._grid.places())

    def cellsAt(self, positions: Any) -> Iterator[int]:
        return self._visiting([*map(self._grid.place, coordinates_of(positions, len(self._size)))])

    def _visiting(self, places: Iterable[int]) -> Iterator[int]:
        for self._at in places:
            yield self._at
        self._at = None

    def pasteRows(self, corners: Any, rows: str) -> None:
        """Each line of `rows` has its first cell's offset from a corner, a colon, and values along the last axis."""
        convert = type(self).cellType
        for corner in coordinates_of(corners, len(self._size)):
            for line in filter(str.strip, rows.split("\n")):
                offset, words = (part.split() for part in line.split(":"))
                *row, first = (x + int(distance) for x, distance in zip(corner, offset, strict=True))
                start, last = self._grid.place((*row, first)), self._grid.place((*row, first + len(words) - 1))
                self.cellValues[start : last + 1] = [
                    None if word == "?" else convert(word if convert is float else int(word)) for word in words
                ]

    def addZone(self, holds: Callable[[int], object], rules: Callable[[int], None]) -> None:
        """Gives `rules` to the cells for which `holds` is true, of those that no earlier zone has taken."""
        for at in self.everyCell():
            if self._zones[at] == _OWN_RULES and holds(at):
                self._zones[at] = len(self._rules)
        self._rules.append(rules)

    def startCells(self) -> None:
        self._mirror(self._grid.mirrors)
        # What a result is compared with: the last one, but under CD++'s rule the published value.
        self._latest = self.cellValues if self.delayKind == "cdpp-transport" else self.cellValues[:]
        self._reschedule()

    # What scripts stand on.

    def applyRules(self, at: int) -> None:
        """The rules of the cells that are in no zone."""

    def applyInlets(self, inputs: Bags) -> None:
        """Hands each message to the cells that it is for."""

    def positionOf(self, at: int) -> Coordinates:
        return self._grid.position(at)

    def neighboursOf(self, at: int) -> tuple[Any, ...]:
        values = self.cellValues
        return tuple([values[at + step] for step in self._grid.around])

    def countAlike(self, values: Iterable[Any], wanted: Any) -> int:
        return sum([self._is_alike(value, wanted) for value in values])

    def _is_alike(self, one: Any, other: Any) -> bool:
        if one == other or one is None or other is None:
            return bool(one == other)
        return bool(abs(one - other) < self._tolerance or (one != one and other != other))

    def becomeAfter(self, at: int, value: Any, delay: float) -> None:
        """Takes a rule's result."""
        latest = self._latest
        if value == latest[at] or (type(value) is float and self._is_alike(value, latest[at])):
            return
        if not delay >= 0:
            raise SimulationError(f"the delay is negative: {float(delay)!r}" if delay < 0 else "the delay is NaN")
        time = self.now + delay if self._clock.scale is None else self._clock.snap(self.now + delay)
        if latest is not self.cellValues:
            latest[at] = value
        if self.delayKind == "inertial":
            self._withdraw(at)
            self._due[at] = time
        if time not in self._waiting:
            self._waiting[time] = {}
            heappush(self._times, time)
        self._waiting[time][at] = value

    def _withdraw(self, at: int) -> None:
        time = self._due.get(at, inf)
        if at in self._waiting.get(time, ()):
            del self._waiting[time][at]
            if not self._waiting[time]:
                del self._waiting[time]

    # The DEVS functions.

    def outputFnc(self) -> Bags:
        if self.sendFromCell is not None:
            values = self.cellValues if self._is_new else self._waiting[self.now]
            for at in self.everyCell() if self._is_new else self._visiting(sorted(values)):
                self.sendFromCell(at, values[at])
        return self.takeSent()

    def intTransition(self) -> str:
        woken = self._grid.places() if self._is_new else self._publish()
        self._is_new = False
        rules, zones = self._rules, self._zones
        for at in woken:
            self._at = at
            rules[zones[at]](at)
        self._at = None
        return self._reschedule()

    def extTransition(self, inputs: Bags) -> str:
        self._before = {}
        self.applyInlets(inputs)
        return self._reschedule()

    def confTransition(self, inputs: Bags) -> str:
        self.intTransition()
        self.applyInlets(inputs)
        return self._reschedule()

    def _publish(self) -> list[int]:
        """Returns the cells that must be evaluated."""
        values, published = self.cellValues, self._waiting.pop(self.now)
        self._before = {at: values[at] for at in published}
        if self._log is not None:
            self._log.note(self.now, self._before)
        for at, value in published.items():
            values[at] = value
        if self._due:
            for at in published:
                del self._due[at]
        self._mirror(published.keys() & self._grid.mirrors.keys())
        return self._grid.readers(list(published))

    def _mirror(self, places: Iterable[int]) -> None:
        for at in places:
            for mirror in self._grid.mirrors[at]:
                self.cellValues[mirror] = self.cellValues[at]

    def _reschedule(self) -> str:
        times = self._times
        while times and times[0] not in self._waiting:
            heappop(times)
        self._deadline = self.now if self._is_new else times[0] if times else inf
        self.state = "passive" if self._deadline == inf else "active"
        return str(self.state)

    def _situation(self) -> str | None:
        return None if self._at is None else f"cell {spelled(self.positionOf(self._at))}"

    @property
    def lastChanges(self) -> list[list[Any]]:
        """The coordinates and the new value of each cell that the last transition changed."""
        changed = (at for at in sorted(self._before) if not _identical(self._before[at], self.cellValues[at]))
        return [[*self.positionOf(at), self.cellValues[at]] for at in changed]

    # What reports read. Nothing above calls these, as a parameter may hide them.

    def cell(self, *position: int) -> Any:
        return self.cellValues[self._grid.place(coordinates_of(position, len(self._size))[0])]

    def count(self, value: Any) -> int:
        rows = (self.cellValues[row] for row in self._grid.rows())
        return sum(self.countAlike(row, value) if self.cellType is float else row.count(value) for row in rows)

    def values(self) -> list[Any]:
        return [value for row in self._grid.rows() for value in self.cellValues[row]]


REPORTED = ("cell", "count", "values")
