"""Applies a rule set to a model or a graph, and writes what results."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ..grammars.conversion import Network
from ..grammars.engine import Derivation, derive
from ..grammars.files import read_source
from ..grammars.nodelink import read_graph
from ..metamodel.diagnostics import DevsmithError, Diagnostic, fault
from ..metamodel.loading import examine, load
from ..metamodel.writing import dump_model
from ..runtime import collector
from .files import inside, protect, write_files
from .generation import inputs_file
from .targets import GRAMMAR_FILE, load_target

_GRAPH_KEYS = ("nodes", "edges", "links")
_GRAPH_SUFFIX = ".json"
_MODEL_SUFFIXES = (".yaml", ".yml")


@dataclass(frozen=True)
class Rewritten:
    paths: list[Path]
    steps: int
    warnings: list[Diagnostic]


@collector.relaxed()
def rewrite_file(
    folder: Path, source: Path, output: Path, trace: Path | None, settings: Mapping[str, str]
) -> Rewritten:
    rule_set = load_target(folder)[0]
    graph, read, warnings = _read(source)
    read += [each / name for each in rule_set.all_folders for name in (GRAMMAR_FILE, "helpers.py", "target.yaml")]
    protect(read, [output, trace])
    _refuse_clash(trace, [output], "the trace")
    derivation = derive(rule_set, graph, trace=trace, settings=settings)
    contents = _contents(derivation, output)
    protect(read, contents)
    _refuse_clash(trace, list(contents), "the trace")
    write_files(contents)
    return Rewritten(list(contents), derivation.steps, [*rule_set.warnings, *warnings])


def _read(source: Path) -> tuple[Network, list[Path], list[Diagnostic]]:
    """The graph, the files behind it, and the warnings about them."""
    if _is_graph(read_source(source)):
        return read_graph(source), [source], []
    model = load(source)
    return model.graph, [*model.files, *filter(None, [inputs_file(model)])], model.warnings


def _is_graph(text: str) -> bool:
    """A model may be written in JSON too, but has none of a graph's keys."""
    if not text.lstrip().startswith("{"):
        return False
    try:
        return not json.loads(text).keys().isdisjoint(_GRAPH_KEYS)
    except (ValueError, RecursionError):
        return any(f'"{key}"' in text for key in _GRAPH_KEYS)


def _contents(derivation: Derivation, output: Path) -> dict[Path, str]:
    suffix = output.suffix.lower()
    is_file = suffix in (_GRAPH_SUFFIX, *_MODEL_SUFFIXES)
    folder = output.parent if is_file else output
    emitted = {inside(folder, name): file.text for name, file in derivation.files.items()}
    if not is_file:
        if not emitted:
            hint = "end the name in .yaml to write a model, or in .json to write a graph"
            raise fault(f"the rules emitted no files to put in the folder {output}", hint=hint)
        return emitted
    _refuse_clash(output, [*emitted, *(parent for path in emitted for parent in path.parents)], "the result")
    text = derivation.to_json() if suffix == _GRAPH_SUFFIX else _model_text(derivation.graph, folder)
    return {output: text, **emitted}


def _refuse_clash(path: Path | None, others: list[Path], what: str) -> None:
    if path and path.resolve() in {other.resolve() for other in others}:
        raise fault(f"{what} and another output would both be written to {path}", hint="choose another name")


def _model_text(graph: Network, folder: Path) -> str:
    if not any(node["type"] in ("Model", "Atomic", "Coupled") for node in graph.nodes.values()):
        message = "the result is not a model: it has no Model, Atomic or Coupled node"
        raise fault(message, hint="end the output's name in .json to write it as a graph")
    text = dump_model(graph, folder)
    with tempfile.TemporaryDirectory(prefix="devsmith-") as scratch:
        draft = Path(scratch, "result.yaml")
        write_files({draft: text})
        errors = [each for each in examine(draft)[1] if each.severity == "error"]
    if errors:
        lines = text.split("\n")
        raise DevsmithError(*(_about_draft(error, lines) for error in errors))
    return text


def _about_draft(error: Diagnostic, lines: list[str]) -> Diagnostic:
    """The draft is never put in place, so its line is quoted and not pointed at."""
    line = "".join(lines[error.position.line - 1 : error.position.line]).strip() if error.position else ""
    return Diagnostic(
        f"the result is not a valid model: {error.message}", hint=f"in: {line[:160]}" if line else error.hint
    )
