"""The CSV log of one cell space: every cell at time 0, then the changes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from .atomic import Actor
from .cells import CellSpace
from .errors import SimulationError

_MOST_LISTED = 8


def value_text(value: float | None) -> str:
    """A bool is 1 or 0, a whole float has no point, and None and NaN are `?`."""
    if value is None or value != value:
        return "?"
    if isinstance(value, float) and not (value.is_integer() and abs(value) < 1e16):
        return repr(value)
    return str(int(value))


class CellLog:
    """Holds back one instant, so that each cell has at most one row for it, with the value that it ended on."""

    def __init__(self, file: IO[str], space: CellSpace) -> None:
        self._file = file
        self._space = space
        self._time = 0.0
        self._before: dict[int, Any] = {}
        file.write(f"time,{''.join(f'x{axis},' for axis in range(len(space._size)))}value\n")

    def note(self, time: float, before: Mapping[int, Any]) -> None:
        """Told what cells hold, just before they publish."""
        if time != self._time:
            self.flush()
            self._time, self._before = time, {}
        for at, value in before.items():
            self._before.setdefault(at, value)

    def flush(self) -> None:
        space, time = self._space, value_text(self._time)
        for at in sorted(self._before) if self._time else space._grid.places():
            text = value_text(space.cellValues[at])
            if not self._time or text != value_text(self._before[at]):
                self._file.write(f"{time},{','.join(map(str, space.positionOf(at)))},{text}\n")


@contextmanager
def logging_cells(models: Iterable[Actor], name: str | None, path: Path) -> Iterator[None]:
    """Logs the space with the path `name`, or the only one."""
    space = _chosen({model.getPath(): model for model in models if isinstance(model, CellSpace)}, name)
    try:
        with path.open("w", encoding="utf-8", newline="\n") as file:
            space._log = CellLog(file, space)
            try:
                yield
            finally:
                space._log.flush()
    except OSError as error:
        raise SimulationError(f"cannot write the cell log {path}: {error.strerror}") from error


def _chosen(spaces: dict[str, CellSpace], name: str | None) -> CellSpace:
    if not spaces:
        raise SimulationError("there is no cell space to log")
    if name is None and len(spaces) == 1:
        return next(iter(spaces.values()))
    if name is not None and name.replace(" ", "") in spaces:
        return spaces[name.replace(" ", "")]
    listed = ", ".join(list(spaces)[:_MOST_LISTED]) + ", ..." * (len(spaces) > _MOST_LISTED)
    problem = "there are several cell spaces" if name is None else f"there is no cell space '{name}'"
    raise SimulationError(problem, hint=f"choose one with --space: {listed}" if listed else "leave out --space")
