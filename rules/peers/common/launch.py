"""Runs a generated program in this process, with the bridge that was shipped beside it."""

from __future__ import annotations

import sys
import warnings
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any

from devsmith.codegen.program import Program, execute
from devsmith.codegen.python.launching import importing_from
from devsmith.runtime.errors import Place, SimulationError
from devsmith.runtime.results import Interrupted, Request, Result

# The sources of each bridge that is imported. They are the same from model to model, and slower to load than most.
_imported: dict[str, list[bytes]] = {}


def run(program: Program, request: Request) -> Result:
    files = [program.folder / name for name in program.files if name.endswith(".py")]
    package = _import_bridge([file for file in files if file.parent != program.folder])
    errors, results = (import_module(f"{package}.{name}") for name in ("errors", "results"))
    # The bridge has its own copies of these classes, which callers do not know.
    try:
        with importing_from([str(Path(source).resolve().parent) for source in program.sources.values()]):
            return Result(**_experiment(files[0], package).run(request).to_json())
    except errors.SimulationError as error:
        raise SimulationError(error.message, error.place and Place(*error.place), error.hint) from error
    except results.Interrupted as interruption:
        raise Interrupted(Result(**interruption.result.to_json())) from None


def _import_bridge(files: list[Path]) -> str:
    folder = files[0].parent
    package, sources = folder.name, [file.read_bytes() for file in files]
    if _imported.get(package) != sources:
        _imported.pop(package, None)
        for name in [name for name in sys.modules if name.partition(".")[0] == package]:
            del sys.modules[name]
        spec = spec_from_file_location(package, folder / "__init__.py")
        assert spec and spec.loader
        module = sys.modules[package] = module_from_spec(spec)
        try:
            spec.loader.exec_module(module)
            # Now, since a later program's run must not depend on this one's folder.
            for file in files:
                if file.stem != "__init__":
                    import_module(f"{package}.{file.stem}")
        except ImportError as error:
            raise SimulationError(str(error)) from error
        _imported[package] = sources
    return package


def _experiment(file: Path, package: str) -> Any:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SyntaxWarning)
            module = execute(file, f"devsmith_model_{file.stem}")
    except (Exception, SystemExit) as error:
        # Without this launcher's own frames, which the bridge would take for the model's.
        frames = error.__traceback__
        while frames and frames.tb_frame.f_code.co_filename != str(file):
            frames = frames.tb_next
        raise import_module(f"{package}.faults").located(error.with_traceback(frames)) from error
    kind = import_module(f"{package}.experiment").Experiment
    return [value for value in vars(module).values() if isinstance(value, kind)][-1]
