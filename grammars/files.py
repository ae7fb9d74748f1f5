"""Reading the files of rule sets and graphs, with failures as diagnostics."""

from __future__ import annotations

import os
from pathlib import Path

from ..metamodel.diagnostics import DevsmithError, from_runtime
from ..runtime.decoding import read_text
from ..runtime.errors import SimulationError


def read_source(path: str | Path) -> str:
    try:
        return read_text(path)
    except SimulationError as error:
        raise DevsmithError(from_runtime(error)) from error


def is_file(path: Path) -> bool:
    """Unlike `Path.is_file`, false for a name that the system refuses, such as one that is too long."""
    return os.path.isfile(path)  # noqa: PTH113
