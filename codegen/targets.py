"""Finds rule sets: bundled ones, plug-ins and folders."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from ..metamodel.diagnostics import DevsmithError, Diagnostic, Position, fault, suggest

if TYPE_CHECKING:
    from ..grammars.ruleset import RuleSet

PLUG_IN_GROUP = "devsmith.targets"
GRAMMAR_FILE = "grammar.yaml"

_BUNDLED = Path(__file__).parents[1] / "rules"
STARTER = _BUNDLED / "starters" / "target"
_DECLARATION_SCHEMA = {
    "type": "object",
    "additionalProperties": False,
    "properties": {
        "supports": {"type": "array", "items": {"type": "string"}},
        "launcher": {"type": "string"},
        "tolerance": {"type": "string"},
    },
}


@dataclass(frozen=True)
class Declaration:
    """A rule set's `target.yaml`: what it can express, the module that runs its output, and how exact that is."""

    supports: tuple[str, ...] = ()
    launcher: Path | None = None
    tolerance: float = 0.0


@dataclass(frozen=True)
class Description:
    """`command` is the one that makes the most of the rule set: "run", "generate" or "rewrite"."""

    name: str
    command: str
    supports: tuple[str, ...]
    doc: str
    folder: str


def installed_rule_sets(broken: dict[str, str] | None = None) -> dict[str, Path]:
    """The bundled rule sets, then the plug-ins, by name. `broken` gets the reason for each plug-in left out."""
    from importlib.metadata import entry_points

    found = {grammar.parent.name: grammar.parent for grammar in sorted(_BUNDLED.glob(f"*/{GRAMMAR_FILE}"))}
    for entry in sorted(entry_points(group=PLUG_IN_GROUP), key=lambda entry: entry.name):
        try:
            if entry.name in found:
                raise LookupError("another rule set has that name")
            found[entry.name] = _package_folder(entry.value)
        # Finding a subpackage runs its parents, which may fail in any way.
        except (Exception, SystemExit) as error:
            if broken is not None:
                broken[entry.name] = str(error) or type(error).__name__
    return found


def _package_folder(package: str) -> Path:
    spec = find_spec(package)
    for folder in (spec and spec.submodule_search_locations) or ():
        if Path(folder, GRAMMAR_FILE).is_file():
            return Path(folder)
    raise LookupError(f"'{package}' is not a package that holds a {GRAMMAR_FILE}")


def _left_out(name: str, cause: Diagnostic) -> Diagnostic:
    return Diagnostic(f"the rule set '{name}' is left out: {cause.message}", cause.position, cause.hint, "warning")


def describe_installed() -> tuple[list[Description], list[Diagnostic]]:
    """The installed rule sets that load, and a warning for each that does not."""
    found: list[Description] = []
    broken: dict[str, str] = {}
    installed = installed_rule_sets(broken)
    warnings = [_left_out(name, Diagnostic(reason)) for name, reason in broken.items()]
    for name, folder in installed.items():
        try:
            found.append(_describe(name, folder))
        except DevsmithError as error:
            warnings.append(_left_out(name, next(each for each in error.diagnostics if each.severity == "error")))
    return found, warnings


def load_target(folder: Path) -> tuple[RuleSet, Declaration]:
    """A user's rule set is read afresh each time, as it may have been edited and its helpers may keep state."""
    return _load(folder) if folder.parent == _BUNDLED else _load.__wrapped__(folder)


@cache
def _load(folder: Path) -> tuple[RuleSet, Declaration]:
    from ..grammars.ruleset import load_rule_set

    rule_set = load_rule_set(folder, find_rule_set)
    return rule_set, declaration(rule_set.folders)


def _describe(name: str, folder: Path) -> Description:
    rule_set, declared = load_target(folder)
    emits = any(rule.emit for phase in rule_set.phases for rule in phase.rules)
    command = "run" if declared.launcher else "generate" if emits else "rewrite"
    first_sentence = re.split(r"(?<=\.) ", " ".join(rule_set.doc.split()))[0]
    return Description(name, command, declared.supports, first_sentence, str(folder))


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
    broken: dict[str, str] = {}
    names = installed_rule_sets(broken)
    if str(target) in broken:
        raise fault(f"the plug-in '{target}' cannot be used: {broken[str(target)]}")
    hint = suggest(str(target), names) or f"give a rule set's folder, or one of: {', '.join(names)}"
    raise fault(f"there is no target or rule set '{target}'", hint=hint)


def declaration(folders: Sequence[Path]) -> Declaration:
    """`folders` are a rule set's own, then those that it extends. The nearest to give a key decides it."""
    from ..metamodel.reader import read_yaml
    from ..metamodel.validation import validate

    supports: tuple[str, ...] = ()
    launcher, tolerance = None, 0.0
    for file in (folder / "target.yaml" for folder in reversed(folders) if (folder / "target.yaml").is_file()):
        problems: list[Diagnostic] = []
        document = read_yaml(file, problems)
        if problems := problems + validate(document, _DECLARATION_SCHEMA):
            raise DevsmithError(*problems)
        for key, value in document.items() if isinstance(document, dict) else ():
            if key == "supports":
                supports = tuple(map(str, value))
            elif key == "tolerance":
                tolerance = _tolerance(str(value), value.position)
            elif not value:
                launcher = None
            elif not (launcher := file.parent / str(value)).is_file():
                raise fault(f"there is no file {launcher}", value.position)
    return Declaration(supports, launcher, tolerance)


def _tolerance(text: str, position: Position) -> float:
    with suppress(ValueError):
        if 0 <= float(text) < 1:
            return float(text)
    raise fault(f"a tolerance is a number from 0 to below 1, not {text!r}", position, "for example: tolerance: 1e-6")
