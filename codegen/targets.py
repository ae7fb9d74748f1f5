"""Finds rule sets: bundled ones, plug-ins and folders."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from ..metamodel.diagnostics import DevsmithError, Diagnostic, fault, suggest

PLUG_IN_GROUP = "devsmith.targets"
GRAMMAR_FILE = "grammar.yaml"

_BUNDLED = Path(__file__).parents[1] / "rules"
_DECLARATION_SCHEMA = {
    "type": "object",
    "additionalProperties": False,
    "properties": {"supports": {"type": "array", "items": {"type": "string"}}, "launcher": {"type": "string"}},
}


@dataclass(frozen=True)
class Declaration:
    """What a rule set's `target.yaml` says: the features that it can express, and the module that runs its output."""

    supports: tuple[str, ...] = ()
    launcher: Path | None = None


def installed_rule_sets() -> dict[str, Path]:
    """The bundled rule sets, then the plug-ins, by name."""
    from importlib.metadata import entry_points

    found = {grammar.parent.name: grammar.parent for grammar in sorted(_BUNDLED.glob(f"*/{GRAMMAR_FILE}"))}
    for entry in sorted(entry_points(group=PLUG_IN_GROUP), key=lambda entry: entry.name):
        if entry.name not in found and (folder := _package_folder(entry.module)):
            found[entry.name] = folder
    return found


def _package_folder(package: str) -> Path | None:
    try:
        spec = find_spec(package)
    except ImportError:
        return None
    return Path(next(iter(spec.submodule_search_locations))) if spec and spec.submodule_search_locations else None


def find_rule_set(name: str) -> Path | None:
    if name.isidentifier() and (_BUNDLED / name / GRAMMAR_FILE).is_file():
        return _BUNDLED / name
    return installed_rule_sets().get(name)


def resolve(target: str | os.PathLike[str]) -> Path:
    """The folder of `target`: an installed rule set's name, else a folder, or the `grammar.yaml` in one."""
    path = Path(target)
    if isinstance(target, str) and (installed := find_rule_set(target)):
        return installed
    if path.name == GRAMMAR_FILE and path.is_file():
        return path.parent
    if (path / GRAMMAR_FILE).is_file():
        return path
    if path.is_dir():
        raise fault(f"the folder {path} has no {GRAMMAR_FILE}", hint="`devsmith new --target DIR` writes a rule set")
    names = installed_rule_sets()
    hint = suggest(str(target), names) or f"give a rule set's folder, or one of: {', '.join(names)}"
    raise fault(f"there is no target or rule set '{target}'", hint=hint)


def declaration(folders: Sequence[Path]) -> Declaration:
    """`folders` are a rule set's own, then those that it extends. The nearest to give a key decides it."""
    from ..metamodel.reader import read_yaml
    from ..metamodel.validation import validate

    supports: tuple[str, ...] = ()
    launcher = None
    for file in (folder / "target.yaml" for folder in reversed(folders) if (folder / "target.yaml").is_file()):
        problems: list[Diagnostic] = []
        document = read_yaml(file, problems)
        if problems := problems + validate(document, _DECLARATION_SCHEMA):
            raise DevsmithError(*problems)
        for key, value in document.items() if isinstance(document, dict) else ():
            if key == "supports":
                supports = tuple(map(str, value))
            elif not value:
                launcher = None
            elif not (launcher := file.parent / str(value)).is_file():
                raise fault(f"there is no file {launcher}", value.position)
    return Declaration(supports, launcher)
