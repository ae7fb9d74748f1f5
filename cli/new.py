"""`devsmith new`."""

from __future__ import annotations

import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

from ..codegen.files import write_files
from ..codegen.targets import STARTER
from ..metamodel.diagnostics import fault


def new(
    target: Annotated[
        Path | None, typer.Option("--target", metavar="DIR", help="Write a small rule set into this folder.")
    ] = None,
) -> None:
    """Write a working example to start from."""
    if target is None:
        raise typer.BadParameter("name a folder for the new rule set", param_hint="--target")
    _create({target / file.name: file.read_bytes() for file in sorted(STARTER.iterdir()) if file.is_file()})
    # A bare name would mean the installed rule set, if there is one of that name.
    folder = str(target) if len(target.parts) > 1 else f"./{target}"
    print(f"Try it: devsmith generate MODEL -t {shlex.quote(folder)} -o out", file=sys.stderr)


def _create(contents: dict[Path, bytes]) -> None:
    for path in contents:
        if path.exists() or path.is_symlink():
            raise fault(f"{path} exists already", hint="choose another name; nothing was written")
    write_files(contents)
    for path in contents:
        print(path)
