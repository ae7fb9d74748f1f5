"""Loads a model: reads its files, links them, builds the higraph and checks it."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace
from pathlib import Path

import networkx as nx

from ..runtime import collector
from .building import build_graph
from .checks import check_graph
from .diagnostics import DevsmithError, Diagnostic
from .elements import Element, Findings
from .files import is_file, similar_file
from .hints import with_yaml_hints
from .imports import read_files
from .linking import link


@dataclass(frozen=True)
class Model:
    """A model without errors. `files` has every file that was read, the model's own first."""

    graph: nx.MultiDiGraph[int]
    path: Path
    files: list[Path]
    warnings: list[Diagnostic]


def load(path: str | Path, *, strict: bool = False) -> Model:
    """Read and check a model, without running any of its scripts.

    Raises one DevsmithError with every finding if there is an error or, when `strict`, a warning.
    """
    model, findings = examine(path)
    if strict and findings:
        raise DevsmithError(*(replace(finding, severity="error") for finding in findings))
    if model is None:
        raise DevsmithError(*findings)
    return model


@collector.relaxed()
def examine(path: str | Path) -> tuple[Model | None, list[Diagnostic]]:
    """The model, or None if it has an error, and every finding in the order of the files."""
    name = os.fspath(path)
    findings = Findings()
    try:
        files = read_files(name, findings)
        root = link(files, findings)
        graph = build_graph(root, findings)
        findings += _missing_inputs(root, name)
        if not root.broken:
            findings += check_graph(graph)
    except DevsmithError as error:
        return None, _in_order([*findings, *error.diagnostics], name)
    found = _in_order(with_yaml_hints(findings, files), name)
    if any(finding.severity == "error" for finding in found):
        return None, found
    tables = [node["grid"].position.file for node in graph.nodes.values() if node["type"] == "Initial" and node["file"]]
    read = dict.fromkeys([*(file.path for file in (files[-1], *files[:-1])), *tables])
    return Model(graph, Path(name), list(map(Path, read)), found), found


def _missing_inputs(root: Element, model_file: str) -> list[Diagnostic]:
    for experiment in root.of_type("Experiment"):
        name = experiment.attributes["inputs_file"]
        if name and not is_file(path := Path(model_file).parent / name):
            hint = similar_file(path, name)
            return [Diagnostic(f"there is no input file {path}", name.position, hint, "warning")]
    return []


def _in_order(findings: list[Diagnostic], model_file: str) -> list[Diagnostic]:
    """Without repeats, which anchors cause; the model's own file comes first."""

    def place(finding: Diagnostic) -> tuple[bool, tuple[str, int, int]]:
        position = finding.position or (model_file, 0, 0)
        return position[0] != model_file, position

    return sorted(dict.fromkeys(findings), key=place)
