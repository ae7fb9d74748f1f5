"""Chooses models by their paths."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from itertools import islice

from ...metamodel.diagnostics import suggest

_BOUNDARY = re.compile(r"[.\[]")
_INDEX = re.compile(r"\[[^\]]*\]")
_COMPARED = 5000
_LISTED = 8


def tidy(path: str) -> str:
    """`path` as traces spell it, without the spaces that people type in `cells[1, 2]`."""
    return re.sub(r"\s*([\[,\]])\s*", r"\1", path.strip())


def covers(pattern: str, path: str) -> bool:
    """Whether `pattern` names the model at `path`, a coupled model above it, or an array of either."""
    return path.startswith(pattern) and (not pattern or path[len(pattern) : len(pattern) + 1] in ("", ".", "["))


def family(path: str) -> str:
    """What the members of an array have in common."""
    return _INDEX.sub("[]", path)


def unmatched(patterns: Iterable[str], paths: Collection[str]) -> list[str]:
    return [pattern for pattern in patterns if not any(covers(pattern, path) for path in paths)]


def path_hint(pattern: str, paths: Collection[str]) -> str:
    """What someone who typed `pattern` may have meant."""
    known = dict.fromkeys(
        path[: boundary.start()] for path in islice(paths, _COMPARED) for boundary in _BOUNDARY.finditer(f"{path}.")
    )
    # The root's name was put in front, or the coupled models above were left out.
    near = [name for name in known if pattern.partition(".")[2] == name or name.endswith(f".{pattern}")]
    if near:
        return f"did you mean '{near[0]}'?"
    return suggest(pattern, known) or f"there are: {listed([name for name in known if not _BOUNDARY.search(name)])}"


def listed(names: Collection[str]) -> str:
    rest = f" and {len(names) - _LISTED:,} more" if len(names) > _LISTED else ""
    return (", ".join(islice(names, _LISTED)) or "none") + rest
