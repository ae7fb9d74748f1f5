"""Matches a call's arguments to parameters."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Sequence


def match_arguments(call: ast.expr, parameters: Iterable[str]) -> dict[str, ast.expr]:
    """The argument that each parameter certainly gets. A bare name is a call without arguments."""
    if not isinstance(call, ast.Call):
        return {}
    matched = {}
    for name, argument in zip(parameters, call.args, strict=False):
        if isinstance(argument, ast.Starred):
            break
        matched[name] = argument
    return {keyword.arg: keyword.value for keyword in call.keywords if keyword.arg} | matched


def is_unpacking(call: ast.expr) -> bool:
    """Whether `*` or `**` hides which parameters get a value."""
    if not isinstance(call, ast.Call):
        return False
    return any(isinstance(given, ast.Starred) for given in call.args) or any(not given.arg for given in call.keywords)


def listed(names: Sequence[str]) -> str:
    """`'a', 'b' and 'c'`, cut short if there are many."""
    quoted = [f"'{name}'" for name in names[:6]] + ([f"{len(names) - 6} more"] if len(names) > 6 else [])
    return " and ".join(filter(None, (", ".join(quoted[:-1]), quoted[-1])))
