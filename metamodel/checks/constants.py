"""The values of attributes, where they are plain."""

from __future__ import annotations

import ast
from collections.abc import Callable
from typing import Any, TypeVar

from ..diagnostics import DevsmithError
from ..evaluation import UNKNOWN, Evaluator, Values
from ..scripts import parse_formula
from .elements import Element
from .scope import Context, layered

T = TypeVar("T")

# Enough for a recursion to reach the limit on depth, and for about a second's work.
_BUDGET = 1_000_000


def new_evaluator(context: Context) -> Evaluator:
    hidden = layered(context.code_names, context.events)
    return Evaluator(hidden, _BUDGET)


def quietly(parse: Callable[[str], T], text: str | None) -> T | None:
    """What `parse` makes of `text`. Another check reports its faults."""
    try:
        return None if text is None else parse(text)
    except DevsmithError:
        return None


def expression_of(element: Element, key: str) -> ast.expr | None:
    """The attribute `key`, if it is one expression or one `return`. The tree is shared."""
    if key not in element.expressions:
        module = None if element.broken else quietly(parse_formula, element[key])
        first = module.body[0] if module and module.body else None
        element.expressions[key] = first.value if isinstance(first, ast.Return) else None
    return element.expressions[key]


def definition_of(component: Element, branch: ast.expr) -> Element | None:
    """The definition that one branch of a component's expression names."""
    callee = branch.func if isinstance(branch, ast.Call) else branch
    name = callee.id if isinstance(callee, ast.Name) else None
    return next((definition for definition in component.linked["instance_of"] if definition.spelling == name), None)


def number_of(evaluator: Evaluator, element: Element, key: str, values: Values) -> float | None:
    value = evaluator.value(expression_of(element, key), values)
    return value if isinstance(value, int | float) else None


def unknown_names(definition: Element) -> dict[str, Any]:
    """A definition's own names, which hide built-ins, when nothing is known of an instance."""
    return {part.spelling: UNKNOWN for kind in ("Parameter", "Variable", "Port") for part in definition.parts[kind]}
