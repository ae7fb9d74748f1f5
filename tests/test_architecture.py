"""Imports between the top-level folders run only upwards in docs/architecture.md's table."""

import ast

import pytest
from support import ROOT

LAYERS = [
    ["runtime"],
    ["metamodel"],
    ["grammars"],
    ["codegen"],
    ["rules"],
    ["experiments", "importers"],
    ["workbench"],
    ["cli"],
]
LEVELS = {folder: level for level, folders in enumerate(LAYERS) for folder in folders}
# The engine knows nothing of DEVS: of metamodel it takes only how YAML is read and faults are told.
FOR_THE_ENGINE = {"diagnostics", "reader", "text", "validation"}


def imported(path):
    """The parts of each dotted name that `path` imports from the package."""
    package = ("devsmith", *path.relative_to(ROOT).parent.parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            base = (*package[: len(package) - node.level + 1],) if node.level else ()
            names = [(*base, *filter(None, (node.module or "").split(".")), alias.name) for alias in node.names]
        else:
            names = [tuple(alias.name.split(".")) for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name[1:] for name in names if name[0] == "devsmith" and len(name) > 1)


@pytest.mark.parametrize("folder", [folder for folder in LEVELS if (ROOT / folder).is_dir()])
def test_imports_run_upwards(folder):
    found = {(path.name, *name[:2]) for path in (ROOT / folder).rglob("*.py") for name in imported(path)}
    assert found
    for file, home, *module in found:
        if home != folder:
            assert home != "rules", file
            assert LEVELS.get(home, LEVELS["workbench"] - 0.5) < LEVELS[folder], (file, home)
        if (folder, home) == ("grammars", "metamodel"):
            assert module[0] in FOR_THE_ENGINE, (file, module)
