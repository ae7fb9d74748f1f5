"""Writes the imports that a generated module needs, merged with those that lead its `code`."""

from __future__ import annotations

import ast
import builtins
import symtable
import sys
import warnings
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ...grammars.origins import origin
from ...metamodel.diagnostics import Position
from ...metamodel.scripts import locate
from ...metamodel.vocabulary import MATH_NAMES
from ...runtime import support

# The module that provides each name that generated code or a script may use without defining it.
PROVIDERS: Mapping[str, str] = {
    **dict.fromkeys(MATH_NAMES, "math"),
    **dict.fromkeys(support.__all__, "devsmith.runtime.support"),
    **dict.fromkeys(("AtomicDEVS", "CoupledDEVS"), "devsmith.runtime"),
    "Any": "typing",
    "Path": "pathlib",
    "deque": "collections",
    "partial": "functools",
}
_LINE_LENGTH = 88


class Import(NamedTuple):
    """`import module`, or `from module import name`."""

    module: str
    name: str | None
    alias: str | None = None
    position: Position | None = None

    @property
    def binds(self) -> str:
        return self.alias or self.name or self.module.partition(".")[0]

    def __str__(self) -> str:
        return f"{self.name or self.module}{f' as {self.alias}' if self.alias else ''}"


def leading_imports(code: str, tree: ast.Module) -> tuple[list[Import], int]:
    """The plain imports that `code` begins with, and how many lines they take."""
    found: list[Import] = []
    lines = 0
    for statement, following in zip(tree.body, [*tree.body[1:], None], strict=False):
        if following and following.lineno == statement.end_lineno:
            break
        position = locate(code, statement)
        match statement:
            case ast.Import(names):
                found += [Import(alias.name, None, alias.asname, position) for alias in names]
            case ast.ImportFrom(str(module), names, 0) if names[0].name != "*":
                found += [Import(module, alias.name, alias.asname, position) for alias in names]
            case _:
                break
        lines = statement.end_lineno or lines
    return found, lines


def undefined_names(source: str) -> set[str]:
    """The global names that `source` reads and does not bind."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        top = symtable.symtable(source, "<generated>", "exec")
    bound = {symbol.get_name() for symbol in top.get_symbols() if symbol.is_assigned() or symbol.is_imported()}
    used: set[str] = set()
    pending = [top]
    while pending:
        table = pending.pop()
        used.update(
            symbol.get_name() for symbol in table.get_symbols() if symbol.is_referenced() and symbol.is_global()
        )
        pending += table.get_children()
    return used - bound


def provided(names: Iterable[str], providers: Mapping[str, str]) -> list[Import]:
    """The imports for `names`. One with extra underscores is an alias, as the model took the plain name."""
    found = []
    for name in names:
        plain = name.rstrip("_")
        if plain in providers:
            found.append(Import(providers[plain], plain, None if plain == name else name))
        elif plain != name and hasattr(builtins, plain):
            found.append(Import("builtins", plain, name))
    return found


def print_imports(imports: Iterable[Import]) -> str:
    """In isort's order."""
    statements: dict[tuple[int, bool, str, str], dict[str, Import]] = {}
    for entry in imports:
        section = (
            0 if entry.module == "__future__" else 1 if entry.module.split(".")[0] in sys.stdlib_module_names else 2
        )
        alone = str(entry) if entry.alias or not entry.name else ""
        statements.setdefault((section, bool(entry.name), entry.module, alone), {}).setdefault(str(entry), entry)
    sections: dict[int, list[str]] = {}
    members = {key: sorted(entries.values(), key=_member_order) for key, entries in statements.items()}
    for key in sorted(members, key=lambda key: (*key[:2], key[2].lower(), _member_order(members[key][0]))):
        sections.setdefault(key[0], []).append(_statement(members[key]))
    return "\n\n".join("\n".join(lines) for lines in sections.values())


def _member_order(entry: Import) -> tuple[int, str, str]:
    name = str(entry)
    return 0 if name.isupper() and len(name) > 1 else 1 if name[0].isupper() else 2, name.lower(), name


def _statement(members: list[Import]) -> str:
    first = members[0]
    marker = origin(next((member.position for member in members if member.position), None))
    if not first.name:
        return f"import {first}{marker}"
    line = f"from {first.module} import {', '.join(map(str, members))}"
    if len(line) <= _LINE_LENGTH:
        return line + marker
    return "\n".join([f"from {first.module} import ({marker}", *(f"    {member}," for member in members), ")"])
