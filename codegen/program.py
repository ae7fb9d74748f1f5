"""A generated and built program, and how a target's launcher runs it."""

from __future__ import annotations

import sys
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path
from types import CodeType, ModuleType

from ..metamodel.diagnostics import DevsmithError, Diagnostic, Position, fault
from ..runtime.errors import SimulationError
from ..runtime.results import Request, Result
from .files import protect


@dataclass(frozen=True)
class Program:
    """`files` are the names in `folder` that the rule set wrote. `sources` has the model's files, its own first."""

    folder: Path
    files: list[str]
    launcher: Path
    sources: dict[str, str]
    inputs: Path | None
    warnings: list[Diagnostic]

    def run(self, request: Request) -> Result:
        request = replace(request, inputs=request.inputs or self.inputs)
        protect([*map(Path, self.sources.values()), *filter(None, [request.inputs])], [request.trace, request.cell_log])
        if request.trace and request.cell_log and request.trace.resolve() == request.cell_log.resolve():
            raise fault(f"the trace and the cell log cannot both go to {request.trace}")
        try:
            result: Result = load_launcher(self.launcher).run(self, request)
        except SimulationError as error:
            raise DevsmithError(self.diagnose(error)) from error
        return result

    def diagnose(self, error: SimulationError) -> Diagnostic:
        place = error.place and Position(self.sources.get(error.place.file, error.place.file), *error.place[1:])
        return Diagnostic(error.message, place or None, error.hint)


@cache
def load_launcher(path: Path) -> ModuleType:
    """A target's launcher: `run(program, request)`, and `build(program)` if its output must be compiled."""
    return execute(path, f"devsmith_launcher_{path.parent.name}")


def execute(path: Path, name: str) -> ModuleType:
    """Runs a Python file as the module `name`, leaving no bytecode beside it."""
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(path)
    exec(_compiled(path.read_bytes(), str(path)), vars(module))
    return module


@lru_cache(maxsize=8)
def _compiled(source: bytes, file: str) -> CodeType:
    """Kept, since a sweep's short runs would spend most of their time here."""
    return compile(source, file, "exec", dont_inherit=True)
