"""Turns other tools' files into models. An importer is a module with `convert(source, options)`, which returns YAML."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ..metamodel.diagnostics import Diagnostic


@dataclass(frozen=True)
class Options:
    """What the user adds to a file. An importer refuses an option that means nothing for its format."""

    until: float | None = None
    # Outside input, in the other tool's own format.
    events: Path | None = None
    # Takes each warning about the file.
    warn: Callable[[Diagnostic], None] = lambda _: None
