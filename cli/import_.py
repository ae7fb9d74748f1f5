"""`devsmith import`."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from ..codegen.files import protect, write_files
from ..importers import Options
from ..metamodel.diagnostics import Diagnostic, fault, render
from .options import Strict, Until, warn

# For each suffix, the format's name and its module in `importers`.
_IMPORTERS = {
    ".ma": ("CD++", "cdpp"),
    ".mo": ("Modelica", "modelica"),
}
_KNOWN = ", ".join(f"{suffix} ({name})" for suffix, (name, _) in _IMPORTERS.items())


def import_(
    source: Annotated[Path, typer.Argument(metavar="FILE", help=f"Another tool's model: {_KNOWN}.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT", help="The model to write. By default FILE's name with .yaml."),
    ] = None,
    until: Until = None,
    events: Annotated[
        Path | None, typer.Option("--events", metavar="FILE", help="CD++: take the outside input from this .ev file.")
    ] = None,
    strict: Strict = False,
) -> None:
    """Turn another tool's model into a YAML model."""
    if source.suffix.lower() not in _IMPORTERS:
        raise fault(f"cannot tell the format of {source} from its name", hint=f"the formats are {_KNOWN}")
    output = output or source.with_suffix(".yaml")
    protect(filter(None, [source, events]), [output])
    if output.suffix.lower() not in (".yaml", ".yml"):
        raise typer.BadParameter("expected a name that ends in .yaml", param_hint="--output")
    importer = import_module(f"..importers.{_IMPORTERS[source.suffix.lower()][1]}", __package__)
    warnings: list[Diagnostic] = []
    text: str = importer.convert(source, Options(until, events, warnings.append))
    warn(warnings, strict)
    _check_loads(text, source, output.name)
    write_files({output: text})
    print(output)


def _check_loads(text: str, source: Path, name: str) -> None:
    from ..metamodel.loading import examine

    with TemporaryDirectory() as folder:
        draft = Path(folder, name)
        write_files({draft: text})
        errors = [finding for finding in examine(draft)[1] if finding.severity == "error"]
        if errors:
            # The draft's lines can be shown only while it exists.
            shown = render(errors).replace(str(draft), name)
            raise fault(f"{source} does not make a valid model, so nothing was written\n{shown}")
