"""Names, literals and comments in C++."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Hashable
from functools import cache
from pathlib import Path

RUNTIME = Path(__file__).parents[2] / "runtime" / "native"
_NAMED_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t"}


@cache
def runtime_files() -> dict[str, str]:
    return {path.name: path.read_text(encoding="utf-8") for path in sorted(RUNTIME.glob("*.[ch]pp"))}


@cache
def _runtime_types() -> frozenset[str]:
    code = "".join(re.sub(r"//.*", "", text) for name, text in runtime_files().items() if name.endswith(".hpp"))
    return frozenset(re.findall(r"\b[A-Z][a-z]\w*", code)) | {"ThisExperiment"}


def program_name(stem: str) -> str:
    name = identifier(stem)
    return f"{name}_model" if name.lower() in ("devsmith", "makefile", "gnumakefile", "clean") else name


def identifier(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    name = "_".join(re.findall("[A-Za-z0-9]+", plain)) or "unnamed"
    return f"n{name}" if name[0].isdigit() else name


def variable_name(name: str) -> str:
    """With an underscore at its end, a model's name is no keyword, no macro and nothing of the runtime's."""
    return f"{identifier(name)}_"


def class_name(name: str) -> str:
    is_safe = re.fullmatch("[A-Z][a-z][A-Za-z0-9]*", name) and name not in _runtime_types()
    return name if is_safe else f"{identifier(name)}_type"


class Names:
    """Gives each thing in one scope a name that neither this scope nor those around it have given."""

    def __init__(self, outer: Names | None = None) -> None:
        self._outer = outer
        self._given: dict[Hashable, str] = {}
        self._taken: set[str] = set()

    @property
    def is_empty(self) -> bool:
        return not self._taken

    def _has(self, name: str) -> bool:
        return name in self._taken or (self._outer is not None and self._outer._has(name))

    def find(self, thing: Hashable) -> str | None:
        return self._given.get(thing) or (self._outer.find(thing) if self._outer else None)

    def new(self, thing: Hashable, wanted: str) -> str:
        name, number = wanted, 1
        while self._has(name):
            number += 1
            name = f"{wanted.rstrip('_')}_{number}"
        self._taken.add(name)
        self._given[thing] = name
        return name

    def of(self, thing: Hashable, wanted: str) -> str:
        return self.find(thing) or self.new(thing, wanted)


def quoted(text: str) -> str:
    def escaped(character: str) -> str:
        if character in _NAMED_ESCAPES or character.isprintable():
            return _NAMED_ESCAPES.get(character, character)
        return "".join(f"\\{byte:03o}" for byte in character.encode(errors="surrogatepass"))

    # Two question marks could begin a trigraph.
    return '"' + re.sub(r"(?<=\?)\?", r"\\?", "".join(map(escaped, text))) + '"'


def literal(value: bool | int | float | str | None) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return "not_a_number" if math.isnan(value) else repr(value)
    return "None{}" if value is None else f"{value}_i" if isinstance(value, int) else f"{quoted(value)}_s"


def cpp_comment(text: str) -> str:
    """A line that ends in a backslash, or in the trigraph for one, would swallow the next."""
    lines = ("".join(it if it.isprintable() else " " for it in line).rstrip() for line in text.strip().splitlines())
    return "\n".join(f"// {line}{' .' * line.endswith((chr(92), '??/'))}".rstrip() for line in lines)
