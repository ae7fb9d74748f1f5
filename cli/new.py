"""`devsmith new`."""

from __future__ import annotations

import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

from ..codegen.files import write_files
from ..codegen.targets import STARTER
from ..metamodel.diagnostics import fault, suggest

_EXAMPLES = Path(__file__).parents[1] / "models"


def new(
    model: Annotated[
        Path | None, typer.Argument(metavar="[MODEL]", help="The YAML file to write.", show_default=False)
    ] = None,
    example: Annotated[
        str | None, typer.Option("--from", metavar="NAME", help="Copy this bundled example, such as traffic_light.")
    ] = None,
    target: Annotated[
        Path | None,
        typer.Option("--target", metavar="DIR", help="Write a small rule set into this folder instead."),
    ] = None,
) -> None:
    """Write a commented model, or a rule set, to start from."""
    if model is not None and target is None:
        _create({model: _model_file(example).read_bytes()})
        print(f"Try it: devsmith run {shlex.quote(str(model))}", file=sys.stderr)
    elif target is not None and model is None and example is None:
        _create({target / file.name: file.read_bytes() for file in sorted(STARTER.iterdir()) if file.is_file()})
        # A bare name would mean the installed rule set, if there is one of that name.
        folder = str(target) if len(target.parts) > 1 else f"./{target}"
        print(f"Try it: devsmith generate MODEL -t {shlex.quote(folder)} -o out", file=sys.stderr)
    else:
        raise typer.BadParameter("give either a file for a new model, or --target and a folder for a new rule set")


def _model_file(example: str | None) -> Path:
    if example is None:
        return STARTER.with_name("model.yaml")
    examples = {file.stem: file for file in sorted(_EXAMPLES.glob("*.yaml"))}
    name = example.removesuffix(".yaml")
    if name not in examples:
        hint = " ".join(filter(None, [suggest(name, examples), f"The examples are: {', '.join(examples)}"]))
        raise fault(f"there is no example '{example}'", hint=hint)
    return examples[name]


def _create(contents: dict[Path, bytes]) -> None:
    for path in contents:
        if path.exists() or path.is_symlink():
            raise fault(f"{path} exists already", hint="choose another name; nothing was written")
    write_files(contents)
    for path in contents:
        print(path)
