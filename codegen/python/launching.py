"""Runs a generated Python module in this process."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...metamodel.diagnostics import fault
from ...runtime.errors import SimulationError
from ...runtime.experiment import Experiment
from ...runtime.faults import FAULTS, located
from ...runtime.results import Request, Result
from ..program import Program, execute, load_launcher


def run(program: Program, request: Request) -> Result:
    with loaded(program) as experiment:
        return experiment.run(request)


def require_python(program: Program, purpose: str) -> None:
    """Refuses a program that `loaded` cannot bring into this process."""
    if load_launcher(program.launcher).run is not run:
        raise fault(f"{purpose} needs a target that runs in Python", hint="leave out -t, or give -t python")


@contextmanager
def loaded(program: Program) -> Iterator[Experiment]:
    """The program's experiment, from a fresh module, so that no run sees what an earlier one left in `code`."""
    file = next(program.folder / name for name in program.files if name.endswith(".py"))
    with importing_from([str(Path(source).resolve().parent) for source in program.sources.values()]):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", SyntaxWarning)
                module = execute(file, f"devsmith_model_{file.stem}")
        except FAULTS as error:
            raise located(error) from error
        experiments = [value for value in vars(module).values() if isinstance(value, Experiment)]
        if not experiments:
            raise SimulationError(f"the generated {file.name} defines no experiment")
        yield experiments[-1]


@contextmanager
def importing_from(folders: list[str]) -> Iterator[None]:
    """Lets `code` import the modules that lie beside the model, and forgets them afterwards, as they may be edited."""
    known = set(sys.modules)
    added = [folder for folder in dict.fromkeys(folders) if folder not in sys.path]
    sys.path[:0] = added
    try:
        yield
    finally:
        for folder in added:
            sys.path.remove(folder)
            sys.path_importer_cache.pop(folder, None)
        for name in set(sys.modules) - known:
            file = getattr(sys.modules[name], "__file__", None) or ""
            if file.startswith(tuple(str(Path(folder, name.partition(".")[0])) for folder in added)):
                del sys.modules[name]
