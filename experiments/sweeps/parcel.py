"""A program with all the files that it reads, for a machine that has none of them."""

from __future__ import annotations

import ast
import hashlib
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from importlib.machinery import all_suffixes
from pathlib import Path

from ...codegen.files import write_files
from ...codegen.program import Program, load_launcher

_PACKAGE = Path(__file__).resolve().parents[2]
_MODEL, _INPUTS, _RULES, _PROGRAM = map(Path, ("model", "inputs", "rules", "program"))


@dataclass(frozen=True)
class Parcel:
    """The paths in `program` are those in `files`, but for a bundled launcher, whose path is from the package."""

    program: Program
    files: dict[Path, bytes]

    def digest(self) -> str:
        """Of what the modeller wrote, wherever it lies: the model's files, its modules and its inputs."""
        written = [content for path, content in self.files.items() if Path(path.parts[0]) in (_MODEL, _INPUTS)]
        return hashlib.sha256(b"".join(hashlib.sha256(content).digest() for content in written)).hexdigest()

    def unpack(self, folder: Path) -> Program:
        """Writes the files into `folder`, and builds the program if its target compiles."""
        write_files({folder / path: content for path, content in self.files.items()})
        packed = self.program
        program = replace(
            packed,
            folder=folder / packed.folder,
            launcher=(folder if packed.launcher in self.files else _PACKAGE) / packed.launcher,
            sources={name: str(folder / path) for name, path in packed.sources.items()},
            inputs=packed.inputs and folder / packed.inputs,
        )
        if build := getattr(load_launcher(program.launcher), "build", None):
            build(program)
        return program


def pack(program: Program) -> Parcel:
    """The generated code goes along, so that workers need not generate it again."""
    files = {_PROGRAM / name: program.folder / name for name in program.files}
    sources = {name: Path(path).resolve() for name, path in program.sources.items()}
    folders = list(dict.fromkeys(source.parent for source in sources.values()))
    places = {folder: _MODEL / str(number) for number, folder in enumerate(folders)}
    modules = list(_modules_used(list(files.values()), folders))
    packed_sources = {name: places[source.parent] / source.name for name, source in sources.items()}
    files |= {packed_sources[name]: source for name, source in sources.items()}
    files |= {places[folder] / file.relative_to(folder): file for folder, file in modules}
    inputs = None
    if program.inputs:
        inputs = _INPUTS / program.inputs.name
        files[inputs] = program.inputs
    if program.launcher.is_relative_to(_PACKAGE / "rules"):
        launcher = program.launcher.relative_to(_PACKAGE)
    else:
        rules = program.launcher.parent
        launcher = _RULES / rules.name / program.launcher.name
        files |= {launcher.parent / file.relative_to(rules): file for file in _files_in(rules)}
    sources_as_text = {name: str(path) for name, path in packed_sources.items()}
    packed = replace(program, folder=_PROGRAM, launcher=launcher, sources=sources_as_text, inputs=inputs, warnings=[])
    return Parcel(packed, {path: file.read_bytes() for path, file in files.items()})


def _modules_used(importers: list[Path], folders: list[Path]) -> Iterator[tuple[Path, Path]]:
    """Each file of the modules and packages in `folders` that `importers` import, or that those do, by its folder."""
    seen = {"devsmith"}
    while importers:
        for name in sorted(_imported_names(importers.pop()) - seen):
            seen.add(name)
            for folder in folders:
                for file in _module_files(folder / name):
                    importers.append(file)
                    yield folder, file


def _module_files(stem: Path) -> list[Path]:
    if (stem / "__init__.py").is_file():
        return _files_in(stem)
    found = [file for suffix in all_suffixes() if (file := stem.with_name(stem.name + suffix)).is_file()]
    # Any folder can be imported, so one may bear a module's name by chance and hold much else.
    return found or [file for file in _files_in(stem) if file.suffix == ".py"]


def _files_in(folder: Path) -> list[Path]:
    def is_hidden(parts: Iterable[str]) -> bool:
        return any(part.startswith((".", "__pycache__")) for part in parts)

    return sorted(
        file for file in folder.rglob("*") if file.is_file() and not is_hidden(file.relative_to(folder).parts)
    )


def _imported_names(file: Path) -> set[str]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            nodes = list(ast.walk(ast.parse(file.read_bytes()))) if file.suffix == ".py" else []
    except (SyntaxError, ValueError):
        # The run that imports it reports that.
        return set()
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and node.module and not node.level]
    return {name.partition(".")[0] for name in names}
