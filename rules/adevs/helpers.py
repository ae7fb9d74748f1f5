"""What this rule set changes in the helpers of `native`."""

from functools import cache
from pathlib import Path

from devsmith.codegen.cpp import building, spelling, translation
from devsmith.codegen.typed.program import Program
from devsmith.metamodel.diagnostics import Position
from devsmith.rules.adevs.headers import LANGUAGE_FLAGS

__all__ = ["FLAGS", "RUNS_CELL_SPACES", "RUNS_DYNAMIC_STRUCTURE", "Translation", "runtime_files"]

FLAGS = tuple(flag for flag in building.FLAGS if flag.replace("-fno-", "-f") not in LANGUAGE_FLAGS)
RUNS_CELL_SPACES = RUNS_DYNAMIC_STRUCTURE = False
_LEFT_OUT = ("schedule.*", "priorities.cpp", "cell*.hpp")


class Translation(translation.Translation):
    def __init__(self, program: Program, main_file: Position) -> None:
        super().__init__(program, main_file)
        # Inside an atomic class this names a base, and would hide a type of the model's.
        self.classes.new(object(), "Devs")


@cache
def runtime_files() -> dict[str, str]:
    """The native runtime without its scheduler and cell spaces, and with the bridge in place of its kernel."""
    files = spelling.runtime_files()
    for unused in [name for name in files if any(map(Path(name).match, _LEFT_OUT))]:
        files = {name: text.replace(f'#include "{unused}"\n', "") for name, text in files.items() if name != unused}
    bridge = sorted(Path(__file__).with_name("bridge").glob("*.[ch]pp"))
    return files | {path.name: path.read_text(encoding="utf-8") for path in bridge}
