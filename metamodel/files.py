"""Looks for the files that a model names."""

from __future__ import annotations

import difflib
import os
from pathlib import Path


def is_file(path: Path) -> bool:
    """Unlike `Path.is_file`, this never raises, whatever the name."""
    return os.path.isfile(path)  # noqa: PTH113


def similar_file(path: Path, name: str) -> str | None:
    """A hint that names a file beside the missing `path`, spelled the way that `name` spells it."""
    try:
        by_stem = {each.stem: each.name for each in sorted(path.parent.iterdir()) if is_file(each)}
    except (OSError, ValueError):
        return None
    nearest = difflib.get_close_matches(path.stem, by_stem, n=1)
    return f"did you mean '{name.removesuffix(path.name)}{by_stem[nearest[0]]}'?" if nearest else None
