"""Python's spelling of a model's names and texts."""

from __future__ import annotations

import re
import sys
from collections.abc import Container, Iterable
from pathlib import PurePath

from ...metamodel.scripts import script_name
from ...runtime import CoupledDEVS, support
from ...runtime.cells import REPORTED, CellSpace

_MEMBERS = frozenset({*dir(CellSpace()), *dir(CoupledDEVS()), "random", "lastTransition"}) - set(REPORTED)
# What a constructor's own statements refer to, which an argument of the same name would hide.
_CONSTRUCTOR_NAMES = frozenset(
    {"self", "super", "int", "float", "bool", "str", "list", "deque", "dict", "tuple", "Any", *support.__all__}
)


def attribute_name(name: str, owned: Container[str] = ()) -> str:
    """The attribute that holds a parameter, variable, port or component. No two names get the same one."""
    name = script_name(name)
    if name.lstrip("v").startswith("_"):
        return f"v{name}"
    return f"{name}_" if name.rstrip("_") in _MEMBERS or name.rstrip("_") in owned else name


def argument_name(name: str) -> str:
    name = script_name(name)
    return f"{name}_" if name.rstrip("_") in _CONSTRUCTOR_NAMES or name.startswith("__") else name


def unused(name: str, *taken: Container[str]) -> str:
    while any(name in names for names in taken):
        name += "_"
    return name


def module_name(stem: str, imported: Iterable[str]) -> str:
    """The name of a generated module. As a program's folder comes first in `sys.path`, it must hide no other."""
    name = re.sub(r"[^a-z0-9]+", "_", stem.lower()).strip("_") or "model"
    if name[0].isdigit():
        name = f"model_{name}"
    hides = name in sys.stdlib_module_names or name in {"devsmith", *imported} or script_name(name) != name
    return f"{name}_model" if hides else name


def literal(text: str) -> str:
    """`text` as a string literal, in double quotes unless it holds some."""
    spelled = repr(str(text))
    return f'"{spelled[1:-1]}"' if spelled[0] == "'" and '"' not in text and "'" not in text else spelled


def docstring(text: str) -> str:
    escaped = "".join(repr(c)[1:-1] if c == "\\" or not (c.isprintable() or c == "\n") else c for c in text.strip())
    escaped = re.sub(r'"(?="|\Z)|(?<=")"', r'\\"', re.sub(r" +\n", "\n", escaped))
    return f'"""{escaped}\n"""' if "\n" in escaped else f'"""{escaped}"""'


def comment(text: str) -> str:
    lines = ("".join(c if c.isprintable() else " " for c in line) for line in text.strip().split("\n"))
    return "\n".join(f"# {line}".rstrip() for line in lines)


def file_name(path: str) -> str:
    return PurePath(path).name
