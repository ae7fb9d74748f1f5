"""Loads a rule set with all that it extends or runs first, and reports every fault in it at once."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

from ..metamodel.diagnostics import DevsmithError, Diagnostic, collected, fault, suggest
from ..metamodel.reader import read_yaml
from ..metamodel.text import Text, is_empty
from ..metamodel.validation import validate
from .emission import Output
from .files import is_file
from .helpers import load_helpers
from .rule_reader import listed, read_rule, section
from .rules import Rule
from .templates import Templates
from .termination import warn_if_endless

Finder: TypeAlias = Callable[[str], Path | None]
# The bodies of rules, with their names as typed, by phase and by name.
_Bodies: TypeAlias = dict[str, dict[str, tuple[Text, Any]]]

GRAMMAR = "grammar.yaml"
_ONLY_PHASE = "main"


@dataclass(frozen=True, eq=False)
class Phase:
    rule_set: str
    name: str
    # In the order of choice: by priority, then as written.
    rules: tuple[Rule, ...]
    helpers: dict[str, Any]
    templates: Templates


@dataclass(frozen=True, eq=False)
class RuleSet:
    name: str
    doc: str
    # Its own folder, then those of its ancestors, nearest first.
    folders: tuple[Path, ...]
    # Also the folders of the rule sets that run before it.
    all_folders: tuple[Path, ...]
    warnings: tuple[Diagnostic, ...]
    # In running order, those of `before` included.
    phases: tuple[Phase, ...]

    def fingerprint(self) -> str:
        """Changes when a grammar or its helpers do, which is when rules may match differently."""
        files = (folder / name for folder in self.all_folders for name in (GRAMMAR, "helpers.py"))
        return hashlib.sha256(b"\0".join(file.read_bytes() for file in files if file.is_file())).hexdigest()


def load_rule_set(folder: Path, find: Finder) -> RuleSet:
    """`find` gives the folder of a rule set that is named by `extends` or `before` and is not a path."""
    if folder.name == GRAMMAR and is_file(folder):
        folder = folder.parent
    if not is_file(folder / GRAMMAR):
        raise fault(f"{folder} is not a rule set", hint=f"a rule set is a folder that holds {GRAMMAR}")
    loader = _Loader(find)
    lineage = loader.load(folder, ())
    problems = sorted(dict.fromkeys(loader.problems), key=lambda each: each.position or ("", 0, 0))
    if any(each.severity == "error" for each in problems):
        raise DevsmithError(*problems)
    doc = str(lineage[folder].get("doc", "")).strip()
    all_folders = tuple(dict.fromkeys([*lineage, *loader.folders]))
    return RuleSet(folder.resolve().name, doc, tuple(lineage), all_folders, tuple(problems), tuple(loader.phases))


@cache
def _schema() -> Any:
    return json.loads(Path(__file__).with_name("schema.json").read_text(encoding="utf-8"))


class _Loader:
    def __init__(self, find: Finder) -> None:
        self.find = find
        self.problems: list[Diagnostic] = []
        self.phases: list[Phase] = []
        self.folders: list[Path] = []
        self.loaded: set[Path] = set()

    def load(self, folder: Path, waiting: tuple[Path, ...]) -> dict[Path, Any]:
        """Adds the phases of a rule set, after those that run before it. Returns its documents, nearest first."""
        self.loaded.add(folder.resolve())
        lineage = self._lineage(folder)
        self.folders += lineage
        helpers: dict[str, Any] = {}
        bodies: _Bodies = {}
        for ancestor, document in reversed(lineage.items()):
            for name in listed(document, "before"):
                earlier = self._resolve(name, ancestor, (*waiting, folder.resolve()))
                if earlier.resolve() not in self.loaded:
                    self.load(earlier, (*waiting, folder.resolve()))
            helpers |= load_helpers(ancestor)
            self._merge(document, bodies)
        trimmed = [each for each, document in lineage.items() if document.get("trim_blocks") in ("true", "True")]
        templates = Templates(list(lineage), trimmed, helpers)
        for phase, rules in bodies.items():
            read = [self._rule(name, body, helpers, templates) for name, body in rules.values()]
            read.sort(key=lambda rule: rule.priority)
            self.phases.append(Phase(folder.resolve().name, phase, tuple(read), helpers, templates))
        return lineage

    def _lineage(self, folder: Path) -> dict[Path, Any]:
        lineage = {folder: self._document(folder)}
        while "extends" in lineage[folder]:
            folder = self._resolve(lineage[folder]["extends"], folder, tuple(each.resolve() for each in lineage))
            lineage[folder] = self._document(folder)
        return lineage

    def _document(self, folder: Path) -> Any:
        problems: list[Diagnostic] = []
        document: Any = read_yaml(folder / GRAMMAR, problems)
        misfits = validate(document, _schema())
        if not misfits and "rules" in document and "phases" in document:
            misfits = [Diagnostic("a rule set has `rules` or `phases`, not both", document["phases"].position)]
        elif not misfits and not {"rules", "phases", "extends", "before"} & set(document):
            misfits = [Diagnostic("a rule set needs `rules`, `phases`, `extends` or `before`", document.position)]
        self.problems += problems
        if misfits:
            raise DevsmithError(*self.problems, *misfits)
        return document

    def _resolve(self, name: Text, folder: Path, waiting: tuple[Path, ...]) -> Path:
        found = folder / name if is_file(folder / name / GRAMMAR) else self.find(name)
        if found is None:
            beside = (each.parent.name for each in folder.resolve().parent.glob(f"*/{GRAMMAR}"))
            hint = suggest(f"../{name}", (f"../{each}" for each in beside))
            hint = hint or "give the name of an installed rule set, or a path from this folder"
            raise DevsmithError(*self.problems, Diagnostic(f"there is no rule set '{name}'", name.position, hint))
        if found.resolve() in waiting:
            raise fault(f"the rule set '{name}' leads back to this one", name.position)
        return found

    def _merge(self, document: Any, bodies: _Bodies) -> None:
        groups = {}
        for title, body in section(document, "phases").items():
            if not is_empty(body):
                groups[title] = section(body, "rules")
            elif bodies.pop(title, None) is None:
                message = f"the phase '{title}' is empty, and there is no inherited one to drop"
                self.problems.append(Diagnostic(message, title.position, suggest(title, bodies)))
        inherited = {name: phase for phase, rules in bodies.items() for name in rules}
        if "rules" in document:
            groups = {next(reversed(bodies), _ONLY_PHASE): section(document, "rules")}
        for group, rules in groups.items():
            phase = bodies.setdefault(str(group), {})
            for name, body in rules.items():
                home = phase if name in phase or name not in inherited else bodies[inherited[name]]
                if is_empty(body):
                    if home.pop(name, None) is None:
                        message = f"the rule '{name}' is empty, and there is no inherited one to drop"
                        self.problems.append(Diagnostic(message, name.position, suggest(name, inherited)))
                elif home is phase or "rules" in document:
                    home[name] = name, body
                else:
                    home.pop(name, None)
                    phase[name] = name, body
                    del inherited[name]

    def _rule(self, name: Text, body: Any, helpers: dict[str, Any], templates: Templates) -> Rule:
        known = len(self.problems)
        rule = read_rule(name, body, {*helpers, "settings"}, self.problems)
        variables = list(section(section(body, "match"), "nodes"))
        for emit in rule.emit:
            with collected(self.problems):
                templates.check_file(emit.template, emit.template.position)
            with collected(self.problems):
                templates.check_text(emit.to, variables)
                _check_fixed_name(emit.to)
        if rule.refuse:
            with collected(self.problems):
                templates.check_text(rule.refuse, variables)
        if len(self.problems) == known:
            self.problems += warn_if_endless(rule)
        return rule


def _check_fixed_name(name: Text) -> None:
    try:
        if "{" not in name:
            Output().checked_name(name)
    except ValueError as error:
        raise fault(f"cannot emit to {str(name)!r}: {error}", name.position) from error
