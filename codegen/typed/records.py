"""Events, and whatever else has attributes."""

from __future__ import annotations

import ast
from typing import TYPE_CHECKING

from ...metamodel.types import ANY, FLOAT, INT, LEVEL, TALLY, Type
from ...runtime.statistics import Level, Tally
from . import parts
from .arguments import arranged, bind
from .coercion import coerce, present
from .form import Effect, Expr, Refusal, let_all, looking, operation
from .lattice import MUTABLE, PART, is_event, join_all, or_none, spoken
from .solver import Variable

if TYPE_CHECKING:
    from .script import Script

_FIGURES = {TALLY: Tally.figures, LEVEL: Level.figures}


def attribute(script: Script, owner: Expr, name: str) -> Expr:
    owner = present(owner, f"AttributeError: 'NoneType' object has no attribute '{name}'")
    kind, events = owner.type, script.program.events
    if kind.name == PART:
        return parts.attribute(script, owner, name)
    if is_event(kind) and name in events[kind.name]:
        field = events[kind.name][name]
        return operation("field", field.type, owner, own=Effect.FAULT, detail=name, widen=field.widen)
    if name in _FIGURES.get(kind, ()):
        return looking("figure", INT if name == "count" else FLOAT, owner, detail=name)
    if (kind.name, name) == ("deque", "maxlen"):
        return looking("maxlen", or_none(INT), owner)
    if kind == ANY and (kinds := [fields[name].type for fields in events.values() if name in fields]):
        # Only a container of the very same type comes out of `any` as itself, and not as a copy.
        is_safe = len(set(kinds)) == 1 or not any(part.name in MUTABLE for kind in kinds for part in kind.walk())
        return coerce(operation("attribute", ANY, owner, detail=name), join_all(kinds) if is_safe else ANY)
    if is_event(kind):
        raise Refusal(f"{kind} has no field '{name}'", f"its fields are: {', '.join(events[kind.name]) or 'none'}")
    raise Refusal(f"{spoken(kind)} has no attribute '{name}'")


def for_field(field: Variable, value: Expr) -> Expr:
    field.widen(value.type)
    return coerce(value, field.type)


def _given(script: Script, field: Variable, node: ast.expr) -> Expr:
    return for_field(field, script.converted(node, field.declared))


def construct(script: Script, name: str, node: ast.Call) -> Expr:
    fields = script.program.events[name]
    values = {key: _given(script, fields[key], each) for key, each in bind(node, list(fields), 0).items()}
    values |= {key: script.program.default(script, name, key) for key in fields if key not in values}
    return arranged("event", Type(name), values, list(fields), own=Effect.NOTHING)


def replace(script: Script, node: ast.Call) -> Expr:
    original = script.value(bind(ast.Call(node.func, node.args, []), ["event"])["event"])
    original = present(original, "replace needs an event, not None")
    names = [str(keyword.arg) for keyword in node.keywords]
    if original.type == ANY:
        kinds = [kind for kind, fields in script.program.events.items() if fields.keys() >= set(names)]
        original = coerce(original, Type(kinds[0])) if len(kinds) == 1 else original
    if not is_event(original.type):
        raise Refusal(f"replace needs one type of event, not {spoken(original.type)}", "declare that type")
    fields = script.program.events[original.type.name]
    given = bind(ast.Call(node.func, [], node.keywords), list(fields), 0)

    def changed(event: Expr, *values: Expr) -> Expr:
        for name, value in zip(names, values, strict=True):
            event = operation("with", event.type, event, value, own=Effect.FAULT, detail=name)
        return event if names else operation("replaceable", event.type, event)

    values = [_given(script, fields[name], each) for name, each in given.items()]
    return changed(original, *values) if len(values) < 2 else let_all([original, *values], changed)
