"""Tells which names one node's scripts and types mention."""

import ast
import re

from devsmith.grammars.graph import Node
from devsmith.metamodel.scripts import outer_names, parse_formula, script_name

__all__ = ["mentions", "script_name", "tested_states"]

_SCRIPTS = """datatype default size elapsed after at output guard action select expression map until seed stop_when
    time warmup radius offsets outside tolerance delay where"""
# These need not be Python by themselves, or, as `code` does, may name an event in a quoted annotation.
_TEXTS = "clauses sender receiver value text"


def mentions(node: Node) -> list[str]:
    names = {name.id for script in _scripts(node) for name in outer_names(parse_formula(script))}
    words = (word for name in _TEXTS.split() for word in re.findall(r"[^\W\d]\w*", getattr(node, name) or ""))
    return sorted({*names, *map(script_name, words)})


def tested_states(node: Node) -> list[str]:
    """The quoted texts in those of its scripts that speak of `state`."""
    parts = (part for script in _scripts(node) if "state" in script for part in ast.walk(parse_formula(script)))
    return [part.value for part in parts if isinstance(part, ast.Constant) and isinstance(part.value, str)]


def _scripts(node: Node) -> list[str]:
    return [script for name in _SCRIPTS.split() if (script := getattr(node, name))]
