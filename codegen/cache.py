"""Keeps built programs by the content of the model, its imports and the rule set.

A model's imports are known only once it is parsed, so there are two levels. A small index file, named by the model
and the target, lists what the last build read, with a digest of it. The generated code names the program's folder.
Finding a program needs none of the libraries that making one does.
"""

from __future__ import annotations

import hashlib
import json
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import astuple, replace
from functools import cache
from pathlib import Path
from time import time
from typing import TYPE_CHECKING, Any

from ..metamodel.diagnostics import Diagnostic, Position, fault
from .files import write_files
from .program import Program, load_launcher
from .targets import resolve

if TYPE_CHECKING:
    from ..metamodel.loading import Model

_PACKAGE = Path(__file__).parents[1]
_GENERATOR = ("runtime", "metamodel", "grammars", "codegen")
_UNUSED_SECONDS = 30 * 24 * 3600


def program_for(model: str | os.PathLike[str] | Model, target: str | os.PathLike[str]) -> Program:
    """The built program for a model file or a loaded model: from the cache, or made now."""
    rules = resolve(target)
    if not isinstance(model, str | os.PathLike):
        return _build(model, rules)[0]
    limits = sorted(item for item in os.environ.items() if item[0].startswith("DEVSMITH_MAX_"))
    index = cache_folder() / f"{_digest([Path.cwd(), os.fspath(model), rules.resolve(), limits])}.json"
    with suppress(OSError, ValueError, KeyError, TypeError):
        return _recall(json.loads(index.read_bytes()))
    from ..metamodel.loading import load

    # Taken first: were the file saved while it is being read, the old program would be kept under the new content.
    before = _content([Path(model)])
    program, read = _build(load(Path(model)), rules)
    if before == _content([Path(model)]):
        write_files({index: json.dumps(_entry(program, read))})
    return program


def cache_folder() -> Path:
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
    folder = Path(os.environ.get("DEVSMITH_CACHE") or Path(base) / "devsmith").absolute()
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder if os.access(folder, os.W_OK) else _stand_in_folder()


@cache
def _stand_in_folder() -> Path:
    """Where there is nowhere to keep programs, they last as long as the process."""
    import atexit

    folder = tempfile.mkdtemp(prefix="devsmith-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def _build(model: Model, rules: Path) -> tuple[Program, list[Path]]:
    """The program, and the files and folders that it depends on."""
    from .generation import experiment_of, generate_files, inputs_file

    if experiment_of(model) is None:
        hint = "add one that names the root: experiment: {model: NAME}"
        raise fault("there is no experiment to run", Position(str(model.path), 1, 1), hint)
    generated = generate_files(model, rules)
    launcher = generated.declaration.launcher
    if launcher is None:
        raise fault(
            f"the target '{generated.rule_set.name}' cannot be run", hint="`devsmith generate` writes its files"
        )
    rule_folders = [folder.resolve() for folder in generated.rule_set.all_folders]
    folder = cache_folder() / _digest([generated.files, _content(rule_folders)])
    program = Program(
        folder, list(generated.files), launcher.resolve(), generated.sources, inputs_file(model), generated.warnings
    )
    if not _is_whole(program):
        _install(program, generated.files)
    return program, [*model.files, *rule_folders]


def _install(program: Program, files: dict[str, str]) -> None:
    """Builds in a folder of its own and renames that, so processes that start together never see half a program."""
    _forget_unused()
    draft = Path(tempfile.mkdtemp(dir=program.folder.parent, prefix="draft-"))
    try:
        write_files({draft / name: text for name, text in files.items()})
        if build := getattr(load_launcher(program.launcher), "build", None):
            build(replace(program, folder=draft))
        if program.folder.exists() and not _is_whole(program):
            shutil.rmtree(program.folder, ignore_errors=True)
        # This fails when another process has finished the same program first.
        with suppress(OSError):
            draft.rename(program.folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _is_whole(program: Program) -> bool:
    return program.folder.is_dir() and all((program.folder / name).is_file() for name in program.files)


def _forget_unused() -> None:
    """Removes the cache's own entries, known by their names, once they have lain unused for a month."""
    for entry in cache_folder().glob("[0-9a-f]" * 40 + "*"):
        with suppress(OSError):
            if entry.stat().st_mtime < time() - _UNUSED_SECONDS:
                shutil.rmtree(entry) if entry.is_dir() else entry.unlink()


def _entry(program: Program, read: list[Path]) -> dict[str, Any]:
    return {
        "read": list(map(str, read)),
        "content": _content(read),
        "inputs_exist": bool(program.inputs and program.inputs.exists()),
        "folder": str(program.folder),
        "files": program.files,
        "launcher": str(program.launcher),
        "sources": program.sources,
        "inputs": program.inputs and str(program.inputs),
        "warnings": list(map(astuple, program.warnings)),
    }


def _recall(entry: dict[str, Any]) -> Program:
    warnings = [Diagnostic(text, at and Position(*at), *rest) for text, at, *rest in entry["warnings"]]
    inputs = entry["inputs"] and Path(entry["inputs"])
    program = Program(
        Path(entry["folder"]), entry["files"], Path(entry["launcher"]), entry["sources"], inputs, warnings
    )
    if _content(map(Path, entry["read"])) != entry["content"] or not _is_whole(program):
        raise ValueError("the entry is out of date")
    if entry["inputs_exist"] != bool(inputs and inputs.exists()):
        raise ValueError("the warning about the input file is out of date")
    os.utime(program.folder)
    return program


def _content(paths: Iterable[Path]) -> str:
    """A digest of files and of all that is in folders, and of the generator itself."""
    digests = []
    for path in paths:
        for file in _files_in(path) if path.is_dir() else [path]:
            if file.is_file():
                with file.open("rb") as stream:
                    digests.append((file.name, hashlib.file_digest(stream, "sha256").hexdigest()))
    return _digest([digests, _generator_stamp()])


def _files_in(folder: Path) -> list[Path]:
    found = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith((".", "__pycache__"))]
        found += [Path(parent, name) for name in names]
    return sorted(found)


@cache
def _generator_stamp() -> str:
    files = [file for folder in _GENERATOR for file in _files_in(_PACKAGE / folder)]
    return _digest([sys.version, [(file, (status := file.stat()).st_mtime_ns, status.st_size) for file in files]])


def _digest(parts: list[object]) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:40]
