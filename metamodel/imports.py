"""Reads a model's file and every file that it imports."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from .diagnostics import DevsmithError, Diagnostic, Position, fault
from .elements import Element, Findings
from .files import is_file, similar_file
from .reader import read_yaml
from .salvage import salvage
from .schema import FORMAT_VERSION, model_schema
from .sections import read_sections
from .text import Mapping, Text, Value, is_empty
from .validation import validate

LIBRARY = Path(__file__).resolve().parent.parent / "models" / "library"
_SUFFIXES = (".yaml", ".yml", ".json")


@dataclass(eq=False)
class File:
    path: str
    document: Value
    model: Element
    imports: list[File] = field(default_factory=list)
    # False when an import could not be read, so that any name may have been meant.
    complete: bool = True

    @property
    def qualifier(self) -> str:
        """The file's name as scripts spell it, in `queueing.Delay`."""
        return re.sub(r"\W|^(?=\d)", "_", Path(self.path).stem)


def read_files(path: str, findings: Findings) -> list[File]:
    """Each file once, after all that it imports; so the model itself comes last."""
    root = _read_file(path, findings, imported=False)
    seen: dict[str, File | None] = {os.path.realpath(path): root}
    done: list[File] = []
    chain = {root: iter(root.model.links.get("import", ()))}
    while chain:
        importer = next(reversed(chain))
        name = next(chain[importer], None)
        if name is None:
            done.append(chain.popitem()[0])
            continue
        file = None
        found = _find(name, importer.path, findings)
        if found and (identity := os.path.realpath(found)) in seen:
            file = seen[identity]
            if file in chain:
                _report_cycle(name, list(chain), file, findings)
                file = None
        elif found:
            file = seen[identity] = _read_import(found, name, findings)
            if file:
                chain[file] = iter(file.model.links.get("import", ()))
        if file:
            importer.imports.append(file)
        else:
            importer.complete = False
    return done


def _read_import(path: str, name: Text, findings: Findings) -> File | None:
    try:
        return _read_file(path, findings, imported=True)
    except DevsmithError as error:
        findings += [Diagnostic(each.message, each.position or name.position, each.hint) for each in error.diagnostics]
        return None


def _read_file(path: str, findings: Findings, imported: bool) -> File:
    document = read_yaml(path, findings)
    if is_empty(document):
        raise fault("the file is empty", Position(path, 1, 1), "a model has 'atomic' or 'coupled' definitions")
    if isinstance(document, Mapping):
        _check_version(document)
        for key in [key for key in document if imported and key in ("experiment", "formalism")]:
            del document[key]
    schema = model_schema()
    faults = validate(document, schema)
    known = len(findings)
    model = read_sections(salvage(document, schema) if faults else document, path, findings)
    # Where both found fault, the sections know better what was meant.
    explained = {finding.position for finding in findings[known:]}
    findings += [each for each in faults if each.position not in explained]
    return File(path, document, model)


def _check_version(document: Mapping) -> None:
    for key, value in document.items():
        if key == "devsmith" and isinstance(value, Text) and re.fullmatch(r"([2-9]|[1-9][0-9]+)(\.[0-9]+)*", value):
            message = f"this file is in format version {value}, and this devsmith reads version {FORMAT_VERSION}"
            raise fault(message, value.position, "upgrade devsmith")


def _find(name: Text, importer: str, findings: Findings) -> str | None:
    folder = Path(importer).parent
    if not re.search(r"[./\\]", name):
        if is_file(LIBRARY / f"{name}.yaml"):
            return str(LIBRARY / f"{name}.yaml")
        own = [f"{name}{suffix}" for suffix in _SUFFIXES if is_file(folder / f"{name}{suffix}")]
        bundled = sorted(each.stem for each in LIBRARY.glob("*.yaml"))
        hint = f"to import a file of your own, write its path: {own[0] if own else f'{name}.yaml'}"
        findings.unknown(f"there is no bundled library '{name}'", name, [] if own else bundled, hint)
        return None
    # A model written on Windows should load elsewhere.
    path = folder / name.replace("\\", "/")
    if is_file(path):
        return str(path)
    findings.error(f"cannot import '{name}': there is no file {path}", name.position, similar_file(path, name))
    return None


def _report_cycle(name: Text, chain: list[File], first: File, findings: Findings) -> None:
    names = [Path(file.path).name for file in (*chain[chain.index(first) :], first)]
    hint = "move what they share to a file that imports neither"
    findings.error(f"import cycle: {' -> '.join(names)}", name.position, hint if len(names) > 2 else None)
