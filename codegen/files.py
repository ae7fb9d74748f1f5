"""Writes output so that a failure leaves nothing half done."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from ..metamodel.diagnostics import fault


def write_files(contents: Mapping[Path, str | bytes]) -> None:
    """Writes every file beside its place first, and moves them into place only when all are complete."""
    staged: dict[Path, Path] = {}
    path = None
    try:
        for path, content in contents.items():
            if path.is_dir():
                raise fault(f"cannot write {path}: it is a folder")
            path.parent.mkdir(parents=True, exist_ok=True)
            staged[path] = path.with_name(f".{path.name[:100]}.{os.getpid()}.part")
            staged[path].write_bytes(content.encode() if isinstance(content, str) else content)
        for path, temporary in staged.items():
            temporary.replace(path)
    except (OSError, UnicodeError) as error:
        raise fault(f"cannot write {path}: {getattr(error, 'strerror', None) or error}") from error
    finally:
        for temporary in staged.values():
            with suppress(OSError):
                temporary.unlink(missing_ok=True)


def inside(folder: Path, name: str) -> Path:
    """The place of an emitted file, which no link may lead out of `folder`."""
    path = folder / name
    if not path.parent.resolve().is_relative_to(folder.resolve()):
        raise fault(f"cannot write {path}: a link leads out of the output folder")
    return path


def protect(sources: Iterable[Path], outputs: Iterable[Path | None]) -> None:
    """Refuses an output that would replace a file that it is made from."""
    read = {source.resolve() for source in sources}
    for output in outputs:
        if output is not None and output.resolve() in read:
            raise fault(f"writing {output} would overwrite one of the inputs", hint="choose another name")
