"""The commands, as functions. Each raises DevsmithError for a fault in a model, a rule set or a run."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from .codegen.cache import program_for
from .codegen.targets import resolve
from .experiments.traces.formats import formatted
from .metamodel.diagnostics import Diagnostic
from .runtime.results import Request, Result

if TYPE_CHECKING:
    from .metamodel.loading import Model

StrPath: TypeAlias = str | os.PathLike[str]


def load(path: StrPath) -> Model:
    """Reads and checks a model. Its higraph is `.graph`, and `.warnings` are the checker's."""
    from .metamodel.loading import load

    return load(os.fspath(path))


def check(path: StrPath) -> list[Diagnostic]:
    """All of a model's errors and warnings. It runs no script, and raises nothing for a bad model."""
    from .metamodel.loading import examine

    return examine(os.fspath(path))[1]


def generate(
    model: StrPath | Model, target: StrPath = "python", output: StrPath = ".", *, trace: StrPath | None = None
) -> list[Path]:
    """Writes the target's files into the folder `output`, and returns their paths. `trace` records the derivation."""
    from .codegen.generation import generate_files, write_generated

    loaded = load(model) if isinstance(model, str | os.PathLike) else model
    return write_generated(loaded, generate_files(loaded, resolve(target), _path(trace)), Path(output))


def rewrite(
    grammar: StrPath,
    source: StrPath,
    output: StrPath,
    *,
    params: Mapping[str, Any] | None = None,
    trace: StrPath | None = None,
) -> list[Path]:
    """Applies a rule set to a model or a graph, and returns the paths written.

    `output` is a `.yaml` model, a `.json` graph, or a folder for emitted files. Rules see `params` as `settings`.
    """
    from .codegen.rewriting import rewrite_file

    return rewrite_file(resolve(grammar), Path(source), Path(output), _path(trace), _as_text(params)).paths


def simulate(
    model: StrPath | Model,
    target: StrPath = "python",
    *,
    params: Mapping[str, Any] | None = None,
    until: float | None = None,
    seed: int | None = None,
    inputs: StrPath | None = None,
    trace: StrPath | None = None,
    only: str | Sequence[str] = (),
    cell_log: StrPath | None = None,
    space: str | None = None,
) -> Result:
    """Runs the model's experiment. A text in `params` is read as `--set` reads it; any other value stands as it is."""
    request = Request(_as_text(params), until, seed, _path(inputs), _path(trace), cell_log=_path(cell_log), space=space)
    program, findings = program_for(model, target), list[Diagnostic]()
    result = program.run(formatted(request, program, [only] if isinstance(only, str) else only, findings.append))
    for finding in findings:
        warnings.warn(f"{finding.message}; {finding.hint}", stacklevel=2)
    return result


def _as_text(params: Mapping[str, Any] | None) -> dict[str, str]:
    return {name: str(value) for name, value in (params or {}).items()}


def _path(path: StrPath | None) -> Path | None:
    return None if path is None else Path(path)
