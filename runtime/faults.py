"""Finds the line of the model behind an exception in generated or hand-written code."""

from __future__ import annotations

import json
import sysconfig
import traceback
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .errors import Place, SimulationError
from .values import Converter

if TYPE_CHECKING:
    from .models import BaseDEVS

ORIGINS_SUFFIX = ".origins.json"
# What a script can raise, other than Ctrl-C.
FAULTS = (Exception, SystemExit)

_RUNTIME = str(Path(__file__).parent)
_TOOL_FOLDERS = (Path(__file__).parent.name, "codegen", "rules", "experiments", "cli")
_TOOLS = tuple(str(Path(__file__).parents[1] / folder) for folder in _TOOL_FOLDERS)


def origin_of(file: str, line: int) -> Place | None:
    """The model's line behind a line of generated code, from the table that lies beside that code."""
    try:
        entry = json.loads(Path(file).with_suffix(ORIGINS_SUFFIX).read_bytes())["lines"].get(str(line))
    except (OSError, ValueError, KeyError):
        return None
    return Place(*entry) if entry else None


def place_of(file: str, line: int) -> Place:
    return origin_of(file, line) or Place(file, line, 1)


def place_of_class(kind: Any) -> Place | None:
    code = getattr(kind.__init__, "__code__", None)
    if code is None or code.co_filename.startswith(_RUNTIME):
        return None
    return place_of(code.co_filename, code.co_firstlineno)


def pinned(convert: Converter, file: str, line: int) -> Converter:
    """`convert`, with its errors placed at the connection that needs it."""

    def convert_on_link(value: Any) -> Any:
        try:
            return convert(value)
        except SimulationError as error:
            error.place = place_of(file, line)
            raise

    return convert_on_link


def describe(error: BaseException) -> str:
    if isinstance(error, SimulationError):
        return error.message
    if isinstance(error, MemoryError):
        return "the run is out of memory"
    return f"{type(error).__name__}: {error}" if str(error) else type(error).__name__


def located(error: BaseException, model: BaseDEVS | None = None, time: float | None = None) -> SimulationError:
    """`error` with its place, and with the instance, state and time in its message. No time means set-up."""
    if isinstance(error, SimulationError) and error.complete:
        return error
    places = _places(error)
    own = error if isinstance(error, SimulationError) else SimulationError("")
    place = own.place or (places[-1] if places else place_of_class(type(model)) if model is not None else None)
    callers = [caller for caller in places if place and caller[:2] != place[:2]]
    hint = own.hint or (f"reached from {callers[0].file}:{callers[0].line}" if callers else None)
    result = SimulationError(describe(error) + circumstances(model, time), place, hint)
    result.complete = True
    return result


def circumstances(model: BaseDEVS | None, time: float | None) -> str:
    parts = []
    if model is not None:
        parts.append(f"in {shortened(model.getPath() or model.name)}")
        parts += filter(None, [model._situation()])
    if time is not None:
        parts.append(f"at time {time!r}")
    elif model is not None:
        parts.append("during set-up")
    return f" ({', '.join(parts)})" if parts else ""


def shortened(path: str) -> str:
    return path if len(path) <= 200 else f"{path[:100]}...{path[-97:]}"


def _places(error: BaseException) -> list[Place]:
    """The user's own lines in the traceback, outermost first."""
    libraries = tuple(sysconfig.get_paths()[kind] for kind in ("stdlib", "platstdlib", "purelib", "platlib"))
    frames = dict.fromkeys((frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__))
    places = []
    for file, line in frames:
        if origin := origin_of(file, line):
            places.append(origin)
        elif not file.startswith(("<", *_TOOLS, *libraries)):
            places.append(Place(file, line, 1))
    return places
