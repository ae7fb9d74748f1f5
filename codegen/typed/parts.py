"""Components, as reports see them."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ...metamodel.types import STR, Type
from .coercion import unified
from .form import Expr, Refusal, let, let_all, operation, pure
from .lattice import NEVER, PART, list_of

if TYPE_CHECKING:
    from .script import Script
    from .units import Unit


@dataclass(eq=False)
class Shape:
    """What a name in a coupled model can stand for: models, an array of `items`, or a group of `members`."""

    units: list[Unit] = field(default_factory=list)
    items: Shape | None = None
    members: dict[str, Shape] = field(default_factory=dict)


def part_type(script: Script, shapes: Iterable[Shape]) -> Type:
    known = script.program.shapes
    keys = {known.setdefault(shape, Type(f"<{len(known)}>")) for shape in shapes}
    return Type(PART, tuple(sorted(keys, key=str)))


def _shapes(script: Script, part: Expr) -> list[Shape]:
    return [shape for shape, key in script.program.shapes.items() if key in part.type.arguments]


def _item_type(script: Script, array: Expr) -> Type:
    items = [shape.items for shape in _shapes(script, array) if shape.items]
    if not items:
        raise Refusal("this is one component, not an array of them", "name one of its members")
    return part_type(script, items)


def members(script: Script, array: Expr) -> Expr:
    return operation("members", list_of(_item_type(script, array)), array, fresh=True)


def key(index: Expr) -> Expr:
    return pure("key", Type("<key>"), *(index.operands if index.op == "display" and index.operands else [index]))


def indexed(script: Script, array: Expr, index: Expr) -> Expr:
    return operation("component_at", _item_type(script, array), array, key(index))


def method(script: Script, owner: Expr, name: str, arguments: Sequence[ast.expr]) -> Expr:
    """A call such as `forest.count(1)`."""
    units = {unit.signature: unit for shape in _shapes(script, owner) for unit in shape.units}
    having = [unit for unit in units.values() if name in unit.methods and not unit.has(name)]
    if not having:
        raise Refusal(f"this component has no method '{name}' here")

    def by_class(model: Expr, *given: Expr) -> Expr:
        answers = [unit.answer(name, model, given) for unit in having]
        values = unified(*answers, operation("lacks", NEVER, model, detail=name), may_copy=True)
        return pure("by_class", values[0].type, model, *values, detail=having, fresh=True)

    return let_all([owner, *map(script.value, arguments)], by_class)


def attribute(script: Script, owner: Expr, name: str) -> Expr:
    shapes = _shapes(script, owner)
    units = [unit for shape in shapes for unit in shape.units]
    inner = [shape.members[name] for shape in (*shapes, *(unit.shape for unit in units)) if name in shape.members]
    component = operation("component", part_type(script, inner), owner, detail=name) if inner else None
    # Specialisations that come out the same are one class.
    having = {unit.signature: unit for unit in units if unit.has(name) and name not in unit.shape.members}
    if not having:
        if component is None:
            raise Refusal(f"this component has no parameter, variable or component '{name}'")
        return component

    def of(unit: Unit, model: Expr) -> Expr:
        if name not in unit.members:
            return pure("state_of", STR, model)
        return pure("member_of", unit.members[name].type, model, detail=(unit, unit.members[name]))

    def by_class(model: Expr) -> Expr:
        other = component.but(operands=(model,)) if component else operation("lacks", NEVER, model, detail=name)
        values = unified(*(of(unit, model) for unit in having.values()), other, may_copy=True)
        return pure("by_class", values[0].type, model, *values, detail=list(having.values()))

    is_certain = len({unit.signature for unit in units}) == 1 and not any(it.items or it.members for it in shapes)
    return of(units[0], owner) if is_certain else let(owner, by_class)
