"""Matches the arguments of a call with parameters."""

from __future__ import annotations

import ast
from collections.abc import Mapping, Sequence
from typing import Any

from ...metamodel.types import Type
from .form import Expr, Refusal, operation


def bind(node: ast.Call, parameters: Sequence[str], required: int | None = None) -> dict[str, ast.expr]:
    """The arguments by parameter, in the order typed. The first `required` must be there; by default all."""
    called = ast.unparse(node.func).rpartition(".")[2]
    if any(isinstance(argument, ast.Starred) for argument in node.args):
        raise Refusal("unpacking with * in a call is not supported", "write the arguments out")
    if len(node.args) > len(parameters):
        raise Refusal(f"{called} takes at most {len(parameters)} arguments here")
    given = dict(zip(parameters, node.args, strict=False))
    for keyword in node.keywords:
        if keyword.arg not in parameters or keyword.arg in given:
            raise Refusal(f"{called} cannot take the argument '{keyword.arg}' here")
        given[str(keyword.arg)] = keyword.value
    for name in parameters[:required]:
        if name not in given:
            raise Refusal(f"{called} needs a value for '{name}'", f"it takes: {', '.join(parameters)}")
    return given


def arranged(op: str, kind: Type, values: Mapping[str, Expr], parameters: Sequence[str], **others: Any) -> Expr:
    """An operation on `values`, which are in the order of their evaluation."""
    places = {name: at for at, name in enumerate(values)}
    arrangement = tuple(places[name] for name in parameters if name in places)
    return operation(op, kind, *values.values(), arrangement=arrangement, **others)
