"""Another simulator, and the sources of the package that a program for it takes along."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

_COMMON = Path(__file__).with_name("bridge")
_RUNTIME = Path(__file__).parents[3] / "runtime"
_ACROSS_FOLDERS = re.compile(r"^( *from )\.+(?:\w+\.)*(\w+ import )", re.MULTILINE)
_SIBLING = re.compile(r"^ *from \.(?:(\w+) import| import (.+))", re.MULTILINE)


@dataclass(frozen=True)
class Peer:
    """`name` is the simulator's package. A module in `bridge` replaces the runtime's of the same name."""

    name: str
    title: str
    bridge: Path

    @property
    def package(self) -> str:
        return f"{self.name}_bridge"

    def source(self, module: str) -> str:
        """A module as it is shipped: modules of three folders come to lie in one, and import each other there."""
        file = next(file for folder in (self.bridge, _COMMON, _RUNTIME) if (file := folder / f"{module}.py").is_file())
        return _ACROSS_FOLDERS.sub(r"\1.\2", file.read_text(encoding="utf-8"))

    def imports_of(self, module: str) -> list[str]:
        found = _SIBLING.findall(self.source(module))
        return [name for origin, names in found for name in (origin or names).split(", ")]
