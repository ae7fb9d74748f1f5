"""Applies a target's rule set to a model."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path

from ..grammars.engine import Derivation, derive
from ..grammars.ruleset import RuleSet
from ..metamodel.diagnostics import Diagnostic
from ..metamodel.loading import Model
from ..runtime import collector
from ..runtime.faults import ORIGINS_SUFFIX
from .files import inside, protect, write_files
from .targets import Declaration, load_target


@dataclass(frozen=True)
class Generated:
    """`sources` gives the path of each model file by the name that the tables of origins have for it."""

    files: dict[str, str]
    rule_set: RuleSet
    declaration: Declaration
    sources: dict[str, str]
    warnings: list[Diagnostic]


@collector.relaxed()
def generate_files(model: Model, folder: Path, trace: Path | None = None) -> Generated:
    rule_set, declared = load_target(folder)
    protect(model.files, [trace])
    derivation = derive(rule_set, model.graph, trace=trace)
    files = {name: file.text for name, file in derivation.files.items()}
    sources = source_names(model)
    if declared.launcher:
        files |= _origin_tables(derivation, {Path(path): name for name, path in sources.items()})
    return Generated(files, rule_set, declared, sources, [*rule_set.warnings, *model.warnings])


def write_generated(model: Model, generated: Generated, output: Path) -> list[Path]:
    contents: dict[Path, str | bytes] = {inside(output, name): text for name, text in generated.files.items()}
    protect(model.files, contents)
    inputs = inputs_file(model)
    # The program looks for its input file beside itself.
    if generated.declaration.launcher and inputs and inputs.is_file() and inputs.parent.resolve() != output.resolve():
        contents[output / inputs.name] = inputs.read_bytes()
    write_files(contents)
    return list(contents)


def experiment_of(model: Model) -> dict[str, str | None] | None:
    return next((node for _, node in model.graph.nodes(data=True) if node["type"] == "Experiment"), None)


def inputs_file(model: Model) -> Path | None:
    name = (experiment_of(model) or {}).get("inputs_file")
    return model.path.parent / name if name else None


def source_names(model: Model) -> dict[str, str]:
    """Generated files name a model's files without their folders, so that they are the same on every machine."""
    names: dict[str, str] = {}
    for number, path in enumerate(model.files):
        names[f"{number}/{path.name}" if path.name in names else path.name] = str(path)
    return names


def _origin_tables(derivation: Derivation, names: dict[Path, str]) -> dict[str, str]:
    """For each Python file, the model's line behind each of its lines, by which a failing script is reported."""
    tables = {}
    for name, file in derivation.files.items():
        if name.endswith(".py") and file.origins:
            files = {place.file: names.get(Path(place.file)) for place in set(file.origins.values())}
            lines = {line: [files[at.file], *at[1:]] for line, at in sorted(file.origins.items()) if files[at.file]}
            tables[name.removesuffix(".py") + ORIGINS_SUFFIX] = json.dumps({"devsmith": 1, "lines": lines}) + "\n"
    return tables
